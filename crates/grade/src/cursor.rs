//! A place in a trace, and the ways to move on from it.
//!
//! `<` and `>` are brackets of states, but also primitives and parts of names. So there are no
//! tokens: the grammar says what comes next, and a term is passed over whole.

use iswim_syntax::{Diagnostic, Source, Span};

pub type Parsed<T> = Result<T, Diagnostic>;

pub const OPENERS: [char; 4] = ['<', '⟨', '〈', '‹'];
pub const CLOSERS: [char; 4] = ['>', '⟩', '〉', '›'];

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

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(&[word]) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Takes an angle bracket if one is next, and gives the one that will close it.
    pub fn open(&mut self) -> Option<char> {
        self.attempt(|ahead| {
            ahead.skip_blank();
            let kind = OPENERS.iter().position(|&it| ahead.rest().starts_with(it))?;
            ahead.take(OPENERS[kind].len_utf8());
            Some(CLOSERS[kind])
        })
    }

    pub fn close(&mut self, closer: char) -> Parsed<()> {
        self.expect(closer.encode_utf8(&mut [0; 4]))
    }

    /// Passes over a term. It ends at anything that no term holds, and outside its own brackets
    /// at the end of the line, at a bracket that it did not open, or at `closer`.
    pub fn term(&mut self, closer: Option<char>) -> Parsed<Span> {
        let mut ahead = *self;
        ahead.skip_blank();
        let (mut depth, mut previous) = (0_usize, ' ');
        let is_end = |&(_, c): &(usize, char)| {
            let is_arrow = std::mem::replace(&mut previous, c) == '-' && c == '>';
            match c {
                ',' | '⟨' | '⟩' => return true,
                '\n' | ']' | '}' if depth == 0 => return true,
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth == 0 && Some(c) == closer && !is_arrow
        };
        let rest = ahead.rest();
        let end = rest.char_indices().find(is_end).map_or(rest.len(), |(end, _)| end);
        let term = ahead.take(rest[..end].trim_end().len());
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
