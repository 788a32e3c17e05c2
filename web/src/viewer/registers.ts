/** A state, a register at a time, and the other environments that it names. */

import { button, type Child, count, element, grouped, plain } from "./dom";
import type { MapTable, Register, Runs, Stack, StackLine, Step } from "./model";

/** Shows text, in which an environment's name leads to its table. */
type Write = (text: Runs) => DocumentFragment;

/** The state after the last of `steps`, marked with what all of them changed. */
export function registers(steps: Step[]): Child[] {
  const last = steps.at(-1);
  if (!last) return [];
  const tables = new Map<string, HTMLElement>();
  const maps = [...last.registers.flatMap((register) => register.map ?? []), ...last.maps];
  const write = writer(new Set(maps.map((map) => map.name)), tables);

  const panes = last.registers.map((register, index) => {
    const versions = steps.flatMap((step) => step.registers[index] ?? []);
    const shown = pane(register, versions, write);
    if (register.map) tables.set(register.map.name, shown);
    return shown;
  });
  const others = last.maps.map((map) => {
    const shown = element("div", "named", element("code", "name", map.name), table(map, [], write));
    tables.set(map.name, shown);
    return shown;
  });
  const where =
    others.length > 0 &&
    element("div", "where", element("h3", "", "where"), element("div", "contents", ...others));

  // The last stack is the widest, so it goes under the others.
  const stack = last.registers.at(-1)?.stack && panes.pop();
  return [element("div", "upper", ...panes), element("div", "lower", stack, where)];
}

function writer(names: Set<string>, tables: Map<string, HTMLElement>): Write {
  const link = (name: string) => {
    const light = (isLit: boolean) => () => tables.get(name)?.classList.toggle("followed", isLit);
    const follow = () => {
      tables.get(name)?.scrollIntoView({ block: "nearest" });
      light(true)();
    };
    const made = button(name, follow, "bare name link");
    made.onpointerenter = made.onfocus = light(true);
    made.onpointerleave = () => light(made === document.activeElement)();
    made.onblur = light(false);
    return made;
  };
  return (text) => {
    const all = new DocumentFragment();
    for (const run of text) {
      const [role, words] = typeof run === "string" ? ["", run] : run;
      // In a redex, a name has the redex's role.
      const pieces =
        role === "name" || role === "redex" ? words.split(/([\p{L}\p{N}]+)/u) : [words];
      const linked = pieces.map((piece) =>
        role && piece && names.has(piece) ? link(piece) : piece,
      );
      all.append(element("span", role, ...linked));
    }
    return all;
  };
}

/** `versions` are the register after each of the steps that are shown together. */
function pane(
  { name, tree, stack, map }: Register,
  versions: Register[],
  write: Write,
): HTMLElement {
  const isChanged = versions.some((version) => version.isChanged);
  const heading = element(
    "h3",
    "",
    element("span", "label", name),
    map && element("code", "name", map.name),
    isChanged && element("small", "", "changed"),
  );
  const contents = element(
    "div",
    "contents",
    tree && element("code", "", write(tree)),
    stack && frames(stack, versions, write),
    map && table(map, versions, write),
  );
  const made = element("div", isChanged ? "register changed" : "register", heading, contents);
  made.dataset.register = name;
  return made;
}

function frames({ lines, hidden }: Stack, versions: Register[], write: Write): HTMLElement {
  const items = stackAfter(versions).map(({ text, change }) =>
    element(
      "li",
      `frame ${change}`,
      element("code", "", change === "popped" ? plain(text) : write(text)),
      change !== "kept" && element("small", "", change),
    ),
  );
  if (hidden) {
    items.push(element("li", "rest", `and ${count(hidden, "frame")} more`));
  } else if (lines.every((line) => line.change === "popped")) {
    items.push(element("li", "rest", "empty"));
  }
  return element("ol", "stack", ...items);
}

/** A frame that one step pushes and a later one pops is not shown. */
function stackAfter(versions: Register[]): StackLine[] {
  const popped: StackLine[] = [];
  let pushed = 0;
  for (const line of versions.flatMap((version) => version.stack?.lines ?? [])) {
    if (line.change === "pushed") pushed += 1;
    else if (line.change === "popped" && pushed > 0) pushed -= 1;
    else if (line.change === "popped") popped.push(line);
  }
  const live = versions.at(-1)?.stack?.lines.filter((line) => line.change !== "popped") ?? [];
  const marked = ({ text }: StackLine, index: number): StackLine => ({
    text,
    change: index < pushed ? "pushed" : "kept",
  });
  return [...popped, ...live.map(marked)];
}

function table({ rows, hidden }: MapTable, versions: Register[], write: Write): HTMLElement {
  if (!rows.length) return element("p", "rest", "empty");
  const added = versions.flatMap((version) => version.map?.rows.filter((row) => row.isNew) ?? []);
  const newKeys = new Set(added.map((row) => plain(row.key)));
  const body = rows.map(({ key, value }) =>
    element(
      "tr",
      newKeys.has(plain(key)) ? "new" : "",
      Object.assign(element("th", "", write(key)), { scope: "row" }),
      element("td", "", write(value)),
    ),
  );
  const note =
    hidden > 0 && element("caption", "rest", `and ${grouped(hidden)} more, not in use here`);
  return element("table", "map", note, element("tbody", "", ...body));
}
