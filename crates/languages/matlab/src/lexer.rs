//! The tokens of the MATLAB core. What lies outside it is a token too, for the parser to name.

mod literals;

pub use literals::unquote;

use crate::subset;
use crate::syntax::Operator::{self, *};
use iswim_language::tokens::{Input, Parsed, Tokens};
use iswim_syntax::Source;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit0, digit1, none_of, one_of, satisfy, space0};
use nom::combinator::{eof, not, opt, peek, recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Input as _, Parser};

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Number,
    Text,
    /// A quote with no partner on its line.
    Unclosed,
    Name,
    Operator(Operator),
    And,
    Or,
    Not,
    Colon,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    Equals,
    Comma,
    Semicolon,
    LineEnd,
    If,
    ElseIf,
    Else,
    For,
    While,
    End,
    /// A keyword or sign that [`subset::construct`] names.
    Outside,
}

fn word(input: Input) -> IResult<Input, Token> {
    let rest = take_while(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let classify = |word: Input| match *word {
        "if" => Token::If,
        "elseif" => Token::ElseIf,
        "else" => Token::Else,
        "for" => Token::For,
        "while" => Token::While,
        "end" => Token::End,
        word if subset::construct(word).is_some() => Token::Outside,
        _ => Token::Name,
    };
    recognize((satisfy(|c| c.is_ascii_alphabetic()), rest)).map(classify).parse(input)
}

/// In `2.*x` and `2...`, the point is not the number's. Letters that follow are taken in, so that
/// the parser refuses `3i` and `2x` whole.
fn number(input: Input) -> IResult<Input, Input> {
    let point = (char('.'), not(alt((recognize(one_of("*/\\^'")), tag("..")))));
    let digits = alt((recognize((digit1, opt((point, digit0)))), recognize((char('.'), digit1))));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let stray = take_while(|c: char| c.is_ascii_alphanumeric() || c == '_');
    recognize((digits, opt(exponent), stray)).parse(input)
}

fn text(input: Input) -> IResult<Input, Input> {
    let in_single = alt((is_not("'\n"), tag("''")));
    let in_double = alt((is_not("\"\\\n"), tag("\"\""), recognize((char('\\'), none_of("\n")))));
    alt((
        recognize((char('\''), many0_count(in_single), char('\''))),
        recognize((char('"'), many0_count(in_double), char('"'))),
    ))
    .parse(input)
}

fn sign(input: Input) -> IResult<Input, Token> {
    let operator = alt((
        value(Equal, tag("==")),
        value(Unequal, alt((tag("~="), tag("≠")))),
        value(AtMost, tag("<=")),
        value(AtLeast, tag(">=")),
        value(Less, char('<')),
        value(Greater, char('>')),
        value(Add, char('+')),
        value(Subtract, char('-')),
        value(Product, char('*')),
        value(Times, tag(".*")),
        value(Divide, char('/')),
    ));
    let outside = alt((
        recognize((one_of("+-*/!"), char('='))),
        recognize((char('.'), opt(one_of("'^/\\")))),
        recognize(one_of("^\\&|{}@!#")),
    ));
    alt((
        value(Token::And, tag("&&")),
        value(Token::Or, tag("||")),
        value(Token::Outside, (not(tag(".*")), outside)),
        operator.map(Token::Operator),
        value(Token::Not, char('~')),
        value(Token::Colon, char(':')),
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::OpenBracket, char('[')),
        value(Token::CloseBracket, char(']')),
        value(Token::Equals, char('=')),
        value(Token::Comma, char(',')),
        value(Token::Semicolon, char(';')),
        value(Token::LineEnd, char('\n')),
    ))
    .parse(input)
}

/// `%{` to `%}`, each alone on its line. They nest, and one that is not closed runs to the end.
fn block_comment(input: Input) -> IResult<Input, Input> {
    (space0, tag("%{"), space0, peek(alt((tag("\n"), eof)))).parse(input)?;
    let (mut depth, mut length) = (0, 0);
    for line in input.split_inclusive('\n') {
        depth += i64::from(line.trim() == "%{") - i64::from(line.trim() == "%}");
        length += line.len();
        if depth == 0 {
            break;
        }
    }
    Ok(input.take_split(length))
}

/// What decides how the next characters read.
struct Context {
    starts_line: bool,
    /// Right after a value, `'` is a transpose and starts no text.
    follows_value: bool,
    /// The parser will stop at the last token, and what follows it may be no tokens at all.
    is_outside: bool,
    /// The brackets that are open. Directly within `( )`, a line end is a blank.
    open: Vec<Token>,
}

impl Context {
    fn lexeme<'a>(&mut self, input: Input<'a>) -> IResult<Input<'a>, Option<Token>> {
        use Token::*;
        let rest_of_line = || take_till(|c| c == '\n');
        let comment = || recognize((char('%'), rest_of_line()));
        if self.is_outside {
            return Ok((input.take_from(input.len()), None));
        }
        if self.starts_line {
            // A line that holds only a comment does not end a statement that `...` continued.
            let whole_line = recognize((space0, comment(), opt(char('\n'))));
            if let Ok((rest, _)) = alt((block_comment, whole_line)).parse(input) {
                return Ok((rest, None));
            }
        }
        let continuation = recognize((tag("..."), rest_of_line(), opt(char('\n'))));
        let space = take_while1(|c: char| c.is_whitespace() && c != '\n');
        let token = alt((
            value(Outside, satisfy(|c| c == '\'' && self.follows_value)),
            value(Number, number),
            word,
            value(Text, text),
            value(Unclosed, (one_of("'\""), rest_of_line())),
            sign,
        ));
        let blank = alt((space, comment(), continuation));
        let (rest, token) = alt((value(None, blank), token.map(Some))).parse(input)?;
        self.starts_line = rest.location_line() > input.location_line();
        self.follows_value = matches!(token, Some(Number | Text | Name | Close | CloseBracket));
        self.is_outside = token == Some(Outside);
        match token {
            Some(bracket @ (Open | OpenBracket)) => self.open.push(bracket),
            Some(Close | CloseBracket) => drop(self.open.pop()),
            Some(LineEnd) if self.open.last() == Some(&Open) => return Ok((rest, None)),
            _ => {}
        }
        Ok((rest, token))
    }
}

pub fn scan(source: &Source) -> Parsed<Tokens<Token>> {
    let source = source.retyped_outside(&literals::contents(source.text()));
    let mut context =
        Context { starts_line: true, follows_value: false, is_outside: false, open: Vec::new() };
    let advice = |c: char| {
        let rule = "a name is an ASCII letter, then ASCII letters, digits and `_`";
        (c.is_alphanumeric() || c == '_').then_some(rule)
    };
    Tokens::scan(source, |input| context.lexeme(input), advice)
}

pub fn is_variable(name: &str) -> bool {
    word(Input::new(name)).is_ok_and(|(rest, token)| rest.is_empty() && token == Token::Name)
}
