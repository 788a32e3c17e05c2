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
    let Some(own) = own.filter(|it| {
        rules.running == Running::Rules
            && !it.fired.is_empty()
            && fault.rules.is_empty()
            && fault.parting.is_some()
    }) else {
        return;
    };
    bounds.limits.fuel = bounds.limits.fuel.min(FUEL);
    let small = Enumeration::new(language, SMALL_TERMS.0).into_iter().flat_map(|all| {
        let stride = all.len().div_ceil(SMALL_TERMS.1).max(1) as usize;
        (0..all.len()).step_by(stride).filter_map(move |it| language.read(&all.text(it)))
    });
    let random = (0..RANDOM_TERMS).filter_map(|index| language.random(0, index));

    // For each rule: the terms that fire it, and those of them that fail.
    let mut tallies = vec![(0.0_f64, 0.0_f64); rules.rules.len()];
    for program in small.chain(random).chain([program.clone()]) {
        let mut fails = false;
        let mut record = |_, verdict| fails |= matches!(verdict, Verdict::Failed(_));
        let (_, watch) =
            check(rules, Input::Term(program.store(), program.term()), bounds, &mut record);
        for (_, tally) in tallies
            .iter_mut()
            .enumerate()
            .filter(|(rule, _)| watch.uses.contains(&Use::Rule(*rule)))
        {
            *tally = (tally.0 + 1.0, tally.1 + f64::from(fails));
        }
    }
    let score = |rule: u8| {
        let ((fired, failed), clause) =
            (tallies[usize::from(rule)], &rules.rules[usize::from(rule)].clause);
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
        let (before, _) = (engine.state, engine.step());
        [("it goes from", shown(engine, before)), ("to", shown(engine, engine.state))]
    });
    let (name, (fired, failed)) =
        (&rules.rules[usize::from(rule)].clause.name, tallies[usize::from(rule)]);
    fault.explanation += &format!(
        "\nthe likeliest rule is {name}: of {fired} terms that fire it, {failed} fail; at step {}",
        step + 1
    );
    fault.explanation += &laid_out(&states);
    let others = own.fired.iter().enumerate().filter(|it| *it.1 != rule);
    let next =
        others.max_by(by_score).map(|it| *it.1).filter(|&it| score(it) > CLOSE * score(rule));
    fault.explanation.extend(
        next.map(|it| {
            format!("\nthe next likeliest is {}", rules.rules[usize::from(it)].clause.name)
        }),
    );
    fault.rules = [rule].into_iter().chain(next).map(usize::from).collect();
}
