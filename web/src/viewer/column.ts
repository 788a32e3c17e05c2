/** One machine: the step that it has just taken, the state that it is in, and its rules. */

import { button, type Child, colour, element, fill, grouped, ruleName, styled } from "./dom";
import type { Cell, Machine, Rule, Step } from "./model";
import { parts } from "./parts";

/** A block keeps the greatest height that it has had, up to this, so that the page stays still. */
const MOST_KEPT_PIXELS = 190;

/** For each machine whose table of rules the user has opened or closed: which. */
const unfolded = new Map<string, boolean>();

export class Column {
  readonly root: HTMLElement;
  private readonly counter = element("span", "step");
  private readonly states = element("div", "states");
  private readonly why = element("div", "why");
  private readonly parts = element("div", "parts");
  private readonly rows: HTMLElement[];
  private readonly table: HTMLElement;
  private readonly rules: HTMLDetailsElement;

  /** `onRule` is told when a rule of the table is chosen. */
  constructor(
    private readonly machine: Machine,
    index: number,
    onRule: (rule: number) => void,
  ) {
    this.rows = machine.rules.map((rule, at) => {
      const name = button(ruleName(rule), () => onRule(at), "bare");
      Object.assign(name, { title: `Go to where ${rule.name} next fires`, tabIndex: at ? -1 : 0 });
      name.onkeydown = (event) => this.moveFocus(event, at);
      return element("tr", "", element("td", "", name), element("td", "", ...sides(rule)));
    });
    this.table = element("div", "table", element("table", "", ...this.rows));
    const summary = element("summary", "", "Rules");
    const rules = element("details", "rules", summary, this.table);
    summary.onclick = () => void unfolded.set(machine.machine, !rules.open);
    this.rules = rules;
    const title = element("span", "title", machine.title);
    const heading = element("h2", "", element("b", "", machine.machine), title, this.counter);
    this.root = element("section", "machine", heading, this.states, this.why, this.parts, rules);
    this.root.dataset.machine = machine.machine;
    this.root.style.setProperty("--series", colour(index));
  }

  /** Opens or closes its table of rules, unless the user has chosen. */
  unfold(isOpen: boolean): void {
    this.rules.open = unfolded.get(this.machine.machine) ?? isOpen;
  }

  show({ before, steps, isWaiting, isOver }: Cell): void {
    const rule = (step: Step) => this.machine.rules[step.rule ?? -1];
    const state = (step: Step): Child[] => {
      const fired = rule(step);
      return [
        fired ? ruleName(fired) : element("small", "", "start"),
        element("code", "state", styled(step.state)),
      ];
    };
    const earlier = before && [
      element("small", "", "from"),
      element("code", "before", styled(before)),
    ];
    fill(this.states, ...(earlier ?? []), ...steps.flatMap(state));
    fill(this.why, ...steps.map((step) => reason(rule(step), step)));
    fill(this.parts, ...parts(steps));

    const number = grouped(steps.at(-1)?.number ?? 0);
    this.counter.textContent = `step ${number}${isWaiting ? (isOver ? ", its last" : ", waiting") : ""}`;
    this.root.classList.toggle("waiting", isWaiting);
    this.rows.forEach((row, index) => {
      if (row.classList.toggle("lit", !isWaiting && steps.some((it) => it.rule === index))) {
        this.table.scrollTop = row.offsetTop - this.table.clientHeight / 2;
      }
    });
    for (const block of [this.states, this.why, this.parts]) {
      block.style.setProperty("--kept", `${Math.min(block.offsetHeight, MOST_KEPT_PIXELS)}px`);
    }
  }

  /** The table is one stop for Tab, and ↑ and ↓ move within it. */
  private moveFocus(event: KeyboardEvent, from: number): void {
    const change = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!change) return;
    event.preventDefault();
    this.rows[from + change]?.querySelector("button")?.focus();
  }
}

function sides({ left, right, condition }: Rule): Child[] {
  return [
    element("span", "side", left),
    " ",
    element("span", "side", `⟼ ${right}`),
    " ",
    condition && element("span", "side faint", condition),
  ];
}

function reason(rule: Rule | undefined, { metavariables = [] }: Step): Child {
  const meanings = metavariables.map(([name, meaning]) =>
    element("div", "", element("dt", "", name), element("dd", "", styled(meaning))),
  );
  return (
    rule &&
    element(
      "div",
      "fired",
      element("code", "", ruleName(rule), " ", ...sides(rule)),
      meanings.length > 0 && element("dl", "metavariables", ...meanings),
    )
  );
}
