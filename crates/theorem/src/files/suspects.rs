//! Which rule is to blame for a wrong answer, when there is no `unload` to show the first wrong step.
//!
//! It is the one whose firing best tells the terms that fail from those that pass, by Ochiai's
//! coefficient. That is a guess, and is shown as one.

use super::{check, laid_out, shown};
use crate::bounds::Bounds;
use crate::claim::{Fault, Verdict};
use crate::engines::{self, Input};
use crate::terms::language::{Enumeration, Language};
use iswim_rewrite::{Rules, Running, Use};
use iswim_syntax::Program;
use std::sync::Arc;

const RANDOM_TERMS: u64 = 100;
const SMALL_TERMS: (usize, u64) = (4, 300);
const FUEL: u64 = 100;
/// What an inherited rule's score counts for, and the share of the best that gets another named.
const INHERITED: f64 = 0.3;
const CLOSE: f64 = 0.6;

/// Adds to a fault that blames no rule the most suspect of those that `program` fires.
pub fn suspects(
    rules: &Arc<Rules>,
    language: &Language,
    program: &Program,
    mut bounds: Bounds,
    fault: &mut Fault,
) {
    let own = super::finish(rules, Input::Term(program.store(), program.term()), bounds, None);
    let Some(own) = own else { return };
    let wants_a_suspect = fault.rules.is_empty() && fault.parting.is_some();
    if !wants_a_suspect || rules.running != Running::Rules || own.fired.is_empty() {
        return;
    }
    bounds.limits.fuel = bounds.limits.fuel.min(FUEL);
    let tallies = tallies(rules, language, program, bounds);
    let score = |rule: u8| {
        let (fired, failed) = tallies[usize::from(rule)];
        let clause = &rules.rules[usize::from(rule)].clause;
        let is_own = clause.source.name() == rules.source.name();
        failed / fired.max(1.0).sqrt() * if is_own { 1.0 } else { INHERITED }
    };
    let by_score = |a: &(usize, &u8), b: &(usize, &u8)| score(*a.1).total_cmp(&score(*b.1));
    let Some((step, &rule)) = own.fired.iter().enumerate().max_by(by_score) else { return };
    let states = engines::with(rules, |engine| {
        engine.load(program.store(), program.term());
        for _ in 0..step {
            let _ = engine.step();
            engine.tidy();
        }
        let before = engine.state;
        let _ = engine.step();
        [("it goes from", shown(engine, before)), ("to", shown(engine, engine.state))]
    });
    let name = |rule: u8| &rules.rules[usize::from(rule)].clause.name;
    let (fired, failed) = tallies[usize::from(rule)];
    fault.explanation += &format!(
        "\nthe likeliest rule is {}: of {fired} terms that fire it, {failed} fail; at step {}",
        name(rule),
        step + 1
    );
    fault.explanation += &laid_out(&states);
    let others = own.fired.iter().enumerate().filter(|fired| *fired.1 != rule);
    let next = others
        .max_by(by_score)
        .map(|fired| *fired.1)
        .filter(|&other| score(other) > CLOSE * score(rule));
    fault.rules = vec![usize::from(rule)];
    if let Some(next) = next {
        fault.explanation += &format!("\nthe next likeliest is {}", name(next));
        fault.rules.push(usize::from(next));
    }
}

/// For each rule: how many of a sample of terms fire it, and how many of those fail.
fn tallies(
    rules: &Arc<Rules>,
    language: &Language,
    program: &Program,
    bounds: Bounds,
) -> Vec<(f64, f64)> {
    let small = Enumeration::new(language, SMALL_TERMS.0).into_iter().flat_map(|all| {
        let stride = all.len().div_ceil(SMALL_TERMS.1).max(1) as usize;
        (0..all.len()).step_by(stride).filter_map(move |index| language.read(&all.text(index)))
    });
    let random = (0..RANDOM_TERMS).filter_map(|index| language.random(0, index));
    let mut tallies = vec![(0.0, 0.0); rules.rules.len()];
    for program in small.chain(random).chain([program.clone()]) {
        let mut fails = false;
        let mut record = |_, verdict| fails |= matches!(verdict, Verdict::Failed(_));
        let (_, watch) =
            check(rules, Input::Term(program.store(), program.term()), bounds, &mut record);
        for (rule, (fired, failed)) in tallies.iter_mut().enumerate() {
            if watch.uses.contains(&Use::Rule(rule)) {
                *fired += 1.0;
                *failed += f64::from(fails);
            }
        }
    }
    tallies
}
