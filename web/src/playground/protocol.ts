/** What the engine is asked, and what it replies. `crates/playground` is the other side. */

import type { Course, Frame, Goal, ListLine, Machine, Runs } from "../viewer/model";

/** A machine by its name, or the text of a rule file and the name to give it. */
export interface Choice {
  name: string;
  rules?: string | undefined;
}

export interface Setup {
  term: string;
  machines: Choice[];
  fuel: number;
}

/** Lines and columns are from 1, and count characters. */
export interface Place {
  file: string;
  line: number;
  column: number;
  length: number;
}

export interface Problem {
  heading: string;
  message: string;
  place?: Place | null;
  notes?: string[];
}

export interface Catalogue {
  machines: { name: string; title: string; rules: string | null }[];
  /** By their names in LaTeX. */
  signs: Record<string, string>;
}

/** The words of a grammar. */
export interface Vocabulary {
  isOwnLanguage: boolean;
  keywords: string[];
  sorts: string[];
}

/** An inference rule, as its file has it. */
export interface Inference {
  name: string;
  text: string;
  file: string;
  /** The first of its lines. */
  line: number;
}

export interface Language {
  vocabulary: Vocabulary;
  /** Whether a program runs on it a step at a time. */
  hasSteps: boolean;
  isNondeterministic: boolean;
  /** Their forms, and their names. */
  judgments: string[];
  theorems: string[];
  inferences: Inference[];
}

export interface DerivationNode {
  judgment: Runs;
  /** An unfinished node is one that a failed or an open one stands on. */
  state: "derived" | "unfinished" | "condition" | "failed" | "unreached" | "open";
  rule: string | null;
  /** The place of that rule among the language's inferences. */
  ruleIndex: number | null;
  /** The part of the term that it is about, in characters from the start. */
  part: [number, number] | null;
  /** A premise may be past the last node, if the derivation is too large to send. */
  premises: number[];
}

export interface Derivation {
  /** The root is the first. */
  nodes: DerivationNode[];
  definitions: Runs[];
}

/** A derivation, whole or as far as it goes. */
export interface Finding {
  title?: string;
  derivation: Derivation;
  remark?: Problem | null;
}

/** A derivation as far as a student has taken it. */
export interface Attempt {
  derivation: Derivation;
  /** Once it is whole, or if the last rule does not fit. */
  verdict: Problem | null;
  /** The rules to choose from, those of them that fit the open goal, and the best of them. */
  offered: string[];
  fitting: string[];
  next: string | null;
  isDerivable: boolean;
}

export interface Ending {
  outcome: string | null;
  answer: string | null;
  value: string | null;
  steps: number;
  reductions: number;
  problems: Problem[];
}

export interface Survey extends Course {
  endings: Ending[] | null;
  verdict: { name: string; explanation: string; summary: Runs[] } | null;
  isDone: boolean;
}

export interface Counterexample {
  theorem: string;
  term: string;
  explanation: string;
  origin: string;
  /** For a theorem that the file states. */
  values?: Record<string, string>;
  rules: { name: string; file: string; line: number }[];
}

export interface Report {
  terms: number;
  undecided: number;
  counterexamples: Counterexample[];
  theorems: { theorem: string; held: number }[];
  coverage: Record<string, Record<string, number>>;
  refines: string | null;
}

export interface GraphNode {
  label: Runs[];
  /** The rule and the place of each successor. */
  edges: [string, number][];
  /** Whether its first edge is the one that a run takes. */
  hasStandardEdge: boolean;
  isComplete: boolean;
  isFinal: boolean;
}

export type Format = "text" | "latex" | "rules";
export type StepGoal = { kind: "step"; column: number; step: number };

/** For each kind of request: its fields, and its reply. */
export interface Asks {
  catalogue: [object, Catalogue];
  describe: [{ machine: Choice }, Language];
  sample: [{ machine: Choice; terms: string[] }, { term: string }];
  derive: [{ setup: Setup; about: string }, { verdict: Problem; findings: Finding[] }];
  attempt: [{ setup: Setup; about: string; rules: string[] }, Attempt];
  check: [{ machine: Choice; fuel: number | null }, Report];
  load: [{ setup: Setup }, { machines: Machine[]; warnings: Problem[] }];
  survey: [{ setup: Setup; rows: number }, Survey];
  frame: [{ setup: Setup; position: number }, Frame];
  list: [{ setup: Setup; from: number; to: number }, { lines: ListLine[] }];
  graph: [{ setup: Setup }, { nodes: GraphNode[] }];
  exercise: [{ machine: Choice; about: string | null; seed: number }, { term: string }];
  find: [{ setup: Setup; goal: Goal | StepGoal; last: number }, { position: number | null }];
  grade: [
    { setup: Setup; step: number; answer: string },
    { isRight: boolean; rightSteps: number; rule: string | null; finding: Problem },
  ];
  export: [
    { setup: Setup; column: number; format: Format; about: string | null },
    { text: string; cutAt: number | null },
  ];
}

/** Any request may be refused. One that was stopped has no problems. */
export type Reply<Ask extends keyof Asks> = Asks[Ask][1] | { problems: Problem[] };

/** From the worker: the text of a reply, or else why the engine can give no more. */
export type Message = { reply: string } | { crash: string };
