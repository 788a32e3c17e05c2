//! The usual check: what is tried when no terms are asked for, and in what order.

use super::{Check, Progress, Watcher};
use crate::terms::Plan;
use crate::{Report, Terms};
use iswim_syntax::Diagnostic;
use std::ops::ControlFlow;
use std::time::Instant;

/// What a rule file is usually tried on: programs with this fuel, all terms of the greatest size of
/// which there are so few, and this many random ones.
const USUAL_FUEL: u64 = 2000;
const USUAL_SMALL_TERMS: u64 = 20_000;
const USUAL_RANDOM_TERMS: u64 = 1000;
/// And each of its own theorems, this many times; and this many programs of its own grammar.
const USUAL_TRIES: u64 = 64_000;
const USUAL_PROGRAMS: u64 = 3000;

impl Check {
    /// Checks the hand-written machines on `programs`, and a rule file on those that fit it, then on
    /// all small terms and then on random ones, up to the first counterexample.
    #[doc(hidden)]
    pub fn run_usual(
        &self,
        programs: &Terms,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Report, Diagnostic> {
        // A browser has no clock to ask, and no time to give.
        let start = self.time.map(|_| Instant::now());
        let mut report = self.each_group(|check| check.first_round(programs, &mut watch))?;
        let Some((time, start)) = self.time.zip(start) else { return Ok(report) };
        let mut seed = self.seed;
        let mut is_interrupted = false;
        while start.elapsed() < time && report.may_go_on() {
            seed = seed.wrapping_add(1);
            let mut until_time_is_up = |progress| {
                is_interrupted = watch(progress).is_break();
                if is_interrupted || start.elapsed() > time {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let mut more =
                self.each_group(|check| check.random_round(programs, seed, &mut until_time_is_up))?;
            more.scopes.clear();
            more.was_interrupted = is_interrupted;
            report.merge(more);
        }
        if seed != self.seed {
            report.scopes.push(format!("further seeds up to {seed}"));
        }
        Ok(report)
    }

    fn first_round(&self, programs: &Terms, watch: Watcher) -> Result<Report, Diagnostic> {
        let Some(rules) = self.machines[0].file() else { return self.run_suited(programs, watch) };
        let brief = Check { fuel: self.fuel.or(Some(USUAL_FUEL)), ..self.clone() };
        let mut report = Report::default();
        if self.runs_terms() {
            let small = (1..=6).rev().filter_map(|nodes| {
                programs.applied_to(Terms::exhaustive(nodes).ok()?).suited(Some(rules)).ok()?
            });
            let small =
                small.into_iter().find(|terms| terms.len_of_all_shards() <= USUAL_SMALL_TERMS);
            for (check, terms) in [(&brief, programs.suited(Some(rules))?), (self, small)] {
                if let Some(terms) = terms.filter(|terms| terms.len() > 0 && report.may_go_on()) {
                    report.merge(check.run_as_they_are(&terms, watch)?);
                }
            }
        }
        if let Some((Plan::Given(cases), shard)) = programs.plan().filter(|_| report.may_go_on()) {
            let own = Vec::from_iter(
                cases.iter().filter(|case| case.program.is_text() && case.is_for(rules)).cloned(),
            );
            report.merge(brief.run_trees(Plan::Given(&own), shard, watch)?);
        }
        if report.may_go_on() {
            report.merge(self.random_round(programs, self.seed, watch)?);
        }
        report.undecided_names.clear();
        Ok(report)
    }

    fn random_round(
        &self,
        programs: &Terms,
        seed: u64,
        watch: Watcher,
    ) -> Result<Report, Diagnostic> {
        let terms = programs.applied_to(Terms::random(USUAL_RANDOM_TERMS, seed));
        let mut report = Report::default();
        if self.runs_terms() {
            let suited = terms.suited(self.machines[0].file())?;
            report = self.run_as_they_are(suited.as_ref().unwrap_or(&terms), watch)?;
        }
        if let Some((_, shard)) = terms.plan().filter(|_| report.may_go_on()) {
            // Later rounds are longer, as a deep bug is found by varying an instance many times.
            let tries = if seed == self.seed { USUAL_TRIES } else { 8 * USUAL_TRIES };
            let plan = Plan::Random { tries, programs: USUAL_PROGRAMS, seed };
            report.merge(self.run_trees(plan, shard, watch)?);
        }
        Ok(report)
    }
}
