/** The playground: it holds the work, and keeps each panel up to date with it. */

import { placeholder } from "@codemirror/view";
import { byId, fill } from "../viewer/dom";
import { type KeyUse, keysButton, VIEWER_KEYS } from "../viewer/keys";
import { themeButton } from "../viewer/theme";
import { Viewer } from "../viewer/viewer";
import type { Desk } from "./desk";
import { Editor } from "./editor";
import { compile, Engine } from "./engine";
import { Graph } from "./graph";
import { Judgments } from "./judgments";
import { Languages, viewsOf } from "./languages";
import { offerManual } from "./manual";
import { problem } from "./notices";
import { offerExamples, showExample, showMachines } from "./pickers";
import { Practice } from "./practice";
import type { Catalogue, Inference, Language, StepGoal } from "./protocol";
import { Proving } from "./proving";
import { Runner } from "./runner";
import { Score } from "./score";
import { offerSharing } from "./sharing";
import {
  choice,
  MODES,
  type Mode,
  read,
  recall,
  save,
  setupOf,
  VIEWS,
  type View,
  type Work,
} from "./work";
import { Workshop } from "./workshop";

/** Browsers limit how often the address may change. */
const SAVE_MILLISECONDS = 350;

const EDITOR_KEYS: KeyUse[] = [
  ["Esc", "leave an editor"],
  ["Ctrl+Enter", "Check, from the rule file"],
  ["\\vdash", "⊢, and any other sign by its name in LaTeX"],
];

class Playground implements Desk {
  work = read("").work;
  readonly viewer = new Viewer(byId("viewer"), byId("trace"));
  readonly runner: Runner;
  private readonly workshop: Workshop;
  private readonly practice: Practice;
  private readonly graph: Graph;
  private readonly judgments: Judgments;
  private readonly proving: Proving;
  readonly editor: Editor;
  readonly languages: Languages;
  /** That of the first machine, when it could last be read. */
  private language: Language | null = null;
  /** What the results are of, and how many times they have been asked for. */
  private shown: string | null = null;
  private updates = 0;
  private saving: "idle" | "resting" | "due" = "idle";
  /** Whether the run opens wherever some step is, and not at the work's position. */
  private hasGoal = false;

  constructor(
    readonly module: WebAssembly.Module,
    readonly catalogue: Catalogue,
    engine: Engine,
  ) {
    this.editor = new Editor(byId("term"), {
      label: "Term",
      content: "term",
      signs: catalogue.signs,
      onChange: (term) => this.change({ term }),
      extensions: placeholder("a term, such as (\\x.x) 3"),
    });
    this.workshop = new Workshop(this);
    this.languages = new Languages(engine);
    const score = new Score();
    this.practice = new Practice(this, score);
    this.judgments = new Judgments(this);
    this.proving = new Proving(this, this.judgments, score);
    this.graph = new Graph(this);
    this.runner = new Runner(engine, this.viewer, (problems) => {
      this.editor.underline("term", problems);
      this.workshop.underline(problems);
    });
    this.viewer.onShow = (frame, isFirst) => {
      if (this.runner.setup === null) return;
      this.workshop.light(frame);
      if (this.work.mode === "practise") this.practice.pose(frame);
      // A run that is shorter for a moment, while something is retyped, does not lose the place.
      if (isFirst && !this.hasGoal) return;
      this.work.step = frame.position;
      this.save();
    };
    for (const mode of MODES) byId(`mode-${mode}`).onclick = () => this.enter(mode);
    for (const view of VIEWS) byId(`view-${view}`).onclick = () => this.change({ view });
    offerExamples(this);
    offerSharing(this);
    // By the time of the event, a save that was due may have put the old work back in the address.
    window.onhashchange = (event) => this.follow(new URL(event.newURL).hash.slice(1));
    window.onpagehide = () => this.saving === "due" && save(this.work);
  }

  get asked(): string | null {
    return document.body.dataset.view === "derivation" ? this.judgments.asked : null;
  }

  follow(fragment: string): void {
    const { work, slips } = read(fragment);
    this.work = work;
    this.shown = null;
    this.update();
    fill(
      byId("slips"),
      ...slips.slice(0, 3).map((message) => problem({ heading: "warning", message })),
    );
  }

