/** Building elements. A string always becomes text, and never markup. */

import type { Rule, Runs } from "./model";

export type Child = Node | string | false | null | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  return fill(made, ...children);
}

/** Replaces what `parent` holds. */
export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((it): it is Node | string => Boolean(it)));
  return parent;
}

export function button(text: Child, action: () => void, className = ""): HTMLButtonElement {
  return Object.assign(element("button", className, text), { type: "button", onclick: action });
}

/** Names a control that shows only a symbol. */
export function named<Control extends HTMLElement>(it: Control, id: string, name: string): Control {
  return Object.assign(it, { id, title: name, ariaLabel: name });
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Found;
}

export function svg(tag: string, attributes: Record<string, string | number>): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  return made;
}

export function styled(runs: Runs): DocumentFragment {
  const all = new DocumentFragment();
  for (const run of runs) all.append(typeof run === "string" ? run : element("span", ...run));
  return all;
}

export const plain = (runs: Runs): string =>
  runs.map((run) => (typeof run === "string" ? run : run[1])).join("");

export const lines = (text: Runs[]): HTMLElement[] =>
  text.map((runs) => element("div", "", styled(runs), "\n"));

export const ruleName = (rule: Rule): HTMLElement =>
  element("span", rule.reduction ? "badge reduction" : "badge rule", rule.name);

export const grouped = (number: number): string => number.toLocaleString("en");

/** `1 step`, `2,000 steps` */
export const count = (number: number, noun: string): string =>
  `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** The colour of the machine in a column. */
export const colour = (column: number): string => `var(--series-${column % 6})`;
