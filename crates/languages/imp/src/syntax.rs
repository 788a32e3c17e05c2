//! IMP's abstract syntax.

use iswim_language::tokens::ProgramText;
use iswim_language::tree::{Arena, Id, Variable, Variables};
use iswim_syntax::{Diagnostic, IBig, Op, Span};

/// `e ::= n | x | e op e | -e`
pub enum Expression {
    Numeral(Box<str>),
    /// A numeral that is too long to read a digit at a time, already read.
    LongNumeral(IBig),
    Variable(Variable),
    Operation(Id<Expression>, Op, Id<Expression>),
    Negation(Id<Expression>),
}

/// `b ::= true | false | e rel e | b or b | b and b | not b`
pub enum Condition {
    Truth(bool),
    Comparison(Id<Expression>, Relation, Id<Expression>),
    Or(Id<Condition>, Id<Condition>),
    And(Id<Condition>, Id<Condition>),
    Not(Id<Condition>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// `s ::= skip | x := e | s ; s | if b then s else s end | while b do s end`
pub enum Statement {
    Skip,
    Assign(Variable, Id<Expression>),
    /// Two or more.
    Sequence(Vec<Id<Statement>>),
    If(Id<Condition>, Id<Statement>, Option<Id<Statement>>),
    While(Id<Condition>, Id<Statement>),
}

/// A phrase of any sort.
#[derive(Clone, Copy)]
pub enum Phrase {
    Expression(Id<Expression>),
    Condition(Id<Condition>),
    Statement(Id<Statement>),
}

#[derive(Default)]
pub struct Phrases {
    pub expressions: Arena<Expression>,
    pub conditions: Arena<Condition>,
    pub statements: Arena<Statement>,
    pub variables: Variables,
}

pub struct Program {
    pub text: ProgramText,
    pub tree: Phrases,
    pub main: Phrase,
    /// Each variable's value at the start.
    pub initial: Vec<IBig>,
    pub warnings: Vec<Diagnostic>,
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equal => "=",
            Relation::Unequal => "≠",
            Relation::Less => "<",
            Relation::AtMost => "≤",
            Relation::Greater => ">",
            Relation::AtLeast => "≥",
        }
    }
}

impl Phrases {
    pub fn span(&self, phrase: Phrase) -> Span {
        match phrase {
            Phrase::Expression(e) => self.expressions.span(e),
            Phrase::Condition(b) => self.conditions.span(b),
            Phrase::Statement(s) => self.statements.span(s),
        }
    }
}
