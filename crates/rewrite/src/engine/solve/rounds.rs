//! A whole search, in rounds.
//!
//! The first round is depth first, so where that ends, it gives the first derivation in the order of
//! the rules. But transitivity can be tried for ever. So a round that has alternatives waiting loses
//! patience in time, and gives way to rounds that may make only one guess, two, and so on.

use super::choices::Alternatives;
use super::memory::Memory;
use super::{Attempt, Call, Halt, Place, Progress, Solver};
use crate::chance::Chance;
use crate::code::RelationId;
use crate::engine::Exceeded;
use crate::engine::execute::Core;
use crate::logic::{InferenceId, Origin};
use crate::rules::Rules;
use iswim_notation::{Bracket, Shapes, Tree, deeper};
use rustc_hash::FxHashSet;

/// The patience of the first round, in steps; and how many of those a guess counts for.
const PATIENCE: u64 = 1 << 20;
const STEPS_FOR_A_GUESS: u64 = 1000;
/// The depth of a round that may make no guess. It doubles with each guess more.
const LEAST_DEPTH: u32 = 32;
/// Each step looks at every goal that waits, so this many of those cost as much fuel as a rule.
const WAITING_FOR_A_RULE: usize = 16;

/// How to search.
#[derive(Default)]
pub struct Search<'a> {
    /// How many solutions are wanted after the first.
    pub more: usize,
    /// Whether any will do. Then one that is found again counts as one more, so that a run in a circle
    /// is soon over; and the first round leaves some fuel for the others.
    pub wants_a_sample: bool,
    /// Whether each solution has its derivation; and whether two that differ only in that both count.
    pub records: bool,
    pub tells_derivations_apart: bool,
    /// Whether a key that is new to one map may be a key of another map of the goal, as well as fresh.
    pub reuses_keys: bool,
    /// The step at which to stop, with the derivation so far. See [`Solutions::furthest`].
    pub stop_at: Option<u64>,
    /// The rules to apply, by name, in the order of a derivation's outline. After the last, the next
    /// premise must be one of the `assumed`; or if there are none, the search stops there.
    pub script: Option<&'a [String]>,
    pub assumed: Option<&'a [Tree]>,
    /// With this, it makes up a solution at random.
    pub chance: Option<&'a mut Chance>,
    /// With this, it gives the derivations of just so many rules.
    pub size: Option<u32>,
}

impl Search<'_> {
    /// Whether something other than the order of the rules says what to try.
    #[inline(always)]
    pub(super) fn is_directed(&self) -> bool {
        self.script.is_some() || self.chance.is_some() || self.size.is_some()
    }

    pub(super) fn prunes(&self) -> bool {
        !self.is_directed()
    }
}

/// What a search found. Its trees are new, and share no unknown with the goal.
pub struct Solutions {
    /// Each is the goal as it was derived, and its derivation.
    pub found: Vec<(Tree, Tree)>,
    pub end: End,
    /// The step at which it failed furthest on.
    pub furthest: u64,
    /// If it stopped at a lookup, a call or a sum that failed: what that does give, or `□`.
    pub instead: Option<Tree>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// There are no other solutions.
    Complete,
    /// It has as many as were wanted.
    Enough,
    /// It stopped where it was asked to. The last of what it found is the derivation so far.
    Arrived,
    Exceeded(Exceeded),
}

impl Solutions {
    /// The first solution; or none, if there is sure to be none.
    pub fn into_first(self) -> Result<Option<(Tree, Tree)>, Exceeded> {
        match (self.found.first(), self.end) {
            (None, End::Exceeded(exceeded)) => Err(exceeded),
            (first, _) => Ok(first.copied()),
        }
    }
}

