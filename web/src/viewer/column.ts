/** One machine: the state that it is in, the step that it has just taken, and its rules. */

import { button, type Child, colour, element, fill, grouped, ruleName, styled } from "./dom";
import type { Cell, Machine, Rule, Step } from "./model";
import { rulesOf } from "./model";
import { registers } from "./registers";

/** A block keeps the greatest height that it has had, up to this, so that the page stays still. */
const MOST_KEPT_PIXELS = 240;

const FIRST_STATE = "This is the first state. Press → to take a step.";

/** For each machine whose table of rules the user has opened or closed: which. */
const unfolded = new Map<string, boolean>();

export class Column {
  readonly root: HTMLElement;
  private readonly counter = element("span", "step");
  private readonly registers = element("div", "registers");
  private readonly why = element("div", "why");
  private readonly state = element("code", "state");
  /** The greatest height so far of each row of registers. */
  private readonly kept: number[] = [];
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
    const whole = element(
      "details",
      "whole",
      element("summary", "", "The state in one line"),
      this.state,
    );
    const more = element("div", "more", whole, rules);
    this.root = element("section", "machine", heading, this.registers, this.why, more);
    this.root.dataset.machine = machine.machine;
    this.root.style.setProperty("--series", colour(index));
  }

  /** Opens or closes its table of rules, unless the user has chosen. */
  unfold(isOpen: boolean): void {
    this.rules.open = unfolded.get(this.machine.machine) ?? isOpen;
  }

  show({ steps, isWaiting, isOver }: Cell): void {
    fill(this.registers, ...registers(steps));
    fill(this.why, ...steps.flatMap((step) => this.reasons(step)));
    fill(this.state, styled(steps.at(-1)?.state ?? []));

    const number = grouped(steps.at(-1)?.number ?? 0);
    this.counter.textContent = `step ${number}${isWaiting ? (isOver ? ", its last" : ", waiting") : ""}`;
    this.root.classList.toggle("waiting", isWaiting);
    this.rows.forEach((row, index) => {
      if (row.classList.toggle("lit", !isWaiting && steps.flatMap(rulesOf).includes(index))) {
        this.table.scrollTop = row.offsetTop - this.table.clientHeight / 2;
      }
    });
    this.registers.querySelectorAll<HTMLElement>(":scope > *").forEach((row, index) => {
      const height = Math.min(row.offsetHeight, MOST_KEPT_PIXELS);
      this.kept[index] = Math.max(this.kept[index] ?? 0, height);
      row.style.setProperty("--kept", `${this.kept[index]}px`);
    });
  }

  private reasons(step: Step): Child[] {
    if (step.rule === null) return [element("p", "aside", FIRST_STATE)];
    const rules = [...new Set(rulesOf(step))].flatMap((index) => this.machine.rules[index] ?? []);
    return rules.map((rule) => reason(rule, step));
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

function reason(rule: Rule, { metavariables = [] }: Step): Child {
  const meanings = metavariables.map(([name, meaning]) =>
    element("div", "", element("dt", "", name), element("dd", "", styled(meaning))),
  );
  return element(
    "div",
    "fired",
    element("code", "", element("small", "", "by the rule "), ruleName(rule), " ", ...sides(rule)),
    meanings.length > 0 && element("dl", "metavariables", ...meanings),
  );
}
