/** Machines side by side, and the means to move through their runs. */

import { Column } from "./column";
import { button, element, fill, grouped, named, svg } from "./dom";
import { isCommand } from "./keys";
import { Listing } from "./listing";
import type { Course, Film, Frame, Goal } from "./model";
import { Plot } from "./plot";
import { toggleTheme } from "./theme";

const PLAY_MILLISECONDS = 1400;

const ICONS = {
  first: "M4 3v10M12.5 3.5 7 8l5.5 4.5z",
  back: "M10.5 3 5.5 8l5 5",
  play: "M5 3l8 5-8 5z",
  pause: "M5.5 3v10M10.5 3v10",
  forward: "M5.5 3l5 5-5 5",
  last: "M12 3v10M3.5 3.5 9 8l-5.5 4.5z",
};

function icon(name: keyof typeof ICONS): SVGElement {
  return fill(svg("svg", { viewBox: "0 0 16 16", class: "icon" }), svg("path", { d: ICONS[name] }));
}

export class Viewer {
  /** Told of each frame that is shown, and whether it is its film's first. */
  onShow: (frame: Frame, isFirst: boolean) => void = () => {};
  frame: Frame | null = null;
  /** Whether it may be moved by keys, and may tell how long the run is. */
  private isOpen = true;

  private film: Film | null = null;
  private columns: Column[] = [];
  private last = 0;
  /** Where to be. A frame takes time to come, and only the newest wish counts. */
  private wanted = 0;
  private loading: Film | null = null;
  private timer: number | null = null;

  private readonly moves = {
    first: () => this.go(0),
    back: () => this.go(this.position - 1),
    play: () => this.play(this.timer === null),
    forward: () => this.go(this.position + 1),
    last: () => this.go(this.last),
  };
  private readonly buttons = {
    first: this.button("first", "First (Home)"),
    back: this.button("back", "Back (←)"),
    play: this.button("play", "Play or pause (Space)"),
    forward: this.button("forward", "Forward (→)"),
    last: this.button("last", "Last (End)"),
  };
  private readonly slider = named(element("input"), "slider", "Position in the run");
  private readonly counter = Object.assign(element("span"), { id: "position" });
  private readonly plot = new Plot((position) => this.go(position));
  private readonly listing = new Listing((position) => this.go(position));
  private readonly machines = element("div", "machines");

  /** The list of steps goes in `trace`. */
  constructor(
    private readonly root: HTMLElement,
    trace: HTMLElement,
  ) {
    Object.assign(this.slider, { type: "range", min: 0, max: 0, value: 0 });
    this.slider.oninput = () => this.go(this.slider.valueAsNumber);
    const controls = element("nav", "", ...Object.values(this.buttons), this.slider, this.counter);
    fill(root, controls, this.machines);
    fill(trace, element("h3", "", "Every step"), this.listing.root, this.plot.root);
    document.addEventListener("keydown", (event) => this.press(event));
  }

  get position(): number {
    return Math.min(this.wanted, Math.max(this.last, this.frame?.position ?? 0));
  }

  /** The columns of the film before stay until there is a frame to show in the new ones. */
  open(film: Film, position: number): void {
    this.film = film;
    this.columns = film.machines.map(
      (machine, column) =>
        new Column(machine, column, (rule) =>
          this.seek({ kind: "rule", from: this.position, column, rule }),
        ),
    );
    this.frame = null;
    this.listing.open(film);
    void this.move(position);
  }

  /** While a student says what comes next, nothing leads there or tells how far the run goes. */
  conceal(isConcealed: boolean): void {
    this.isOpen = !isConcealed;
    this.root.classList.toggle("concealed", isConcealed);
    this.showPosition();
  }

  setCourse(course: Course): void {
    this.last = course.last;
    this.listing.setLast(course.last);
    this.plot.draw(course);
    if (this.frame && this.frame.position > this.last) void this.move(this.last);
    this.showPosition();
  }

  go(position: number): void {
    this.play(false);
    void this.move(position);
  }