/// What the round in hand may do, and what it has come up against.
#[derive(Default)]
pub struct Bound {
    /// The most guesses, unless it is a round with no bound.
    pub guesses: Option<u32>,
    pub steps: u64,
    /// The step at which the round started, and at which it is to give way.
    pub start: u64,
    patience: u64,
    /// The step at which patience and memory are next looked at.
    look_at: u64,
    /// Whether it has left out something that a later round will try; and something that none will.
    pub was_cut: bool,
    pub is_incomplete: bool,
    /// The progress and the step of the furthest failure.
    pub furthest: (u64, u64),
    pub instead: Option<Tree>,
    /// The unknowns of the goal at which it is to stop.
    pub unsettled: Vec<Tree>,
}

impl Core {
    pub fn solve<'a>(
        &'a mut self,
        rules: &'a Rules,
        relation: RelationId,
        goal: Tree,
        search: Search<'a>,
    ) -> Solutions {
        let proof = if search.records { self.heap.unknown(Shapes::ANY) } else { Tree::HOLE };
        let (outer, floor) = (self.suspend(), self.heap.newest());
        let mut solver = Solver {
            memory: Memory::above(floor, &self.heap),
            outer,
            asked: goal,
            core: self,
            rules,
            search,
            next: Place::DONE,
            frames: Vec::new(),
            locals: Vec::new(),
            choices: Vec::new(),
            untried: Vec::new(),
            trail: Vec::new(),
            newest: floor,
            waiting: Vec::new(),
            progress: Progress::default(),
            bound: Bound::default(),
            results: Vec::new(),
            unshared: Tree::HOLE,
        };
        let end =
            deeper(|| solver.rounds(Call { relation, goal, proof, depth: 0, then: Place::DONE }));
        solver.undo(0);
        let heap = &solver.core.heap;
        let found = solver
            .results
            .iter()
            .map(|&pair| (heap.parts(pair).0, heap.parts(heap.parts(pair).1).0))
            .collect();
        let (furthest, instead) = (solver.bound.furthest.1, solver.bound.instead);
        solver.core.go_on_from(&solver.outer, true);
        solver.core.steps_searched += solver.bound.steps;
        Solutions { found, end, furthest, instead }
    }
}

