//! Programs that are made up: to practise on, or to start a language with.

use crate::inquiry::Inquiry;
use crate::problem;
use crate::setup::MOST_BYTES;
use iswim::{Limits, Run, Semantics, Source, Style};
use iswim_grade::exercise::Setter;
use iswim_notation::Printer;
use iswim_rewrite::{Chance, Engine};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The lengths of run that make a good exercise, and those that will do.
const LENGTHS: [RangeInclusive<u64>; 2] = [6..=14, 2..=30];
/// For a random tree: how many are tried, the most rules that it may use, and how many different
/// ones are enough.
const DRAFTS: u32 = 1000;
const MOST_RULES: usize = 9;
const VARIETY: usize = 5;
const FUEL: u64 = 50;

/// A program to run, or else one with a derivation of the judgment `about`. It depends only on the seed.
pub fn exercise(machine: Semantics, about: Option<&str>, seed: u64) -> Result<Value, Value> {
    let is_bracketed = machine.as_file().is_none_or(|rules| rules.grammar.syntax.is_bracketed);
    let term = match about {
        Some(about) => {
            most_varied(machine, seed, |term| rules_of_derivation(machine, about, term))?
        }
        None if !is_bracketed => most_varied(machine, seed, |term| rules_of_run(machine, term))?,
        None => {
            let set = |steps| Setter::new(machine, seed, steps, &[], false)?.another();
            let [good, fair] = LENGTHS;
            let exercise = set(good).or_else(|_| set(fair)).map_err(problem::error)?;
            exercise.program.source().text().lines().last().unwrap_or_default().into()
        }
    };
    Ok(json!({ "term": term }))
}

/// The first of `terms` that is in a machine's language, or else one that is made up.
pub fn sample(machine: Semantics, terms: &[String]) -> Result<Value, Value> {
    let Some(rules) = machine.as_file() else { return sample(iswim::machines::SR, terms) };
    match terms.iter().find(|term| rules.parse_term(&Source::new("term", term)).is_ok()) {
        Some(term) => Ok(json!({ "term": term })),
        None => exercise(machine, rules.judgments.first().map(ToString::to_string).as_deref(), 0),
    }
}

/// Of some random programs, one that uses few rules, but different ones.
fn most_varied(
    machine: Semantics,
    seed: u64,
    rules_of: impl Fn(&str) -> Option<Vec<String>>,
) -> Result<String, Value> {
    let rules = machine.file().ok_or_else(|| problem::plain("this machine has no judgments"))?;
    let (mut chance, mut best) = (Chance::new(rules, seed), (0, String::new()));
    for draft in 0..DRAFTS {
        let (mut engine, size) = (Engine::new(rules.clone()), 5 + draft % 8);
        chance.renew(size);
        let tree = chance.tree(engine.heap_mut(), rules.grammar.terms().shape, size);
        let term = Printer::whole(engine.heap(), tree, Style::CORE);
        let used = rules_of(&term).filter(|used| used.len() <= MOST_RULES).unwrap_or_default();
        let variety = BTreeSet::from_iter(used).len();
        if variety >= VARIETY {
            return Ok(term);
        } else if variety > best.0 {
            best = (variety, term);
        }
    }
    if best.0 == 0 {
        Err(problem::plain("no exercise can be found for these rules"))
    } else {
        Ok(best.1)
    }
}

fn limits() -> Limits {
    Limits::default().with_fuel(FUEL).with_memory(MOST_BYTES)
}

fn rules_of_derivation(machine: Semantics, about: &str, term: &str) -> Option<Vec<String>> {
    let findings =
        Inquiry::new(machine, &Source::new("term", term), limits(), about).ok()?.search(None);
    Some(findings.derived.first()?.derivation.rule_names().map(String::from).collect())
}

fn rules_of_run(machine: Semantics, term: &str) -> Option<Vec<String>> {
    let mut run = Run::new(machine, &machine.parse(&Source::new("term", term)).ok()?, limits());
    let mut names = Vec::new();
    while let Some(rule) = run.step().filter(|_| names.len() <= MOST_RULES) {
        names.push(machine.rule(run.rules_of_step().pop().unwrap_or(rule)).name.into());
    }
    run.outcome()?.answer().map(|_| names)
}
