//! The grammar of statements.
//!
//! In a program whose `if` or `while` has a closing word, a body runs up to that word. In one where
//! it has none, a body is one statement, as `;` binds loosest, and brackets make one of several.

use super::Parser;
use crate::lexer::Token::{self, *};
use crate::syntax::Statement;
use iswim_language::tokens::Parsed;
use iswim_language::tree::{Id, deeper};
use iswim_syntax::Span;

type S = Id<Statement>;

/// Whether a sequence is over at this token.
fn ends_sequence(token: Option<Token>) -> bool {
    matches!(token, None | Some(Else | End | Fi | Od | Close | CloseBrace))
}

impl Parser<'_> {
    /// A whole program's statements, after any `int x, y = e;`. Every variable starts at 0 anyway,
    /// so to declare one is only to mention it.
    pub(super) fn main_statement(&mut self) -> Parsed<S> {
        let is_wrapped = self.tokens.ahead().take(2).eq([Begin, Int]);
        let (start, mut statements) = (self.tokens.span(), Vec::new());
        if is_wrapped {
            self.tokens.advance();
        }
        while self.tokens.eat(Int) {
            loop {
                let name = self.tokens.span();
                self.tokens.expect(Name, "a variable")?;
                self.tree.variables.named(self.tokens.text(name));
                if matches!(self.tokens.peek(), Some(Becomes | Equals)) {
                    let assignment = self.assignment(name)?;
                    statements.push(self.add(assignment, name)?);
                }
                if !self.tokens.eat(Comma) {
                    break;
                }
            }
            self.tokens.expect(Semicolon, "`,` or `;`")?;
        }
        if self.tokens.position() == 0 || !ends_sequence(self.tokens.peek()) {
            self.gather(&mut statements)?;
        }
        if is_wrapped {
            self.tokens.close(End, "end", start)?;
        }
        self.joined(statements, start)
    }

    /// `s ; s ; …`
    fn sequence(&mut self) -> Parsed<S> {
        let (start, mut statements) = (self.tokens.span(), Vec::new());
        self.gather(&mut statements)?;
        self.joined(statements, start)
    }

    /// A last `;` is harmless, and none is needed after `}`.
    fn gather(&mut self, statements: &mut Vec<S>) -> Parsed<()> {
        loop {
            statements.push(self.statement()?);
            let is_braced = matches!(self.tokens.previous(), Some((CloseBrace, _)));
            let is_separated = self.tokens.eat(Semicolon) || is_braced;
            match self.tokens.peek() {
                next if ends_sequence(next) => return Ok(()),
                _ if is_separated => {}
                Some(Name | Skip | If | While) => return Err(self.missing_semicolon()),
                _ => return Ok(()),
            }
        }
    }

    fn joined(&mut self, statements: Vec<S>, start: Span) -> Parsed<S> {
        match statements[..] {
            [] => self.add(Statement::Skip, start),
            [only] => Ok(only),
            _ => self.add(Statement::Sequence(statements), start),
        }
    }

    fn add(&mut self, statement: Statement, start: Span) -> Parsed<S> {
        self.tree.statements.add(statement, self.tokens.since(start), &[])
    }

    fn statement(&mut self) -> Parsed<S> {
        self.tokens.enter()?;
        let statement = deeper(|| self.by_first_token())?;
        self.tokens.leave();
        Ok(statement)
    }

    fn by_first_token(&mut self) -> Parsed<S> {
        let Some(first @ (Skip | If | While | Name | Open | OpenBrace | Begin)) =
            self.tokens.peek()
        else {
            return Err(self.not_a_statement());
        };
        let start = self.tokens.advance();
        let statement = match first {
            Open => return self.group(start, Close, ")"),
            OpenBrace => return self.group(start, CloseBrace, "}"),
            Begin => return self.group(start, End, "end"),
            If => self.conditional(start)?,
            While => self.repetition(start)?,
            Name => self.assignment(start)?,
            _ => Statement::Skip,
        };
        self.add(statement, start)
    }

    /// What follows an opening bracket.
    fn group(&mut self, start: Span, closer: Token, spelling: &str) -> Parsed<S> {
        let is_empty = self.tokens.peek() == Some(closer) && closer != Close;
        let inside = if is_empty { self.add(Statement::Skip, start)? } else { self.sequence()? };
        self.tokens.close(closer, spelling, start)?;
        self.tree.statements.widen(inside, self.tokens.since(start));
        self.end_of_group = self.tokens.position();
        Ok(inside)
    }

    /// What follows the variable in `x := e` or `x = e`.
    #[inline(never)]
    fn assignment(&mut self, name: Span) -> Parsed<Statement> {
        let back = |by| self.tokens.position().checked_sub(by).map(|at| self.tokens.all()[at].0);
        let (before, may_be_body) = (back(2), matches!(back(3), Some(Then | Else | Do | Close)));
        let has_equals = self.tokens.eat(Equals);
        if !has_equals && !self.tokens.eat(Becomes) {
            return Err(self.not_an_assignment(name));
        }
        let (x, e) = (self.tree.variables.named(self.tokens.text(name)), self.expression()?);
        let is_braced = before == Some(OpenBrace) && self.tokens.peek() == Some(CloseBrace);
        let is_body = may_be_body && self.next_ends_statement();
        if has_equals && is_braced && !is_body && self.has_becomes {
            return Err(self.assertion(self.tokens.since(name)));
        }
        Ok(Statement::Assign(x, e))
    }

    /// Whether the next token is the last of its statement.
    fn next_ends_statement(&self) -> bool {
        let after = self.tokens.ahead().nth(1);
        after == Some(Semicolon) || ends_sequence(after)
    }

    fn conditional(&mut self, start: Span) -> Parsed<Statement> {
        let b = self.condition()?;
        let is_closed = self.opens_body(Then, "`then`", self.closes_if)?;
        let s1 = self.body(is_closed)?;
        if self.tokens.ahead().take(2).eq([Semicolon, Else]) {
            self.tokens.advance();
        }
        let s2 = if self.tokens.eat(Else) { Some(self.body(is_closed)?) } else { None };
        self.end_body(start, is_closed, s2.unwrap_or(s1), Fi, "fi")?;
        Ok(Statement::If(b, s1, s2))
    }

    fn repetition(&mut self, start: Span) -> Parsed<Statement> {
        let b = self.condition()?;
        let is_closed = self.opens_body(Do, "`do`", self.closes_while)?;
        let s = self.body(is_closed)?;
        self.end_body(start, is_closed, s, Od, "od")?;
        Ok(Statement::While(b, s))
    }

    /// Takes `then` or `do`, and says whether the body is to have a closing word. As in C, a body
    /// needs neither if it is in braces, or if the condition is in brackets.
    fn opens_body(&mut self, word: Token, spelling: &str, closes: bool) -> Parsed<bool> {
        let is_bracketed = matches!(self.tokens.previous(), Some((Close, _)));
        let starts_statement = match self.tokens.peek() {
            Some(Name) => matches!(self.tokens.ahead().nth(1), Some(Becomes | Equals)),
            next => matches!(next, Some(Skip | If | While | Begin)),
        };
        if self.tokens.peek() == Some(OpenBrace) || (is_bracketed && starts_statement && !closes) {
            return Ok(false);
        }
        self.tokens.expect(word, spelling).map(|()| closes)
    }

    fn body(&mut self, is_closed: bool) -> Parsed<S> {
        if is_closed { self.sequence() } else { self.statement() }
    }

    /// Takes `end`, or this statement's `own` closing word, if it is to have one.
    #[inline(never)]
    fn end_body(
        &mut self,
        keyword: Span,
        is_closed: bool,
        body: S,
        own: Token,
        spelling: &str,
    ) -> Parsed<()> {
        if !is_closed {
            return self.heed_layout(keyword, self.tree.statements.span(body));
        } else if self.tokens.eat(own) || self.tokens.eat(End) {
            // As in `end if` and `end while`.
            if self.next_ends_statement() {
                self.tokens.eat(if own == Fi { If } else { While });
            }
            return Ok(());
        }
        let is_own = self.tokens.all().iter().any(|&(kind, _)| kind == own);
        self.tokens.close(End, if is_own { spelling } else { "end" }, keyword)
    }

    /// In `while b do s1; s2` the body is s1, but its author may have forgotten an `end`. If s2 is
    /// indented as part of the body that is an error, and if the layout does not tell, a warning.
    fn heed_layout(&mut self, keyword: Span, body: Span) -> Parsed<()> {
        let position = self.tokens.position();
        let [(Semicolon, _), (kind, next), ..] = self.tokens.all()[position..] else {
            return Ok(());
        };
        if ends_sequence(Some(kind)) || position == self.end_of_group {
            return Ok(());
        }
        let width = |margin: &str| margin.chars().count() + 7 * margin.matches('\t').count();
        let column = self.tokens.margin(keyword).map_or(usize::MAX, width);
        let is_indented = |span| {
            let margin = self.tokens.margin(span).filter(|margin| margin.trim().is_empty());
            margin.map(|margin| width(margin) > column)
        };
        match (is_indented(body), is_indented(next)) {
            (_, Some(true)) => return Err(self.never_closed(keyword)),
            (None | Some(true), Some(false)) => {}
            _ if self.doubtful_body.is_some() => {}
            _ => self.doubtful_body = Some(self.outside_body(keyword, next)),
        }
        Ok(())
    }
}
