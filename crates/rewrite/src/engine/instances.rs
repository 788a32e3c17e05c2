//! The instances of a theorem: values for its metavariables that make its premises hold.
//!
//! Values are a list, with a tree for each metavariable above the bar. Those may have unknowns.

use super::questions::Question;
use super::solve::{End, Search};
use super::{Engine, Exceeded};
use crate::chance::Chance;
use crate::claim::{Claim, Query};
use iswim_notation::{Bracket, Shapes, Tree};
use iswim_syntax::Style;
use iswim_syntax::derivation::Derivation;

/// Why an instance is a counterexample.
pub struct Refutation {
    /// The derivations of its premises.
    pub premises: Derivation,
    /// Why each alternative of its conclusion does not hold.
    pub reasons: Vec<String>,
}

impl Engine {
    /// A measure of its work so far, which is the same on any computer.
    pub fn steps_searched(&self) -> u64 {
        self.core.steps_searched
    }

    /// A query's goal. What is not above the bar is unknown.
    pub(super) fn goal(&mut self, claim: &Claim, (_, names): &Query, values: Tree) -> Tree {
        let heap = &mut self.core.heap;
        let values = Vec::from_iter(heap.elements(values));
        let value = |(name, _): &(String, usize)| match claim
            .metavariables
            .iter()
            .position(|known| known.name == *name)
        {
            Some(index) => values[index],
            None => heap.unknown(Shapes::ANY),
        };
        let arguments = Vec::from_iter(names.iter().map(value));
        self.state = Tree::HOLE;
        self.begin();
        self.core.heap.list(Bracket::Arguments, &arguments, false)
    }

    /// The values, with what each solution of some premises has found.
    fn solved(
        &mut self,
        claim: &Claim,
        count: usize,
        values: Tree,
        search: Search,
    ) -> (Vec<Tree>, End) {
        let query = &claim.premises[count - 1];
        let goal = self.goal(claim, query, values);
        let solutions = self.core.solve(&self.rules, query.0, goal, search);
        let heap = &mut self.core.heap;
        let merged = |(solved, _): (Tree, Tree)| {
            let found = |name: &str| {
                heap.elements(solved).nth(query.1.iter().position(|(known, _)| known == name)?)
            };
            let all = Vec::from_iter(
                claim
                    .metavariables
                    .iter()
                    .zip(heap.elements(values))
                    .map(|(metavariable, old)| found(&metavariable.name).unwrap_or(old)),
            );
            heap.list(Bracket::Arguments, &all, false)
        };
        (solutions.found.into_iter().map(merged).collect(), solutions.end)
    }

    /// Fills in values by a random derivation of the first `count` premises. That takes equations in
    /// any order, so it is only likely that they hold.
    pub fn make_up(
        &mut self,
        claim: &Claim,
        count: usize,
        values: Tree,
        chance: &mut Chance,
    ) -> Option<Tree> {
        let watch = self.core.watch.take();
        let search = Search { chance: Some(chance), ..Search::default() };
        let (found, _) = self.solved(claim, count, values, search);
        self.core.watch = watch;
        found.first().copied()
    }

    /// The values of up to `most` derivations of the first premise that have just `size` rules.
    pub fn of_size(&mut self, claim: &Claim, values: Tree, size: u32, most: usize) -> Vec<Tree> {
        self.solved(
            claim,
            1,
            values,
            Search { more: most - 1, size: Some(size), ..Search::default() },
        )
        .0
    }

    /// Up to `most` instances that these values can be made into, and whether those are all.
    pub fn instances(&mut self, claim: &Claim, values: Tree, most: usize) -> (Vec<Tree>, bool) {
        let search = Search { more: most - 1, wants_a_sample: true, ..Search::default() };
        let (found, end) = self.solved(claim, claim.length(), values, search);
        (found, end == End::Complete)
    }

    /// Whether the conclusion holds of an instance.
    pub fn concludes(&mut self, claim: &Claim, instance: Tree) -> Result<bool, Exceeded> {
        let mut verdict = Ok(false);
        for query in &claim.alternatives {
            let goal = self.goal(claim, query, instance);
            match self
                .core
                .solve(
                    &self.rules,
                    query.0,
                    goal,
                    Search { reuses_keys: true, ..Search::default() },
                )
                .into_first()
            {
                Ok(Some(_)) => return Ok(true),
                Ok(None) => {}
                Err(exceeded) => verdict = Err(exceeded),
            }
        }
        verdict
    }

    /// Explains an instance of which the conclusion does not hold.
    pub fn refute(&mut self, claim: &Claim, instance: Tree, style: Style) -> Refutation {
        let question = |engine: &mut Engine, query: &Query| {
            Question::of(query.0, engine.goal(claim, query, instance))
        };
        let premises = question(self, &claim.premises[claim.length() - 1]);
        let premises = self
            .derive(&premises, 1, Some(style))
            .derived
            .pop()
            .map(|derived| derived.derivation)
            .unwrap_or_default();
        let reason = |query| {
            let question = question(self, query);
            Some(self.derive(&question, 1, Some(style)).why_not?.explanation.message().to_owned())
        };
        Refutation { premises, reasons: claim.alternatives.iter().filter_map(reason).collect() }
    }
}
