/** The menu of examples, and the choice of machines. */

import { button, byId, fill } from "../viewer/dom";
import type { Desk } from "./desk";
import { EXAMPLES, OWN_LANGUAGE } from "./examples";
import { prose } from "./notices";
import { choice, edited, fileOf, inUse, type Work } from "./work";

/** No machine has this name. */
const NEW_FILE = "+";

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
    desk.change({ term, machines, file: machines[0], view: null, about: null, step: 0 });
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

/** Makes a machine the first. To change the language is to leave the `others`, and perhaps the term. */
export async function chooseMachine(desk: Desk, name: string, others: string[]): Promise<void> {
  const { work, languages } = desk;
  const isOwn = async (machine: string) =>
    (await languages.of(choice(work, machine)))?.vocabulary.isOwnLanguage;
  const changes = { machines: [name], file: fileOf(name), step: 0 };
  if ((await isOwn(name)) || (await isOwn(work.machines[0] ?? ""))) {
    const term = await languages.suitable(choice(work, name), work.term);
    desk.change({ ...changes, term, view: null, about: null });
  } else {
    desk.change({ ...changes, machines: [...new Set([name, ...others])] });
  }
}

function writeLanguage(desk: Desk): void {
  const edits = new Map(desk.work.edits);
  let file = "mine";
  for (let number = 2; edits.has(file); number++) file = `mine${number}`;
  edits.set(file, OWN_LANGUAGE.rules);
  const { term } = OWN_LANGUAGE;
  desk.change({
    edits,
    file,
    machines: [edited(file)],
    mode: "edit",
    term,
    view: null,
    about: null,
    step: 0,
  });
}

export function showMachines(desk: Desk): void {
  const { work, catalogue } = desk;
  const [first = "", ...others] = inUse(work);
  const own = [...work.edits.keys()].map((file) => ({ name: edited(file), title: "your rules" }));
  const known = [...own, ...catalogue.machines];
  const option = ({ name, title }: (typeof known)[number]) => new Option(`${name}: ${title}`, name);

  const another = new Option("Write a language of your own…", NEW_FILE);
  const menu = fill(byId<HTMLSelectElement>("machine"), ...known.map(option), another);
  menu.value = first;
  onChoice(menu, (chosen) => {
    if (chosen === NEW_FILE) writeLanguage(desk);
    else void chooseMachine(desk, chosen, work.machines.slice(1));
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
