//! IMP in ISWIM: an expression is an integer, a condition is a Church boolean, and a statement is
//! the next state. Each may use the state σ.

use crate::semantics::{Truth, undefined};
use crate::syntax::{Condition, Expression, Phrase, Phrases, Program, Relation, Statement};
use iswim_language::encoding::{Datum, Part, Part::*, Written, form, write};
use iswim_language::tree::Id;
use iswim_language::{Ending, Observer, Translate};
use iswim_syntax::{Diagnostic, Op, Span};

impl Translate for Program {
    fn translate(&self) -> Result<Written, Diagnostic> {
        let (tree, runtime) = (&self.tree, include_str!("runtime.iswim"));
        let initial = self.initial.iter().map(|value| Text(value.to_string())).collect();
        write(runtime, &tree.variables, initial, Phrase(self.main), |phrase| match phrase {
            Phrase::Expression(e) => expression(tree, e),
            Phrase::Condition(b) => condition(tree, b),
            Phrase::Statement(s) => statement(tree, s),
        })
    }

    fn read_value(&self, value: Datum, _: &mut dyn Observer) -> Option<Ending> {
        Some(match self.main {
            Phrase::Expression(_) => Ending::Answer(Box::new(value.integer()?)),
            Phrase::Condition(_) => Ending::Answer(Box::new(Truth(value.truth()?))),
            Phrase::Statement(_) => {
                let leaves = value.leaves(self.initial.len())?.into_iter().map(Datum::integer);
                let values: Vec<_> = leaves.collect::<Option<_>>()?;
                Ending::state(self.tree.variables.names().zip(values))
            }
        })
    }

    /// The details are those that `runtime.iswim` reports.
    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending> {
        match details {
            [] => Some(undefined(self, Op::Pow, span)),
            [0] => Some(undefined(self, Op::Div, span)),
            _ => None,
        }
    }
}

fn a(e: Id<Expression>) -> Part<Phrase> {
    Phrase(Phrase::Expression(e))
}

fn b(b: Id<Condition>) -> Part<Phrase> {
    Phrase(Phrase::Condition(b))
}

fn s(s: Id<Statement>) -> Part<Phrase> {
    Phrase(Phrase::Statement(s))
}

fn expression(tree: &Phrases, e: Id<Expression>) -> Part<Phrase> {
    match tree.expressions[e] {
        Expression::Numeral(ref digits) => Text(digits.to_string()),
        Expression::LongNumeral(ref value) => Text(value.to_string()),
        Expression::Variable(x) => form("({} σ)", [Getter(x)]),
        Expression::Operation(e1, op @ (Op::Pow | Op::Div | Op::Mod), e2) => {
            let template = match op {
                Op::Pow => "(power {} {} {})",
                Op::Div => "(quotient {} {} {})",
                _ => "(modulo {} {} {})",
            };
            form(template, [Place(tree.expressions.span(e)), a(e1), a(e2)])
        }
        Expression::Operation(e1, op, e2) => {
            form("({} {} {})", [Text(op.symbol().into()), a(e1), a(e2)])
        }
        Expression::Negation(e1) => form("(- 0 {})", [a(e1)]),
    }
}

fn condition(tree: &Phrases, condition: Id<Condition>) -> Part<Phrase> {
    match tree.conditions[condition] {
        Condition::Truth(truth) => Text(truth.to_string()),
        Condition::Comparison(e1, relation, e2) => {
            let template = match relation {
                Relation::Equal => "(= {} {})",
                Relation::Unequal => "(not (= {} {}))",
                Relation::Less => "(< {} {})",
                Relation::AtMost => "(<= {} {})",
                Relation::Greater => "(> {} {})",
                Relation::AtLeast => "(>= {} {})",
            };
            form(template, [a(e1), a(e2)])
        }
        Condition::Or(b1, b2) => form("(if {} true {})", [b(b1), b(b2)]),
        Condition::And(b1, b2) => form("(if {} {} false)", [b(b1), b(b2)]),
        Condition::Not(b1) => form("(not {})", [b(b1)]),
    }
}

fn statement(tree: &Phrases, statement: Id<Statement>) -> Part<Phrase> {
    match tree.statements[statement] {
        Statement::Skip => form("σ", []),
        Statement::Assign(x, e) => form("({} {} σ)", [Setter(x), a(e)]),
        Statement::Sequence(ref all) => Sequence(all.iter().copied().map(s).collect()),
        Statement::If(test, s1, s2) => {
            form("(if {}\n    {}\n    {})", [b(test), s(s1), s2.map_or(form("σ", []), s)])
        }
        Statement::While(test, body) => form("(while (λσ.{})\n  (λσ.{})\n  σ)", [b(test), s(body)]),
    }
}
