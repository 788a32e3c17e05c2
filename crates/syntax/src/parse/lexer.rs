//! The tokens of the strict reading.

use super::dialect::Dialect;
use crate::text::is_unprintable;
use crate::{Diagnostic, Op, Source, Span};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{all_consuming, consumed, opt, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};
use nom_locate::LocatedSpan;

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

/// The kind that a token has in a dialect.
pub fn reserve(dialect: &Dialect, kind: Kind, word: &str) -> Kind {
    match kind {
        Kind::Keyword(_) if dialect.has_own(word) => kind,
        Kind::Name | Kind::Keyword(_) if dialect.usage(word).is_some() => Kind::Reserved,
        _ => kind,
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
