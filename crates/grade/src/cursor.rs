//! A place in a trace, and the ways to move on from it.
//!
//! What stands around the states is free in form, so it has no tokens.

use iswim_syntax::{Diagnostic, Source, Span};

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    source: &'a Source,
    /// The source's text, with spaces in place of its comments.
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, text: &'a str) -> Cursor<'a> {
        Cursor { source, text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The rest of the line.
    pub fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start..self.at)
    }

    pub fn take(&mut self, bytes: usize) -> Span {
        self.at += bytes;
        self.since(self.at - bytes)
    }

    pub fn take_while(&mut self, is_in: impl Fn(char) -> bool) -> Span {
        self.take(self.rest().find(|c| !is_in(c)).unwrap_or(self.rest().len()))
    }

    pub fn skip_blank(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// Skips spaces within the line, and says whether that is the end of it.
    pub fn at_line_end(&mut self) -> bool {
        self.take_while(|c| c.is_whitespace() && c != '\n');
        self.rest().chars().next().is_none_or(|c| c == '\n')
    }

    pub fn is_before_empty_line(&self) -> bool {
        self.rest().chars().take_while(|c| c.is_whitespace()).filter(|&c| c == '\n').count() > 1
    }

    /// Takes the first of `words` that is right here.
    pub fn eat_here(&mut self, words: &[&str]) -> bool {
        words
            .iter()
            .find(|it| self.rest().starts_with(**it))
            .map(|it| self.take(it.len()))
            .is_some()
    }

    /// Takes the first of `words` that comes next, after any blank, or else stays where it is.
    pub fn eat(&mut self, words: &[&str]) -> bool {
        self.attempt(|ahead| {
            ahead.skip_blank();
            ahead.eat_here(words).then_some(())
        })
        .is_some()
    }

    /// Moves on only if `read` succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    /// Passes over a whole program. Outside its own brackets it ends at a comma, at the end of the
    /// line, or at a bracket that it did not open.
    pub fn term(&mut self) -> Parsed<Span> {
        let mut ahead = *self;
        ahead.skip_blank();
        let mut depth = 0_usize;
        let is_end = |c: char| {
            let is_end = depth == 0 && ",\n]}⟩".contains(c);
            depth =
                (depth + usize::from("([{⟨".contains(c))).saturating_sub(")]}⟩".contains(c).into());
            is_end
        };
        let rest = ahead.rest();
        let term = ahead.take(rest[..rest.find(is_end).unwrap_or(rest.len())].trim_end().len());
        if term.range().is_empty() {
            return Err(self.expected("a term"));
        }
        *self = ahead;
        Ok(term)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.error(span, message)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let mut ahead = *self;
        let is_missing = ahead.at_line_end();
        let at = if is_missing { self.at } else { ahead.at };
        ahead.skip_blank();
        match ahead.rest().chars().next() {
            Some('…') => self
                .error(ahead.take('…'.len_utf8()), "part of this state was elided")
                .with_help("print it with a larger `--max-size`"),
            Some(c) if !is_missing => {
                self.error(ahead.take(c.len_utf8()), format!("expected {what}"))
            }
            _ => self.error(Span::new(at..at), format!("expected {what} before the line ends")),
        }
    }
}
