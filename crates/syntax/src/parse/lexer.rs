//! Tokens, with brackets matched.

use super::{Dialect, Parsed, layout, liberal};
use crate::text::is_unprintable;
use crate::{Diagnostic, Op, Source, Span};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{all_consuming, consumed, opt, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};
use nom_locate::LocatedSpan;
use std::ops::Range;
use std::sync::Arc;

type Input<'a> = LocatedSpan<&'a str>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// An opening bracket, with the index of its partner.
    Open(u32),
    Close,
    Lambda,
    /// `.` or `->`, between a λ's parameters and its body.
    Dot,
    Integer,
    Primitive(Op),
    Keyword(Keyword),
    /// A keyword of the [`Dialect`].
    Reserved,
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword {
    Define,
    Let,
    LetStar,
    Letrec,
    If,
    If0,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// A run of whole items, as indices of tokens. An item is a token, or a bracket with its contents.
#[derive(Clone, Copy, Debug)]
pub struct Items {
    pub start: usize,
    pub end: usize,
}

impl Items {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// What follows `item`, which is one of these.
    pub fn after(self, item: Items) -> Items {
        Items { start: item.end, end: self.end }
    }
}

/// Which spellings are read. See [the parser](super).
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Strict,
    Liberal,
}

pub struct Tokens {
    pub source: Source,
    pub reading: Reading,
    /// See [`liberal::Scanned::code`].
    code: Option<String>,
    pub dialect: Arc<Dialect>,
    tokens: Vec<Token>,
}

fn blank(input: Input) -> IResult<Input, usize> {
    let comment = (char(';'), take_till(|c| c == '\n')).map(|(_, text)| text);
    many0_count(alt((take_while1(char::is_whitespace), comment))).parse(input)
}

fn is_in_word(c: char) -> bool {
    match c {
        '(' | ')' | '[' | ']' | '{' | '}' | ';' | '.' | '\\' | '"' | '`' | ',' => false,
        // These belong to the notation of states.
        '⟨' | '⟩' | '□' | '…' | '↦' => false,
        _ => !c.is_whitespace() && !is_unprintable(c),
    }
}

fn numeral(word: &str) -> IResult<&str, (Option<char>, &str)> {
    all_consuming((opt(one_of("+-")), digit1)).parse(word)
}

/// The word that `text` starts with, which may be empty.
pub fn word(text: &str) -> &str {
    &text[..text.find(|c| !is_in_word(c)).unwrap_or(text.len())]
}

pub fn classify(word: &str) -> Kind {
    match word {
        "lambda" => Kind::Lambda,
        "->" => Kind::Dot,
        "define" => Kind::Keyword(Keyword::Define),
        "let" => Kind::Keyword(Keyword::Let),
        "let*" => Kind::Keyword(Keyword::LetStar),
        "letrec" => Kind::Keyword(Keyword::Letrec),
        "if" => Kind::Keyword(Keyword::If),
        "if0" => Kind::Keyword(Keyword::If0),
        word if numeral(word).is_ok() => Kind::Integer,
        word => Op::from_symbol(word).map_or(Kind::Name, Kind::Primitive),
    }
}

fn token(input: Input) -> IResult<Input, Token> {
    let kind = alt((
        value(Kind::Open(0), one_of("([")),
        value(Kind::Close, one_of(")]")),
        value(Kind::Lambda, one_of("λ\\")),
        value(Kind::Dot, char('.')),
        value(Kind::Name, tag("□")),
        take_while1(is_in_word).map(|word: Input| classify(&word)),
    ));
    consumed(kind).map(|(text, kind)| Token { kind, span: span_of(text) }).parse(input)
}

/// The kind and length of the token that `text` starts with.
pub fn lexeme(text: &str) -> Option<(Kind, usize)> {
    token(Input::new(text)).ok().map(|(_, token)| (token.kind, token.span.range().len()))
}

fn span_of(text: Input) -> Span {
    Span::new(text.location_offset()..text.location_offset() + text.len())
}

/// Splits `text` into tokens. The error is the offset of a character that starts none.
pub fn scan(text: &str) -> Result<Vec<Token>, usize> {
    let mut tokens = Vec::new();
    let mut input = Input::new(text);
    loop {
        input = blank(input).map_or(input, |(rest, _)| rest);
        if input.is_empty() {
            return Ok(tokens);
        }
        let (rest, found) = token(input).map_err(|_| input.location_offset())?;
        tokens.push(found);
        input = rest;
    }
}

