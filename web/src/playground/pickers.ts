/** The menu of examples, and the choice of machines. */

import { button, byId, element, fill } from "../viewer/dom";
import type { Desk } from "./desk";
import { edited, inUse, USUAL_MACHINES } from "./work";

/** These have a button even when they are not chosen. */
const PROMINENT = ["sr", "cc", "scc", "ck", "cek"];

export function offerExamples(desk: Desk): void {
  const menu = byId<HTMLSelectElement>("examples");
  const { examples } = desk.catalogue;
  const folders = new Map<string, HTMLOptGroupElement>();
  for (const { path } of examples) {
    const [label = "", name = ""] = path.split("/");
    const folder = folders.get(label) ?? Object.assign(element("optgroup"), { label });
    folder.append(new Option(name.replaceAll("-", " "), path));
    folders.set(label, folder);
  }
  menu.append(...folders.values());

  // An example that needs a machine of its own takes it away again.
  let borrowed: string[] | null = null;
  menu.onchange = () => {
    const example = examples.find((it) => it.path === menu.value);
    if (!example) return;
    const usual = desk.work.machines === borrowed ? USUAL_MACHINES : desk.work.machines;
    borrowed = example.machine ? [example.machine] : null;
    const term = example.text.replace(/^; (expect|semantics):.*\n/gm, "").trimEnd();
    desk.change({ term, machines: borrowed ?? usual, step: 0 });
    menu.value = example.path;
  };
}

export function showMachines(desk: Desk): void {
  const { work, catalogue } = desk;
  const chosen = inUse(work);
  const toggle = (name: string) => {
    const others = work.machines.filter((it) => it !== name);
    if (work.mode === "practise") {
      desk.change({
        machines: [name, ...work.machines.slice(1).filter((it) => it !== name)],
        step: 0,
      });
    } else {
      desk.change({ machines: chosen.includes(name) ? others : [...others, name] });
    }
    byId("chips")
      .querySelector<HTMLElement>(`[value="${CSS.escape(name)}"]`)
      ?.focus();
  };

  const names = new Set([...PROMINENT, ...[...work.edits.keys()].map(edited), ...chosen]);
  const chips = [...names].map((name) =>
    Object.assign(
      button(name, () => toggle(name), "chip"),
      {
        value: name,
        title: catalogue.machines.find((it) => it.name === name)?.title ?? "your edited copy",
        ariaPressed: `${chosen.includes(name)}`,
      },
    ),
  );
  fill(byId("chips"), ...chips);

  const menu = byId<HTMLSelectElement>("more");
  const rest = catalogue.machines.filter((it) => !names.has(it.name));
  fill(
    menu,
    new Option("more…", ""),
    ...rest.map((it) => new Option(`${it.name}: ${it.title}`, it.name)),
  );
  menu.onchange = () => menu.value && toggle(menu.value);
  // In a menu that is closed, an arrow would choose the next machine unseen.
  menu.onkeydown = (event) => {
    if (!/^Arrow(Up|Down)$/.test(event.key) || !menu.showPicker) return;
    event.preventDefault();
    menu.showPicker();
  };
}
