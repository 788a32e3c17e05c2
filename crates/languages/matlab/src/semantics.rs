//! The small-step semantics: `expressions` has `H; e ⇓ value`, and `statements` has `s → s′`.

mod expressions;
mod remainder;
mod statements;

use crate::array::Array;
use crate::operations::Site;
use crate::spelling::brief;
use crate::syntax::{E, Main, Program};
use iswim_language::tree::Variable;
use iswim_language::{Ending, Equation, Evaluated, Interpret, Ledger};
use iswim_machine::Limits;
use iswim_syntax::Span;

const fn rule(name: &'static str, text: &'static str, condition: &'static str) -> Equation {
    Equation::new(name, text).when(condition)
}

#[rustfmt::skip]
pub const RULES: &[Equation] = &[
    rule("const",   "H; c ⇓ c",                                        "c is a number or text"),
    rule("var1",    "H; x ⇓ H(x)",                                     "H binds x"),
    rule("vector",  "H; [e1 … en] ⇓ [v1 … vn]",                        "each ei ⇓ vi"),
    rule("matrix",  "H; [r1; …; rn] ⇓ [v1; …; vn]",                    "each [ri] ⇓ vi"),
    rule("range",   "H; a:s:b ⇓ [a, a+s, …] as far as b",              "s is 1 if it is left out"),
    rule("end",     "H; end ⇓ the last index along its subscript",     ""),
    rule("access1", "H; v(e) ⇓ element i of H(v)",                     "e ⇓ i, a scalar"),
    rule("access2", "H; v(e) ⇓ [v(i1) … v(in)]",                       "e ⇓ [i1 … in]"),
    rule("access3", "H; A(e1, e2) ⇓ rows i and columns j of H(A)",     "e1 ⇓ i and e2 ⇓ j"),
    rule("arith",   "H; e1 op e2 ⇓ c1 op c2",                          "e1 ⇓ c1 and e2 ⇓ c2, scalars"),
    rule("scale",   "H; e1 * e2 ⇓ [c·v1 … c·vn]",                      "one ⇓ c and the other ⇓ v"),
    rule("add",     "H; e1 + e2 ⇓ [u1+v1 … un+vn]",                    "e1 ⇓ u and e2 ⇓ v"),
    rule("each",    "H; e1 op e2 ⇓ [u1 op v1 … un op vn]",             "e1 ⇓ u and e2 ⇓ v; op is -, .* or /"),
    rule("product", "H; e1 * e2 ⇓ the matrix product A·B",             "e1 ⇓ A and e2 ⇓ B"),
    rule("compare", "H; e1 rel e2 ⇓ [u1 rel v1 … un rel vn]",          "e1 ⇓ u and e2 ⇓ v"),
    rule("sign",    "H; ±e ⇓ [±v1 … ±vn]",                             "e ⇓ v"),
    rule("not",     "H; ~e ⇓ [v1 == 0 … vn == 0]",                     "e ⇓ v"),
    rule("and",     "H; e1 && e2 ⇓ whether both are true",             "e2 is evaluated only if e1 is true"),
    rule("or",      "H; e1 || e2 ⇓ whether either is true",            "e2 is evaluated only if e1 is false"),
    rule("length",  "H; length(e) ⇓ the longer side of v, or 0 if v is empty", "e ⇓ v"),
    rule("mod",     "H; mod(e1, e2) ⇓ [u1 mod v1 … un mod vn]",        "e1 ⇓ u and e2 ⇓ v"),
    rule("seq1",    "ssep s → s",                                      ""),
    rule("seq2",    "s1 ssep s2 → s1′ ssep s2",                        "s1 → s1′"),
    rule("assign1", "x = e → ssep, and H gains x ↦ v",                 "e ⇓ v"),
    rule("assign2", "x(i) = e → ssep, and H gains x ↦ H(x) with v at i", "e ⇓ v; x grows as needed"),
    rule("disp",    "disp(e) → ssep, and v is printed",                "e ⇓ v"),
    rule("if1",     "if e s1 end → s1",                                "e is true"),
    rule("if2",     "if e s1 end → ssep",                              "e is false"),
    rule("if3",     "if e s1 else s2 end → s1",                        "e is true"),
    rule("if4",     "if e s1 else s2 end → s2",                        "e is false"),
    rule("if5",     "if e1 s1 elseif e2 s2 … end → s2",                "e1 is false and e2 true"),
    rule("if6",     "if e1 s1 elseif e2 s2 end → ssep",                "both are false"),
    rule("if7",     "if e1 s1 elseif e2 s2 else s3 end → s3",          "both are false"),
    rule("if8",     "if e1 s1 elseif … end → s1",                      "e1 is true"),
    rule("if9",     "if e1 s1 elseif e2 s2 elseif e3 … end → if e3 … end", "e1 and e2 are false"),
    rule("for",     "for x = e s end → if a <= b x = a ssep s ssep for x = a+1:b s end end", "e ⇓ a:b; alike for other steps, and for columns"),
    rule("while",   "while e s end → if e s ssep while e s end end",   ""),
];

/// A program, and the heap H.
struct Semantics<'a, 'm> {
    program: &'a Program,
    heap: Vec<Option<Array>>,
    ledger: &'a mut Ledger<'m>,
}

impl Interpret for Program {
    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending> {
        ledger.hold(self.initial.iter().flatten().map(Array::bytes).sum())?;
        let mut semantics = Semantics { program: self, heap: self.initial.clone(), ledger };
        match self.main {
            Main::Expression(e) => {
                semantics.ledger.start(&|| self.quote(e), &|| show_heap(self, &semantics.heap))?;
                Ok(Ending::Answer(Box::new(semantics.evaluate(e)?)))
            }
            Main::Statements(ref block) => {
                semantics.execute(block)?;
                Ok(Ending::state(self.tree.variables.bound(semantics.heap)))
            }
        }
    }
}

/// The value of an expression in the initial heap.
pub fn constant(program: &Program, e: E) -> Evaluated<Array> {
    let nobody = &mut ();
    let ledger = &mut Ledger::new(Limits::default(), nobody);
    Semantics { program, heap: program.initial.clone(), ledger }.evaluate(e)
}

fn show_heap(program: &Program, heap: &[Option<Array>]) -> String {
    format!("H = {}", program.tree.variables.show(heap, brief))
}

impl<'m> Semantics<'_, 'm> {
    fn site(&mut self, span: Span) -> Site<'_, 'm> {
        Site { text: &self.program.text, span, ledger: self.ledger }
    }

    /// Removes x's binding, and gives its value.
    fn unbind(&mut self, x: Variable) -> Option<Array> {
        self.heap[x.index()].take().inspect(|old| self.ledger.release(old.bytes()))
    }

    /// H gains x ↦ value. The latest binding wins, so the one before is dropped.
    fn bind(&mut self, x: Variable, value: Array) -> Evaluated<()> {
        self.unbind(x);
        self.ledger.hold(value.bytes())?;
        self.heap[x.index()] = Some(value);
        Ok(())
    }
}
