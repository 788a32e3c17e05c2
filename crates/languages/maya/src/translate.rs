//! Maya in ISWIM: an expression is an integer and a statement is the next state. Each may use the
//! state σ, in which a variable is `unset` or `(just n)`.

use crate::numeral::{self, Number};
use crate::semantics::final_state;
use crate::syntax::{Expression, Phrase, Phrases, Program, Statement};
use iswim_language::Ending;
use iswim_language::encoding::{Datum, Part, Part::*, Written, form, write};
use iswim_language::tree::Id;
use iswim_syntax::{Diagnostic, IBig};

pub fn program(program: &Program) -> Result<Written, Diagnostic> {
    let tree = &program.tree;
    let cell =
        |cell: &Option<IBig>| Text(cell.as_ref().map_or("unset".into(), |n| format!("(just {n})")));
    let initial = program.initial.iter().map(cell).collect();
    write("", &tree.variables, initial, Phrase(program.main), |phrase| match phrase {
        Phrase::Expression(e) => expression(tree, e),
        Phrase::Statement(s) => statement(tree, s),
    })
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

pub fn read_value(program: &Program, value: Datum) -> Option<Ending> {
    Some(match program.main {
        Phrase::Expression(_) => Ending::Answer(Box::new(Number(value.integer()?))),
        Phrase::Statement(_) => {
            let leaves = value.leaves(program.initial.len())?.into_iter();
            final_state(
                program,
                leaves.map(|leaf| leaf.cell(Datum::integer)).collect::<Option<_>>()?,
            )
        }
    })
}
