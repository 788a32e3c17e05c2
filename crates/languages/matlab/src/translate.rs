//! The MATLAB core in ISWIM: an expression is an array of `runtime.iswim`, and a statement is the
//! next state. Each may use the state σ, in which a variable is `unset` or `(just array)`.

use crate::array::{Array, Axis, Kind};
use crate::fault::Fault;
use crate::spelling::displayed;
use crate::syntax::{Block, E, Expression, Main, Operator, Program, Statement, Subscripts, Unary};
use iswim_language::encoding::{Datum, Part, Part::*, Written, form, write};
use iswim_language::tree::Id;
use iswim_language::{Ending, Observer, Translate};
use iswim_syntax::{Diagnostic, Span};

/// As far as this, every integer is a double.
const EXACT: f64 = (1_u64 << 53) as f64;

/// `minus-zero` and the kinds, as the runtime has them.
const MINUS_ZERO: i64 = -(1 << 54);
const KINDS: [(Kind, &str); 3] =
    [(Kind::Logical, "logical"), (Kind::Double, "double"), (Kind::Text, "text")];

#[derive(Clone, Copy)]
enum Phrase<'a> {
    Expression(E),
    Statement(Id<Statement>),
    /// An `if` from some test on, and any `else`.
    Choice(&'a [(E, Block)], Option<&'a Block>),
}

type Term<'a> = Part<Phrase<'a>>;

impl Translate for Program {
    fn translate(&self) -> Result<Written, Diagnostic> {
        refuse_fractions(self)?;
        let cell = |contents: &Option<Array>| {
            contents.as_ref().map_or(form("unset", []), |array| form("(just {})", [literal(array)]))
        };
        let main = match self.main {
            Main::Expression(e) => value(e),
            Main::Statements(ref statements) => block(statements),
        };
        let (runtime, initial) = (include_str!("runtime.iswim"), self.initial.iter().map(cell));
        write(runtime, &self.tree.variables, initial.collect(), main, |phrase| match phrase {
            Phrase::Expression(e) => expression(self, e),
            Phrase::Statement(s) => statement(self, s),
            Phrase::Choice([], otherwise) => otherwise.map_or(form("σ", []), block),
            Phrase::Choice([(e, s), rest @ ..], otherwise) => {
                let rest = Phrase(Phrase::Choice(rest, otherwise));
                form("(if (holds? {})\n    {}\n    {})", [value(*e), block(s), rest])
            }
        })
    }

    fn read_value(&self, value: Datum, observer: &mut dyn Observer) -> Option<Ending> {
        if let Main::Expression(_) = self.main {
            return Some(Ending::Answer(Box::new(read_array(value)?)));
        }
        let mut heap = Vec::new();
        for (index, leaf) in value.leaves(self.initial.len())?.into_iter().enumerate() {
            if self.tree.output.is_none_or(|output| output.index() != index) {
                heap.push(leaf.cell(read_array)?);
                continue;
            }
            heap.push(None);
            for printed in leaf.list()?.into_iter().rev() {
                if displayed(&read_array(printed)?).any(|line| observer.print(&line).is_break()) {
                    return Some(Ending::Stopped);
                }
            }
        }
        Some(Ending::state(self.tree.variables.bound(heap)))
    }

    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending> {
        Some(Fault::from_details(details)?.at(&self.text, span))
    }
}

fn refuse_fractions(program: &Program) -> Result<(), Diagnostic> {
    let help = "ISWIM has only integers; run it by MATLAB's own rules, without a machine";
    for (node, span) in program.tree.expressions.iter() {
        let message = match *node {
            Expression::Number(x) if x.fract() > 0.0 => "a fraction cannot be translated",
            Expression::Binary(_, Operator::Divide, _) => "`/` cannot be translated",
            _ => continue,
        };
        return Err(program.text.error(span, message).with_help(help));
    }
    for (name, array) in program.tree.variables.bound(program.initial.iter().map(Option::as_ref)) {
        if array.elements().iter().any(|x| x.fract() != 0.0 || x.abs() > EXACT) {
            let cause = "it holds a fraction, or a number past ±2^53";
            return Err(Diagnostic::new(format!(
                "the value of `{name}` cannot be translated: {cause}"
            ))
            .with_help(help));
        }
    }
    Ok(())
}

fn value<'a>(e: E) -> Term<'a> {
    Phrase(Phrase::Expression(e))
}

fn values<'a>(row: &[E]) -> Term<'a> {
    List(row.iter().copied().map(value).collect())
}

fn step<'a>(s: Option<E>) -> Term<'a> {
    s.map_or(form("(number 1)", []), value)
}

fn block<'a>(statements: &Block) -> Term<'a> {
    Sequence(statements.iter().map(|&s| Phrase(Phrase::Statement(s))).collect())
}

fn literal<'a>(array: &Array) -> Term<'a> {
    let element = |&x: &f64| match x {
        0.0 if x.is_sign_negative() => form("minus-zero", []),
        _ => Text((x as i64).to_string()),
    };
    let header = format!("{} {} {}", KINDS[array.kind as usize].1, array.rows, array.columns);
    match array.elements() {
        [x] if array.kind == Kind::Double => form("(number {})", [element(x)]),
        all => form("(literal {} {})", [Text(header), List(all.iter().map(element).collect())]),
    }
}

