/** What the viewer shows. `crates/render/src/html.rs` writes these. */

/** Text, some of it with a class. */
export type Runs = (string | [string, string])[];

export interface Rule {
  name: string;
  left: string;
  right: string;
  condition: string | null;
  reduction: boolean;
  place?: { file: string; line: number };
}

export interface Machine {
  machine: string;
  title: string;
  rules: Rule[];
}

export interface StackLine {
  text: Runs;
  change: "kept" | "pushed" | "popped";
}

export interface MapTable {
  name: string;
  rows: { key: Runs; value: Runs; isNew: boolean }[];
  unused: number;
}

/** A state, with the step that gave it. */
export interface Step {
  number: number;
  rule: number | null;
  metavariables?: [string, Runs][];
  state: Runs;
  depth: number;
  control: Runs;
  /** Innermost first, after any that were popped. */
  stack: StackLine[];
  hiddenFrames: number;
  tables: MapTable[];
}

/** One machine at one position. If it is waiting for the others, this is the last step it took. */
export interface Cell {
  before: Runs | null;
  steps: Step[];
  isWaiting: boolean;
  /** Whether it is known to take no more steps. */
  isOver?: boolean;
}

export interface Frame {
  position: number;
  cells: Cell[];
}

/** How far a run goes, and for each machine the depth of its continuation at even intervals. */
export interface Course {
  last: number;
  deepest: number;
  depths: number[][];
}

export type Goal =
  | { kind: "reduction"; from: number; forward: boolean }
  | { kind: "rule"; from: number; column: number; rule: number };

/** The runs of some machines, side by side. Each answer is null if there is none to be had. */
export interface Film {
  machines: Machine[];
  /** The frame at this position, or else the last. */
  frame(position: number): Promise<Frame | null>;
  find(goal: Goal): Promise<number | null>;
}
