//! The abstract syntax of the MATLAB core.

use crate::array::{Array, Axis};
use iswim_language::tokens::ProgramText;
use iswim_language::tree::{Arena, Id, Variable, Variables};

pub type E = Id<Expression>;

pub enum Expression {
    Number(f64),
    /// `'…'` or `"…"`, as its bytes.
    Text(Box<[u8]>),
    Variable(Variable),
    /// `[a b; c d]`, by rows.
    Matrix(Vec<Vec<E>>),
    /// `a:b` or `a:s:b`
    Range(E, Option<E>, E),
    /// `v(i)` or `A(i, j)`, where the first part is the variable.
    Access(E, Subscripts),
    /// `v(:)`
    Column(E),
    /// `end`, in a subscript of this variable.
    End(E, Axis),
    /// `:`, as a subscript of this variable.
    Whole(E, Axis),
    Unary(Unary, E),
    Binary(E, Operator, E),
    And(E, E),
    Or(E, E),
}

#[derive(Clone, Copy)]
pub enum Subscripts {
    One(E),
    Two(E, E),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    Plus,
    Minus,
    Not,
    Length,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    /// `*`
    Product,
    /// `.*`
    Times,
    Divide,
    Mod,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

pub type Block = Vec<Id<Statement>>;

pub enum Statement {
    Assign(Variable, E),
    /// `v(i) = e` or `A(i, j) = e`
    Update(Variable, Subscripts, E),
    /// The `if` and each `elseif`, then any `else`.
    If(Vec<(E, Block)>, Option<Block>),
    For(Variable, E, Block),
    While(E, Block),
    Disp(E),
}

pub enum Main {
    Expression(E),
    Statements(Block),
}

#[derive(Default)]
pub struct Phrases {
    pub expressions: Arena<Expression>,
    pub statements: Arena<Statement>,
    pub variables: Variables,
    /// If there is a `disp`: the variable in which the translation gathers what it prints.
    pub output: Option<Variable>,
}

pub struct Program {
    pub text: ProgramText,
    pub tree: Phrases,
    pub main: Main,
    /// Each variable's value at the start, if it has one.
    pub initial: Vec<Option<Array>>,
}

impl Operator {
    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast)
    }
}

impl Program {
    /// An expression's text, on one line.
    pub fn quote(&self, e: E) -> String {
        self.text.quote(self.tree.expressions.span(e))
    }
}
