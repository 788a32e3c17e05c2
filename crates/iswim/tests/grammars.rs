//! Languages of one's own: whatever is printed reads back, and no text or grammar makes the reader hang.

use iswim::{Diagnostic, Source, Store, Style};
use iswim_notation::{Fingerprints, Printer};
use iswim_rewrite::{Chance, Engine, Rules};
use std::sync::Arc;

/// Forms of every kind: infix, prefix, postfix, mixfix, juxtaposed, bracketed, with lists, and dangling.
const FORMS: [&str; 22] = [
    "t + t",
    "t - t",
    "t * t",
    "t t",
    "- t",
    "t !",
    "not t",
    "λx. t",
    "let x = t in t",
    "if t then t",
    "if t then t else t",
    "t ? t : t",
    "t ; t",
    "(t, t)",
    "[t, ...]",
    "t [t]",
    "x(t, ...)",
    "{x = t, ...}",
    "t . x",
    "t : τ",
    "⟨t, τ⟩",
    "begin t ... end",
];

fn file(declarations: &str) -> Result<Arc<Rules>, Diagnostic> {
    let text = format!(
        "own: a test\nlanguage t\nx ::= variable\nn ::= integer\n{declarations}\nload(t) = t\nanswer(t) = t\n"
    );
    Ok(Rules::read(&Source::new("own.rules", &text))?.into())
}

fn assert_reads_back(rules: &Arc<Rules>, seed: u64, trees: usize) {
    let (mut engine, mut chance) = (Engine::new(rules.clone()), Chance::new(rules, seed));
    for sort in
        rules.grammar.sorts.iter().filter(|sort| !sort.alternatives.is_empty()).cycle().take(trees)
    {
        engine.clear(&Store::new());
        chance.renew(8);
        let size = 1 + chance.below(16) as u32;
        let tree = chance.tree(engine.heap_mut(), sort.shape, size);
        let text = Printer::whole(engine.heap(), tree, Style::CORE);
        let (source, wanted) = (
            engine.retyped(&Source::new("printed", &text)),
            rules.grammar.syntax.sort_of(&sort.names[0]).unwrap(),
        );
        let read = engine.read_as(
            &source,
            0..source.text().len(),
            wanted,
            &|_| false,
            &mut |_, _| unreachable!(),
        );
        let (again, _) = read.unwrap_or_else(|error| panic!("{error}\n{}", rules.source.text()));
        assert!(
            Fingerprints::default().equal(engine.heap(), tree, again),
            "{text}\n{}",
            rules.source.text()
        );
    }
}

#[test]
fn the_trees_of_the_shipped_languages_read_back() {
    for rules in Rules::shipped_names()
        .filter_map(Rules::shipped)
        .filter(|rules| !rules.grammar.syntax.is_bracketed)
    {
        assert_reads_back(rules, 20, 1000);
    }
}

#[test]
fn the_trees_of_random_grammars_read_back() {
    let mut chance = Chance::new(Rules::shipped("sr").unwrap(), 20);
    for seed in 0..150 {
        let mut forms = Vec::from_iter(FORMS.into_iter().filter(|_| chance.one_in(4)));
        // Were two of these together, `f (a)` would be two trees, and no parentheses could tell them apart.
        let rivals = [&["t t"][..], &["x(t, ...)", "t [t]"], &["begin t ... end"]];
        let chosen = rivals[seed as usize % rivals.len()];
        forms.retain(|form| chosen.contains(form) || !rivals.concat().contains(form));
        let mut lines = String::new();
        for form in &forms {
            let associativity = ["left", "right", "nonassoc", "", ""][chance.below(5)];
            let kind = if form.starts_with('t') { associativity } else { "prefix" };
            if !associativity.is_empty() && (form.starts_with('t') || form.ends_with(" t")) {
                lines.insert_str(
                    if chance.one_in(2) { 0 } else { lines.len() },
                    &format!("  {kind}  {form}\n"),
                );
            }
        }
        let alternatives = String::from_iter(forms.iter().map(|form| format!(" | {form}")));
        let declarations = format!(
            "τ ::= int | τ → τ | τ list\nt ::= x | n{alternatives}\nprecedence\n  right  τ → τ\n{lines}"
        );
        assert_reads_back(
            &file(&declarations).unwrap_or_else(|error| panic!("{error}")),
            seed,
            120,
        );
    }
}

#[test]
fn a_long_sum_a_long_sequence_and_a_deep_nest_are_within_the_limit_on_work() {
    const COUNT: usize = 100_000;
    let rules =
        file("t ::= n | t + t | t ; t | [t]\nprecedence\n  left  t + t\n  right  t ; t").unwrap();
    for (before, after) in [("1 + ", ""), ("1 ; ", ""), ("(", ")"), ("[1 + ", "]")] {
        let text = format!("{}1{}", before.repeat(COUNT), after.repeat(COUNT));
        assert!(rules.parse(&Source::new("long", &text)).is_ok(), "{before}");
    }
}

#[test]
fn a_text_that_is_too_ambiguous_is_refused() {
    let error = file("t ::= n | t + t")
        .unwrap()
        .parse(&Source::new("sum", &format!("{}1", "1 + ".repeat(5000))))
        .err()
        .unwrap();
    assert!(error.to_string().contains("precedence"), "{error}");
}

#[test]
fn a_cycle_or_an_empty_sort_is_refused_or_harmless() {
    for (declarations, has_one) in [
        ("t ::= u | n\nu ::= t", true),
        ("t ::= t | n", true),
        ("t ::= u\nu ::= t", false),
        ("t ::= s t", false),
        ("t ::= n | u ...\nu ::= t ...", true),
    ] {
        let read = file(declarations).and_then(|rules| rules.parse(&Source::new("program", "1")));
        assert!(has_one || read.is_err(), "{declarations}");
    }
}