fn expression(program: &Program, e: E) -> Term<'_> {
    let place = Place(program.tree.expressions.span(e));
    let extent = |v, axis| match axis {
        Axis::Elements => form("(count {})", [value(v)]),
        Axis::Rows => form("(rows {})", [value(v)]),
        Axis::Columns => form("(columns {})", [value(v)]),
    };
    match program.tree.expressions[e] {
        Expression::Number(x) if x > EXACT => form("(past-exact-integers {})", [place]),
        Expression::Number(x) => literal(&Array::number(x)),
        Expression::Text(ref bytes) => literal(&Array::text(bytes)),
        Expression::Variable(x) => form("(known {} ({} σ))", [place, Getter(x)]),
        Expression::Matrix(ref rows) => match &rows[..] {
            [] => form("(array double 0 0 nil)", []),
            [row] => form("(vector {} {})", [place, values(row)]),
            _ => {
                form("(matrix {} {})", [place, List(rows.iter().map(|row| values(row)).collect())])
            }
        },
        Expression::Range(a, s, b) => {
            form("(colon {} {} {} {})", [place, value(a), step(s), value(b)])
        }
        Expression::Access(v, Subscripts::One(i)) => {
            form("(access {} {} {})", [place, value(v), value(i)])
        }
        Expression::Access(v, Subscripts::Two(i, j)) => {
            form("(access-block {} {} {} {})", [place, value(v), value(i), value(j)])
        }
        Expression::Column(v) => form("(as-column {})", [value(v)]),
        Expression::End(v, axis) => form("(number {})", [extent(v, axis)]),
        Expression::Whole(v, axis) => form("(whole {} {})", [place, extent(v, axis)]),
        Expression::Unary(Unary::Plus, a) => form("(uplus {})", [value(a)]),
        Expression::Unary(Unary::Minus, a) => form("(uminus {})", [value(a)]),
        Expression::Unary(Unary::Not, a) => form("(negation {})", [value(a)]),
        Expression::Unary(Unary::Length, a) => form("(longer-side {})", [value(a)]),
        Expression::Binary(a, operator, b) => {
            form("({} {} {} {})", [form(function(operator), []), place, value(a), value(b)])
        }
        Expression::And(a, b) => {
            form("(truth (if (holds? {}) (holds? {}) false))", [value(a), value(b)])
        }
        Expression::Or(a, b) => {
            form("(truth (if (holds? {}) true (holds? {})))", [value(a), value(b)])
        }
    }
}

/// The runtime has MATLAB's own name for each operator.
fn function(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "plus",
        Operator::Subtract => "minus",
        Operator::Product => "mtimes",
        Operator::Times => "times",
        Operator::Divide => unreachable!("it was refused"),
        Operator::Mod => "mod",
        Operator::Equal => "eq",
        Operator::Unequal => "ne",
        Operator::Less => "lt",
        Operator::AtMost => "le",
        Operator::Greater => "gt",
        Operator::AtLeast => "ge",
    }
}

fn statement(program: &Program, s: Id<Statement>) -> Term<'_> {
    let (tree, place) = (&program.tree, Place(program.tree.statements.span(s)));
    let assign = |x, array| form("({} (just {}) σ)", [Setter(x), array]);
    match tree.statements[s] {
        Statement::Assign(x, e) => assign(x, value(e)),
        Statement::Update(x, Subscripts::One(i), e) => {
            assign(x, form("(update {} ({} σ) {} {})", [place, Getter(x), value(i), value(e)]))
        }
        Statement::Update(x, Subscripts::Two(i, j), e) => {
            let parts = [place, Getter(x), value(i), value(j), value(e)];
            assign(x, form("(update-block {} ({} σ) {} {} {})", parts))
        }
        Statement::If(ref arms, ref otherwise) => Phrase(Phrase::Choice(arms, otherwise.as_ref())),
        Statement::For(x, e, ref body) => match tree.expressions[e] {
            Expression::Range(a, s, b) => {
                let place = Place(tree.expressions.span(e));
                let parts = [place, Setter(x), value(a), step(s), value(b), block(body)];
                form("(for-range {} {} {} {} {}\n  (λσ.{})\n  σ)", parts)
            }
            _ => form("(for-columns {} {}\n  (λσ.{})\n  σ)", [Setter(x), value(e), block(body)]),
        },
        Statement::While(e, ref body) => {
            form("(while (λσ.(holds? {}))\n  (λσ.{})\n  σ)", [value(e), block(body)])
        }
        Statement::Disp(e) => {
            let output = tree.output.expect("the parser adds it at each `disp`");
            form("({} (cons {} ({} σ)) σ)", [Setter(output), value(e), Getter(output)])
        }
    }
}

fn read_array(value: Datum) -> Option<Array> {
    let [kind, rows, columns, tree] = value.tuple()?;
    let natural = |datum: Datum| usize::try_from(datum.small()?).ok();
    let (kind, size) = (KINDS.get(natural(kind)?)?.0, (natural(rows)?, natural(columns)?));
    let mut elements = vec![0.0; size.0.checked_mul(size.1).filter(|&count| count <= 1 << 24)?];
    let mut subtrees = vec![(tree, 0, 1)];
    while let Some((tree, k, stride)) = subtrees.pop() {
        let Some([x, below]) = tree.uncons()? else { continue };
        let (x, [left, right]) = (x.small()?, below.tuple()?);
        *elements.get_mut(k)? = if x == MINUS_ZERO { -0.0 } else { x as f64 };
        subtrees.extend([(left, k + stride, 2 * stride), (right, k + 2 * stride, 2 * stride)]);
    }
    Some(Array::new(kind, size, elements))
}
