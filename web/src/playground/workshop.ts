/** Editing a machine's rule file, and checking what has become of it. */

import { lineNumbers } from "@codemirror/view";
import { button, byId, type Child, count, element, fill, grouped } from "../viewer/dom";
import { type Frame, rulesOf } from "../viewer/model";
import type { Desk } from "./desk";
import { Editor, STATE_SYMBOLS } from "./editor";
import { Engine } from "./engine";
import { notice, problem, prose } from "./notices";
import { chooseMachine } from "./pickers";
import type { Counterexample, Inference, Problem, Reply, Report } from "./protocol";
import { choice, END, edited, fileOf } from "./work";

const INVITATION =
  "Break a rule, and watch what changes: drop a substitution or a premise, say, or swap two operands. " +
  "Then Check hunts for the smallest term that shows the fault.";

/** The usual fuel first. A state can outgrow the browser's stack, and with less it stays smaller. */
const FUELS = [null, 200, 50, 12];

const list = (words: string[]): string => new Intl.ListFormat("en-GB").format(words);

export class Workshop {
  private readonly editor: Editor;
  private readonly engine: Engine;
  private readonly menu = byId<HTMLSelectElement>("file");
  /** What the editor, and the findings under it, are about. */
  private shown: { file: string; text: string } | null = null;
  private isChecking = false;

  constructor(private readonly desk: Desk) {
    this.engine = new Engine(desk.module);
    this.editor = new Editor(byId("rules"), {
      label: "Rule file",
      content: "rules",
      signs: desk.catalogue.signs,
      onChange: (text) => this.edit(text),
      keys: { "Mod-Enter": () => void this.check() },
      extensions: lineNumbers(),
    });
    const palette = this.editor.palette([...STATE_SYMBOLS, ["⟼", "|->"], ["ρ"], ["κ"]]);
    fill(byId("rule-symbols"), ...palette);
    this.menu.onchange = () => this.open(this.menu.value);
    byId("revert").onclick = () => this.edit(this.original(desk.work.file) ?? "");
    byId("check").onclick = () => (this.isChecking ? this.engine.stop() : this.check());
  }

  private original(file: string): string | undefined {
    return this.desk.catalogue.machines.find((it) => it.name === file)?.rules ?? undefined;
  }

  private text(file: string): string | undefined {
    return this.desk.work.edits.get(file) ?? this.original(file);
  }

  /** The name of the machine that a file now is. */
  private machine(file = this.desk.work.file): string {
    return this.desk.work.edits.has(file) ? edited(file) : file;
  }

  /** The file to open: that of a machine on the screen, if one has any. */
  suitableFile(): string {
    const { file, machines } = this.desk.work;
    const files = machines.map(fileOf).filter((it) => this.text(it) !== undefined);
    return files.includes(file) ? file : (files[0] ?? "scc");
  }

  update(): void {
    const { work, catalogue } = this.desk;
    if (this.text(work.file) === undefined) work.file = this.suitableFile();
    const { file, edits } = work;
    const text = this.text(file) ?? "";
    const files = new Set([
      ...catalogue.machines.filter((it) => it.rules).map((it) => it.name),
      ...edits.keys(),
    ]);
    fill(this.menu, ...[...files].map((it) => new Option(`${this.machine(it)}.rules`, it)));
    this.menu.value = file;
    byId("revert").hidden = !edits.has(file) || this.original(file) === undefined;
    if (this.shown?.file === file && this.shown.text === text) return;

    if (this.shown?.file === file) this.editor.text = text;
    else this.editor.open(text);
    this.shown = { file, text };
    this.engine.stop();
    const original = new Set((this.original(file) ?? text).split("\n"));
    const changed = text.split("\n").flatMap((line, at) => (original.has(line) ? [] : [at + 1]));
    this.editor.mark("changed", changed);
    this.editor.mark("blamed", []);
    fill(byId("findings"), element("p", "aside", ...prose(INVITATION)));
  }

  /** Colours the file by its own grammar, or by the last one that could be read. */
  async colour(): Promise<void> {
    const { shown } = this;
    const language = await this.desk.languages.of(choice(this.desk.work, this.machine()));
    if (language && shown === this.shown) this.editor.setVocabulary(language.vocabulary);
  }

  lightInference(rule: Inference | null, isPointedAt: boolean): void {
    const lines = rule?.text
      .split("\n")
      .map((_, index) => ({ file: rule.file, line: rule.line + index }));
    const own = this.lines(lines ?? []);
    this.editor.mark("lit", own);
    // While a rule is being typed, the editor stays where it is.
    const isTyping = byId("rules").contains(document.activeElement);
    if (own[0] && (isPointedAt || !isTyping)) this.editor.reveal(own[0]);
  }

  underline(problems: Problem[]): void {
    const file = `${this.machine()}.rules`;
    this.editor.underline(file, problems);
    // On a phone, the results are too far below to be seen while typing.
    const error = problems.find((it) => it.heading === "error" && it.place?.file === file);
    if (error && matchMedia("(max-width: 60rem)").matches) fill(byId("findings"), problem(error));
  }

