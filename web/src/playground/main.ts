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
import { offerManual } from "./manual";
import { problem } from "./notices";
import { offerExamples, showExample, showMachines } from "./pickers";
import { Practice } from "./practice";
import type { Catalogue, StepGoal } from "./protocol";
import { Runner } from "./runner";
import { offerSharing } from "./sharing";
import { MODES, type Mode, read, recall, save, setupOf, VIEWS, type View, type Work } from "./work";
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
  readonly editor: Editor;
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
    this.practice = new Practice(this);
    this.graph = new Graph(this);
    this.runner = new Runner(engine, this.viewer, (problems) => {
      this.editor.underline("term", problems);
      this.workshop.underline(problems);
    });
    this.viewer.onShow = (frame, isFirst) => {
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

  follow(fragment: string): void {
    const { work, slips } = read(fragment);
    this.work = work;
    this.runner.setup = null;
    this.update();
    fill(
      byId("slips"),
      ...slips.slice(0, 3).map((message) => problem({ heading: "warning", message })),
    );
  }

  change(changes: Partial<Work>, goal?: StepGoal): void {
    this.viewer.play(false);
    if ("step" in changes) this.runner.setup = null;
    Object.assign(this.work, changes);
    fill(byId("slips"));
    this.update(goal);
    this.save();
  }

  private enter(mode: Mode): void {
    const isFresh = mode === "practise" && this.work.mode !== mode;
    this.change({ mode, file: this.workshop.suitableFile(), ...(isFresh && { step: 0 }) });
  }

  private update(goal?: StepGoal): void {
    const { work, runner, viewer } = this;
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
    this.showView();
    this.workshop.update();
    const setup = setupOf(work);
    if (JSON.stringify(setup) !== JSON.stringify(runner.setup)) {
      this.practice.reset();
      this.hasGoal = goal !== undefined;
      void runner.run(setup, goal ?? work.step);
    } else if (viewer.frame) {
      this.workshop.light(viewer.frame);
    }
  }

  private showView(): void {
    const view: View = this.work.mode === "practise" ? "steps" : (this.work.view ?? "steps");
    document.body.dataset.view = view;
    for (const known of VIEWS) byId(`view-${known}`).ariaPressed = `${known === view}`;
    if (view === "graph") void this.graph.draw(setupOf(this.work));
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
