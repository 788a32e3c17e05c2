//! What is written around the states. Rules' names and claims about the result are checked wherever
//! they stand, and the other words are listed as ignored.

mod claims;

pub use claims::Claim;

use crate::alignment::{Entry, Link};
use crate::script::{Script, Sense, Token, line_end};
use iswim_syntax::Span;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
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
#[derive(Clone, Copy)]
pub struct Name {
    pub span: Span,
    pub standing: Standing,
    /// The entry that it stands with. After the last, it is the number of entries.
    pub entry: usize,
}

#[derive(Default)]
pub struct Notes {
    pub names: Vec<Name>,
    pub claims: Vec<(Claim, Span)>,
    pub ignored: Vec<Span>,
}

/// Where some words are.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Before,
    After,
    Comment,
    OwnLine,
}

struct Reader<'a> {
    script: &'a Script,
    /// The program that was set, without its spaces.
    program: Option<String>,
    has_numbered_rules: bool,
    is_after_end: bool,
    notes: Notes,
}

impl Notes {
    pub fn of(
        script: &Script,
        entries: &[Entry],
        range: Range<usize>,
        program: Option<&str>,
    ) -> Notes {
        let mut reader = Reader {
            script,
            program: program.map(|text| text.split_whitespace().collect()),
            has_numbered_rules: script.vocabulary.has_numbered_rules(),
            is_after_end: false,
            notes: Notes::default(),
        };
        let (mut at, mut previous) = (range.start, None);
        for (index, entry) in entries.iter().enumerate() {
            let span = entry.reading.span.range();
            let own = previous.filter(|_| matches!(entry.link, Link::Restates)).unwrap_or(index);
            reader.gap(at.min(span.start)..span.start, previous, own);
            (at, previous) = (span.end, Some(own));
        }
        reader.is_after_end = true;
        reader.gap(at.min(range.end)..range.end, previous, entries.len());
        reader.notes
    }
}

impl Reader<'_> {
    /// The text between two entries. What follows an arrow belongs to the next.
    fn gap(&mut self, gap: Range<usize>, previous: Option<usize>, next: usize) {
        let mut at = gap.start;
        while at <= gap.end {
            let end = line_end(&self.script.page, at).min(gap.end);
            let mut tokens = self.script.tokens(at..end);
            let comment = tokens.pop_if(|last| last.sense == Sense::Comment);
            let is_head = end == gap.end && !self.is_after_end;
            let mut owner = Some(next).filter(|_| previous.is_some() || is_head);
            if self.script.abbreviations.is_within(&(at..end)) {
                tokens.clear();
            } else if at == gap.start && previous.is_some() {
                let arrow = tokens.iter().position(|token| token.sense == Sense::Arrow);
                let (own, later) = tokens.split_at(arrow.unwrap_or(tokens.len()));
                self.margin(own, Place::After, previous);
                self.margin(later, Place::After, owner);
                owner = previous;
            } else {
                self.margin(&tokens, if is_head { Place::Before } else { Place::OwnLine }, owner);
            }
            if let Some(comment) = comment {
                let words = comment.text.trim_start_matches([';', '/', '-', '#', '%']);
                let words = self.script.tokens(comment.end() - words.len()..comment.end());
                let is_beside = at == gap.start || !tokens.is_empty();
                self.margin(&words, if is_beside { Place::Comment } else { Place::OwnLine }, owner);
            }
            at = end + 1;
        }
    }

    fn margin(&mut self, tokens: &[Token], place: Place, owner: Option<usize>) {
        let claims = claims::find(tokens, self.program.as_deref(), self.is_after_end);
        let labels = self.labels(tokens, place).filter(|_| claims.is_empty());
        let is_understood = labels.is_some() || !claims.is_empty();
        self.notes.claims.extend(claims);
        let names = labels.unwrap_or_else(|| mentions(tokens, place));
        let is_stray = names.iter().any(|&(_, standing)| standing == Standing::Stray);
        if let Some(entry) = owner {
            let name = |(token, standing): (Token, _)| Name { span: token.span(), standing, entry };
            self.notes.names.extend(names.into_iter().map(name));
        }
        if let [first, .., last] | [first @ last] = tokens
            && (!is_understood || is_stray)
        {
            self.notes.ignored.push(first.span().to(last.span()));
        }
    }

    /// The names in a margin, if it has nothing else but numbers, arrows and fillers.
    fn labels<'t>(&self, tokens: &[Token<'t>], place: Place) -> Option<Vec<(Token<'t>, Standing)>> {
        let mut labels = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], tokens.get(index + 1));
            let is_before = |words| after.is_some_and(|next| next.is(words));
            let is_after = |words| before.last().is_some_and(|last| last.is(words));
            let is_item = is_before(")") && !is_after("(");
            let is_beside = matches!(place, Place::Before | Place::After);
            match token.sense {
                Sense::Number if is_after("# step state") || is_before(".") => {}
                Sense::Number if is_item => {}
                Sense::Name
                    if is_item
                        && token.text.len() == 1
                        && token.text.starts_with(char::is_lowercase) => {}
                Sense::Number if !self.has_numbered_rules || place == Place::Comment => {}
                Sense::Number => {
                    let leads = before
                        .iter()
                        .all(|sign| matches!(sign.sense, Sense::Punctuation | Sense::Open));
                    labels.push((token, if leads { Standing::Ordinal } else { Standing::Sure }));
                }
                Sense::Rule if is_before("=") || (token.text == "a" && is_before("value")) => {
                    return None;
                }
                Sense::Rule => labels.push((token, Standing::Sure)),
                Sense::Name if is_beside && !is_before("=") => labels.push((token, Standing::Sure)),
                Sense::Word if place == Place::Before => labels.push((token, Standing::Stray)),
                Sense::Formal if token.is("- * >") => {}
                Sense::Name | Sense::Word | Sense::Formal => return None,
                _ => {}
            }
        }
        let words = || labels.iter().filter(|(token, _)| token.sense != Sense::Number);
        let is_label = words().count() == 1 || words().all(|(token, _)| token.sense == Sense::Rule);
        is_label.then_some(labels)
    }
}

/// The rules that a sentence names: after `by` or `rule`, or at its start before a colon or a bracket.
fn mentions<'t>(tokens: &[Token<'t>], place: Place) -> Vec<(Token<'t>, Standing)> {
    let standing = if place == Place::OwnLine { Standing::Between } else { Standing::Sure };
    let first = tokens.iter().position(|token| token.text.starts_with(char::is_alphanumeric));
    let is_named = |&(index, token): &(usize, &Token)| {
        let is_announced = index > 0 && tokens[index - 1].is("by rule using via");
        let is_set_off = tokens.get(index + 1).is_some_and(|next| next.is(": ( [ ] ) , - |"));
        let is_variable = token.text.len() == 1 && token.text.starts_with(char::is_lowercase);
        token.sense == Sense::Rule
            && !is_variable
            && (is_announced || (Some(index) == first && is_set_off))
    };
    let asserted = tokens.iter().enumerate().filter(|_| !claims::is_denied(tokens));
    asserted.filter(is_named).map(|(_, &token)| (token, standing)).collect()
}
