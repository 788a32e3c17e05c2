/** The student builds a derivation from its root, by choosing a rule for each goal in turn. */

import { button, byId, element, fill, styled } from "../viewer/dom";
import type { Desk } from "./desk";
import { Engine } from "./engine";
import type { Judgments } from "./judgments";
import { notice, problem } from "./notices";
import type { Attempt, Inference, Language } from "./protocol";
import type { Score } from "./score";
import { setupOf } from "./work";

export class Proving {
  /** It tries a choice without taking the derivation off the screen. */
  private readonly engine: Engine;
  /** The rules that have been chosen, each before those of its premises. */
  private chosen: string[] = [];
  private inferences: Inference[] = [];
  private attempt: Attempt | null = null;

  constructor(
    private readonly desk: Desk,
    private readonly judgments: Judgments,
    private readonly score: Score,
  ) {
    this.engine = new Engine(desk.module);
    byId("undo").onclick = () => this.go(this.chosen.slice(0, -1));
    byId("hint").onclick = () => {
      const next = this.attempt?.next;
      if (next) void this.go([...this.chosen, next]);
      else this.sayThatNoneFits("plain", "no rule fits");
    };
  }

  start({ inferences }: Language): void {
    this.inferences = inferences;
    this.score.reset();
    void this.go([]);
  }

  /** Buttons that stay as they were keep the keyboard's focus. */
  private offer(names: string[]): void {
    const choices = byId("rule-choices");
    const chip = (name: string) => {
      const made = button(name, () => this.pick(name), "chip");
      const index = () => this.inferences.findIndex((rule) => rule.name === name);
      made.onpointerenter = made.onfocus = () => this.judgments.light(index());
      return made;
    };
    const chips = [...[...new Set(names)].map(chip), button("none", () => this.pickNone(), "chip")];
    const isSame = choices.textContent === chips.map((made) => made.textContent).join("");
    if (!isSame) fill(choices, ...chips);
  }

  private fields(rules: string[]) {
    return { setup: setupOf(this.desk.work), about: this.judgments.asked, rules };
  }

  private async go(chosen: string[]): Promise<void> {
    this.attempt = null;
    this.engine.abandon();
    await this.desk.runner.ask("attempt", this.fields(chosen), (attempt) => {
      this.chosen = chosen;
      this.attempt = attempt;
      const { derivation, verdict } = attempt;
      const goal = derivation.nodes.find(({ state }) => state === "open");
      this.judgments.show([{ derivation }]);
      this.offer(attempt.offered);
      fill(byId("goal"), goal && styled(goal.judgment));
      fill(byId("feedback"), verdict && problem(verdict, ""));
      byId("choosing").hidden = byId("hint").hidden = !goal;
      byId("undo").ariaDisabled = `${!chosen.length}`;
      return [];
    });
  }

  private async pick(name: string): Promise<void> {
    const { attempt, chosen } = this;
    if (!attempt) return;
    const isRight = attempt.fitting.includes(name);
    this.score.count(chosen.join(" "), isRight);
    if (isRight) return this.go([...chosen, name]);
    const tried = await this.engine.ask("attempt", this.fields([...chosen, name]));
    if (attempt !== this.attempt || "problems" in tried || !tried.verdict) return;
    fill(byId("feedback"), problem({ ...tried.verdict, heading: "not that one" }, ""));
  }

  private pickNone(): void {
    if (!this.attempt) return;
    const isRight = this.attempt.fitting.length === 0;
    this.score.count(this.chosen.join(" "), isRight);
    if (isRight) this.sayThatNoneFits("good", "right");
    else fill(byId("feedback"), notice("bad", "not that one", "a rule does fit"));
  }

  private sayThatNoneFits(tone: "good" | "plain", heading: string): void {
    const words = this.attempt?.isDerivable
      ? "There is a derivation, but not this way: undo a choice."
      : "This is where it fails.";
    fill(byId("feedback"), notice(tone, heading, element("span", "", words)));
  }
}
