//! The primitives' names and arities. Their meaning, δ, is in `iswim-reduction`.

/// A primitive operation `o`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`symbol` spells each one")]
pub enum Op {
    Add1,
    Sub1,
    IsZero,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Eq,
    Lt,
    Le,
    Gt,
    Ge,
}

use Op::*;

impl Op {
    /// Every primitive.
    pub const ALL: &[Op] = &[Add1, Sub1, IsZero, Add, Sub, Mul, Div, Mod, Pow, Eq, Lt, Le, Gt, Ge];

    /// How it is printed.
    pub fn symbol(self) -> &'static str {
        match self {
            Add1 => "add1",
            Sub1 => "sub1",
            IsZero => "iszero",
            Add => "+",
            Sub => "-",
            Mul => "*",
            Div => "/",
            Mod => "%",
            Pow => "^",
            Eq => "=",
            Lt => "<",
            Le => "<=",
            Gt => ">",
            Ge => ">=",
        }
    }

    /// The primitive that `word` spells, if any.
    pub fn from_symbol(word: &str) -> Option<Op> {
        match word {
            "↑" | "**" => Some(Pow),
            _ => Op::ALL.iter().copied().find(|op| op.symbol() == word),
        }
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        if matches!(self, Add1 | Sub1 | IsZero) { 1 } else { 2 }
    }

    /// Whether it gives a Church boolean, and not an integer.
    pub fn is_test(self) -> bool {
        matches!(self, IsZero | Eq | Lt | Le | Gt | Ge)
    }
}
