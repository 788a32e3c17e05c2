//! The ways to read a line: which part of it is a state, if any is. The rest is its margins.
//!
//! Each of the `places` where a state may be is offered to the reader of states, and those that it
//! takes are the line's readings.

mod places;

use crate::script::{
    Parsed, Script, Sense, Token, count_of, is_line_start, line_end, logical_line,
};
use crate::states::{States, Written};
use iswim_syntax::{Diagnostic, Span};

/// A line, or what is left of it after a state.
pub struct Line {
    pub span: Span,
    pub readings: Vec<Reading>,
    /// What it is if it is no state. With none, it must be one.
    pub aside: Option<Aside>,
}

pub enum Aside {
    /// Labels, rulings, remarks or definitions.
    Margin,
    /// Words, which might still stand for a step.
    Prose,
    Unreadable(Diagnostic),
}

#[derive(Clone, Default)]
pub struct Reading {
    pub span: Span,
    pub written: Written,
    /// The `#12` before it, by which an excerpt leaves steps out.
    pub number: Option<u64>,
    /// A number before it that could have been a part of it, and so has to count the lines.
    pub count: Option<u64>,
    /// Whether `=` is before it; and whether words are, as in `Exercise 2: …`.
    pub is_equation: bool,
    pub has_caption: bool,
}

impl Line {
    /// The line that goes on from `at`.
    pub fn at(script: &Script, at: usize, states: &mut States) -> Line {
        let end = line_end(&script.page, at);
        let tokens = script.tokens(at..end);
        let (mut readings, mut error) = (Vec::new(), None);
        for place in places::in_line(script, at, &tokens) {
            match place.and_then(|columns| reading(script, at, &columns, states)) {
                Ok(reading) => readings.push(reading),
                Err(found) => error = error.or(Some(found)),
            }
        }
        let mut span = Span::new(tokens.first().map_or(end, |first| first.at)..end);
        let is_whole = is_line_start(&script.page, at);
        let aside = if script.definitions.is_within(at..end) {
            span = span.to(Span::new(end..logical_line(&script.text, at)));
            Some(Aside::Margin)
        } else if !is_whole && is_remark(&tokens) {
            Some(Aside::Margin)
        } else if let Some(reading) = readings.first() {
            may_be_no_state(script, &tokens, reading).then_some(Aside::Margin)
        } else if !script.vocabulary.is_prose(&tokens) {
            Some(Aside::Unreadable(error.unwrap_or_else(|| script.error(span, "expected a state"))))
        } else if is_whole && count_of(&[Sense::Word], &tokens) > 0 {
            Some(Aside::Prose)
        } else {
            Some(Aside::Margin)
        };
        Line { span, readings, aside }
    }
}

/// Words after a state on its line are a remark, unless a sign says that another state follows.
fn is_remark(rest: &[Token]) -> bool {
    let is_equation = rest.first().is_some_and(|sign| sign.is("= ≡"));
    let has_words = count_of(&[Sense::Word, Sense::Name, Sense::Filler, Sense::Rule], rest) > 0;
    let first = rest.iter().find(|token| matches!(token.sense, Sense::Word | Sense::Formal));
    let is_english = first.is_some_and(|first| first.sense == Sense::Word);
    has_words && !is_equation && (is_english || count_of(&[Sense::Arrow], rest) == 0)
}

/// Whether a line that has a reading may be a label, or a sentence that only mentions a state.
fn may_be_no_state(script: &Script, tokens: &[Token], reading: &Reading) -> bool {
    // In a language of one's own any word reads as a variable, bound or not.
    let is_english = |token: &Token| {
        let is_bound =
            reading.span.range().contains(&token.at) && token.text.parse::<u64>().is_err();
        token.sense == Sense::Word && (script.vocabulary.is_own || !is_bound)
    };
    let is_label = count_of(&[Sense::Formal, Sense::Name, Sense::Number, Sense::Word], tokens) == 0;
    let is_sentence =
        reading.has_caption || (script.vocabulary.is_bare && tokens.iter().any(is_english));
    is_label || (is_sentence && script.vocabulary.is_prose(tokens))
}

/// The reading that has these columns, in the line that goes on from `at`.
fn reading(script: &Script, at: usize, columns: &[Span], states: &mut States) -> Parsed<Reading> {
    let (mut span, written) = (columns[0].to(columns[columns.len() - 1]), states.read(columns)?);
    let (mut head, is_bare) = (script.tokens(at..span.range().start), script.vocabulary.is_bare);
    // If the second column has a name, the first one's is no label.
    if let ([first, second, ..], [.., name, _]) = (columns, &head[..])
        && script.text[first.range().end..second.range().start].contains([':', '='])
    {
        span = name.span().to(span);
        head.truncate(head.len() - 2);
    }
    let has_caption = count_of(&[Sense::Word, Sense::Name], &head) > 0;
    // Columns, round brackets and the brackets in a sentence may hold other things than states.
    let is_round = script.text(span).starts_with('(') && !script.text(span).contains(',');
    let is_in_doubt = columns.len() > 1 || (!is_bare && (is_round || has_caption));
    if is_in_doubt && let Some(why) = states.missorted(&written) {
        return Err(script.error(span, why));
    }
    let numbered = head.windows(2).find(|pair| pair[0].text == "#");
    let number = numbered.and_then(|pair| pair[1].text.parse().ok());
    let count = if is_bare { count(script, &head) } else { None };
    let is_equation = head.iter().any(|token| token.is("= ≡"));
    Ok(Reading { span, written, number, count, is_equation, has_caption })
}

/// The first or last word of a margin, if it is a number that nothing sets off from a term.
fn count(script: &Script, head: &[Token]) -> Option<u64> {
    let number = match head {
        [.., before, last] if last.sense == Sense::Number && !before.is("# step state rule") => {
            last
        }
        [_, sign, ..] if sign.is(". ) :") => return None,
        _ => head.first()?,
    };
    let count = number.text.parse::<u32>().ok().filter(|_| !script.vocabulary.is_rule(number.text));
    count.map(u64::from)
}
