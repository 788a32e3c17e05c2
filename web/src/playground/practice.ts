/** The student says what comes next: the rule, or the whole state. */

import { placeholder } from "@codemirror/view";
import { button, byId, fill, grouped, plain, styled } from "../viewer/dom";
import type { Frame, Step } from "../viewer/model";
import type { Desk } from "./desk";
import { Editor, STATE_SYMBOLS } from "./editor";
import { Engine } from "./engine";
import { notice, problem, prose } from "./notices";
import type { Score } from "./score";
import { choice } from "./work";

export class Practice {
  readonly editor: Editor;
  /** It looks ahead, so the viewer's engine need never go back. */
  private readonly engine: Engine;
  private step: Step | undefined;
  /** The step to which the feedback has led, and at which it stays on show. */
  private praised: number | null = null;

  constructor(
    private readonly desk: Desk,
    private readonly score: Score,
  ) {
    this.engine = new Engine(desk.module);
    this.editor = new Editor(byId("answer"), {
      label: "The next state",
      content: "term",
      signs: desk.catalogue.signs,
      keys: { Enter: () => void this.submit() },
      extensions: placeholder("ASCII will do: \\ for λ, < > for ⟨ ⟩, [] for □"),
    });
    fill(byId("answer-symbols"), ...this.editor.palette([...STATE_SYMBOLS, ["ρ"]]));
    byId("submit").onclick = () => this.submit();
    byId("another").onclick = () => this.setAnother();
    byId("reveal").onclick = () => {
      this.editor.text = "";
      desk.viewer.go(desk.viewer.position + 1);
    };
    byId("start-from").onclick = () => {
      this.editor.text = plain(this.step?.state ?? []);
      this.editor.focus();
    };
  }

  /** For a new term or machine. */
  reset(): void {
    this.engine.abandon();
    this.score.reset();
    this.step = undefined;
    this.praised = null;
    for (const id of ["question", "given", "choices", "feedback"]) fill(byId(id));
  }

  pose({ cells }: Frame): void {
    const [machine] = this.desk.runner.machines;
    if (!this.step) {
      const names = [...new Set(machine?.rules.map((it) => it.name))];
      const choices = names.map((name) => button(name, () => this.pick(name), "chip"));
      fill(
        byId("choices"),
        ...choices,
        button("none", () => this.pick(null), "chip"),
      );
    }
    this.step = cells[0]?.steps.at(-1);
    const number = this.step?.number ?? 0;
    const when = number ? `After step ${grouped(number)}` : "At the start";
    byId("question").textContent = `${when}, ${machine?.machine} is in`;
    fill(byId("given"), styled(this.step?.state ?? []));
    if (number !== this.praised) fill(byId("feedback"));
    this.praised = null;
  }

  private async setAnother(): Promise<void> {
    const { work } = this.desk;
    const machine = choice(work, work.machines[0] ?? "");
    const seed = Math.floor(Math.random() * 2 ** 32);
    this.engine.abandon();
    fill(byId("feedback"), notice("plain", "looking", "for an exercise…"));
    const exercise = await this.engine.ask("exercise", { machine, about: this.desk.asked, seed });
    if ("term" in exercise) this.desk.change({ term: exercise.term, step: 0 });
    else fill(byId("feedback"), ...exercise.problems.map((found) => problem(found)));
  }

  private async pick(name: string | null): Promise<void> {
    const { setup, machines } = this.desk.runner;
    const { step } = this;
    if (!setup || !step) return;
    const next = await this.engine.ask("frame", { setup, position: step.number + 1 });
    if (step !== this.step || "problems" in next) return;
    const rules = machines[0]?.rules ?? [];
    const fired =
      next.position > step.number ? rules[next.cells[0]?.steps[0]?.rule ?? -1] : undefined;
    if (name === (fired?.name ?? null)) {
      this.praise(
        fired ? `step ${grouped(next.position)} is by rule ${name}` : "the run ends here",
        next.position,
      );
      return;
    }
    const wanted = rules
      .filter((it) => it.name === name)
      .map((it) => `\`${it.left}\`${it.condition ? ` ${it.condition}` : ""}`);
    const why = name === null ? "a rule does apply" : `${name} is for ${wanted.join(" or ")}`;
    this.say("wrong", notice("bad", "not that one", ...prose(why)));
  }

  private async submit(): Promise<void> {
    const { setup } = this.desk.runner;
    const { step } = this;
    if (!setup || !step) return;
    const verdict = await this.engine.ask("grade", {
      setup,
      step: step.number,
      answer: this.editor.text,
    });
    if (step !== this.step) return;
    if ("problems" in verdict) {
      // What cannot be read is not wrong.
      fill(
        byId("feedback"),
        ...verdict.problems.map((it) => problem({ ...it, heading: "hint" }, "")),
      );
    } else if (verdict.isRight) {
      const reached = step.number + verdict.rightSteps;
      this.editor.text = "";
      this.praise(`that is the state after step ${grouped(reached)}`, reached);
    } else {
      const notes = verdict.rule ? [`The rule that applies is \`${verdict.rule}\`.`] : [];
      this.say("wrong", problem({ ...verdict.finding, notes }, ""));
    }
  }

  private praise(words: string, position: number): void {
    this.say("right", notice("good", "right", words));
    this.praised = position;
    this.desk.viewer.go(position);
  }

  private say(mark: "right" | "wrong", feedback: HTMLElement): void {
    this.score.count(`${this.step?.number}`, mark === "right");
    fill(byId("feedback"), feedback);
  }
}
