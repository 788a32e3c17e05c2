//! Tokens, the parser's place among them, and the errors that every grammar has.

use crate::tree::{MAX_DEPTH, too_deep};
use iswim_syntax::{Diagnostic, Source, Span, printable};
use nom::IResult;

/// What a lexer reads.
pub type Input<'a> = nom_locate::LocatedSpan<&'a str>;

/// A phrase or a syntax error. The box keeps the frames of deep parses small.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The most characters of a phrase that a derivation quotes.
const QUOTED: usize = 60;

/// A program's tokens, of kinds `K`.
pub struct Tokens<K> {
    source: Source,
    tokens: Vec<(K, Span)>,
    next: usize,
    depth: u32,
}

/// The span between two points of a lexer's input.
fn span_between(start: Input, end: Input) -> Span {
    Span::new(start.location_offset()..end.location_offset())
}

impl<K: Copy + PartialEq> Tokens<K> {
    /// Splits `source` into tokens. `lexeme` reads one token, or gives `None` for a blank or a
    /// comment. `advice` may help with a character that starts neither.
    pub fn scan(
        source: Source,
        mut lexeme: impl FnMut(Input) -> IResult<Input, Option<K>>,
        advice: impl Fn(char) -> Option<&'static str>,
    ) -> Parsed<Tokens<K>> {
        let (mut tokens, mut input) = (Vec::new(), Input::new(source.text()));
        while let Some(first) = input.chars().next() {
            let Ok((rest, kind)) = lexeme(input) else {
                let mut error = stray(&source, input.location_offset(), first);
                if let Some(help) = advice(first) {
                    error = error.with_help(help);
                }
                return Err(error.into());
            };
            tokens.extend(kind.map(|kind| (kind, span_between(input, rest))));
            input = rest;
        }
        Ok(Tokens { source, tokens, next: 0, depth: 0 })
    }

    /// The kind of the next token.
    pub fn peek(&self) -> Option<K> {
        self.ahead().next()
    }

    /// The kinds of the tokens to come.
    pub fn ahead(&self) -> impl Iterator<Item = K> {
        self.tokens[self.next..].iter().map(|token| token.0)
    }

    /// Every token with its place, whether or not it has been taken.
    pub fn all(&self) -> &[(K, Span)] {
        &self.tokens
    }

    /// The last token that was taken, with its place.
    pub fn previous(&self) -> Option<(K, Span)> {
        self.tokens[..self.next].last().copied()
    }

    /// The same text from its start again, with `kind` to say from each token's kind and text what
    /// it is now.
    pub fn reread(&self, kind: impl Fn(K, &str) -> K) -> Tokens<K> {
        let tokens = self.tokens.iter().map(|&(old, span)| (kind(old, self.text(span)), span));
        Tokens { source: self.source.clone(), tokens: tokens.collect(), next: 0, depth: 0 }
    }

    /// The text before `span` on its line, unless that is too long to be layout.
    pub fn margin(&self, span: Span) -> Option<&str> {
        let before = &self.source.text()[..span.range().start];
        let near = &before[before.floor_char_boundary(before.len().saturating_sub(200))..];
        match near.rsplit_once('\n') {
            Some((_, margin)) => Some(margin),
            None => (near.len() == before.len()).then_some(near),
        }
    }

    /// How many tokens have been taken.
    pub fn position(&self) -> usize {
        self.next
    }

    /// Whether there is a blank before the token that is `distance` after the next.
    pub fn is_spaced(&self, distance: usize) -> bool {
        let index = self.next + distance;
        let pair = index.checked_sub(1).and_then(|before| self.tokens.get(before..=index));
        pair.is_some_and(|pair| pair[0].1.range().end < pair[1].1.range().start)
    }

    /// The place of the next token, or else the point after the last.
    pub fn span(&self) -> Span {
        let end = || self.tokens.last().map_or(0, |token| token.1.range().end);
        self.tokens.get(self.next).map_or_else(|| Span::new(end()..end()), |token| token.1)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        self.previous().map_or(start, |last| start.to(last.1))
    }