  change(changes: Partial<Work>, goal?: StepGoal): void {
    this.viewer.play(false);
    if ("step" in changes) this.shown = null;
    Object.assign(this.work, changes);
    fill(byId("slips"));
    this.update(goal);
    this.save();
  }

  lightRule(rule: Inference | null, isPointedAt: boolean): void {
    this.workshop.lightInference(rule, isPointedAt);
  }

  private enter(mode: Mode): void {
    const isFresh = mode === "practise" && this.work.mode !== mode;
    this.change({ mode, file: this.workshop.suitableFile(), ...(isFresh && { step: 0 }) });
  }

  private update(goal?: StepGoal): void {
    const { work, viewer } = this;
    document.body.dataset.mode = work.mode;
    for (const mode of MODES) {
      byId(`mode-${mode}`).ariaPressed = `${mode === work.mode}`;
    }
    byId("panel-edit").hidden = work.mode !== "edit";
    byId("panel-practise").hidden = work.mode !== "practise";
    this.editor.text = work.term;
    viewer.conceal(work.mode === "practise");
    showExample(work);
    showMachines(this);
    this.workshop.update();
    void this.updateResults(goal);
  }

  /** What they are depends on the language, which the engine has to read first. */
  private async updateResults(goal?: StepGoal): Promise<void> {
    const { work } = this;
    const update = ++this.updates;
    const read = await this.languages.ofFirst(choice(work, work.machines[0] ?? ""));
    if (update !== this.updates) return;
    this.language = read ?? this.language;
    const { language } = this;
    const view = this.showViews();
    if (language) {
      for (const editor of [this.editor, this.practice.editor])
        editor.setVocabulary(language.vocabulary);
      this.judgments.setLanguage(language);
    }

    const setup = setupOf(work);
    const isPractice = work.mode === "practise";
    const wanted = JSON.stringify([
      setup,
      view === "derivation" && [this.judgments.asked, isPractice],
    ]);
    const isNew = wanted !== this.shown;
    this.shown = wanted;
    if (view === "graph") void this.graph.draw(setup);
    if (view === "derivation") {
      if (isNew && isPractice && language) this.proving.start(language);
      else if (isNew) void this.judgments.derive();
    } else if (isNew) {
      this.editor.point(null);
      this.practice.reset();
      this.hasGoal = goal !== undefined;
      void this.runner.run(setup, goal ?? work.step);
    } else if (this.viewer.frame) {
      this.workshop.light(this.viewer.frame);
    }
    if (work.mode === "edit") void this.workshop.colour();
  }

  private showViews(): View {
    const views = viewsOf(this.language, this.work.mode === "practise");
    const view = views.find((known) => known === this.work.view) ?? views[0] ?? "steps";
    document.body.dataset.view = view;
    for (const known of VIEWS) {
      const isOffered = views.includes(known);
      Object.assign(byId(`view-${known}`), {
        ariaPressed: `${known === view}`,
        hidden: !isOffered,
      });
    }
    byId("views").hidden = views.length < 2;
    return view;
  }

  /** Saves at once, and then at most once in each interval. */
  private save(): void {
    if (this.saving !== "idle") {
      this.saving = "due";
      return;
    }
    save(this.work);
    this.saving = "resting";
    setTimeout(() => {
      const isDue = this.saving === "due";
      this.saving = "idle";
      if (isDue) this.save();
    }, SAVE_MILLISECONDS);
  }
}

async function start(): Promise<void> {
  byId("export").after(keysButton([...VIEWER_KEYS, ...EDITOR_KEYS]), themeButton());
  offerManual();
  const module = await compile();
  const engine = new Engine(module);
  const catalogue = await engine.ask("catalogue", {});
  if ("problems" in catalogue) throw new Error(catalogue.problems[0]?.message);
  new Playground(module, catalogue, engine).follow(recall());
}

start().catch((error: unknown) => {
  const message = `the playground cannot start in this browser (${error})`;
  fill(byId("problems"), problem({ heading: "error", message }));
});
