//! Maya's tokens.

use iswim_language::tokens::{Input, Parsed, Tokens};
use iswim_syntax::{Op, Source};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{anychar, char, one_of};
use nom::combinator::{recognize, value};
use nom::{IResult, Parser};

/// The first of Unicode's twenty Mayan numerals.
const UNICODE_ZERO: u32 = 0x1d2e0;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Dots(u8),
    Bars(u8),
    /// One sign that is a whole digit, with its value.
    Digit(u8),
    /// Not Maya, but worth a good error.
    Decimal,
    Comma,
    Letters,
    Operator(Op),
    Open,
    Close,
    Arrow,
    If,
    While,
    Cup,
    OpenBlock,
    CloseBlock,
    Semicolon,
    LineEnd,
}

/// Beside the language's own signs, these are what a typesetter or a word processor makes of them.
fn sign_of_digit(input: Input) -> IResult<Input, Token> {
    let unicode = |c| u32::from(c).checked_sub(UNICODE_ZERO).filter(|&value| value < 20);
    alt((
        value(Token::Dots(1), one_of(".·⋅∙•")),
        value(Token::Dots(2), one_of(":∶")),
        value(Token::Dots(3), one_of("⁝⋮…")),
        value(Token::Dots(4), char('⁞')),
        value(Token::Bars(1), char('|')),
        value(Token::Bars(2), one_of("‖∥")),
        value(Token::Digit(0), one_of("∅Ø⌀")),
        take_while1(|c: char| c.is_ascii_digit())
            .map(|digits: Input| if *digits == "0" { Token::Digit(0) } else { Token::Decimal }),
        anychar.map_opt(unicode).map(|value| Token::Digit(value as u8)),
    ))
    .parse(input)
}

fn lexeme(input: Input) -> IResult<Input, Option<Token>> {
    let space = take_while1(|c: char| c.is_whitespace() && c != '\n');
    let comment = recognize((char('#'), take_till(|c| c == '\n')));
    let token = alt((
        sign_of_digit,
        value(Token::Comma, char(',')),
        value(Token::Letters, take_while1(|c: char| c.is_ascii_lowercase())),
        value(Token::Operator(Op::Add), one_of("△+Δ")),
        value(Token::Operator(Op::Sub), one_of("▽-∇")),
        value(Token::Operator(Op::Mul), one_of("▲*")),
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::Arrow, alt((tag("←"), tag("<-")))),
        value(Token::If, char('?')),
        value(Token::While, char('@')),
        value(Token::Cup, one_of("∪U")),
        value(Token::OpenBlock, char('{')),
        value(Token::CloseBlock, char('}')),
        value(Token::Semicolon, char(';')),
        value(Token::LineEnd, char('\n')),
    ));
    alt((value(None, alt((space, comment))), token.map(Some))).parse(input)
}

fn advice(c: char) -> Option<&'static str> {
    Some(match c {
        '=' => "assignment is `←` or `<-`; to test that a and b differ, use `a▽b`",
        '<' | '>' => "Maya has no comparisons: a test holds if its value is not zero",
        '/' | '^' | '%' | '▼' => "the operators are `△` or `+`, `▽` or `-`, and `▲` or `*`",
        _ if c.is_alphabetic() => "a variable is one of the letters `a` to `z`",
        _ => return None,
    })
}

pub fn scan(source: &Source) -> Parsed<Tokens<Token>> {
    Tokens::scan(source.retyped(), lexeme, advice)
}
