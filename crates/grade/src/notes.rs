//! What is written around the states. Rules' names and claims about the result are checked wherever
//! they stand, and the other words are listed as ignored.

mod claims;
mod labels;
mod margin;

pub use claims::Claim;
pub use labels::Label;

use crate::alignment::{Entry, Link};
use crate::script::{Script, Sense, Token, count_of, line_end};
use iswim_syntax::Span;
use margin::{Margin, Place, Standing};
use std::ops::Range;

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

impl Notes {
    /// `program` is the text of the one that was set.
    pub fn of(script: &Script, entries: &[Entry], range: Range<usize>, program: &str) -> Notes {
        let (mut notes, mut at, mut previous) = (Notes::default(), range.start, None);
        let program = String::from_iter(program.split_whitespace());
        for index in 0..=entries.len() {
            let entry = entries.get(index);
            let span = entry.map_or(range.end..range.end, |entry| entry.reading.span.range());
            let restates = entry.is_some_and(|entry| matches!(entry.link, Link::Restates));
            let next = previous.filter(|_| restates).unwrap_or(index);
            // Only the first line of the gap before this entry is beside the one before.
            let mut beside = previous;
            while at <= span.start {
                let end = line_end(&script.page, at).min(span.start);
                let is_before = end == span.start && entry.is_some();
                for (margin, is_of_next) in margins(script, at..end, beside.is_some(), is_before) {
                    let entry = beside.filter(|_| !is_of_next).unwrap_or(next);
                    let claims = claims::find(&margin.tokens, &program, index == entries.len());
                    notes.add(script, &margin, entry, claims);
                }
                (at, beside) = (end + 1, None);
            }
            (at, previous) = (span.end, Some(next));
        }
        notes
    }

    fn add(&mut self, script: &Script, margin: &Margin, entry: usize, claims: Vec<(Claim, Span)>) {
        let is_label = claims.is_empty() && margin.is_label();
        let is_heading = entry == 0 && margin.place == Place::OwnLine;
        for (index, token) in margin.tokens.iter().enumerate().filter(|_| !is_heading) {
            let standing = margin.standing(&script.vocabulary, index, is_label);
            self.names.extend(standing.map(|standing| Name {
                span: token.span(),
                standing,
                entry,
            }));
        }
        if let [first, .., last] | [first @ last] = margin.tokens[..]
            && claims.is_empty()
            && (!is_label || count_of(&[Sense::Word], &margin.tokens) > 0)
        {
            self.ignored.push(first.span().to(last.span()));
        }
        self.claims.extend(claims);
    }
}

/// The margins in a line that has no state, each with whether it is about the next one. What `is_beside` a
/// state is about that, up to an arrow.
fn margins(
    script: &Script,
    line: Range<usize>,
    is_beside: bool,
    is_before: bool,
) -> [(Margin<'_>, bool); 3] {
    let mut tokens = script.tokens(line.clone());
    let comment =
        tokens.pop_if(|last| last.sense == Sense::Comment).map_or(Vec::new(), |comment| {
            let words = comment.text.trim_start_matches([';', '/', '-', '#', '%']);
            script.tokens(comment.end() - words.len()..comment.end())
        });
    if script.definitions.is_within(line) {
        tokens.clear();
    }
    let is_arrow = |token: &Token| token.sense == Sense::Arrow && token.depth == 0;
    let later = tokens
        .split_off(tokens.iter().position(is_arrow).filter(|_| is_beside).unwrap_or(tokens.len()));
    let place = match (is_beside, is_before) {
        (true, _) => Place::After,
        (false, true) => Place::Before,
        (false, false) => Place::OwnLine,
    };
    [(tokens, false), (later, true), (comment, false)]
        .map(|(tokens, is_of_next)| (Margin { tokens, place }, is_of_next))
}
