/** Machines side by side, and the means to move through their runs. */

import { Column } from "./column";
import { button, element, fill, grouped, named, svg } from "./dom";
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
  private readonly machines = element("div", "machines");

  constructor(root: HTMLElement) {
    Object.assign(this.slider, { type: "range", min: 0, max: 0, value: 0 });
    this.slider.oninput = () => this.go(this.slider.valueAsNumber);
    const controls = element("nav", "", ...Object.values(this.buttons), this.slider, this.counter);
    fill(root, controls, this.plot.root, this.machines, keyHelp());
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
    void this.move(position);
  }

  setCourse(course: Course): void {
    this.last = course.last;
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
    this.onShow(frame, isFirst);
  }

  private mount(): void {
    const roots = this.columns.map((it) => it.root);
    fill(this.machines, ...roots).dataset.count = `${roots.length}`;
    this.machines.classList.toggle("crowded", roots.length > 3);
    // A table of rules should not stand between one machine and another.
    const isOneRow = roots[0]?.offsetTop === roots.at(-1)?.offsetTop;
    for (const column of this.columns) column.unfold(isOneRow);
  }

  private showPosition(): void {
    if (!this.frame || !this.film) return;
    const { position } = this.frame;
    const last = Math.max(this.last, position);
    Object.assign(this.slider, { max: last, value: this.position });
    this.counter.textContent = `${grouped(position)} / ${grouped(last)}`;
    // A button that is truly disabled would lose the keyboard's focus.
    this.buttons.first.ariaDisabled = this.buttons.back.ariaDisabled = `${position === 0}`;
    this.buttons.last.ariaDisabled = this.buttons.forward.ariaDisabled = `${position === last}`;
    this.plot.mark(this.frame, this.film.machines);
  }

  private button(name: keyof Viewer["moves"], label: string): HTMLButtonElement {
    return named(button(icon(name), this.moves[name]), name, label);
  }

  private press(event: KeyboardEvent): void {
    const target = event.target instanceof Element ? event.target : document.body;
    const typing = "[contenteditable], textarea, select, dialog, input:not(#slider)";
    if (event.ctrlKey || event.metaKey || event.altKey || target.closest(typing)) return;
    const reduction = (forward: boolean) => () =>
      this.seek({ kind: "reduction", from: this.position, forward });
    const keys: Record<string, (() => void) | undefined> = {
      Home: this.moves.first,
      ArrowLeft: this.moves.back,
      ArrowRight: this.moves.forward,
      End: this.moves.last,
      " ": target.closest("button, summary") ? undefined : this.moves.play,
      n: reduction(true),
      p: reduction(false),
      t: toggleTheme,
    };
    const action = keys[event.key];
    if (action) event.preventDefault();
    action?.();
  }
}

function keyHelp(): HTMLElement {
  const uses: [string, string][] = [
    ["← →", "step"],
    ["n p", "next and previous reduction"],
    ["Home End", "first and last"],
    ["Space", "play"],
    ["t", "light or dark"],
  ];
  const keys = (names: string) => names.split(" ").map((it) => element("kbd", "", it));
  return element("p", "keys", ...uses.map(([it, use]) => element("span", "", ...keys(it), use)));
}
