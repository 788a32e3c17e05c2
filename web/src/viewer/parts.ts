/** A state taken apart: its control, its continuation as a stack, and its maps as tables. */

import { type Child, count, element, grouped, plain, styled } from "./dom";
import type { MapTable, StackLine, Step } from "./model";

/** The parts of the last of `steps`, marked with what all of them changed. */
export function parts(steps: Step[]): Child[] {
  const last = steps.at(-1);
  if (!last) return [];
  const frames = stackAfter(steps).map(({ text, change }) =>
    element(
      "li",
      `frame ${change}`,
      element("code", "", styled(text)),
      change !== "kept" && element("small", "", change),
    ),
  );
  if (last.hiddenFrames) {
    frames.push(element("li", "rest", `and ${count(last.hiddenFrames, "frame")} more`));
  } else if (last.stack.every((it) => it.change === "popped")) {
    frames.push(element("li", "rest", "empty"));
  }
  return [
    part("Control", element("code", "control", styled(last.control))),
    part("Continuation", element("ol", "stack", ...frames)),
    last.tables.length > 0 && element("div", "maps", ...last.tables.map((it) => table(it, steps))),
  ];
}

const part = (label: string, body: HTMLElement): HTMLElement =>
  element("div", "part", element("h3", "", label), body);

/** A frame that one step pushes and a later one pops is not shown. */
function stackAfter(steps: Step[]): StackLine[] {
  const popped: StackLine[] = [];
  let pushed = 0;
  for (const line of steps.flatMap((step) => step.stack)) {
    if (line.change === "pushed") pushed += 1;
    else if (line.change === "popped" && pushed > 0) pushed -= 1;
    else if (line.change === "popped") popped.push(line);
  }
  const live = steps.at(-1)?.stack.filter((it) => it.change !== "popped") ?? [];
  const marked = ({ text }: StackLine, index: number): StackLine => ({
    text,
    change: index < pushed ? "pushed" : "kept",
  });
  return [...popped, ...live.map(marked)];
}

function table({ name, rows, unused }: MapTable, steps: Step[]): HTMLElement {
  const versions = steps.flatMap((step) => step.tables.filter((it) => it.name === name));
  const added = versions.flatMap((it) => it.rows.filter((row) => row.isNew));
  const newKeys = new Set(added.map((row) => plain(row.key)));
  const body = rows.map(({ key, value }) =>
    element(
      "tr",
      newKeys.has(plain(key)) ? "new" : "",
      Object.assign(element("th", "", styled(key)), { scope: "row" }),
      element("td", "", styled(value)),
    ),
  );
  const note = unused > 0 && element("small", "", `${grouped(unused)} unused`);
  const caption = element("caption", "", element("span", "name", name), note);
  return element("table", "map", caption, element("tbody", "", ...body));
}
