/** The whole trace, as a list to click in. A long one is listed a page at a time. */

import { button, element, fill, grouped, ruleName, styled } from "./dom";
import type { Film, ListLine } from "./model";

const PAGE_LINES = 200;
/** A state is indented by the depth of its continuation, up to this. */
const MOST_INDENT = 10;

export class Listing {
  private readonly list = element("div", "lines");
  readonly root = element("div", "listing", this.list);
  private film: Film | null = null;
  /** The first position of the page that was last asked for, and its lines once they have come. */
  private page: { from: number; lines: HTMLElement[] } | null = null;
  private position = 0;
  private last = 0;

  constructor(private readonly go: (position: number) => void) {}

  open(film: Film): void {
    this.film = film;
    this.page = null;
  }

  /** A run that turns out to loop is shorter than it seemed. */
  setLast(last: number): void {
    const isCut = last < this.last;
    this.last = last;
    if (isCut && this.page) void this.load(this.page.from);
  }

  show(position: number): void {
    this.position = position;
    const from = position - (position % PAGE_LINES);
    if (from === this.page?.from) this.mark();
    else void this.load(from);
  }

  private async load(from: number): Promise<void> {
    const { film } = this;
    const page = { from, lines: [] as HTMLElement[] };
    this.page = page;
    // One line more says whether there is another page.
    const lines = await film?.lines(from, from + PAGE_LINES + 1);
    if (page !== this.page || !lines) return;
    page.lines = lines.slice(0, PAGE_LINES).map((line, index) => this.line(line, from + index));
    const earlier = from > 0 && button("Earlier steps", () => this.go(from - 1), "more");
    const later =
      lines.length > PAGE_LINES && button("Later steps", () => this.go(from + PAGE_LINES), "more");
    fill(this.list, earlier, ...page.lines, later);
    this.mark();
  }

  private line({ number, rules, outline, depth }: ListLine, position: number): HTMLElement {
    const fired = rules.flatMap((indices, column) =>
      indices.flatMap((index) => this.film?.machines[column]?.rules[index] ?? []),
    );
    const state = element("code", "", styled(outline));
    state.style.paddingLeft = `${Math.min(depth, MOST_INDENT) * 0.6}ch`;
    const made = button(
      element("small", "", grouped(number ?? position)),
      () => this.go(position),
      "line",
    );
    made.append(element("span", "fired-rules", ...fired.map(ruleName)), state);
    made.tabIndex = -1;
    return made;
  }

  private mark(): void {
    const current = this.page?.lines[this.position - this.page.from];
    if (!current) return;
    const before = this.list.querySelector<HTMLElement>("[aria-current]");
    if (before) Object.assign(before, { ariaCurrent: null, tabIndex: -1 });
    Object.assign(current, { ariaCurrent: "step", tabIndex: 0 });
    if (before && before === document.activeElement) current.focus({ preventScroll: true });

    const { scrollTop, clientHeight } = this.list;
    const offset = current.offsetTop - scrollTop;
    if (offset < 0 || offset > clientHeight - 2 * current.offsetHeight) {
      this.list.scrollTop = current.offsetTop - clientHeight / 3;
    }
  }
}
