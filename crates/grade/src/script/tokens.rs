//! The words and signs of a line.

use iswim_syntax::Span;

/// Each of these is a token by itself.
const SINGLES: &str = "()[]{}⟨⟩〈〉‹›□◻∅λ\\,;'`\"";

#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Number,
    /// The name of one of the machine's rules.
    Rule,
    Filler,
    Arrow,
    /// The sign that starts a comment, with the rest of its line.
    Comment,
    Punctuation,
    /// A sign or a word that only a state would have.
    Formal,
    /// A letter or the like, which may be a variable or some other machine's rule.
    Name,
    /// A word that can only be English.
    Word,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub at: usize,
    pub text: &'a str,
    pub sense: Sense,
    /// The brackets that are open before it.
    pub depth: usize,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.at + self.text.len()
    }

    pub fn span(self) -> Span {
        Span::new(self.at..self.end())
    }

    /// Whether it is one of some words, which have spaces between them, in either case.
    pub fn is(self, words: &str) -> bool {
        words.split(' ').any(|word| word.eq_ignore_ascii_case(self.text))
    }

    pub fn is_capital(self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }

    pub fn is_alphanumeric(self) -> bool {
        self.text.starts_with(char::is_alphanumeric)
    }
}

pub fn count_of(senses: &[Sense], tokens: &[Token]) -> usize {
    tokens.iter().filter(|token| senses.contains(&token.sense)).count()
}

/// A word, which may have `-`, `/`, `_` or primes in it; a bracket; or a run of other signs.
pub fn token_length(text: &str) -> usize {
    let Some(first) = text.chars().next() else { return 0 };
    let goes_on = |&(at, c): &(usize, char)| {
        let next = &text[at + c.len_utf8()..];
        if first.is_alphanumeric() {
            let joins = "-/_".contains(c) && next.starts_with(char::is_alphanumeric);
            return c.is_alphanumeric() || c == '\'' || joins;
        }
        let is_negative = c == '-' && next.starts_with(char::is_numeric);
        !(c.is_alphanumeric() || c.is_whitespace() || SINGLES.contains(c) || is_negative)
    };
    match text.as_bytes() {
        [b'[', b' ', b']', ..] => 3,
        [b'[', b']', ..] | [b'{', b'}', ..] | [b'(', b')', ..] => 2,
        _ if SINGLES.contains(first) => first.len_utf8(),
        _ => text.char_indices().skip(1).find(|c| !goes_on(c)).map_or(text.len(), |(at, _)| at),
    }
}

/// The names and numbers in a term.
pub fn term_words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || "()[]⟨⟩,.λ\\".contains(c));
    words.filter(|word| !word.is_empty())
}
