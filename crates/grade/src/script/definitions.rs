//! What a piece of work defines: `(define …)`, and names for parts, as in `where ρ1 = …`.

use super::{Sense, Token, Vocabulary, blanked, line_end, logical_line, term_words};
use iswim_syntax::{Program, Span, parse_integer};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;

const EQUALS: [&str; 4] = ["=", ":=", "≡", "≜"];
/// The `in` of a `let` is looked for among so many words.
const LONGEST_LET: usize = 1000;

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

/// `where ρ1 =`, with the places where it and its value start.
struct Head<'a> {
    start: usize,
    name: &'a str,
    value: usize,
    is_clause: bool,
}

impl Definitions {
    /// The vocabulary learns the words of their terms.
    pub fn of(text: &str, set: &[&Program], vocabulary: &mut Vocabulary) -> Definitions {
        let given = Vec::from_iter(set.iter().flat_map(|program| program.definitions())).join("\n");
        let (places, own) = defines(text);
        vocabulary.known.extend(term_words(&given).chain(term_words(&own)).map(String::from));
        let text = &blanked(text, places.clone());
        let mut found = Definitions { given, own, places, ..Definitions::default() };
        // A clause belongs to the line above, or to its own if that has anything else.
        let (mut at, mut from, mut is_clause) = (0, 0, false);
        while at < text.len() {
            let end = logical_line(text, at);
            let has_sign = EQUALS.iter().any(|sign| text[at..end].contains(sign));
            let mut line = if has_sign { vocabulary.tokens(text, at..end) } else { Vec::new() };
            line.retain(|token| token.depth == 0);
            let heads = (0..line.len()).filter_map(|index| head(text, &line, index, vocabulary));
            let heads = Vec::from_iter(heads);
            if heads.first().is_none_or(|head| head.start > line[0].at) {
                (from, is_clause) = (at, false);
            }
            for (index, head) in heads.iter().enumerate() {
                let end = heads.get(index + 1).map_or(end, |next| next.start).max(head.value);
                let value = vocabulary.without_label(&text[before_remark(&line, head.value..end)]);
                is_clause |= head.is_clause;
                // `x = 5` is a remark on a variable.
                let is_remark = !is_clause && parse_integer(value).is_some();
                let is_term = line[0].is("let") && has_body(&text[head.value..], value);
                if !is_remark && !is_term {
                    let value = Span::new(head.value..head.value + value.len());
                    let is_caption = !is_clause && head.start == line[0].at;
                    found.add(head, Abbreviation { value, from }, is_caption);
                }
            }
            at = end + 1;
        }
        found.places.sort_by_key(|place| place.start);
        found
    }

    fn add(&mut self, head: &Head, abbreviation: Abbreviation, is_caption: bool) {
        self.abbreviations.entry(head.name.into()).or_default().push(abbreviation);
        if is_caption {
            self.captions.insert(head.start);
        } else {
            self.places.push(head.start..abbreviation.value.range().end);
        }
    }

    /// Whether one of those that may be captions starts in a range.
    pub fn is_within(&self, range: Range<usize>) -> bool {
        self.captions.range(range).next().is_some()
    }
}

/// The head whose name is the token at a place in a line, if there is one.
fn head<'a>(
    text: &str,
    line: &[Token<'a>],
    index: usize,
    vocabulary: &Vocabulary,
) -> Option<Head<'a>> {
    let (name, lead) = (line[index], line[index.saturating_sub(1)]);
    let after = text[name.end()..].trim_start_matches([' ', '\t']);
    let value = EQUALS.iter().find_map(|sign| after.strip_prefix(sign))?;
    if value.starts_with(['>', '='])
        || !name.text.starts_with(|c: char| c.is_alphabetic() && c != 'λ')
    {
        return None;
    }
    let is_clause = lead.is("where with") && (index == 1 || lead.sense != Sense::Formal);
    // A word that has a meaning keeps it, and in a language of one's own `x := 1` may be a program.
    let is_function = || value.trim_start_matches([' ', '(']).starts_with(['λ', '\\']);
    let is_variable = vocabulary.is_own && name.text.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_free = !is_variable && (!vocabulary.knows(name.text) || is_function());
    let before = text[..name.at].trim_end_matches([' ', '\t']);
    let follows_state =
        !vocabulary.is_bare && before.ends_with(['⟩', '>']) && lead.sense != Sense::Arrow;
    let start = match index {
        _ if is_clause || (is_free && lead.is(", and")) => lead.at,
        1 if lead.is("let write define") => lead.at,
        _ if is_free && (index == 0 || (follows_state && before.len() > line[0].end())) => name.at,
        _ => return None,
    };
    let value = text.len() - value.trim_start_matches([' ', '\t']).len();
    Some(Head { start, name: name.text, value, is_clause })
}

/// A value ends at a comment, and at the `be` of "let ρ = ∅ be the empty environment".
fn before_remark(line: &[Token], value: Range<usize>) -> Range<usize> {
    let first = line.partition_point(|token| token.at < value.start);
    let mut within = line[first..].iter().take_while(|token| token.at < value.end);
    let remark = within.find(|token| token.sense == Sense::Comment || token.is("be ⏎"));
    value.start..remark.map_or(value.end, |remark| remark.at)
}

/// Whether a `let` with this value, which `rest` starts with, is a term. Its body may be on a line further in.
fn has_body(rest: &str, value: &str) -> bool {
    let hangs = rest[line_end(rest, 0)..].starts_with("\n ");
    let text = if hangs { rest.split("\n\n").next().unwrap_or(rest) } else { value };
    let mut open = 1;
    text.split_whitespace().take(LONGEST_LET).any(|word| {
        open += i32::from(word == "let") - i32::from(word == "in");
        open == 0
    })
}

/// The places of the `(define …)` forms that start lines, and a text that has only those.
pub fn defines(text: &str) -> (Vec<Range<usize>>, String) {
    let (mut places, mut forms, mut at) = (Vec::new(), String::new(), 0);
    while at < text.len() {
        let inside = text[at..].trim_start_matches([' ', '\t']).strip_prefix(['(', '[']);
        if inside.is_some_and(|inside| term_words(inside).next() == Some("define")) {
            let mut depth = 0;
            let closer = text[at..].find(|c| {
                depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
                depth == 0 && ")]".contains(c)
            });
            let end = closer.map_or(text.len(), |length| at + length + 1);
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
