//! What a sentence says of the run's end: "so it evaluates to 17", "it is stuck".

use crate::script::Token;
use iswim_syntax::{Span, parse_integer};

const DENIALS: &str = "not no never cannot isn't doesn't didn't would if unless instead without";
const CONJUNCTIONS: &str = ", ; so and but hence thus therefore because since after in as which";
const NOUNS: &str = "answer result value output eval";
const VERBS: &str = "evaluates returns gives yields reduces get equals halts ends terminates ⇓";
/// Words that make a sentence be about the whole run wherever it stands, and about some part.
const WHOLES: &str = "answer program final";
const PARTS: &str = "argument operand operator body variable";

#[derive(Clone, PartialEq)]
pub enum Claim {
    /// An integer, `true`, `false` or `function`.
    Answer(String),
    Stuck,
    Loops,
}

pub fn is_denied(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.is(DENIALS))
}

/// The claims in a line. Before the end of the trace, a value is most likely that of some part.
pub fn find(tokens: &[Token], program: &str, is_after_end: bool) -> Vec<(Claim, Span)> {
    let ends_sentence = |token: &Token, next: &Token| {
        token.is(CONJUNCTIONS) || (token.is(".") && next.at > token.end())
    };
    let sentences = tokens.chunk_by(|token, next| !ends_sentence(token, next));
    let claim = |sentence: &[Token]| {
        let text = String::from_iter(sentence.iter().map(|token| token.text));
        let is_of_whole = sentence.iter().any(|token| token.is(WHOLES))
            || (!program.is_empty() && text.contains(program));
        let is_of_part = sentence.iter().any(names_a_part) || !is_after_end;
        let is_supposed = sentence[0].is("with steps") || is_denied(sentence);
        let word = |words| sentence.iter().position(|token| token.is(words));
        let is_said = |&at: &usize| !is_denied(&sentence[..at]) && (is_after_end || is_of_whole);
        if let Some(at) = word("stuck").filter(is_said) {
            Some((Claim::Stuck, sentence[at].span()))
        } else if let Some(at) = word("loops diverges").filter(is_said) {
            Some((Claim::Loops, sentence[at].span()))
        } else {
            answer(sentence).filter(|_| !is_supposed && (is_of_whole || !is_of_part))
        }
    };
    sentences.filter_map(claim).collect()
}

/// A variable, a primitive, or a word such as `operand`.
fn names_a_part(token: &Token) -> bool {
    let is_variable = token.text.len() == 1 && token.text.starts_with(|c| ('b'..='z').contains(&c));
    let is_primitive =
        token.text.starts_with(char::is_alphabetic) && token.text.ends_with(char::is_numeric);
    is_variable || is_primitive || token.is(PARTS) || token.is("+ / λ")
}

/// The value that a sentence ends with, if it gives that as a result.
fn answer(sentence: &[Token]) -> Option<(Claim, Span)> {
    let is_word = |token: &Token| token.is_alphanumeric() || token.is("⇓");
    // A λ is a result only if nothing is applied to it or by it.
    let is_whole = |&at: &usize| {
        let depth = sentence[at].depth;
        depth <= 1 && sentence[at..].iter().all(|token| token.depth >= depth || token.is("."))
    };
    let lambda = sentence.iter().position(|token| token.is("λ \\ lambda")).filter(is_whole);
    let at =
        lambda.or(sentence.iter().rposition(|token| is_word(token) && !token.is(CONJUNCTIONS)))?;
    let (before, mut value) = (&sentence[..at], sentence[at]);
    let span = value.span();
    if lambda.is_some() {
        value.text = "function";
    } else if parse_integer(value.text).is_none() && !value.is("true false function") {
        return None;
    }
    let word = before.iter().rposition(|token| is_word(token) && !token.is("a"));
    let signs = &before[word.map_or(0, |word| word + 1)..];
    let is_linked = signs.iter().any(|sign| sign.text.contains([':', '=']))
        || word.is_some_and(|word| before[word].is(VERBS) || before[word].is("is to with be"));
    let is_result = (word.is_none() && lambda.is_none())
        || before.iter().any(|token| token.is(NOUNS) || token.is(VERBS));
    let minus = signs.last().filter(|sign| sign.is("-") && sign.end() == value.at);
    let text = format!("{}{}", minus.map_or("", |sign| sign.text), value.text.to_lowercase());
    (is_linked && is_result).then_some((Claim::Answer(text), span))
}
