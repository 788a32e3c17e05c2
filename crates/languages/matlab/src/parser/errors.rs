//! Syntax errors that name their cause.

use super::Parser;
use crate::lexer::Token;
use crate::subset;
use crate::syntax::{E, Expression};
use iswim_syntax::{Diagnostic, Span};

impl Parser {
    /// The next token is not `what`. If it is MATLAB that the core lacks, that is the error.
    #[cold]
    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
        match (self.tokens.peek(), subset::construct(text)) {
            (Some(Token::Outside), Some(construct)) => {
                let comma = if construct.ends_with(',') { "," } else { "" };
                self.outside(span, &format!("{construct} `{text}`{comma}"))
            }
            (Some(Token::Unclosed), _) => {
                let error = self.tokens.error(span, "this text is not closed on its line");
                error.with_help("to put a quote within text, double it: `'it''s'`").into()
            }
            _ => self.tokens.expected(what).into(),
        }
    }

    #[cold]
    pub(super) fn outside(&self, span: Span, construct: &str) -> Box<Diagnostic> {
        self.tokens.error(span, subset::outside(construct)).with_note(subset::SUMMARY).into()
    }

    #[cold]
    pub(super) fn unopened(&self) -> Box<Diagnostic> {
        let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
        let fault = if text.starts_with("else") { "belongs to no `if`" } else { "closes nothing" };
        self.tokens.error(span, format!("this `{text}` {fault}")).into()
    }

    #[cold]
    pub(super) fn colon_in_target(&self, target: E) -> Box<Diagnostic> {
        let message = subset::outside("a lone `:` on the left of `=`");
        let error = self.tokens.error(self.tree.expressions.span(target), message);
        error.with_help("write `1:end`").into()
    }

    /// A `construct` in the brackets after `name`, which is more likely a call than an access.
    #[cold]
    pub(super) fn wrong_subscripts(&self, name: Span, construct: &str) -> Box<Diagnostic> {
        match self.tokens.text(name) {
            other if subset::is_other_function(other) => {
                self.outside(name, &format!("the function `{other}`"))
            }
            _ => self.outside(self.tokens.span(), construct),
        }
    }

    #[cold]
    pub(super) fn bad_number(&self, span: Span) -> Box<Diagnostic> {
        let text = self.tokens.text(span);
        if text.strip_suffix(['i', 'j']).is_some_and(|real| real.parse::<f64>().is_ok()) {
            self.outside(span, "a complex number")
        } else if text.starts_with("0x") || text.starts_with("0b") {
            self.outside(span, "a hexadecimal or binary number")
        } else {
            let error = self.tokens.error(span, format!("`{text}` is not a number"));
            error.with_help("to multiply, write `*`").into()
        }
    }

    /// The expression `e`, whose first token is at `start`, stands where a statement should.
    #[cold]
    pub(super) fn not_a_statement(&self, start: Span, e: E) -> Box<Diagnostic> {
        let (first, span) = (self.tokens.text(start), self.tree.expressions.span(e));
        let is_name = matches!(self.tree.expressions[e], Expression::Variable(_));
        let is_assigned = self.assigned.iter().any(|&x| &self.tree.variables[x] == first);
        match self.tokens.peek() {
            _ if subset::is_other_function(first) && !is_assigned => {
                self.outside(start, &format!("the function `{first}`"))
            }
            Some(Token::Outside | Token::Unclosed) => self.expected("`=`"),
            Some(Token::Name | Token::Text | Token::Number)
                if is_name && self.tokens.since(start) == start =>
            {
                self.outside(start, &format!("command syntax, `{first} …` with no `=` or `( )`,"))
            }
            _ => {
                let message = subset::outside("an expression as a statement");
                let help = "assign it with `x = …`, or print it with `disp(…)`";
                self.tokens.error(span, message).with_help(help).into()
            }
        }
    }
}