  /** Lights the lines of the rules that have just fired. */
  light({ cells }: Frame): void {
    const { machines } = this.desk.runner;
    const column = machines.findIndex((it) => it.machine === this.machine());
    const steps = cells[column]?.isWaiting ? [] : (cells[column]?.steps ?? []);
    this.editor.mark(
      "lit",
      this.lines(steps.flatMap(rulesOf).map((index) => machines[column]?.rules[index]?.place)),
    );
  }

  /** Those of some places that are in this file, and not in one that it extends. */
  private lines(places: ({ file: string; line: number } | undefined)[]): number[] {
    return places.flatMap((it) => (it?.file === `${this.machine()}.rules` ? [it.line] : []));
  }

  private open(file: string): void {
    const name = this.machine(file);
    if (this.desk.work.machines.includes(name)) this.desk.change({ file });
    else void chooseMachine(this.desk, name, []);
  }

  /** The edited machine takes the column of the one that it was. */
  private edit(text: string): void {
    const { file, machines } = this.desk.work;
    const [edits, before] = [new Map(this.desk.work.edits), this.machine()];
    if (text === this.original(file)) edits.delete(file);
    else edits.set(file, text);
    const after = edits.has(file) ? edited(file) : file;
    const renamed = machines.map((it) => (it === before ? after : it));
    this.desk.change({ edits, machines: [...new Set([...renamed, after])] });
  }

  private async check(): Promise<void> {
    if (this.isChecking) return;
    const { shown } = this;
    this.setChecking(true);
    fill(
      byId("findings"),
      notice("plain", "checking", "programs, all small terms, then random ones…"),
    );
    const machine = { name: this.machine(), rules: shown?.text };
    let report: Reply<"check"> = { problems: [] };
    let fuel: number | null = null;
    for (fuel of FUELS) {
      report = await this.engine.ask("check", { machine, fuel });
      if (!("problems" in report) || report.problems[0]?.heading !== "limit") break;
    }
    this.engine.stop();
    this.setChecking(false);
    if (shown !== this.shown) return;
    fill(
      byId("findings"),
      ...("problems" in report ? refusal(report.problems) : this.findings(report, fuel)),
    );
    byId("findings").querySelector("button")?.focus();
  }

  private setChecking(isChecking: boolean): void {
    this.isChecking = isChecking;
    byId("check").textContent = isChecking ? "Stop" : "Check";
  }

  private findings(report: Report, fuel: number | null): Child[] {
    const byLength = report.counterexamples.toSorted((a, b) => a.term.length - b.term.length);
    const counterexamples = byLength.filter(
      (one) => one === byLength.find((it) => it.theorem === one.theorem),
    );
    if (!counterexamples.length) return [clearance(report, fuel)];
    this.editor.mark("blamed", this.lines(counterexamples.flatMap((it) => it.rules)));
    return counterexamples.map((it) =>
      notice(
        "bad",
        `counterexample to ${it.theorem}`,
        element(
          "div",
          "row",
          element("code", "answer", it.term),
          button("Load it", () => this.load(it, report.refines), "primary"),
        ),
        !it.values && element("pre", "", it.explanation),
        element("p", "", `Found in ${it.origin}.`),
      ),
    );
  }

  /** Shows a theorem's derivations; or the machine beside the one that it should match, where it goes wrong. */
  private load(
    { theorem, term, explanation, values }: Counterexample,
    refines: string | null,
  ): void {
    const machines = [...(refines && !values ? [refines] : []), this.machine()];
    const step = Number(/\bstep ([\d,]+)/.exec(explanation)?.[1]?.replaceAll(",", ""));
    const goal = { kind: "step", column: machines.length - 1, step } as const;
    if (values) this.desk.change({ term, machines, view: "derivation", about: theorem, step: 0 });
    else this.desk.change({ term, machines, view: "steps", step: END }, step ? goal : undefined);
    byId("results").scrollIntoView({ block: "nearest" });
    byId("results").focus({ preventScroll: true });
  }
}

function refusal(problems: Problem[]): HTMLElement[] {
  if (problems.length) return problems.map((it) => problem(it));
  return [notice("unsure", "stopped", "before it found a counterexample")];
}

function clearance(report: Report, fuel: number | null): HTMLElement {
  const { terms, undecided, theorems, coverage, refines } = report;
  const held = new Set(theorems.filter((it) => it.held > 0).map((it) => it.theorem));
  const uses = Object.values(coverage).flatMap((it) => Object.entries(it));
  const unused = uses.filter(([, times]) => times === 0).map(([rule]) => rule);
  const statesTheorems = theorems.some((theorem) => "unmet" in theorem);
  const remarks = [
    held.size > 0 && `Tested: ${list([...held])}${refines ? `, against \`${refines}\`` : ""}.`,
    unused.length > 0 && `Never fired: ${list(unused)}.`,
    !refines &&
      !statesTheorems &&
      "With no `refines` line this file is a definition, and is compared with no other.",
    fuel !== null && `Each run had ${count(fuel, "reduction")}, to fit in the browser.`,
    "This is testing, and not a proof.",
  ];
  const extent = `in ${count(terms, "term")}${undecided ? `, ${grouped(undecided)} undecided` : ""}`;
  const paragraph = element("p", "", ...prose(remarks.filter(Boolean).join(" ")));
  return notice("good", "no counterexample", extent, paragraph);
}
