//! Maya's denotational semantics: a function for each of M_C, M_Num, M_V, M_Expr, M_A, M_I and M_W.

use crate::numeral::Number;
use crate::syntax::{Digit, Expression, Phrase, Phrases, Program, Statement};
use iswim_language::integers::{self, State, show, show_operand};
use iswim_language::tree::{Id, Variable, deeper};
use iswim_language::{Ending, Equation, Evaluated, Interpret, Ledger};
use iswim_syntax::{IBig, Op, Span};

pub const EQUATIONS: &[Equation] = &[
    Equation::new("M_C", "M_C(∅) = 0"),
    Equation::new("M_C", "M_C(dots bars) = M(dots) + M(bars)").when("a dot is 1 and a bar is 5"),
    Equation::new("M_Num", "M_Num(C) = M_C(C)"),
    Equation::new("M_Num", "M_Num(Num, C) = M_C(C) + 20·M_Num(Num)"),
    Equation::new("M_V", "M_V(V, s) = s(V)").when("V has a value in s"),
    Equation::new("M_Expr", "M_Expr(V, s) = M_V(V, s)"),
    Equation::new("M_Expr", "M_Expr(Num, s) = M_Num(Num)"),
    Equation::new("M_Expr", "M_Expr(e1 △ e2, s) = M_Expr(e1, s) + M_Expr(e2, s)"),
    Equation::new("M_Expr", "M_Expr(e1 ▽ e2, s) = M_Expr(e1, s) - M_Expr(e2, s)"),
    Equation::new("M_Expr", "M_Expr(e1 ▲ e2, s) = M_Expr(e1, s) · M_Expr(e2, s)"),
    Equation::new("M_A", "M_A(V ← e, s) = s[V ↦ M_Expr(e, s)]"),
    Equation::new("M_I", "M_I(? e ∪ b1 ∪ b2, s) = M(b1, s)").when("M_Expr(e, s) ≠ 0"),
    Equation::new("M_I", "M_I(? e ∪ b1 ∪ b2, s) = M(b2, s)").when("M_Expr(e, s) = 0"),
    Equation::new("M_W", "M_W(@ e ∪ b, s) = s").when("M_Expr(e, s) = 0"),
    Equation::new("M_W", "M_W(@ e ∪ b, s) = M_W(@ e ∪ b, M(b, s))").when("M_Expr(e, s) ≠ 0"),
    Equation::new("M", "M(Stmt; rest, s) = M(rest, M(Stmt, s))")
        .when("M of one Stmt is its M_A, M_I or M_W"),
];

impl Interpret for Program {
    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending> {
        let state = State::new(self.initial.clone(), ledger)?;
        if !self.initial.is_empty() {
            ledger.start(&String::new, &|| format!("s0 = {}", state.show(&self.tree.variables)))?;
        }
        let mut semantics = Semantics { program: self, tree: &self.tree, state, ledger };
        Ok(match self.main {
            Phrase::Expression(e) => Ending::Answer(Box::new(Number(semantics.m_expr(e)?))),
            Phrase::Statement(s) => {
                semantics.m(s)?;
                final_state(self, semantics.state.into_cells())
            }
        })
    }
}

pub fn final_state(program: &Program, cells: Vec<Option<IBig>>) -> Ending {
    Ending::state(program.tree.variables.bound(cells.into_iter().map(|cell| cell.map(Number))))
}

#[cold]
pub fn undefined(program: &Program, span: Span) -> Ending {
    let name = program.text.quote(span);
    let error = program.text.error(span, format!("`{name}` has no value"));
    Ending::Stuck(error.with_help(format!("assign to it first, or start with `--set {name}=0`")))
}

struct Semantics<'a, 'm> {
    program: &'a Program,
    tree: &'a Phrases,
    state: State,
    ledger: &'a mut Ledger<'m>,
}

/// Writes `M_Expr(e, s)` and its like, for the state with this number.
#[derive(Clone, Copy)]
struct Calls<'a> {
    program: &'a Program,
    state: u64,
}

