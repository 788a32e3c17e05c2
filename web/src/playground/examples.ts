/** The examples, from easy to hard. The page opens on the first. */

export interface Example {
  title: string;
  machines: string[];
  term: string;
  /** What to watch. Code is in backquotes. */
  watch: string;
}

export const EXAMPLES: [Example, ...Example[]] = [
  {
    title: "A sum, one step at a time",
    machines: ["sr"],
    term: "(+ (* 2 3) (- 9 5))",
    watch: "Each step works out the red part, the redex. Say which is next, and then press →.",
  },
  {
    title: "Calling a function",
    machines: ["sr"],
    term: "((λx.(* x x)) (+ 1 2))",
    watch: "The argument becomes a value first. Then `beta` puts it in place of each `x`.",
  },
  {
    title: "Remembering what is left to do",
    machines: ["scc"],
    term: "(+ ((λx.x) 3) ((λy.y) 4))",
    watch: "The context is a stack of work that waits. Each `□` is where a value will go.",
  },
  {
    title: "Environments and closures",
    machines: ["cek-rec"],
    term: "let x = 1 in\nlet f = λy.(+ x y) in\nlet x = 100 in\n(f x)",
    watch:
      "`f` keeps the environment that it was made in. Point at `ρ1` to see which `x` it will use.",
  },
  {
    title: "Recursion",
    machines: ["cek-rec"],
    term: "(define (fact n)\n  (if0 n 1 (* n (fact (sub1 n)))))\n(fact 3)",
    watch: "Each call leaves a `*` waiting in the continuation, until `n` is 0.",
  },
  {
    title: "Tail calls",
    machines: ["cek-rec"],
    term: "(define (fact n a)\n  (if0 n a (fact (sub1 n) (* n a))))\n(fact 3 1)",
    watch: "Now nothing waits for a call to return, so the continuation does not pile up.",
  },
  {
    title: "Landin's SECD machine",
    machines: ["secd"],
    term: "((λf.(f (f 1))) (λx.(+ x x)))",
    watch:
      "`call` saves the stack, the environment and the control on the dump. `return` restores them.",
  },
  {
    title: "Assignment and the store",
    machines: ["cesk"],
    term: "let n = 0 in\nlet tick = λk.(set n (+ n k)) in\n(+ (tick 5) (tick 1))",
    watch:
      "`n` names one place in the store all along. `set` changes what is there, and gives what was.",
  },
  {
    title: "A typing derivation",
    machines: ["stlc"],
    term: "(λx:int. x + 1) 2",
    watch:
      "Read it from the bottom up. Point at a judgment to see its rule and its part of the term.",
  },
  {
    title: "A type error",
    machines: ["stlc"],
    term: "λb:bool. if b then b + 1 else 0",
    watch: "The tree goes as far as it can, and the premise that fails is red. Mend the term.",
  },
  {
    title: "Big steps",
    machines: ["miniml"],
    term: "let x = 2 in if x < 3 then x * x else 0",
    watch:
      "The whole run is one tree: click a rule's name to fold it. The other judgment infers the type.",
  },
  {
    title: "A race between threads",
    machines: ["threads"],
    term: "x := 1 ∥ x := x + 2",
    watch: "Either thread may go next, so the graph branches. Count the different endings.",
  },
];

/** What a language of one's own starts as. */
export const OWN_LANGUAGE = {
  term: "if 1 + 2 ≤ 3 then 4 else 5",
  rules: `mine: numbers and truth values, with types
language t

; Add a form to t, and then a rule for it. Type \\vdash for ⊢, or \\tau for τ.

n ::= integer
τ ::= int | bool
t ::= n | t + t | t ≤ t | if t then t else t

precedence
  left      t + t
  nonassoc  t ≤ t

judgment ⊢ t : τ

--------- T-Int
⊢ n : int

⊢ t1 : int   ⊢ t2 : int
----------------------- T-Add
    ⊢ t1 + t2 : int

⊢ t1 : int   ⊢ t2 : int
----------------------- T-Leq
   ⊢ t1 ≤ t2 : bool

⊢ t1 : bool   ⊢ t2 : τ   ⊢ t3 : τ
--------------------------------- T-If
   ⊢ if t1 then t2 else t3 : τ
`,
};
