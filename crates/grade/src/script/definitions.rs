//! What a piece of work defines: `(define …)`, and names for parts, as in `where ρ1 = …`.

use super::words::{Sense, Token, Vocabulary, term_words};
use super::{blanked, line_end, logical_line};
use iswim_syntax::{Program, Span, parse_integer};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;

const EQUALS: [&str; 4] = ["=", ":=", "≡", "≜"];

#[derive(Clone, Copy)]
pub struct Abbreviation {
    pub value: Span,
    /// It is in force for the states that end after this.
    pub from: usize,
}

#[derive(Default)]
pub struct Definitions {
    /// The `(define …)` forms of the programs that were set; and its own, on the lines where they were.
    pub given: String,
    pub own: String,
    /// The abbreviations of each name, in order.
    pub abbreviations: FxHashMap<String, Vec<Abbreviation>>,
    /// The places of those that can be nothing else, in order.
    pub places: Vec<Range<usize>>,
    /// Where each other starts. It may be a caption and a state, as `S0 = ⟨…⟩` is.
    captions: BTreeSet<usize>,
}

impl Definitions {
    /// The vocabulary learns the words of their terms.
    pub fn of(text: &str, set: &[&Program], vocabulary: &mut Vocabulary) -> Definitions {
        let given = Vec::from_iter(set.iter().flat_map(|program| program.definitions())).join("\n");
        let (places, own) = defines(text);
        vocabulary.known.extend(term_words(&given).chain(term_words(&own)).map(String::from));
        let text = blanked(text, places.clone());
        let mut found = Definitions { given, own, places, ..Definitions::default() };
        // A clause belongs to the line above, or to its own if that has anything else.
        let (mut at, mut owner, mut is_clause) = (0, 0, false);
        while at < text.len() {
            let end = logical_line(&text, at);
            let mut tokens = vocabulary.tokens(&text, at..end);
            tokens.retain(|token| token.depth == 0);
            let heads = Vec::from_iter(
                (0..tokens.len()).filter_map(|at| head(&text, &tokens, at, vocabulary)),
            );
            if heads.first().is_none_or(|head| head.start > tokens[0].at) {
                (owner, is_clause) = (at, false);
            }
            for (index, head) in heads.iter().enumerate() {
                let end = heads.get(index + 1).map_or(end, |next| next.start).max(head.value);
                let is_remark = |token: &&Token| token.sense == Sense::Comment || token.is("be ⏎");
                let remark = tokens
                    .iter()
                    .filter(is_remark)
                    .find(|token| (head.value..end).contains(&token.at));
                let value = &text[head.value..remark.map_or(end, |remark| remark.at)];
                let value = vocabulary.without_label(value);
                is_clause |= head.is_clause;
                // `x = 5` is a remark on a variable.
                let is_remark = !is_clause && parse_integer(value).is_some();
                if is_remark || (tokens[0].is("let") && is_term(&text[head.value..], value)) {
                    continue;
                }
                let value = Span::new(head.value..head.value + value.len());
                found
                    .abbreviations
                    .entry(head.name.into())
                    .or_default()
                    .push(Abbreviation { value, from: owner });
                if is_clause || head.start > tokens[0].at {
                    found.places.push(head.start..value.range().end);
                } else {
                    found.captions.insert(head.start);
                }
            }
            at = end + 1;
        }
        found.places.sort_by_key(|place| place.start);
        found
    }

    /// Whether one of those that may be captions starts in a range.
    pub fn is_within(&self, range: Range<usize>) -> bool {
        self.captions.range(range).next().is_some()
    }
}

/// Whether a `let` with this value, which `rest` starts with, has a body: on its line or on one further in.
fn is_term(rest: &str, value: &str) -> bool {
    let hangs = rest[line_end(rest, 0)..].starts_with("\n ");
    let text = if hangs { rest.split("\n\n").next().unwrap_or(rest) } else { value };
    let count =
        |keyword| text.split_whitespace().take(1000).filter(|&word| word == keyword).count();
    count("in") > count("let") || (hangs && count("in") > 0)
}

/// `where ρ1 =`
struct Head<'a> {
    start: usize,
    name: &'a str,
    value: usize,
    is_clause: bool,
}

/// The head whose name is the token at a place in a line, if there is one.
fn head<'a>(
    text: &'a str,
    line: &[Token<'a>],
    at: usize,
    vocabulary: &Vocabulary,
) -> Option<Head<'a>> {
    let (name, lead) = (line[at], line[at.saturating_sub(1)]);
    let after = text[name.end()..].trim_start_matches([' ', '\t']);
    let value = EQUALS.iter().find_map(|sign| after.strip_prefix(sign))?;
    let is_clause = lead.is("where with") && (at == 1 || lead.sense != Sense::Formal);
    let is_declared = is_clause || (at == 1 && lead.is("let"));
    // A word that has a meaning keeps it, and in a language of one's own `x := 1` may be a program.
    let is_taken = vocabulary.knows(name.text)
        && !value[..logical_line(value, 0)].contains(['λ', '\\'])
        || vocabulary.is_own && name.text.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_name = name.text.starts_with(|c: char| c.is_alphabetic() && c != 'λ');
    let is_head = is_declared || (!is_taken && (at == 0 || lead.is(", and")));
    let start = text.len() - value.trim_start_matches([' ', '\t']).len();
    let head = Head { start: lead.at, name: name.text, value: start, is_clause };
    (is_name && is_head && !value.starts_with(['>', '='])).then_some(head)
}

/// The places of the `(define …)` forms that start lines, and a text that has only those.
pub fn defines(text: &str) -> (Vec<Range<usize>>, String) {
    let (mut places, mut forms, mut at) = (Vec::new(), String::new(), 0);
    while at < text.len() {
        let inside = text[at..].trim_start_matches([' ', '\t']).strip_prefix(['(', '[']);
        if inside.is_some_and(|inside| term_words(inside).next() == Some("define")) {
            let mut depth = 0;
            let end = text[at..].find(|c| {
                depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
                depth == 0 && ")]".contains(c)
            });
            let end = end.map_or(text.len(), |length| at + length + 1);
            forms += &text[at..end];
            places.push(at..end);
            at = end;
        } else {
            forms.push('\n');
            at = line_end(text, at) + 1;
        }
    }
    (places, forms)
}