impl Calls<'_> {
    fn quote(self, span: Span) -> String {
        self.program.text.quote(span)
    }

    fn num(self, digits: &[Digit]) -> String {
        format!("M_Num({})", self.quote(digits[0].span.to(digits[digits.len() - 1].span)))
    }

    fn expr(self, e: Id<Expression>) -> String {
        format!("M_Expr({}, s{})", self.quote(self.program.tree.expressions.span(e)), self.state)
    }

    fn of(self, function: &str, s: Id<Statement>) -> String {
        format!("{function}({}, s{})", self.quote(self.program.tree.statements.span(s)), self.state)
    }
}

/// `7 + 20·(5 + 20·1)`
fn unfolded(digits: &[Digit]) -> String {
    let value = |digit: &Digit| digit.dots + 5 * digit.bars;
    match digits {
        [] => String::new(),
        [c] => value(c).to_string(),
        [first, c] => format!("{} + 20·{}", value(c), value(first)),
        [num @ .., c] => format!("{} + 20·({})", value(c), unfolded(num)),
    }
}

impl<'a> Semantics<'a, '_> {
    fn calls(&self) -> Calls<'a> {
        Calls { program: self.program, state: self.state.number() }
    }

    /// M_C(dots bars) = M(dots) + M(bars), and M_C(∅) = 0
    fn m_c(&mut self, c: Digit) -> Evaluated<u8> {
        let (w, dots, bars) = (self.calls(), c.dots, 5 * c.bars);
        let sum =
            || if dots > 0 && bars > 0 { format!("{dots} + {bars} = ") } else { String::new() };
        self.ledger
            .apply("M_C", &|| format!("M_C({}) = {}{}", w.quote(c.span), sum(), dots + bars))?;
        Ok(dots + bars)
    }

    fn m_num(&mut self, digits: &[Digit]) -> Evaluated<IBig> {
        let (w, num, c) = (self.calls(), &digits[..digits.len() - 1], digits[digits.len() - 1]);
        let last = || format!("{} = M_C({})", w.num(digits), w.quote(c.span));
        // M_Num(C) = M_C(C)
        if num.is_empty() {
            self.ledger.open("M_Num", &last)?;
            let value = self.m_c(c)?;
            self.ledger.ascend();
            return Ok(value.into());
        }
        // M_Num(Num, C) = M_C(C) + 20·M_Num(Num)
        self.ledger.open("M_Num", &|| format!("{} + 20·{}", last(), w.num(num)))?;
        let value = self.m_c(c)? + 20 * self.m_num(num)?;
        self.ledger.close(&|| format!("{} = {} = {value}", w.num(digits), unfolded(digits)))?;
        Ok(value)
    }

    /// M_V(V, s) is V's value in s, and undefined where it has none.
    fn m_v(&mut self, v: Variable, span: Span) -> Evaluated<IBig> {
        let (name, n) = (&self.tree.variables[v], self.state.number());
        let value = self.state.get(v).ok_or_else(|| undefined(self.program, span))?;
        self.ledger.apply("M_V", &|| format!("M_V({name}, s{n}) = {}", show(value)))?;
        self.ledger.work(integers::bytes(value) / 64)?;
        Ok(value.clone())
    }

    fn m_expr(&mut self, e: Id<Expression>) -> Evaluated<IBig> {
        let (w, span) = (self.calls(), self.tree.expressions.span(e));
        let value = match self.tree.expressions[e] {
            // M_Expr(V, s) = M_V(V, s)
            Expression::Variable(v) => {
                self.ledger.open("M_Expr", &|| {
                    format!("{} = M_V({}, s{})", w.expr(e), w.quote(span), w.state)
                })?;
                self.m_v(v, span)
            }
            // M_Expr(Num, s) = M_Num(Num)
            Expression::Numeral(ref digits) => {
                self.ledger.open("M_Expr", &|| format!("{} = {}", w.expr(e), w.num(digits)))?;
                self.m_num(digits)
            }
            Expression::LongNumeral(ref value) => {
                self.ledger.open("M_Expr", &|| format!("{} = {}", w.expr(e), show(value)))?;
                Ok(value.clone())
            }
            // M_Expr(e1 △ e2, s) = M_Expr(e1, s) + M_Expr(e2, s), and alike for ▽ and ▲
            Expression::Operation(e1, op, e2) => {
                let sign = if op == Op::Mul { "·" } else { op.symbol() };
                self.ledger.open("M_Expr", &|| {
                    format!("{} = {} {sign} {}", w.expr(e), w.expr(e1), w.expr(e2))
                })?;
                let v1 = deeper(|| self.m_expr(e1))?;
                self.ledger.hold(integers::bytes(&v1))?;
                let v2 = deeper(|| self.m_expr(e2))?;
                self.ledger.release(integers::bytes(&v1));
                let value = integers::operate(op, &v1, &v2, self.ledger)?;
                let sum = || format!("{} {sign} {}", show_operand(&v1), show_operand(&v2));
                self.ledger.close(&|| format!("{} = {} = {}", w.expr(e), sum(), show(&value)))?;
                return Ok(value);
            }
        };
        self.ledger.ascend();
        value
    }

    /// M, of a statement or a block.
    fn m(&mut self, s: Id<Statement>) -> Evaluated<()> {
        deeper(|| match self.tree.statements[s] {
            Statement::Assign(v, e) => self.m_a(s, v, e),
            Statement::If(e, b1, b2) => self.m_i(s, e, b1, b2),
            Statement::While(e, b) => self.m_w(s, e, b),
            Statement::Block(ref statements) => self.m_block(statements),
        })
    }

    /// M(Stmt; rest, s) = M(rest, M(Stmt, s))
    fn m_block(&mut self, statements: &[Id<Statement>]) -> Evaluated<()> {
        let (Some(&last), all) = (statements.last(), &self.tree.statements) else {
            let n = self.state.number();
            return self.ledger.apply("M", &|| format!("M({{}}, s{n}) = s{n}"));
        };
        for pair in statements.windows(2) {
            let w = self.calls();
            let from = |first| w.quote(all.span(first).to(all.span(last)));
            let right = || format!("M({}, {})", from(pair[1]), w.of("M", pair[0]));
            self.ledger
                .open("M", &|| format!("M({}, s{}) = {}", from(pair[0]), w.state, right()))?;
            self.m(pair[0])?;
            self.ledger.ascend();
        }
        self.m(last)
    }

    /// M_A(V ← e, s) = s with V mapped to M_Expr(e, s)
    fn m_a(&mut self, s: Id<Statement>, v: Variable, e: Id<Expression>) -> Evaluated<()> {
        let (w, variables) = (self.calls(), &self.tree.variables);
        let value = self.premise(e)?;
        self.state.update(v, value, self.ledger)?;
        let value = || self.state.get(v).map(show).unwrap_or_default();
        let updated =
            || format!("s{}[{} ↦ {}] = s{}", w.state, &variables[v], value(), w.state + 1);
        let state = || format!("s{} = {}", w.state + 1, self.state.show(variables));
        self.ledger.apply_in("M_A", &|| format!("{} = {}", w.of("M_A", s), updated()), &state)
    }

    /// M_I(? e ∪ b1 ∪ b2, s) = M(b1, s) if M_Expr(e, s) ≠ 0, else M(b2, s)
    fn m_i(
        &mut self,
        s: Id<Statement>,
        e: Id<Expression>,
        b1: Id<Statement>,
        b2: Id<Statement>,
    ) -> Evaluated<()> {
        let (w, b) = (self.calls(), if self.premise(e)?.is_zero() { b2 } else { b1 });
        self.ledger.apply("M_I", &|| format!("{} = {}", w.of("M_I", s), w.of("M", b)))?;
        self.m(b)
    }

    /// M_W(@ e ∪ b, s) = s if M_Expr(e, s) = 0, else M_W(@ e ∪ b, M(b, s))
    fn m_w(&mut self, s: Id<Statement>, e: Id<Expression>, b: Id<Statement>) -> Evaluated<()> {
        while !self.premise(e)?.is_zero() {
            let (w, whole) = (self.calls(), self.tree.statements.span(s));
            let again = || format!("M_W({}, {})", w.quote(whole), w.of("M", b));
            self.ledger.open("M_W", &|| format!("{} = {}", w.of("M_W", s), again()))?;
            self.m(b)?;
            self.ledger.ascend();
        }
        let w = self.calls();
        self.ledger.apply("M_W", &|| format!("{} = s{}", w.of("M_W", s), w.state))
    }

    /// A derivation shows a statement's expression before the equation that needs its value.
    fn premise(&mut self, e: Id<Expression>) -> Evaluated<IBig> {
        self.ledger.descend();
        let value = self.m_expr(e);
        self.ledger.ascend();
        value
    }
}
