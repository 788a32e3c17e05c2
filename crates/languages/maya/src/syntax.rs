//! Maya's abstract syntax.

use iswim_language::tokens::ProgramText;
use iswim_language::tree::{Arena, Id, Variable, Variables};
use iswim_syntax::{IBig, Op, Span};

/// `C ::= dots | bars | dots bars | ∅`
#[derive(Clone, Copy)]
pub struct Digit {
    pub dots: u8,
    pub bars: u8,
    pub span: Span,
}

/// `Expr ::= V | Num | Expr △ Expr | Expr ▽ Expr | Expr ▲ Expr`
pub enum Expression {
    Variable(Variable),
    /// `Num ::= C | Num , C`
    Numeral(Box<[Digit]>),
    /// A numeral that is too long to read a digit at a time, already read.
    LongNumeral(IBig),
    Operation(Id<Expression>, Op, Id<Expression>),
}

/// `Stmt ::= V ← Expr | ? Expr ∪ Block ∪ Block | @ Expr ∪ Block`, or `{ Stmt ... }`
pub enum Statement {
    Assign(Variable, Id<Expression>),
    If(Id<Expression>, Id<Statement>, Id<Statement>),
    While(Id<Expression>, Id<Statement>),
    Block(Vec<Id<Statement>>),
}

/// A phrase of either sort.
#[derive(Clone, Copy)]
pub enum Phrase {
    Expression(Id<Expression>),
    Statement(Id<Statement>),
}

#[derive(Default)]
pub struct Phrases {
    pub expressions: Arena<Expression>,
    pub statements: Arena<Statement>,
    pub variables: Variables,
}

pub struct Program {
    pub text: ProgramText,
    pub tree: Phrases,
    pub main: Phrase,
    /// Each variable's value at the start, if it has one.
    pub initial: Vec<Option<IBig>>,
}
