//! IMP's denotational semantics: a function for each of N, A, B and S, and an arm for each equation.

use crate::syntax::{Condition, Expression, Phrase, Phrases, Program, Relation, Statement};
use iswim_language::integers::{self, State, show, show_operand};
use iswim_language::tree::{Id, deeper};
use iswim_language::{Ending, Equation, Evaluated, Interpret, Ledger, Value};
use iswim_syntax::{Diagnostic, IBig, Op, Span};

pub const EQUATIONS: &[Equation] = &[
    Equation::new("N", "N⟦d⟧ = d"),
    Equation::new("N", "N⟦n d⟧ = N⟦n⟧·10 + d"),
    Equation::new("A", "A⟦n⟧σ = N⟦n⟧"),
    Equation::new("A", "A⟦x⟧σ = σ(x)"),
    Equation::new("A", "A⟦e1 op e2⟧σ = A⟦e1⟧σ op A⟦e2⟧σ")
        .when("no exponent is negative, and no divisor is 0"),
    Equation::new("A", "A⟦-e⟧σ = -A⟦e⟧σ"),
    Equation::new("B", "B⟦true⟧σ = tt"),
    Equation::new("B", "B⟦false⟧σ = ff"),
    Equation::new("B", "B⟦e1 rel e2⟧σ = tt iff A⟦e1⟧σ rel A⟦e2⟧σ"),
    Equation::new("B", "B⟦b1 or b2⟧σ = tt iff B⟦b1⟧σ = tt or B⟦b2⟧σ = tt"),
    Equation::new("B", "B⟦b1 and b2⟧σ = tt iff B⟦b1⟧σ = tt and B⟦b2⟧σ = tt"),
    Equation::new("B", "B⟦not b⟧σ = tt iff B⟦b⟧σ = ff"),
    Equation::new("update", "σ[y ↦ v](x) = v").when("x ≡ y"),
    Equation::new("update", "σ[y ↦ v](x) = σ(x)").when("x ≢ y"),
    Equation::new("S", "S⟦skip⟧σ = σ"),
    Equation::new("S", "S⟦x := e⟧σ = σ[x ↦ A⟦e⟧σ]"),
    Equation::new("S", "S⟦s1; s2⟧σ = S⟦s2⟧(S⟦s1⟧σ)"),
    Equation::new("S", "S⟦if b then s1 else s2 end⟧σ = S⟦s1⟧σ").when("B⟦b⟧σ = tt"),
    Equation::new("S", "S⟦if b then s1 else s2 end⟧σ = S⟦s2⟧σ").when("B⟦b⟧σ = ff"),
    Equation::new("S", "S⟦while b do s end⟧σ = σ").when("B⟦b⟧σ = ff"),
    Equation::new("S", "S⟦while b do s end⟧σ = S⟦while b do s end⟧(S⟦s⟧σ)").when("B⟦b⟧σ = tt"),
];

/// `tt` or `ff`
#[derive(Debug)]
pub struct Truth(pub bool);

impl Value for Truth {
    fn plain(&self) -> String {
        if self.0 { "tt" } else { "ff" }.into()
    }
}

impl Interpret for Program {
    fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending> {
        let variables = &self.tree.variables;
        let state = State::new(self.initial.iter().cloned().map(Some).collect(), ledger)?;
        if !self.initial.is_empty() {
            ledger.start(&String::new, &|| format!("σ0 = {}", state.show(variables)))?;
        }
        let mut semantics = Semantics { program: self, tree: &self.tree, state, ledger };
        Ok(match self.main {
            Phrase::Expression(e) => Ending::Answer(Box::new(semantics.expression(e)?)),
            Phrase::Condition(b) => Ending::Answer(Box::new(Truth(semantics.condition(b)?))),
            Phrase::Statement(s) => {
                semantics.statement(s)?;
                Ending::state(variables.bound(semantics.state.into_cells()))
            }
        })
    }
}

/// The end of a run in which `op` is given a right operand that it cannot take.
#[cold]
pub fn undefined(program: &Program, op: Op, span: Span) -> Ending {
    let cause =
        if op == Op::Pow { "a negative exponent gives no integer" } else { "division by zero" };
    Ending::Stuck(program.text.error(span, cause))
}

struct Semantics<'a, 'm> {
    program: &'a Program,
    tree: &'a Phrases,
    state: State,
    ledger: &'a mut Ledger<'m>,
}

/// Writes `A⟦e⟧σ`, `B⟦b⟧σ` and `S⟦s⟧σ` for the state with this number.
#[derive(Clone, Copy)]
struct Brackets<'a> {
    program: &'a Program,
    state: u64,
}