  play(isOn: boolean): void {
    if (this.timer !== null) clearInterval(this.timer);
    if (isOn && this.frame && this.position >= this.last) void this.move(0);
    const tick = () => {
      if (!this.frame) return;
      void this.move(this.position + 1);
      if (this.wanted >= this.last) this.play(false);
    };
    this.timer = isOn ? window.setInterval(tick, PLAY_MILLISECONDS) : null;
    fill(this.buttons.play, icon(isOn ? "pause" : "play")).ariaPressed = `${isOn}`;
  }

  private async seek(goal: Goal): Promise<void> {
    const film = this.film;
    const found = await film?.find(goal);
    if (typeof found === "number" && film === this.film) this.go(found);
  }

  private async move(position: number): Promise<void> {
    this.wanted = Math.max(position, 0);
    const film = this.film;
    if (!film || this.loading === film) return;
    this.loading = film;
    let asked: number;
    do {
      asked = this.wanted;
      const frame = await film.frame(asked);
      if (film !== this.film) return;
      if (frame) this.show(frame);
      if (asked === this.wanted) asked = this.wanted = this.frame?.position ?? 0;
    } while (asked !== this.wanted);
    this.loading = null;
  }

  private show(frame: Frame): void {
    const isFirst = !this.frame;
    if (isFirst) this.mount();
    this.frame = frame;
    frame.cells.forEach((cell, index) => {
      this.columns[index]?.show(cell);
    });
    this.showPosition();
    this.listing.show(frame.position);
    this.onShow(frame, isFirst);
  }

  private mount(): void {
    const roots = this.columns.map((it) => it.root);
    fill(this.machines, ...roots).dataset.count = `${roots.length}`;
    this.machines.classList.toggle("crowded", roots.length > 3);
    // A table of rules should not stand between one machine and another, nor fill a phone.
    const isOneRow = roots[0]?.offsetTop === roots.at(-1)?.offsetTop;
    const isWide = matchMedia("(min-width: 48rem)").matches;
    for (const column of this.columns) column.unfold(isOneRow && isWide);
  }

  private showPosition(): void {
    if (!this.frame) return;
    const { position } = this.frame;
    const last = Math.max(this.last, position);
    Object.assign(this.slider, { max: last, value: this.position });
    this.counter.textContent = this.count(this.frame, last);
    // A button that is truly disabled would lose the keyboard's focus.
    this.buttons.first.ariaDisabled = this.buttons.back.ariaDisabled = `${position === 0}`;
    this.buttons.last.ariaDisabled = this.buttons.forward.ariaDisabled = `${position === last}`;
    this.plot.mark(position);
  }

  /** Several machines each count their own steps. So does one whose trace leaves some out. */
  private count({ position, cells }: Frame, last: number): string {
    const step = cells[0]?.steps.at(-1)?.number ?? 0;
    if (cells.length > 1) return `${grouped(position)} / ${grouped(last)}`;
    const total = this.isOpen && step === position ? ` of ${grouped(last)}` : "";
    return `step ${grouped(step)}${total}`;
  }

  private button(name: keyof Viewer["moves"], label: string): HTMLButtonElement {
    return named(button(icon(name), this.moves[name]), name, label);
  }

  private press(event: KeyboardEvent): void {
    const target = event.target instanceof Element ? event.target : document.body;
    if (!isCommand(event)) return;
    const reduction = (forward: boolean) => () =>
      this.seek({ kind: "reduction", from: this.position, forward });
    const back = { Home: this.moves.first, ArrowLeft: this.moves.back, p: reduction(false) };
    const forward = {
      ArrowRight: this.moves.forward,
      End: this.moves.last,
      " ": target.closest("button, summary") ? undefined : this.moves.play,
      n: reduction(true),
    };
    const isShown = this.root.checkVisibility();
    const keys: Record<string, (() => void) | undefined> = {
      t: toggleTheme,
      ...(isShown && back),
      ...(isShown && this.isOpen && forward),
    };
    const action = keys[event.key];
    if (action) event.preventDefault();
    action?.();
  }
}
