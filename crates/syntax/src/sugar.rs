//! What a λ remembers of the sugar that made it, so that a trace can show that as it was written.

use crate::{Op, Store, Term};

/// The part that a λ plays in some sugar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sugar {
    /// The first branch of an `if`.
    If = 1,
    /// That of an `if0`.
    If0,
    /// The second branch of either.
    Else,
    /// The first variable of a `let`.
    Let,
    /// A later one.
    LetMore,
    /// The first variable of a `let*`.
    LetStar,
    /// A later one.
    LetStarMore,
    /// The variable of a `letrec`, around its body.
    Letrec,
    /// The same, around its function.
    Recursive,
}

impl Sugar {
    /// The inverse of `as u8`.
    pub fn from_number(number: u8) -> Option<Sugar> {
        use Sugar::*;
        [If, If0, Else, Let, LetMore, LetStar, LetStarMore, Letrec, Recursive]
            .into_iter()
            .find(|&sugar| sugar as u8 == number)
    }
}

/// A λ has no primitive, so that field of its node holds this, and substitution copies it for free.
impl Store {
    pub(crate) fn set_sugar(&mut self, lambda: Term, sugar: Sugar) {
        self.nodes[lambda.key()].op = Op::ALL[Op::Add as usize + sugar as usize];
    }

    /// The sugar that made a λ, if any did.
    #[doc(hidden)]
    pub fn sugar(&self, lambda: Term) -> Option<Sugar> {
        Sugar::from_number(self.nodes[lambda.key()].op as u8 - Op::Add as u8)
    }
}