impl Brackets<'_> {
    fn of(self, function: char, span: Span) -> String {
        format!("{function}⟦{}⟧σ{}", self.program.text.quote(span), self.state)
    }

    fn a(self, e: Id<Expression>) -> String {
        self.of('A', self.program.tree.expressions.span(e))
    }

    fn b(self, b: Id<Condition>) -> String {
        self.of('B', self.program.tree.conditions.span(b))
    }

    fn s(self, s: Id<Statement>) -> String {
        self.of('S', self.program.tree.statements.span(s))
    }

    /// `S⟦rest⟧(S⟦first⟧σ)`
    fn s_after(self, rest: Span, first: Id<Statement>) -> String {
        format!("S⟦{}⟧({})", self.program.text.quote(rest), self.s(first))
    }
}

impl<'a> Semantics<'a, '_> {
    fn brackets(&self) -> Brackets<'a> {
        Brackets { program: self.program, state: self.state.number() }
    }

    /// N
    fn numeral(&mut self, digits: &str) -> Evaluated<IBig> {
        let (n, d) = digits.split_at(digits.len() - 1);
        let last = d.as_bytes()[0] - b'0';
        // N⟦d⟧ = d
        if n.is_empty() {
            self.ledger.apply("N", &|| format!("N⟦{d}⟧ = {d}"))?;
            return Ok(last.into());
        }
        // N⟦n d⟧ = N⟦n⟧·10 + d
        self.ledger.open("N", &|| format!("N⟦{digits}⟧ = N⟦{n}⟧·10 + {d}"))?;
        let tens = self.numeral(n)?;
        let value = &tens * 10 + last;
        self.ledger.close(&|| format!("N⟦{digits}⟧ = {tens}·10 + {d} = {value}"))?;
        Ok(value)
    }

    /// A
    fn expression(&mut self, e: Id<Expression>) -> Evaluated<IBig> {
        let w = self.brackets();
        match self.tree.expressions[e] {
            // A⟦n⟧σ = N⟦n⟧
            Expression::Numeral(ref n) => {
                self.ledger.open("A", &|| format!("{} = N⟦{n}⟧", w.a(e)))?;
                let value = self.numeral(n);
                self.ledger.ascend();
                value
            }
            Expression::LongNumeral(ref value) => {
                self.ledger.apply("A", &|| format!("{} = {}", w.a(e), show(value)))?;
                Ok(value.clone())
            }
            // A⟦x⟧σ = σ(x)
            Expression::Variable(x) => {
                let name = &self.tree.variables[x];
                let value = self.state.get(x).cloned().unwrap_or_default();
                self.ledger.apply("A", &|| {
                    format!("{} = σ{}({name}) = {}", w.a(e), w.state, show(&value))
                })?;
                self.ledger.work(integers::bytes(&value) / 64)?;
                Ok(value)
            }
            // A⟦e1 op e2⟧σ = A⟦e1⟧σ op A⟦e2⟧σ
            Expression::Operation(e1, op, e2) => {
                let sign = if op == Op::Mod { "mod" } else { op.symbol() };
                self.ledger
                    .open("A", &|| format!("{} = {} {sign} {}", w.a(e), w.a(e1), w.a(e2)))?;
                let (v1, v2) = deeper(|| self.operands(e1, e2))?;
                if op == Op::Pow && v2 < IBig::ZERO
                    || matches!(op, Op::Div | Op::Mod) && v2.is_zero()
                {
                    return Err(undefined(self.program, op, self.tree.expressions.span(e)).into());
                }
                let value = integers::operate(op, &v1, &v2, self.ledger)?;
                let sum = || format!("{} {sign} {}", show_operand(&v1), show_operand(&v2));
                self.ledger.close(&|| format!("{} = {} = {}", w.a(e), sum(), show(&value)))?;
                Ok(value)
            }
            // A⟦-e⟧σ = -A⟦e⟧σ
            Expression::Negation(e1) => {
                self.ledger.open("A", &|| format!("{} = -{}", w.a(e), w.a(e1)))?;
                let value = -deeper(|| self.expression(e1))?;
                self.ledger.close(&|| format!("{} = {}", w.a(e), show(&value)))?;
                Ok(value)
            }
        }
    }

    fn operands(&mut self, e1: Id<Expression>, e2: Id<Expression>) -> Evaluated<(IBig, IBig)> {
        let v1 = self.expression(e1)?;
        self.ledger.hold(integers::bytes(&v1))?;
        let v2 = self.expression(e2)?;
        self.ledger.release(integers::bytes(&v1));
        Ok((v1, v2))
    }

    /// B. The right side of `or` or `and` is worked out only if the left does not decide.
    fn condition(&mut self, b: Id<Condition>) -> Evaluated<bool> {
        let w = self.brackets();
        let iff = |right: String| format!("{} = tt iff {right}", w.b(b));
        let truth = match self.tree.conditions[b] {
            // B⟦true⟧σ = tt, and B⟦false⟧σ = ff
            Condition::Truth(truth) => {
                self.ledger.apply("B", &|| format!("{} = {}", w.b(b), Truth(truth).plain()))?;
                return Ok(truth);
            }
            // B⟦e1 rel e2⟧σ = tt iff A⟦e1⟧σ rel A⟦e2⟧σ
            Condition::Comparison(e1, rel, e2) => {
                self.ledger
                    .open("B", &|| iff(format!("{} {} {}", w.a(e1), rel.symbol(), w.a(e2))))?;
                let (v1, v2) = self.operands(e1, e2)?;
                match rel {
                    Relation::Equal => v1 == v2,
                    Relation::Unequal => v1 != v2,
                    Relation::Less => v1 < v2,
                    Relation::AtMost => v1 <= v2,
                    Relation::Greater => v1 > v2,
                    Relation::AtLeast => v1 >= v2,
                }
            }
            // B⟦b1 or b2⟧σ = tt iff either is tt
            Condition::Or(b1, b2) => {
                self.ledger.open("B", &|| iff(format!("{} = tt or {} = tt", w.b(b1), w.b(b2))))?;
                deeper(|| self.condition(b1))? || deeper(|| self.condition(b2))?
            }
            // B⟦b1 and b2⟧σ = tt iff both are tt
            Condition::And(b1, b2) => {
                self.ledger.open("B", &|| iff(format!("{} = tt and {} = tt", w.b(b1), w.b(b2))))?;
                deeper(|| self.condition(b1))? && deeper(|| self.condition(b2))?
            }
            // B⟦not b⟧σ = tt iff B⟦b⟧σ = ff
            Condition::Not(b1) => {
                self.ledger.open("B", &|| iff(format!("{} = ff", w.b(b1))))?;
                !deeper(|| self.condition(b1))?
            }
        };
        self.ledger.close(&|| format!("{} = {}", w.b(b), Truth(truth).plain()))?;
        Ok(truth)
    }

    /// S. A derivation shows the test of an `if` or `while` before the equation that it picks.
    fn statement(&mut self, s: Id<Statement>) -> Evaluated<()> {
        let (w, statements) = (self.brackets(), &self.tree.statements);
        match statements[s] {
            // S⟦skip⟧σ = σ
            Statement::Skip => self.ledger.apply("S", &|| format!("{} = σ{}", w.s(s), w.state)),
            // S⟦x := e⟧σ = σ[x ↦ A⟦e⟧σ]
            Statement::Assign(x, e) => {
                let (variables, n) = (&self.tree.variables, w.state);
                let updated = |value: String| format!("σ{n}[{} ↦ {value}]", &variables[x]);
                self.ledger.open("S", &|| format!("{} = {}", w.s(s), updated(w.a(e))))?;
                let value = self.expression(e)?;
                self.state.update(x, value, self.ledger)?;
                let value = || self.state.get(x).map(show).unwrap_or_default();
                let state = || format!("σ{} = {}", n + 1, self.state.show(variables));
                self.ledger.apply_in(
                    "update",
                    &|| format!("{} = σ{}", updated(value()), n + 1),
                    &state,
                )?;
                self.ledger.ascend();
                Ok(())
            }
            // S⟦s1; s2⟧σ = S⟦s2⟧(S⟦s1⟧σ)
            Statement::Sequence(ref all) => {
                let last = all[all.len() - 1];
                let from = |first| statements.span(first).to(statements.span(last));
                for pair in all.windows(2) {
                    let (w, s1, s2) = (self.brackets(), pair[0], from(pair[1]));
                    self.ledger.open("S", &|| {
                        format!("{} = {}", w.of('S', from(s1)), w.s_after(s2, s1))
                    })?;
                    deeper(|| self.statement(s1))?;
                    self.ledger.ascend();
                }
                deeper(|| self.statement(last))
            }
            // S⟦if b then s1 else s2 end⟧σ = S⟦s1⟧σ if B⟦b⟧σ = tt, else S⟦s2⟧σ
            Statement::If(b, s1, s2) => {
                let branch = if self.test(b)? { Some(s1) } else { s2 };
                let right = || branch.map_or(format!("σ{}", w.state), |taken| w.s(taken));
                self.ledger.apply("S", &|| format!("{} = {}", w.s(s), right()))?;
                branch.map_or(Ok(()), |taken| deeper(|| self.statement(taken)))
            }
            // S⟦while b do s end⟧σ = S⟦while b do s end⟧(S⟦s⟧σ) if B⟦b⟧σ = tt, else σ
            Statement::While(b, body) => {
                while self.test(b)? {
                    let (w, whole) = (self.brackets(), statements.span(s));
                    self.ledger
                        .open("S", &|| format!("{} = {}", w.s(s), w.s_after(whole, body)))?;
                    deeper(|| self.statement(body))?;
                    self.ledger.ascend();
                }
                let w = self.brackets();
                self.ledger.apply("S", &|| format!("{} = σ{}", w.s(s), w.state))
            }
        }
    }

    fn test(&mut self, b: Id<Condition>) -> Evaluated<bool> {
        self.ledger.descend();
        let truth = self.condition(b);
        self.ledger.ascend();
        truth
    }
}
