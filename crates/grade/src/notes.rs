//! What is written around the states. Rules' names and claims about the result are checked wherever
//! they stand, and the other words are listed as ignored.

mod claims;
mod labels;

pub use claims::Claim;
pub use labels::Label;

use crate::alignment::{Entry, Link};
use crate::script::{Script, Sense, Token, count_of, line_end};
use iswim_syntax::Span;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It is a rule's name, or looks like one.
    Sure,
    /// It is a number at the start of a line, which may count the lines.
    Ordinal,
    /// It is some word before a state, which is a rule's name if other states have theirs.
    Stray,
    /// It is in a sentence between two states, and may be about either.
    Between,
}

/// A word that may name a rule.
pub struct Name {
    pub span: Span,
    standing: Standing,
    /// The entry that it stands with. After the last, it is the number of entries.
    entry: usize,
}

#[derive(Default)]
pub struct Notes {
    pub names: Vec<Name>,
    pub claims: Vec<(Claim, Span)>,
    pub ignored: Vec<Span>,
}

/// Some words between two entries.
struct Margin<'a> {
    tokens: &'a [Token<'a>],
    /// The entry that they are about, and whether they lead up to it on its line or have a line of their own.
    entry: usize,
    is_before: bool,
    is_own_line: bool,
}

impl Notes {
    /// `program` is the text of the one that was set.
    pub fn of(script: &Script, entries: &[Entry], range: Range<usize>, program: &str) -> Notes {
        let (mut notes, mut at, mut previous) = (Notes::default(), range.start, None);
        let program = String::from_iter(program.split_whitespace());
        for index in 0..=entries.len() {
            let entry = entries.get(index);
            let span = entry.map_or(range.end..range.end, |entry| entry.reading.span.range());
            let restates = entry.is_some_and(|entry| matches!(entry.link, Link::Restates));
            let (next, start) = (previous.filter(|_| restates).unwrap_or(index), at);
            while at <= span.start {
                let end = line_end(&script.page, at).min(span.start);
                let mut tokens = script.tokens(at..end);
                let comment = tokens.pop_if(|last| last.sense == Sense::Comment);
                let comment = comment.map_or(Vec::new(), |comment| {
                    let words = comment.text.trim_start_matches([';', '/', '-', '#', '%']);
                    script.tokens(comment.end() - words.len()..comment.end())
                });
                if script.definitions.is_within(at..end) {
                    tokens.clear();
                }
                // What is beside a state is about it, but what follows an arrow is about the next.
                let beside = previous.filter(|_| at == start);
                let arrow = tokens.iter().position(|token| token.sense == Sense::Arrow);
                let (own, later) =
                    tokens.split_at(beside.map_or(0, |_| arrow.unwrap_or(tokens.len())));
                let is_before = end == span.start && entry.is_some();
                let is_own_line = beside.is_none() && !is_before;
                for (tokens, entry) in [(own, beside), (later, None), (&comment[..], beside)] {
                    let margin =
                        Margin { tokens, entry: entry.unwrap_or(next), is_before, is_own_line };
                    let claims = claims::find(tokens, &program, index == entries.len());
                    notes.add(script, &margin, claims);
                }
                at = end + 1;
            }
            (at, previous) = (span.end, Some(next));
        }
        notes
    }

    fn add(&mut self, script: &Script, margin: &Margin, claims: Vec<(Claim, Span)>) {
        let (tokens, entry) = (margin.tokens, margin.entry);
        // Whatever else it says, a margin that is not English has at most one word that is no rule.
        let others = count_of(&[Sense::Name, Sense::Word], tokens);
        let has_working = tokens.iter().any(|token| token.is("= λ") || token.depth > 1);
        let is_label =
            claims.is_empty() && !has_working && others <= usize::from(!margin.is_own_line);
        let mut is_understood = is_label || !claims.is_empty();
        for (index, token) in tokens.iter().enumerate() {
            let standing = standing(script, margin, index, is_label);
            is_understood &= token.sense != Sense::Word || !claims.is_empty();
            // A heading names no step.
            if let Some(standing) = standing.filter(|_| entry > 0 || !margin.is_own_line) {
                self.names.push(Name { span: token.span(), standing, entry });
            }
        }
        self.claims.extend(claims);
        if let ([first, .., last] | [first @ last], false) = (tokens, is_understood) {
            self.ignored.push(first.span().to(last.span()));
        }
    }
}

/// How surely a token of a margin names a rule. In a sentence it must be announced, or set off from the rest.
fn standing(script: &Script, margin: &Margin, index: usize, is_label: bool) -> Option<Standing> {
    let (tokens, token) = (margin.tokens, margin.tokens[index]);
    let (before, after) = (tokens[..index].last(), tokens.get(index + 1));
    let is_after = |words| before.is_some_and(|last| last.is(words));
    let is_apart = before.is_none_or(|last| !last.is_alphanumeric())
        && after.is_none_or(|next| {
            next.is(": ] ) , - | .")
                || next.at > token.end() + 1
                || next.is("( [") && next.at > token.end()
        });
    let is_announced =
        is_after("by rule use using via apply applying") && !claims::is_denied(tokens);
    let is_variable = token.text.len() == 1 && token.text.starts_with(char::is_lowercase);
    let is_first =
        !tokens[..index].iter().any(|token| token.is_alphanumeric() || token.sense == Sense::Arrow);
    let is_about_either = margin.is_own_line && !tokens.last()?.is(":");
    let in_sentence = if is_about_either { Standing::Between } else { Standing::Sure };
    match token.sense {
        Sense::Number if !script.vocabulary.has_numbered_rules || is_after("# step state") => None,
        Sense::Number if is_label && is_first && (margin.is_before || margin.is_own_line) => {
            Some(Standing::Ordinal)
        }
        Sense::Number if is_label => Some(Standing::Sure),
        Sense::Number if is_after("rule") && is_announced => Some(in_sentence),
        Sense::Rule
            if is_label && !(is_variable && after.is_some_and(|next| next.is_alphanumeric())) =>
        {
            Some(Standing::Sure)
        }
        Sense::Rule if !is_variable && (is_announced || is_apart) => Some(in_sentence),
        Sense::Name if is_label => Some(Standing::Sure),
        Sense::Word if is_label && margin.is_before => Some(Standing::Stray),
        _ => None,
    }
}
