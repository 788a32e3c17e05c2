/** The playground: it holds the work, and keeps each panel up to date with it. */

import { placeholder } from "@codemirror/view";
import { byId, fill } from "../viewer/dom";
import { themeButton } from "../viewer/theme";
import { Viewer } from "../viewer/viewer";
import type { Desk } from "./desk";
import { Editor } from "./editor";
import { compile, Engine } from "./engine";
import { problem } from "./notices";
import { offerExamples, showMachines } from "./pickers";
import { Practice } from "./practice";
import type { Catalogue, StepGoal } from "./protocol";
import { Runner } from "./runner";
import { offerSharing } from "./sharing";
import { MODES, type Mode, read, recall, save, setupOf, type Work } from "./work";
import { Workshop } from "./workshop";

/** Browsers limit how often the address may change. */
const SAVE_MILLISECONDS = 350;

class Playground implements Desk {
  work = read("").work;
  readonly viewer = new Viewer(byId("viewer"));
  readonly runner: Runner;
  private readonly workshop: Workshop;
  private readonly practice: Practice;
  private readonly editor = new Editor(byId("term"), {
    label: "Term",
    onChange: (term) => this.change({ term }),
    extensions: placeholder("a term, such as (\\x.x) 3"),
  });
  private saving: "idle" | "resting" | "due" = "idle";
  /** Whether the run opens wherever some step is, and not at the work's position. */
  private hasGoal = false;
  /** Whether it is playing the worked example of its own accord, which is no work to keep. */
  private isIntroducing = false;

  constructor(
    readonly module: WebAssembly.Module,
    readonly catalogue: Catalogue,
    engine: Engine,
  ) {
    this.workshop = new Workshop(this);
    this.practice = new Practice(this);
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
      if (!this.isIntroducing) this.save();
    };
    for (const touch of ["keydown", "pointerdown"]) {
      addEventListener(touch, () => Object.assign(this, { isIntroducing: false }), true);
    }
    for (const mode of MODES) byId(`mode-${mode}`).onclick = () => this.enter(mode);
    offerExamples(this);
    offerSharing(this);
    // By the time of the event, a save that was due may have put the old work back in the address.
    window.onhashchange = (event) => this.follow(new URL(event.newURL).hash.slice(1));
    window.onpagehide = () => this.saving === "due" && save(this.work);
  }

  /** With no link and no earlier visit, it plays the worked example. */
  follow(fragment: string): void {
    const { work, slips } = read(fragment);
    this.work = work;
    this.runner.setup = null;
    this.update();
    fill(
      byId("slips"),
      ...slips.slice(0, 3).map((message) => problem({ heading: "warning", message })),
    );
    this.isIntroducing = !fragment;
    this.viewer.play(!fragment && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  change(changes: Partial<Work>, goal?: StepGoal): void {
    this.viewer.play(false);
    if ("step" in changes) this.runner.setup = null;
    if ("term" in changes) byId<HTMLSelectElement>("examples").value = "";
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
      byId(`panel-${mode}`).hidden = mode !== work.mode;
    }
    this.editor.text = work.term;
    showMachines(this);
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
  byId("export").after(themeButton());
  byId<HTMLDetailsElement>("guide").open = matchMedia("(min-width: 60rem)").matches;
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