    /// The text at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self.source.text()[span.range()]
    }

    /// Takes the next token.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.next = self.tokens.len().min(self.next + 1);
        span
    }

    /// Takes the next token if it is of this kind.
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.peek() == Some(kind);
        self.next += usize::from(found);
        found
    }

    /// Takes a token of this kind, which is described by `what`.
    pub fn expect(&mut self, kind: K, what: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what).into()) }
    }

    /// Takes the token that closes the one at `opener`, and is spelled `closer`.
    pub fn close(&mut self, kind: K, closer: &str, opener: Span) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unclosed(closer, opener).into()) }
    }

    #[cold]
    fn unclosed(&self, closer: &str, opener: Span) -> Diagnostic {
        let (word, place) = (self.text(opener), self.source.place(opener));
        if self.peek().is_none() {
            let error = Diagnostic::new(format!("this `{word}` is never closed")).at(place);
            return error.with_help(format!("add its `{closer}`"));
        }
        let (line, column) = (place.line(), place.column());
        self.expected(&format!("`{closer}`"))
            .with_note(format!("the `{word}` at line {line}, column {column} is still open"))
    }

    /// The error that the next token is not `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.text(self.span()) {
            "" => "the program ends".into(),
            "\n" => "the line ends".into(),
            text => format!("found `{text}`"),
        };
        self.error(self.span(), format!("expected {what}, but {found}"))
    }

    /// The error that the next token starts with a character that is not in the language.
    #[cold]
    pub fn stray(&self) -> Diagnostic {
        let first = self.text(self.span()).chars().next().unwrap_or_default();
        stray(&self.source, self.span().range().start, first)
    }

    /// An error at `span`.
    #[cold]
    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.error(span, message)
    }

    /// Fails if no token is left, with `example` as a program that could have been there.
    pub fn refuse_empty(&self, example: &str) -> Parsed<()> {
        if self.peek().is_some() {
            return Ok(());
        }
        let error =
            Diagnostic::new(format!("`{}` is empty: it has no program", self.source.name()));
        Err(error
            .with_help(format!("write an expression, or statements such as `{example}`"))
            .into())
    }

    /// Notes that the parser goes down a level.
    pub fn enter(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(too_deep().at(self.source.place(self.span())).into());
        }
        Ok(())
    }

    /// Undoes [`Tokens::enter`].
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// What is kept of the text once it is parsed.
    pub fn into_text(self) -> ProgramText {
        let mut code = String::with_capacity(self.source.text().len());
        for (_, span) in &self.tokens {
            code.extend(std::iter::repeat_n(' ', span.range().start - code.len()));
            code.push_str(self.text(*span));
        }
        ProgramText { source: self.source, code }
    }
}

fn stray(source: &Source, offset: usize, c: char) -> Diagnostic {
    let is_visible = printable(&c.to_string()).starts_with(c);
    let shown = if is_visible { format!("`{c}`") } else { format!("U+{:04X}", c as u32) };
    source.error(Span::new(offset..offset + c.len_utf8()), format!("{shown} has no meaning here"))
}

/// A program's text, for errors to point into and derivations to quote.
pub struct ProgramText {
    source: Source,
    /// The text with its comments blanked out.
    code: String,
}

impl ProgramText {
    /// An error at `span`.
    #[cold]
    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.error(span, message)
    }

    /// The phrase at `span`, on one line and cut short if it is long.
    pub fn quote(&self, span: Span) -> String {
        let (mut quoted, mut length, mut gap) = (String::new(), 0, "");
        for c in self.code[span.range()].chars() {
            match c {
                // A line end that is a token separates statements.
                '\n' if !quoted.ends_with([';', ',', '{', '[', '∪']) => gap = "; ",
                ' ' | '\n' => gap = if gap.is_empty() { " " } else { gap },
                _ if length >= QUOTED => return printable(&quoted) + "…",
                _ => {
                    length += gap.len() + 1;
                    quoted.push_str(std::mem::take(&mut gap));
                    quoted.push(c);
                }
            }
        }
        printable(&quoted)
    }
}