impl Tokens {
    /// The tokens of a source that has been [retyped](Source::retyped).
    pub fn new(source: &Source, dialect: Arc<Dialect>, reading: Reading) -> Parsed<Tokens> {
        let mut all =
            Tokens { source: source.clone(), reading, code: None, dialect, tokens: vec![] };
        if reading == Reading::Strict {
            all.tokens = scan(source.text()).map_err(|offset| stray_character(source, offset))?;
            for token in &mut all.tokens {
                token.kind = all.dialect.reserve(token.kind, &source.text()[token.span.range()]);
            }
        } else {
            let scanned = liberal::scan(source, &all.dialect)?;
            all.tokens.clone_from(&scanned.tokens);
            all.match_brackets()?;
            all.tokens = layout::bracketed(source, &scanned)?;
            all.code = Some(scanned.code);
        }
        all.match_brackets()?;
        Ok(all)
    }

    fn match_brackets(&mut self) -> Parsed<()> {
        let mut unclosed = Vec::new();
        for index in 0..self.tokens.len() {
            let here = Items { start: index, end: index + 1 };
            match self.kind(here) {
                Kind::Open(_) => unclosed.push(here),
                Kind::Close => match unclosed.pop() {
                    Some(open) if [self.closer(open), ""].contains(&self.text(here)) => {
                        self.tokens[open.start].kind = Kind::Open(index as u32);
                    }
                    Some(open) => return Err(self.mismatched_bracket(open, here)),
                    None => return Err(self.unopened_bracket(here)),
                },
                Kind::Dot => self.refuse_fraction(index)?,
                _ => {}
            }
        }
        unclosed.last().map_or(Ok(()), |&open| Err(self.unclosed_bracket(open, unclosed.len())))
    }

    fn refuse_fraction(&self, dot: usize) -> Parsed<()> {
        match &self.tokens[dot.saturating_sub(1)..] {
            [whole, _, part, ..] if dot > 0 && [whole.kind, part.kind] == [Kind::Integer; 2] => {
                let error = self.source.error(whole.span.to(part.span), "ISWIM has only integers");
                Err(error.with_help("scale the numbers up, or use `/` and `%`"))
            }
            _ => Ok(()),
        }
    }

    pub fn closer(&self, open: Items) -> &'static str {
        if self.text(open) == "(" { ")" } else { "]" }
    }

    pub fn all(&self) -> Items {
        Items { start: 0, end: self.tokens.len() }
    }

    /// The kind of the first token.
    pub fn kind(&self, items: Items) -> Kind {
        self.tokens[items.start].kind
    }

    pub fn span(&self, items: Items) -> Span {
        self.tokens[items.start].span.to(self.tokens[items.end - 1].span)
    }

    pub fn text(&self, items: Items) -> &str {
        &self.source.text()[self.span(items).range()]
    }

    /// The items one at a time.
    pub fn each(&self, mut items: Items) -> impl Iterator<Item = Items> + Clone {
        std::iter::from_fn(move || {
            let item = self.first(items)?;
            items = items.after(item);
            Some(item)
        })
    }

    pub fn first(&self, items: Items) -> Option<Items> {
        (!items.is_empty()).then(|| match self.kind(items) {
            Kind::Open(close) => Items { start: items.start, end: close as usize + 1 },
            _ => Items { start: items.start, end: items.start + 1 },
        })
    }

    /// The contents of `item`, if it is a bracket.
    pub fn inside(&self, item: Items) -> Option<Items> {
        matches!(self.kind(item), Kind::Open(close) if close as usize + 1 == item.end)
            .then(|| Items { start: item.start + 1, end: item.end - 1 })
    }

    /// Every token, brackets too.
    pub fn singly(&self) -> impl Iterator<Item = Items> {
        (0..self.tokens.len()).map(|start| Items { start, end: start + 1 })
    }

    /// Whether the first token was written, and not added by [`layout`].
    pub fn is_written(&self, items: Items) -> bool {
        !self.tokens[items.start].span.range().is_empty()
    }

    /// A piece of the text, in a form that can be put in another program.
    pub fn code(&self, range: Range<usize>) -> String {
        let Some(code) = &self.code else { return self.source.text()[range].into() };
        let lines = code[range].lines().map(str::trim_end).filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    }

    /// The spellings of all the names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.tokens.iter().filter(|token| token.kind == Kind::Name);
        names.map(|token| &self.source.text()[token.span.range()])
    }

    pub fn error(&self, items: Items, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span(items), message)
    }
}

pub fn stray_character(source: &Source, offset: usize) -> Diagnostic {
    let c = source.text()[offset..].chars().next().unwrap_or(' ');
    let shown = if is_unprintable(c) { format!("U+{:04X}", c as u32) } else { format!("`{c}`") };
    let error = source.error(
        Span::new(offset..offset + c.len_utf8()),
        format!("{shown} has no meaning in a term"),
    );
    match c {
        '{' | '}' => error.with_help("brackets are `( )` or `[ ]`"),
        ',' => {
            error.with_help("separate arguments and parameters with spaces: `(f x y)`, `λx y.M`")
        }
        '"' => error.with_help("ISWIM has no strings, only integers and functions"),
        '…' => {
            error.with_help("part of this term was elided; print it with a larger `--max-size`")
        }
        _ => error,
    }
}
