//! What a piece of work defines: `(define …)`, and names for parts, as in `where ρ1 = …`.

use super::words::Vocabulary;
use iswim_syntax::{Span, parse_integer};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The words that start a clause of abbreviations, and those that continue one.
const OPENERS: [&str; 3] = ["where ", "Where ", "with "];
const JOINERS: [&str; 2] = [",", "and "];
const EQUALS: [&str; 4] = ["=", ":=", "≡", "≜"];
/// A bracket that is still open after this many lines was left so by mistake.
const MOST_LINES: usize = 2000;

pub struct Abbreviation {
    pub value: Span,
    /// It is in force for the states that end after this.
    pub from: usize,
    /// All of it, with the word that leads to it.
    whole: Range<usize>,
    /// Whether `where` leads to it. Any other may be a caption and a state, as `S0 = ⟨…⟩` is.
    is_clause: bool,
}

#[derive(Default)]
pub struct Abbreviations {
    pub all: Vec<Abbreviation>,
    by_name: FxHashMap<String, Vec<usize>>,
}

impl Abbreviations {
    pub fn of(text: &str, vocabulary: &Vocabulary) -> Abbreviations {
        let mut found = Abbreviations::default();
        // A clause belongs to the line above, or to its own if that has anything else.
        let (mut at, mut owner, mut is_clause) = (0, 0, false);
        while at < text.len() {
            let line = &text[at..logical_line(text, at)];
            let heads = heads(line, vocabulary);
            if !heads.first().is_some_and(|head| line[..head.start].trim().is_empty()) {
                (owner, is_clause) = (at, false);
            }
            for (index, head) in heads.iter().enumerate() {
                let end = heads.get(index + 1).map_or(line.len(), |next| next.start);
                let value = line[head.value..end].trim_end_matches(|c| " \t.,`|".contains(c));
                is_clause |= head.is_clause;
                // `x = 5` is a remark on a variable, and `let x = 1 in x` is a term.
                if is_clause || (parse_integer(value).is_none() && !value.contains(" in ")) {
                    found.by_name.entry(head.name.into()).or_default().push(found.all.len());
                    let value = Span::new(at + head.value..at + head.value + value.len());
                    let whole = at + head.start..at + end;
                    found.all.push(Abbreviation { value, from: owner, whole, is_clause });
                }
            }
            at += line.len() + 1;
        }
        found
    }

    /// The places in `all` of a name's definitions, in order.
    pub fn of_name(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether one is in the line that has this range.
    pub fn is_within(&self, line: &Range<usize>) -> bool {
        let next = self.all.partition_point(|known| known.whole.start < line.start);
        self.all.get(next).is_some_and(|known| known.whole.start < line.end)
    }

    pub fn clauses(&self) -> impl Iterator<Item = Range<usize>> {
        self.all.iter().filter(|known| known.is_clause).map(|known| known.whole.clone())
    }
}

/// `where ρ1 =`, as places in its line.
struct Head<'a> {
    start: usize,
    name: &'a str,
    value: usize,
    is_clause: bool,
}

fn heads<'a>(line: &'a str, vocabulary: &Vocabulary) -> Vec<Head<'a>> {
    let mut found: Vec<Head> = Vec::new();
    for (start, _) in depths(line).filter(|&(_, depth)| depth == 0) {
        let after = |words: &[&str]| words.iter().find_map(|word| line[start..].strip_prefix(word));
        let is_word_start = !line[..start].ends_with(char::is_alphanumeric);
        let is_keyword = vocabulary.is_own
            && !line[..start].trim().is_empty()
            && vocabulary.knows(line[start..].split(' ').next().unwrap_or(""));
        let opened = after(&OPENERS).filter(|_| is_word_start && !is_keyword);
        let before = line[..start].trim();
        let follows_state = !vocabulary.is_bare && before.ends_with(['⟩', '>']);
        let may_join = !found.is_empty() || before.is_empty() || follows_state;
        let joined = after(&JOINERS).filter(|_| may_join);
        let leading = line.trim_start().trim_start_matches("let ").trim_start_matches("Let ");
        let Some(rest) = opened.or(joined).or(Some(leading).filter(|_| start == 0)) else {
            continue;
        };
        let rest = rest.trim_start();
        let after_name = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
        let name = &rest[..rest.len() - after_name.len()];
        let value = EQUALS.iter().find_map(|sign| after_name.trim_start().strip_prefix(sign));
        // In a language of one's own, `x := 1` may be a program.
        let is_variable = vocabulary.is_own
            && opened.is_none()
            && name.bytes().all(|byte| byte.is_ascii_lowercase());
        let is_name = name.starts_with(|c: char| c.is_alphabetic() && c != 'λ') && !is_variable;
        if let Some(value) = value.filter(|value| !value.starts_with(['>', '=']))
            && is_name
            && (opened.is_some() || !vocabulary.knows(name) || value.contains(['λ', '\\']))
            && found.last().is_none_or(|last| last.value <= start)
        {
            let value = line.len() - value.trim_start().len();
            found.push(Head { start, name, value, is_clause: opened.is_some() });
        }
    }
    found
}

/// The places of the `(define …)` forms that start lines, and a text that has only those.
pub fn defines(text: &str) -> (Vec<Range<usize>>, String) {
    let (mut places, mut forms, mut at) = (Vec::new(), String::new(), 0);
    while at < text.len() {
        let rest = text[at..].trim_start_matches([' ', '\t']);
        let is_define = rest
            .strip_prefix(['(', '['])
            .and_then(|inside| inside.trim_start().strip_prefix("define"))
            .is_some_and(|after| {
                after.starts_with(|c: char| c.is_whitespace() || "([".contains(c))
            });
        if is_define {
            let length = depths(rest).skip(1).find(|&(_, depth)| depth == 0);
            let end = text.len() - rest.len() + length.map_or(rest.len(), |(length, _)| length);
            forms += &text[at..end];
            places.push(at..end);
            at = end;
        } else {
            forms.push('\n');
            at += text[at..].find('\n').unwrap_or(text.len()) + 1;
        }
    }
    (places, forms)
}

/// Where the line at `at` ends, with the lines that its open brackets take in.
pub fn logical_line(text: &str, at: usize) -> usize {
    let rest = &text[at..];
    let breaks = depths(rest).filter(|&(at, _)| at == rest.len() || rest[at..].starts_with('\n'));
    let closed = breaks.take(MOST_LINES).find(|&(_, depth)| depth == 0);
    at + closed.map_or(rest.find('\n').unwrap_or(rest.len()), |(length, _)| length)
}

/// Each place in a text, its end too, with the number of brackets that are open there.
fn depths(text: &str) -> impl Iterator<Item = (usize, usize)> {
    text.char_indices().chain([(text.len(), ' ')]).scan(0_usize, |depth, (at, c)| {
        let before = *depth;
        *depth += usize::from("([{⟨".contains(c));
        *depth = depth.saturating_sub(")]}⟩".contains(c).into());
        Some((at, before))
    })
}
