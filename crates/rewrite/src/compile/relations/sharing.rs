//! Which premises two rules have in common, as `E-IfTrue` and `E-IfFalse` have `ρ ⊢ e1 ⇓ …`.
//!
//! Each metavariable is given the name of the place where it first occurs. Then two premises are
//! about the same trees just when their first parts are the same text.

use crate::clause::{Clause, Relation};
use crate::grammar::Grammar;
use iswim_notation::Pattern;
use rustc_hash::FxHashMap;

/// A text is cut at this length. That may only make a premise be looked for in vain.
const LONGEST_NAME: usize = 400;

/// For each premise of each rule: how many of its parts are given, if it is shared.
pub fn shared_premises(grammar: &Grammar, rules: &[Clause]) -> Vec<Vec<Option<usize>>> {
    let questions = Vec::from_iter(rules.iter().map(|rule| questions(grammar, rule)));
    let shared = |(index, own): (usize, &Vec<Option<(usize, String)>>)| {
        let others = || {
            questions
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .flat_map(|(_, all)| all)
        };
        let is_shared = |question: &&Option<_>| others().any(|other| other == *question);
        own.iter().map(|question| Some(Some(question).filter(is_shared)?.as_ref()?.0)).collect()
    };
    questions.iter().enumerate().map(shared).collect()
}

/// For each premise that is a judgment: how many of its parts are known before it, and their text.
fn questions(grammar: &Grammar, rule: &Clause) -> Vec<Option<(usize, String)>> {
    let mut names = FxHashMap::default();
    name_by_place(grammar, &rule.left, "", &mut names);
    let mut found = Vec::new();
    for premise in &rule.conditions {
        let parts = premise.left.parts();
        let is_given = |(index, part): &(usize, &&Pattern)| {
            let mut metavariables =
                part.words().into_iter().filter(|word| grammar.sort_of(word).is_some()).peekable();
            let is_brackets = part
                .all()
                .iter()
                .all(|inner| inner.elements().iter().all(|element| !element.repeats));
            (*index <= 1 || metavariables.peek().is_some() && index + 1 < parts.len())
                && metavariables.all(|word| names.contains_key(word.word().unwrap_or_default()))
                && is_brackets
        };
        let given = parts.iter().enumerate().take_while(is_given).count();
        let words = parts[..given].iter().flat_map(|part| part.words()).filter_map(Pattern::word);
        let mut text =
            Vec::from_iter(words.map(|word| names.get(word).map_or(word, String::as_str)))
                .join(" ");
        text.truncate(text.floor_char_boundary(LONGEST_NAME));
        name_by_place(grammar, &premise.left, &text, &mut names);
        found.push(
            (premise.relation == Relation::Holds && !premise.repeats && given > 1)
                .then(|| (given - 1, text)),
        );
    }
    found
}

fn name_by_place<'a>(
    grammar: &Grammar,
    pattern: &'a Pattern,
    place: &str,
    names: &mut FxHashMap<&'a str, String>,
) {
    if let Some(word) = pattern.word().filter(|_| grammar.sort_of(pattern).is_some()) {
        names.entry(word).or_insert_with(|| place.into());
    }
    // In the bracketed notation, a form is known by its length and its keywords.
    let keywords = pattern
        .parts()
        .into_iter()
        .filter(|part| grammar.sort_of(part).is_none())
        .filter_map(Pattern::word);
    let form = match pattern.tag() {
        Some(tag) => tag.into(),
        None => format!("{} {}", pattern.parts().len(), String::from_iter(keywords)),
    };
    for (index, part) in pattern.parts().into_iter().enumerate() {
        name_by_place(grammar, part, &format!("{place}/{form}/{index}"), names);
    }
}
