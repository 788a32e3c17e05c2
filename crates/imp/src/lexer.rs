//! IMP's tokens.

use crate::syntax::Relation;
use iswim_language::tokens::{Input, Parsed, Tokens};
use iswim_syntax::{Op, Source};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{recognize, value};
use nom::{IResult, Parser};

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Numeral,
    Name,
    Operator(Op),
    Relation(Relation),
    Or,
    And,
    Not,
    Open,
    Close,
    Becomes,
    Semicolon,
    Skip,
    If,
    Then,
    Else,
    While,
    Do,
    End,
}

pub const KEYWORDS: &[(&str, Token)] = &[
    ("or", Token::Or),
    ("and", Token::And),
    ("not", Token::Not),
    ("skip", Token::Skip),
    ("if", Token::If),
    ("then", Token::Then),
    ("else", Token::Else),
    ("while", Token::While),
    ("do", Token::Do),
    ("end", Token::End),
];

fn word(input: Input) -> IResult<Input, Token> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    let rest = take_while(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
    let keyword = |word: Input| KEYWORDS.iter().find(|it| it.0 == *word).map(|it| it.1);
    recognize((first, rest)).map(|word| keyword(word).unwrap_or(Token::Name)).parse(input)
}

fn relation(input: Input) -> IResult<Input, Relation> {
    alt((
        value(Relation::AtMost, tag("<=")),
        value(Relation::AtLeast, tag(">=")),
        value(Relation::Unequal, alt((tag("#"), tag("!="), tag("≠")))),
        value(Relation::Equal, char('=')),
        value(Relation::Less, char('<')),
        value(Relation::Greater, char('>')),
    ))
    .parse(input)
}

fn lexeme(input: Input) -> IResult<Input, Option<Token>> {
    let comment = recognize((tag("//"), take_till(|c| c == '\n')));
    let token = alt((
        value(Token::Numeral, digit1),
        word,
        value(Token::Operator(Op::Add), char('+')),
        value(Token::Operator(Op::Sub), char('-')),
        value(Token::Operator(Op::Mul), one_of("*·⋅")),
        value(Token::Operator(Op::Pow), one_of("^↑")),
        relation.map(Token::Relation),
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::Becomes, tag(":=")),
        value(Token::Semicolon, char(';')),
    ));
    alt((value(None, alt((take_while1(char::is_whitespace), comment))), token.map(Some)))
        .parse(input)
}

fn advice(c: char) -> Option<&'static str> {
    Some(match c {
        '/' | '%' => "IMP's operators are `+ - * ^`, and its comments start with `//`",
        '.' => "IMP has only integers",
        '{' | '}' => "a body runs from `then`, `else` or `do` to `end`",
        '&' | '|' | '!' | '∧' | '∨' | '¬' => "conditions are joined by `and`, `or` and `not`",
        ':' | '←' => "assignment is `:=`",
        _ => return None,
    })
}

pub fn scan(source: &Source) -> Parsed<Tokens<Token>> {
    Tokens::scan(source.retyped(), lexeme, advice)
}

pub fn is_variable(name: &str) -> bool {
    word(Input::new(name)).is_ok_and(|(rest, token)| rest.is_empty() && token == Token::Name)
}
