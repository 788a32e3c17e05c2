/** What the page says: problems, and how runs end. */

import { type Child, count, element } from "../viewer/dom";
import type { Machine } from "../viewer/model";
import type { Ending, Problem, Survey } from "./protocol";

export type Tone = "good" | "bad" | "unsure" | "plain";

const MOST_ANSWER_CHARACTERS = 2000;

/** Messages put code in backquotes, and name a machine as the command does. */
export function prose(text: string): Child[] {
  return text
    .replace(/`-m /g, "the machine `")
    .split(/`([^`]*)`/)
    .map((it, index) => (index % 2 ? element("code", "", it) : it));
}

export function notice(tone: Tone, heading: string, ...children: Child[]): HTMLElement {
  return element("div", `notice ${tone}`, element("b", "", heading), " ", ...children);
}

function toneOf(heading: string): Tone {
  if (/^(derived|holds)$/.test(heading)) return "good";
  return /^(warning|hint|limit|out of fuel|it loops|says nothing)$/.test(heading)
    ? "unsure"
    : "bad";
}

/** `aside` stands after its message: by default, its place. */
export function problem(
  { heading, message, place, notes = [] }: Problem,
  aside?: string,
): HTMLElement {
  const where = aside ?? (place && `${place.file}, line ${place.line}`);
  return notice(
    toneOf(heading),
    heading,
    ...prose(message),
    where && element("small", "", where),
    ...notes.map((it) => element("p", "", ...prose(it))),
  );
}

/** The verdict if machines disagree, and each different ending once, with the machines that have it. */
export function conclusion({ endings, verdict }: Survey, machines: Machine[]): HTMLElement[] {
  const groups = new Map<string, { ending: Ending; names: string[] }>();
  endings?.forEach((ending, column) => {
    // Machines write one function in different ways, and the first will do for all.
    const value = verdict?.name === "agree" ? ending.answer : shownValue(ending);
    const key = value ?? `${ending.problems[0]?.heading} ${ending.problems[0]?.message}`;
    const group = groups.get(key) ?? { ending, names: [] };
    const steps = ending.answer === null ? "" : ` in ${count(ending.steps, "step")}`;
    group.names.push(`${machines[column]?.machine}${steps}`);
    groups.set(key, group);
  });
  const hints = new Set<string>();
  const said = [...groups.values()].flatMap(({ ending, names }) => {
    // One machine has its name and its steps on show already.
    const aside = machines.length > 1 ? names.join(" · ") : "";
    const value = shownValue(ending);
    const isNew = ({ heading, message }: Problem) =>
      heading !== "hint" || (!hints.has(message) && hints.add(message));
    const remarks = ending.problems.filter(isNew);
    if (value === null) return remarks.map((remark) => problem(remark, aside));
    const kind = ending.answer === "function" && "the function ";
    const answer = element("code", "answer", abridged(value));
    const tone = groups.size > 1 ? "plain" : "good";
    const answered = notice(tone, "answer", kind, answer, element("small", "", aside));
    return [answered, ...remarks.map((remark) => problem(remark))];
  });
  const isSplit = verdict?.name === "disagree";
  return isSplit ? [notice("bad", verdict.name, verdict.explanation), ...said] : said;
}

const shownValue = ({ answer, value }: Ending): string | null =>
  answer === "function" ? value : answer;

function abridged(text: string): string {
  const half = MOST_ANSWER_CHARACTERS / 2;
  return text.length > 2 * half ? `${text.slice(0, half)}…${text.slice(-half)}` : text;
}
