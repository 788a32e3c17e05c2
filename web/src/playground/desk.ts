/** What the page's panels share. */

import type { Viewer } from "../viewer/viewer";
import type { Editor } from "./editor";
import type { Languages } from "./languages";
import type { Catalogue, Inference, StepGoal } from "./protocol";
import type { Runner } from "./runner";
import type { Work } from "./work";

export interface Desk {
  readonly work: Work;
  readonly catalogue: Catalogue;
  /** That of the term. */
  readonly editor: Editor;
  readonly languages: Languages;
  /** The judgment or the theorem whose derivation is on show, if one is. */
  readonly asked: string | null;
  readonly viewer: Viewer;
  readonly runner: Runner;
  /** For a job that must not hold up the viewer, and so has an engine of its own. */
  readonly module: WebAssembly.Module;
  /** Changes the work, and brings the page up to date. `goal` is a place to open the run at. */
  change(changes: Partial<Work>, goal?: StepGoal): void;
  /** Lights an inference rule in the rule file that is open. */
  lightRule(rule: Inference | null, isPointedAt: boolean): void;
}
