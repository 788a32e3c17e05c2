//! Maya in ISWIM: an expression is an integer and a statement is the next state. Each may use the
//! state σ, in which a variable is `unset` or `(just n)`.

use crate::numeral::{self, Number};
use crate::semantics::{final_state, undefined};
use crate::syntax::{Expression, Phrase, Phrases, Program, Statement};
use iswim_language::encoding::{Datum, Part, Part::*, Written, form, write};
use iswim_language::tree::Id;
use iswim_language::{Ending, Observer, Translate};
use iswim_syntax::{Diagnostic, IBig, Span};

impl Translate for Program {
    fn translate(&self) -> Result<Written, Diagnostic> {
        let tree = &self.tree;
        let cell = |cell: &Option<IBig>| {
            Text(cell.as_ref().map_or("unset".into(), |n| format!("(just {n})")))
        };
        let initial = self.initial.iter().map(cell).collect();
        write("", &tree.variables, initial, Phrase(self.main), |phrase| match phrase {
            Phrase::Expression(e) => expression(tree, e),
            Phrase::Statement(s) => statement(tree, s),
        })
    }

    fn read_value(&self, value: Datum, _: &mut dyn Observer) -> Option<Ending> {
        Some(match self.main {
            Phrase::Expression(_) => Ending::Answer(Box::new(Number(value.integer()?))),
            Phrase::Statement(_) => {
                let leaves = value.leaves(self.initial.len())?.into_iter();
                final_state(
                    self,
                    leaves.map(|leaf| leaf.cell(Datum::integer)).collect::<Option<_>>()?,
                )
            }
        })
    }

    fn read_fault(&self, span: Span, _: &[i64]) -> Option<Ending> {
        Some(undefined(self, span))
    }
}

fn value(e: Id<Expression>) -> Part<Phrase> {
    Phrase(Phrase::Expression(e))
}

fn block(s: Id<Statement>) -> Part<Phrase> {
    Phrase(Phrase::Statement(s))
}

fn expression(tree: &Phrases, e: Id<Expression>) -> Part<Phrase> {
    match tree.expressions[e] {
        Expression::Variable(v) => {
            form("(known {} ({} σ))", [Place(tree.expressions.span(e)), Getter(v)])
        }
        Expression::Numeral(ref digits) => {
            Text(numeral::read(digits).expect("a short numeral is within the limit").to_string())
        }
        Expression::LongNumeral(ref n) => Text(n.to_string()),
        Expression::Operation(e1, op, e2) => {
            form("({} {} {})", [Text(op.symbol().into()), value(e1), value(e2)])
        }
    }
}

fn statement(tree: &Phrases, s: Id<Statement>) -> Part<Phrase> {
    match tree.statements[s] {
        Statement::Assign(v, e) => form("({} (just {}) σ)", [Setter(v), value(e)]),
        Statement::If(e, b1, b2) => {
            form("(if (not (iszero {}))\n    {}\n    {})", [value(e), block(b1), block(b2)])
        }
        Statement::While(e, b) => {
            form("(while (λσ.(not (iszero {})))\n  (λσ.{})\n  σ)", [value(e), block(b)])
        }
        Statement::Block(ref all) => Sequence(all.iter().copied().map(block).collect()),
    }
}
