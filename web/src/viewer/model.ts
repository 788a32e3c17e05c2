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
  hidden: number;
}

export interface Stack {
  /** Its top first, after any frames that were popped. */
  lines: StackLine[];
  hidden: number;
}

/** It holds one of a tree, a stack and a map. */
export interface Register {
  name: string;
  isChanged: boolean;
  tree?: Runs;
  stack?: Stack;
  map?: MapTable;
}

/** A state, with the step that gave it. */
export interface Step {
  number: number;
  rule: number | null;
  /** For a step by a judgment: the rules of its derivation, from the root. */
  path?: number[];
  metavariables?: [string, Runs][];
  state: Runs;
  depth: number;
  outline: Runs;
  registers: Register[];
  /** The environments that are named in the state, and are no register. */
  maps: MapTable[];
}

/** One machine at one position. If it is waiting for the others, this is the last step it took. */
export interface Cell {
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

/** A position in the list of steps: the rules that each machine fires, and the first one's state. */
export interface ListLine {
  /** If it is not the position. */
  number?: number;
  rules: number[][];
  outline: Runs;
  depth: number;
}

export type Goal =
  | { kind: "reduction"; from: number; forward: boolean }
  | { kind: "rule"; from: number; column: number; rule: number };

/** The runs of some machines, side by side. Each answer is null if there is none to be had. */
export interface Film {
  machines: Machine[];
  /** The frame at this position, or else the last. */
  frame(position: number): Promise<Frame | null>;
  /** Up to just before `to`, or else to the end. */
  lines(from: number, to: number): Promise<ListLine[] | null>;
  find(goal: Goal): Promise<number | null>;
}

/** The rules that a step uses. The last is the one that does its work. */
export const rulesOf = ({ rule, path }: Step): number[] =>
  path?.length ? path : rule === null ? [] : [rule];
