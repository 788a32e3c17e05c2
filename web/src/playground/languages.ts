/** What the engine says of each machine's grammar and judgments, remembered by the machine's text. */

import { byId } from "../viewer/dom";
import type { Engine } from "./engine";
import { EXAMPLES } from "./examples";
import type { Choice, Language } from "./protocol";
import type { View } from "./work";

const MOST_REMEMBERED = 50;

export class Languages {
  private readonly known = new Map<string, Language | null>();

  constructor(private readonly engine: Engine) {}

  /** For the machine that is to run next. If it is a new one, what is running can be given up. */
  async ofFirst(machine: Choice): Promise<Language | null> {
    if (!this.known.has(JSON.stringify(machine))) {
      this.engine.abandon();
      byId("results").ariaBusy = "true";
    }
    return this.of(machine);
  }

  /** Gives nothing for a file that cannot be read. */
  async of(machine: Choice): Promise<Language | null> {
    const key = JSON.stringify(machine);
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const reply = await this.engine.ask("describe", { machine });
    const wasGivenUp = "problems" in reply && !reply.problems.length;
    const language = "problems" in reply ? null : reply;
    if (this.known.size > MOST_REMEMBERED) this.known.clear();
    if (!wasGivenUp) this.known.set(key, language);
    return language;
  }

  /** `term`, if the machine can read it, or else a program that it can. */
  async suitable(machine: Choice, term: string): Promise<string> {
    const terms = [term, ...EXAMPLES.map((example) => example.term)];
    const reply = await this.engine.ask("sample", { machine, terms });
    return "term" in reply ? reply.term : term;
  }
}

/** What there is to show of a program in a language, the likeliest first. */
export function viewsOf(language: Language | null, isPractice: boolean): View[] {
  if (!language) return ["steps"];
  const { judgments, theorems, hasSteps, isNondeterministic } = language;
  const views: View[] = [];
  if (isNondeterministic && hasSteps && !isPractice) views.push("graph");
  if (judgments.length) views.push("derivation");
  if (hasSteps || !judgments.length) views.push("steps");
  if (theorems.length && !judgments.length && !isPractice) views.push("derivation");
  if (!isNondeterministic && hasSteps && !isPractice) views.push("graph");
  return views;
}
