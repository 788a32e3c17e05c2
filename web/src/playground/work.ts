/** All that the user has chosen, and how it is written in a link and kept between visits. */

import { EXAMPLES } from "./examples";
import type { Choice, Setup } from "./protocol";

export const MODES = ["step", "edit", "practise"] as const;
export type Mode = (typeof MODES)[number];

export const VIEWS = ["steps", "graph", "derivation"] as const;
export type View = (typeof VIEWS)[number];

export interface Work {
  term: string;
  /** `scc*` is the edited copy of `scc`. */
  machines: string[];
  /** The text of each edited rule file, by the name of the one that it began as. */
  edits: Map<string, string>;
  /** The rule file that is open. */
  file: string;
  mode: Mode;
  /** If it is not the one that suits the first machine. */
  view: View | null;
  /** The judgment to derive or the theorem to try, if it is not the first. */
  about: string | null;
  step: number;
  fuel: number;
}

/** What a link means if it leaves these out. */
const USUAL_TERM = "(+ ((λx.x) 3) ((λy.y) 4))";
const USUAL_MACHINES = ["scc", "cek"];
const USUAL_FUEL = 1_000_000;
const MOST_MACHINES = 12;
/** Past any run's end, and within the engine's integers. */
export const END = 2 ** 31;
/** Browsers refuse an address much longer than this. */
const MOST_LINK_CHARACTERS = 1_000_000;
const KEY = "iswim-playground";

/** For each piece of work, the files that it has had edits of. */
const touched = new WeakMap<Work, Set<string>>();

export const edited = (file: string): string => `${file}*`;
export const fileOf = (machine: string): string => machine.replace(/\*$/, "");

export function choice(work: Work, name: string): Choice {
  return { name, rules: name.endsWith("*") ? work.edits.get(fileOf(name)) : undefined };
}

/** A student practises on one machine. */
export const inUse = (work: Work): string[] =>
  work.mode === "practise" ? work.machines.slice(0, 1) : work.machines;

export function setupOf(work: Work): Setup {
  return { term: work.term, machines: inUse(work).map((it) => choice(work, it)), fuel: work.fuel };
}

/** A link may be written by hand: `+` is itself, and so is a `%` that starts no escape. */
function decode(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    const bytes = escapes.slice(1).split("%");
    return new TextDecoder().decode(Uint8Array.from(bytes, (it) => Number.parseInt(it, 16)));
  });
}

/** Reads a fragment. Whatever in it makes no sense is among the `slips`. */
export function read(fragment: string): { work: Work; slips: string[] } {
  const fields = new Map<string, string>();
  const edits = new Map<string, string>();
  const slips: string[] = [];
  for (const field of fragment.split("&").filter(Boolean)) {
    const [start = "", ...rest] = field.split("=");
    const [key, value] = [decode(start), decode(rest.join("="))];
    if (/^rules(\.[\w-]+)?$/.test(key)) edits.set(key.slice(6) || "mine", value);
    else if (/^(term|machine|file|mode|view|about|step|fuel)$/.test(key)) fields.set(key, value);
    else slips.push(`the link has \`${key.slice(0, 40)}\`, which means nothing here`);
  }
  const refuse = (key: string, wanted: string) => {
    if (fields.has(key)) slips.push(`the link's \`${key}\` should be ${wanted}`);
  };
  const number = (key: string, usual: number, most: number) => {
    const text = fields.get(key) ?? "";
    if (/^\d+$/.test(text)) return Math.min(Number(text), most);
    refuse(key, "a whole number");
    return usual;
  };

  const named = fields.get("machine")?.split(",");
  const implied = edits.size ? [...edits.keys()].map(edited) : USUAL_MACHINES;
  const machines = [...new Set((named ?? implied).map((it) => it.trim()).filter(Boolean))];
  if (machines.splice(MOST_MACHINES).length) refuse("machine", `at most ${MOST_MACHINES} names`);
  const mode = MODES.find((it) => it === fields.get("mode"));
  if (!mode) refuse("mode", `one of ${MODES.join(", ")}`);
  const view = VIEWS.find((known) => known === fields.get("view"));
  if (!view) refuse("view", `one of ${VIEWS.join(", ")}`);
  const work: Work = {
    term: fields.get("term") ?? USUAL_TERM,
    machines,
    edits,
    file: fields.get("file") ?? fileOf(machines[0] ?? ""),
    mode: mode ?? "step",
    view: view ?? null,
    about: fields.get("about") ?? null,
    step: fields.get("step") === "end" ? END : number("step", 0, END),
    fuel: number("fuel", USUAL_FUEL, Number.MAX_SAFE_INTEGER),
  };
  if (!fragment) Object.assign(work, { term: EXAMPLES[0].term, machines: EXAMPLES[0].machines });
  touched.set(work, new Set(edits.keys()));
  return { work, slips };
}

function write(work: Work): string {
  const fields: [string, string | false][] = [
    ["machine", work.machines.join(",")],
    ["mode", work.mode !== "step" && work.mode],
    ["file", work.mode === "edit" && work.file],
    ["view", work.view ?? false],
    ["about", work.about ?? false],
    ["step", work.step === END ? "end" : work.step > 0 && `${work.step}`],
    ["fuel", work.fuel !== USUAL_FUEL && `${work.fuel}`],
    ["term", work.term],
    ...[...work.edits].map(([file, text]): [string, string] => [`rules.${file}`, text]),
  ];
  // Mail and chat leave a last bracket out of a link, so brackets are escaped too.
  const encode = (text: string) =>
    new URLSearchParams({ "": text })
      .toString()
      .slice(1)
      .replace(/\+/g, "%20")
      .replace(/%2C/g, ",");
  return fields.flatMap(([key, it]) => (it === false ? [] : [`${key}=${encode(it)}`])).join("&");
}

/** To follow a link is not to give up the rule files that were edited before. */
function withEarlierEdits(work: Work): Map<string, string> {
  const files = new Set([...(touched.get(work) ?? []), ...work.edits.keys()]);
  touched.set(work, files);
  const earlier = read(localStorage.getItem(KEY) ?? "").work.edits;
  return new Map([...[...earlier].filter(([file]) => !files.has(file)), ...work.edits]);
}

/** Writes the work in the address and in the browser's storage, and says if the address holds it. */
export function save(work: Work): boolean {
  const fragment = write(work);
  const fits = fragment.length <= MOST_LINK_CHARACTERS;
  try {
    history.replaceState(null, "", fits ? `#${fragment}` : "#");
    localStorage.setItem(KEY, write({ ...work, edits: withEarlierEdits(work) }));
  } catch {
    // Storage may be full or forbidden, and the address is enough for a reload.
  }
  return fits;
}

/** The fragment to start from: the link's, or the last visit's, or none. */
export function recall(): string {
  try {
    return location.hash.slice(1) || (localStorage.getItem(KEY) ?? "");
  } catch {
    return "";
  }
}
