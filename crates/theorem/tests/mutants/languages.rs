//! Likewise for the languages that state theorems: each slip is refused, or refutes a theorem, or is listed
//! in `unrefuted.txt` with the reason that no instance refutes one.

use crate::{Outcomes, listed};
use iswim_notation::{Node, Pattern};
use iswim_rewrite::{Clause, Mutant, Rules};
use iswim_syntax::Span;

/// A mutant is tried until it is caught, or for some seconds. One that is listed is only
/// glanced at, to see that the list is not out of date.
const TRIES: u64 = 64_000;
const TRIES_IF_LISTED: u64 = 200;
/// Few random loops go round twice and then end.
const TRIES_WITH_LOOPS: u64 = 200_000;

/// Every way to make one slip in an inference rule, or in a `⟼` rule of a language of one's own.
fn edits(rules: &Rules, clause: &Clause) -> Vec<(String, Span, String)> {
    let mut edits = vec![("dropped".into(), clause.span, String::new())];
    edits.extend(
        clause
            .conditions
            .iter()
            .map(|premise| (format!("without {premise}"), premise.span(), String::new())),
    );
    let parts = Vec::from_iter(clause.patterns().flat_map(Pattern::all));
    for part in &parts {
        let others = match &part.node {
            Node::Update(parts) => vec![parts[0].to_string()],
            Node::Plug(parts) => vec![parts[1].to_string()],
            Node::Word(_) => alike(rules, part, &parts),
            _ => Vec::new(),
        };
        edits.extend(
            others.into_iter().map(|other| (format!("{part} → {other}"), part.span, other)),
        );
    }
    edits
}

/// The next of a rule's metavariables that is of the same sort; or the next keyword of the same sort.
fn alike(rules: &Rules, word: &Pattern, parts: &[&Pattern]) -> Vec<String> {
    let sort_of = |pattern: &Pattern| rules.grammar.sort_of(pattern).map(|sort| sort.shape);
    let mut words: Vec<&str> = match sort_of(word) {
        Some(sort) => parts
            .iter()
            .filter(|other| sort_of(other) == Some(sort))
            .filter_map(|other| other.word())
            .collect(),
        None => {
            let has_it = |sort: &&iswim_rewrite::Sort| {
                sort.alternatives.iter().any(|(pattern, _)| pattern.word() == word.word())
            };
            let alternatives = rules
                .grammar
                .sorts
                .iter()
                .find(has_it)
                .into_iter()
                .flat_map(|sort| &sort.alternatives);
            alternatives
                .filter(|(pattern, _)| sort_of(pattern).is_none())
                .filter_map(|(pattern, _)| pattern.word())
                .collect()
        }
    };
    words.sort_unstable();
    words.dedup();
    let place =
        words.iter().position(|other| Some(*other) == word.word()).filter(|_| words.len() > 1);
    Vec::from_iter(place.map(|place| words[(place + 1) % words.len()].into()))
}

fn mutate(language: &str, most: u64) {
    let rules = Rules::shipped(language).unwrap();
    let steps = rules
        .rules
        .iter()
        .map(|rule| &rule.clause)
        .filter(|_| rules.running == iswim_rewrite::Running::Rules);
    let own = rules
        .inferences
        .iter()
        .chain(steps)
        .filter(|clause| clause.source.name() == rules.source.name());
    let listed = listed(include_str!("unrefuted.txt"), language);
    let tries = |name: &str| if listed.contains(&name) { TRIES_IF_LISTED } else { most };
    let mutants = Mutant::all(own.map(|clause| (clause, edits(rules, clause))));
    Outcomes::of(mutants, tries).assert_survivors(language, &listed);
}

#[test]
fn stlc() {
    mutate("stlc", TRIES);
}

#[test]
fn products() {
    mutate("products", TRIES);
}

#[test]
fn while_language() {
    mutate("while", TRIES_WITH_LOOPS);
}

#[test]
fn system_f() {
    mutate("system-f", TRIES);
}
