//! Expressions with infix operators, read by climbing a table of precedences.

use crate::tokens::{Parsed, Tokens};
use crate::tree::deeper;
use iswim_syntax::Span;

/// A parser of such expressions. A language gives its table, its operands and its nodes.
pub trait Precedence {
    /// The kind of a token.
    type Token: Copy + PartialEq;
    /// How tightly an operator binds: the greater, the tighter.
    type Level: Copy + PartialOrd;
    /// What is read.
    type Phrase;

    /// The parser's tokens.
    fn tokens(&mut self) -> &mut Tokens<Self::Token>;

    /// If the next token, `operator`, is an infix one: its level, and that of its right operand.
    fn levels(&self, operator: Self::Token) -> Option<(Self::Level, Self::Level)>;

    /// Reads a phrase that has no infix operator outside brackets.
    fn operand(&mut self) -> Parsed<Self::Phrase>;

    /// Builds `left operator right`, which began at `start`.
    fn infix(
        &mut self,
        left: Self::Phrase,
        operator: Self::Token,
        right: Self::Phrase,
        start: Span,
    ) -> Parsed<Self::Phrase>;

    /// Reads a phrase whose operators bind at least as tightly as `least`.
    fn binding_at(&mut self, least: Self::Level) -> Parsed<Self::Phrase> {
        let start = self.tokens().span();
        self.tokens().enter()?;
        let mut left = deeper(|| self.operand())?;
        while let Some(operator) = self.tokens().peek()
            && let Some((_, right_level)) =
                self.levels(operator).filter(|&(left_level, _)| left_level >= least)
        {
            self.tokens().advance();
            let right = deeper(|| self.binding_at(right_level))?;
            left = self.infix(left, operator, right, start)?;
        }
        self.tokens().leave();
        Ok(left)
    }
}
