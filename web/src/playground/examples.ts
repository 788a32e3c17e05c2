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
];