impl Solver<'_> {
    fn rounds(&mut self, call: Call) -> End {
        let (mut seen, mut guesses) = (FxHashSet::default(), 0);
        let fuel = self.core.effort.fuel;
        let mut patience = PATIENCE
            .min(if self.search.wants_a_sample {
                fuel.saturating_mul(2)
            } else {
                fuel.saturating_mul(STEPS_FOR_A_GUESS / 50).max(1 << 12)
            })
            .max(1);
        loop {
            self.bound.patience = self.bound.steps.saturating_add(patience);
            if let Some(end) = self.round(call, None, &mut seen) {
                return end;
            }
            self.bound.patience = self.bound.steps.saturating_add(patience);
            while self.bound.steps < self.bound.patience {
                if let Some(end) = self.round(call, Some(guesses), &mut seen) {
                    return end;
                }
                guesses += u32::from(self.bound.steps < self.bound.patience);
            }
            patience = patience.saturating_mul(4);
        }
    }

    /// Gives nothing, if another round may find more.
    fn round(
        &mut self,
        call: Call,
        guesses: Option<u32>,
        seen: &mut FxHashSet<u64>,
    ) -> Option<End> {
        self.choices.clear();
        self.untried.clear();
        self.waiting.clear();
        self.undo(0);
        self.newest = self.memory.floor;
        self.progress = Progress::default();
        self.bound.guesses = guesses;
        self.bound.was_cut = false;
        self.bound.start = self.bound.steps;
        let mut outcome = self.call(call).and_then(|holds| self.run(!holds));
        let mut found = 0;
        while let Ok(true) = outcome {
            self.note_solution(call, seen);
            found = if self.search.wants_a_sample { found + 1 } else { self.results.len() };
            if found > self.search.more {
                return Some(End::Enough);
            }
            outcome = self.run(true);
        }
        match outcome {
            Err(Halt::Exceeded(exceeded)) => Some(End::Exceeded(exceeded)),
            Err(Halt::Arrived) => {
                let heap = &mut self.core.heap;
                let so_far = heap.list(
                    Bracket::Arguments,
                    &[call.goal, call.proof, self.bound.instead.unwrap_or(Tree::HOLE)],
                    false,
                );
                let so_far = heap.resolve(so_far);
                let so_far = *self.results.push_mut(heap.with_new_unknowns(so_far));
                self.bound.instead = self.bound.instead.and(heap.elements(so_far).last());
                Some(End::Arrived)
            }
            _ if self.search.chance.is_some() => Some(End::Exceeded(Exceeded::Fuel)),
            Err(Halt::Impatient) => None,
            Ok(_) if self.bound.was_cut => None,
            Ok(_) if self.bound.is_incomplete => Some(End::Exceeded(Exceeded::Unknown)),
            Ok(_) => Some(End::Complete),
        }
    }

    fn note_solution(&mut self, call: Call, seen: &mut FxHashSet<u64>) {
        if self.search.size.is_some_and(|size| size != self.progress.rules) {
            return;
        }
        let solution = self.pair(call.goal, call.proof);
        let solution = self.core.heap.resolve(solution);
        let solution = self.core.heap.with_new_unknowns(solution);
        let told_by = if self.search.tells_derivations_apart {
            solution
        } else {
            self.core.heap.parts(solution).0
        };
        if self.search.more == 0 || seen.insert(self.core.fingerprint(told_by)) {
            self.results.push(solution);
        }
    }

    #[inline(always)]
    pub(super) fn tick(&mut self) -> Result<(), Halt> {
        self.bound.steps += 1;
        if self.bound.steps >= self.bound.look_at { self.look_around() } else { Ok(()) }
    }

    #[cold]
    fn look_around(&mut self) -> Result<(), Halt> {
        self.bound.look_at = self.bound.steps + if self.search.chance.is_some() { 16 } else { 64 };
        self.tidy()?;
        let is_a_sibling = |alternatives: &Alternatives| matches!(alternatives, Alternatives::Rules { answers, .. } if !answers.is_empty());
        if let Some(chance) = &self.search.chance {
            return if self.bound.steps > chance.patience(self.progress.guesses, self.progress.goals)
            {
                Err(Halt::Impatient)
            } else {
                Ok(())
            };
        } else if self.bound.steps < self.bound.patience
            || self.search.stop_at.is_some()
            || self.search.size.is_some()
        {
            return Ok(());
        }
        // With no other way to go, there is nothing that it could be hiding.
        if self.bound.guesses.is_some()
            || self.choices.iter().any(|choice| !is_a_sibling(&choice.alternatives))
        {
            return Err(Halt::Impatient);
        }
        self.bound.patience = self.bound.steps + PATIENCE.max(self.choices.len() as u64);
        Ok(())
    }

    /// Counts a rule that has been applied at some depth, and says whether the round allows it.
    #[inline(always)]
    pub(super) fn pay_for(&mut self, id: InferenceId, depth: u32, is_a_guess: bool) -> Attempt {
        let origin = self.rules.logic.inferences[id].origin;
        if origin != Origin::Hidden {
            self.core.burn_fuel()?;
            let fuel = &mut self.core.effort.fuel;
            *fuel = fuel.saturating_sub((self.waiting.len() / WAITING_FOR_A_RULE) as u64);
            self.progress.rules += 1;
        }
        if is_a_guess {
            self.progress.guesses += 1;
            if self.bound.guesses.is_none() && !self.choices.is_empty() {
                self.bound.patience = self.bound.patience.saturating_sub(STEPS_FOR_A_GUESS);
            }
        }
        let Some(guesses) = self.bound.guesses else {
            return Ok(self.search.size.is_none_or(|size| self.progress.rules <= size));
        };
        let is_allowed =
            self.progress.guesses <= guesses && depth <= LEAST_DEPTH << guesses.min(20);
        self.bound.was_cut |= !is_allowed;
        Ok(is_allowed)
    }
}
