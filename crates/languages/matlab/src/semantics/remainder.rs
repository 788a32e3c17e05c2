//! The statements that remain to be run. The rules rewrite them as text; here the same sequence is a
//! stack that points into the tree, so a step takes constant time and a loop constant space.

use crate::array::Array;
use crate::operations::Range;
use crate::spelling::{brief, number};
use crate::syntax::{Block, E, Program, Statement};
use iswim_language::tree::{Id, Variable};

/// The most characters that a derivation shows of a sequence.
const SHOWN: usize = 70;

/// One statement or more, as written or as a rule has left them.
pub enum Pending<'a> {
    /// `s1 ssep s2 …`, never empty.
    Written(&'a [Id<Statement>]),
    /// `if … elseif … else … end`, from some test on.
    If(&'a [(E, Block)], Option<&'a Block>),
    /// `if e s ssep while e s end end`
    UnrolledWhile(&'a Id<Statement>, E, &'a Block),
    /// `for x = a:b s end`, where the range is a value already.
    For(Loop<'a>),
    /// `if a <= b x = a ssep s ssep for x = a+1:b s end end`
    UnrolledFor(Loop<'a>),
    /// `x = a`
    Assign(Variable, Array),
}

pub struct Loop<'a> {
    pub variable: Variable,
    pub over: Over,
    /// How many rounds have begun.
    pub round: usize,
    pub body: &'a Block,
}

pub enum Over {
    Range(Range),
    Columns(Array),
}

impl Loop<'_> {
    pub fn rounds(&self) -> usize {
        match &self.over {
            Over::Range(range) => range.count,
            Over::Columns(array) => array.columns.min(array.count()),
        }
    }

    pub fn bytes(&self) -> usize {
        if let Over::Columns(array) = &self.over { array.bytes() } else { 0 }
    }

    /// The test for a round, the value that it takes, and what is left from it on.
    fn show(&self, round: usize) -> [String; 3] {
        match &self.over {
            Over::Range(range) => {
                let (a, b) = (number(range.number(round)), number(range.limit));
                let step = if range.step == 1.0 { String::new() } else { number(range.step) + ":" };
                let test = match range.step {
                    0.0 => "0 ~= 0".into(),
                    ..0.0 => format!("{a} >= {b}"),
                    _ => format!("{a} <= {b}"),
                };
                [test, a.clone(), format!("{a}:{step}{b}")]
            }
            Over::Columns(array) => {
                let (array, j, last) = (brief(array), round + 1, self.rounds());
                [
                    format!("{j} <= {last}"),
                    format!("{array}(:, {j})"),
                    format!("{array}(:, {j}:end)"),
                ]
            }
        }
    }
}

/// The sequence: a separator if `at_separator`, then the stack from its top down.
#[derive(Default)]
pub struct Remainder<'a> {
    pub at_separator: bool,
    pub stack: Vec<Pending<'a>>,
}

impl<'a> Remainder<'a> {
    /// Puts statements first. None are just a separator.
    pub fn start_with(&mut self, block: &'a [Id<Statement>]) {
        match block {
            [] => self.at_separator = true,
            _ => self.stack.push(Pending::Written(block)),
        }
    }

    /// Takes the first statement.
    pub fn take_first(&mut self) -> Option<Pending<'a>> {
        match self.stack.pop()? {
            Pending::Written([first, rest @ ..]) if !rest.is_empty() => {
                self.stack.push(Pending::Written(rest));
                Some(Pending::Written(std::slice::from_ref(first)))
            }
            only => Some(only),
        }
    }

    /// The statements above the lowest `base` of the stack.
    pub fn show(&self, program: &Program, base: usize) -> String {
        let text = show(program, &self.stack[base..]);
        if self.at_separator { format!("ssep {text}").trim_end().into() } else { text }
    }
}

pub fn show(program: &Program, stack: &[Pending]) -> String {
    let mut text = String::new();
    for pending in stack.iter().rev() {
        text += if text.is_empty() { "" } else { "; " };
        if text.chars().count() > SHOWN {
            return text + "…";
        }
        text += &pending.show(program);
    }
    text
}

impl Pending<'_> {
    pub fn show(&self, program: &Program) -> String {
        let (statements, variables) = (&program.tree.statements, &program.tree.variables);
        let block = |block: &[Id<Statement>]| match (block.first(), block.last()) {
            (Some(&first), Some(&last)) => {
                program.text.quote(statements.span(first).to(statements.span(last)))
            }
            _ => "ssep".into(),
        };
        let rest = |looping: &Loop, round| {
            format!(
                "for {} = {}; {}; end",
                &variables[looping.variable],
                looping.show(round)[2],
                block(looping.body)
            )
        };
        match self {
            Pending::Written(written) => block(written),
            Pending::If(arms, otherwise) => {
                let more = if arms.len() > 1 {
                    "elseif …; "
                } else if otherwise.is_some() {
                    "else …; "
                } else {
                    ""
                };
                format!("if {}; {}; {more}end", program.quote(arms[0].0), block(&arms[0].1))
            }
            Pending::UnrolledWhile(whole, e, body) => {
                format!("if {}; {}; {}; end", program.quote(*e), block(body), block(&[**whole]))
            }
            Pending::For(looping) => rest(looping, looping.round),
            Pending::UnrolledFor(looping) => {
                let ([test, value, _], x) =
                    (looping.show(looping.round), &variables[looping.variable]);
                format!(
                    "if {test}; {x} = {value}; {}; {}; end",
                    block(looping.body),
                    rest(looping, looping.round + 1)
                )
            }
            Pending::Assign(x, value) => format!("{} = {}", &variables[*x], brief(value)),
        }
    }
}
