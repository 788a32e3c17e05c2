//! IMP's tokens.

use crate::syntax::Relation;
use iswim_language::tokens::{Input, Parsed, Tokens};
use iswim_syntax::{Op, Source};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, multispace0, one_of, satisfy};
use nom::combinator::{eof, recognize, rest, value};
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
    Truth(bool),
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Becomes,
    /// `=`, which assigns at the start of a statement and compares elsewhere.
    Equals,
    Comma,
    Semicolon,
    Skip,
    If,
    Then,
    Else,
    While,
    Do,
    End,
    Fi,
    Od,
    Begin,
    Int,
    /// What opens a comment that never ends.
    Unclosed,
    /// A character that IMP lacks. The parser reports it, unless it finds a better cause first.
    Stray,
}

/// The words that are never variables.
const KEYWORDS: &[(&str, Token)] = &[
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

/// The books' words. Like the keywords in capitals, they may also be the names of variables.
const BOOK_WORDS: &[(&str, Token)] = &[
    ("true", Token::Truth(true)),
    ("false", Token::Truth(false)),
    ("tt", Token::Truth(true)),
    ("ff", Token::Truth(false)),
    ("div", Token::Operator(Op::Div)),
    ("mod", Token::Operator(Op::Mod)),
    ("fi", Token::Fi),
    ("endif", Token::Fi),
    ("od", Token::Od),
    ("done", Token::Od),
    ("endwhile", Token::Od),
    ("begin", Token::Begin),
    ("int", Token::Int),
];

/// What a name stands for in the books, if anything.
pub fn book_word(name: &str) -> Option<Token> {
    let found = KEYWORDS.iter().chain(BOOK_WORDS).find(|(word, _)| word.eq_ignore_ascii_case(name));
    // These two are Software Foundations'.
    found.map(|&(_, token)| token).or(matches!(name, "IFB" | "TEST").then_some(Token::If))
}

fn word(input: Input) -> IResult<Input, Token> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    let others = take_while(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
    let keyword = |word: Input| {
        KEYWORDS.iter().find_map(|&(keyword, token)| (keyword == *word).then_some(token))
    };
    recognize((first, others)).map(|word| keyword(word).unwrap_or(Token::Name)).parse(input)
}

fn relation(input: Input) -> IResult<Input, Relation> {
    alt((
        value(Relation::AtMost, tag("<=")),
        value(Relation::AtLeast, tag(">=")),
        value(Relation::Unequal, alt((tag("#"), tag("!="), tag("≠"), tag("<>"), tag("~=")))),
        value(Relation::Equal, tag("==")),
        value(Relation::Less, char('<')),
        value(Relation::Greater, char('>')),
    ))
    .parse(input)
}

/// `// …`, `/* … */`, or `(* … *)`, which nests.
fn comment(input: Input) -> IResult<Input, Input> {
    let nested = |start| {
        let (mut rest, mut depth) = (tag("(*").parse(start)?.0, 1);
        while depth > 0 {
            let change;
            (rest, change) =
                alt((value(1, tag("(*")), value(-1, tag("*)")), value(0, anychar))).parse(rest)?;
            depth += change;
        }
        Ok((rest, ()))
    };
    alt((
        recognize((tag("//"), take_till(|c| c == '\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
        recognize(nested),
    ))
    .parse(input)
}

fn punctuation(input: Input) -> IResult<Input, Token> {
    alt((
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::OpenBrace, alt((tag("{"), tag("<{")))),
        value(Token::CloseBrace, alt((tag("}>"), tag("}")))),
        value(Token::Becomes, alt((tag(":="), tag("::="), tag("←")))),
        value(Token::Comma, char(',')),
        value(Token::Semicolon, alt((tag(";;"), tag(";")))),
    ))
    .parse(input)
}

fn operator(input: Input) -> IResult<Input, Token> {
    alt((
        relation.map(Token::Relation),
        value(Token::Equals, char('=')),
        value(Token::Or, alt((tag("||"), tag("|"), tag("∨"), tag("\\/")))),
        value(Token::And, alt((tag("&&"), tag("&"), tag("∧"), tag("/\\")))),
        value(Token::Not, one_of("¬~!")),
        value(Token::Operator(Op::Add), char('+')),
        value(Token::Operator(Op::Sub), char('-')),
        value(Token::Operator(Op::Mul), one_of("*·⋅⋆")),
        value(Token::Operator(Op::Div), char('/')),
        value(Token::Operator(Op::Mod), char('%')),
        value(Token::Operator(Op::Pow), one_of("^↑")),
    ))
    .parse(input)
}

fn lexeme(input: Input) -> IResult<Input, Option<Token>> {
    let token = alt((
        value(Token::Numeral, digit1),
        word,
        value(Token::Unclosed, (alt((tag("/*"), tag("(*"))), rest)),
        punctuation,
        operator,
        value(Token::Stray, anychar),
    ));
    let full_stop = recognize((char('.'), multispace0, eof));
    let blank = alt((take_while1(char::is_whitespace), comment, full_stop));
    alt((value(None, blank), token.map(Some))).parse(input)
}

pub fn scan(source: &Source) -> Parsed<Tokens<Token>> {
    Tokens::scan(source.retyped(), lexeme, |_| None)
}

/// The same, but a `#` that is not the relation ≠ starts a comment.
pub fn scan_with_notes(source: &Source) -> Parsed<Tokens<Token>> {
    let mut context = Context { follows_operand: false, awaits_relation: true };
    Tokens::scan(source.retyped(), |input| context.lexeme(input), |_| None)
}

/// What the tokens so far say of a `#`.
struct Context {
    follows_operand: bool,
    awaits_relation: bool,
}

impl Context {
    fn lexeme<'a>(&mut self, input: Input<'a>) -> IResult<Input<'a>, Option<Token>> {
        let note: IResult<Input, Input> =
            recognize((char('#'), take_till(|c| c == '\n'))).parse(input);
        if let Ok((rest, note)) = note
            && !self.is_relation(&note)
        {
            return Ok((rest, None));
        }
        let (rest, token) = lexeme(input)?;
        let text = &input[..input.len() - rest.len()];
        match token.map(|token| book_word(text).unwrap_or(token)) {
            Some(Token::If | Token::While | Token::And | Token::Or) => self.awaits_relation = true,
            Some(Token::Relation(_) | Token::Equals | Token::Truth(_) | Token::Becomes) => {
                self.awaits_relation = false;
            }
            _ => {}
        }
        if let Some(token) = token {
            let is_word = token == Token::Name && book_word(text).is_none();
            self.follows_operand = is_word || matches!(token, Token::Numeral | Token::Close);
        }
        Ok((rest, token))
    }

    /// In `b := x # y; …` it is a mistake, which must be reported and not passed over.
    fn is_relation(&self, rest_of_line: &str) -> bool {
        let hides_code = rest_of_line.contains(":=") || rest_of_line.trim_end().ends_with(';');
        self.follows_operand && (self.awaits_relation || hides_code)
    }
}

pub fn is_variable(name: &str) -> bool {
    word(Input::new(name)).is_ok_and(|(rest, token)| rest.is_empty() && token == Token::Name)
}
