/** The menu of examples, and the choice of machines. */

import { button, byId, fill } from "../viewer/dom";
import type { Desk } from "./desk";
import { EXAMPLES } from "./examples";
import { prose } from "./notices";
import { edited, inUse, type Work } from "./work";

/** After a choice, the keys belong to the run again. */
function onChoice(menu: HTMLSelectElement, choose: (value: string) => void): void {
  menu.onchange = () => {
    if (menu.value) choose(menu.value);
    byId("results").focus({ preventScroll: true });
  };
  // In a menu that is closed, an arrow would choose the next entry unseen.
  menu.onkeydown = (event) => {
    if (!/^Arrow(Up|Down)$/.test(event.key) || !menu.showPicker) return;
    event.preventDefault();
    menu.showPicker();
  };
}

export function offerExamples(desk: Desk): void {
  const menu = byId<HTMLSelectElement>("examples");
  menu.append(...EXAMPLES.map(({ title }, index) => new Option(`${index + 1}. ${title}`, title)));
  onChoice(menu, (title) => {
    const { term, machines } = EXAMPLES.find((example) => example.title === title) ?? EXAMPLES[0];
    desk.change({ term, machines, file: machines[0], view: null, step: 0 });
  });
}

/** An example's line stays for as long as its term and its machine do. */
export function showExample(work: Work): void {
  const example = EXAMPLES.find(
    ({ term, machines }) => term === work.term && machines[0] === work.machines[0],
  );
  byId<HTMLSelectElement>("examples").value = example?.title ?? "";
  fill(byId("watch"), ...prose(work.mode === "practise" ? "" : (example?.watch ?? "")));
}

export function showMachines(desk: Desk): void {
  const { work, catalogue } = desk;
  const [first = "", ...others] = inUse(work);
  const own = [...work.edits.keys()].map((file) => ({ name: edited(file), title: "your rules" }));
  const known = [...own, ...catalogue.machines];
  const option = ({ name, title }: (typeof known)[number]) => new Option(`${name}: ${title}`, name);

  const menu = fill(byId<HTMLSelectElement>("machine"), ...known.map(option));
  menu.value = first;
  onChoice(menu, (chosen) => {
    const rest = work.machines.slice(1).filter((name) => name !== chosen);
    desk.change({ machines: [chosen, ...rest], step: 0 });
  });

  const more = byId<HTMLSelectElement>("more");
  const unused = known.filter(({ name }) => !work.machines.includes(name));
  fill(more, new Option("compare…", ""), ...unused.map(option)).hidden = work.mode === "practise";
  onChoice(more, (chosen) => desk.change({ machines: [...work.machines, chosen] }));

  const chip = (name: string) => {
    const drop = () => {
      desk.change({ machines: work.machines.filter((kept) => kept !== name) });
      byId("results").focus({ preventScroll: true });
    };
    return Object.assign(button(`${name} ×`, drop, "chip"), {
      value: name,
      title: `Take ${name} away`,
    });
  };
  fill(byId("chips"), ...others.map(chip));
}
