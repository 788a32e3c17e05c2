//! Running a judgment's [`Plan`](crate::plan::Plan), with no unknowns and no choices.
//!
//! At each fork, every way on is tried as far as its next premise. If just one is left, no other
//! derivation can exist, so nothing is kept to go back to. If several are, the search takes over.

use super::memory::Memory;
use super::{Call, Solver};
use crate::code::Slot;
use crate::engine::Exceeded;
use crate::logic::RelationId;
use crate::plan::{Premise, Stage, Then};
use iswim_notation::{Kind, Tree};

/// Why a plan has not come to its conclusion.
enum Stop {
    /// There is no derivation.
    Fails,
    GivesUp,
    Exceeded(Exceeded),
}

/// The premises that are being derived, and the trees that each of them keeps.
#[derive(Default)]
struct Pending<'a> {
    premises: Vec<&'a Premise>,
    kept: Vec<Tree>,
}

impl<'a> Solver<'a> {
    /// Whether plans may be used. They record nothing, and take the rules in no special order.
    pub(super) fn can_use_plans(&self) -> bool {
        let is_observed =
            self.search.records || self.search.stop_at.is_some() || self.core.watch.is_some();
        !is_observed && !self.search.is_directed()
    }

    /// Whether a goal holds, if it is one for a plan and that can tell.
    #[inline(never)]
    pub(super) fn call_directly(&mut self, call: Call) -> Result<Option<bool>, Exceeded> {
        let Some(plan) = self.rules.logic.plans.get(call.relation) else { return Ok(None) };
        let heap = &self.core.heap;
        let parts = heap.elements(call.goal).skip(1).map(|part| heap.follow(part));
        let (given, wanted) = (parts.clone().take(plan.given), parts.skip(plan.given));
        if given.clone().any(|part| heap.is_open(part))
            || wanted.clone().any(|part| heap.kind(part) != Kind::Unknown)
        {
            return Ok(None);
        }
        drop(wanted);
        let mut parts = std::mem::take(&mut self.spare);
        parts.clear();
        parts.extend(given);

        let (fuel, saved) =
            (self.core.effort.fuel, self.core.save_slots(self.rules.logic.planned_slots));
        let outcome = self.run_plan(call.relation, &mut parts);
        self.core.restore_slots(saved);
        match outcome {
            Ok(()) => {
                self.next = call.then;
                Ok(Some(self.unify_results(call.goal, plan.given, &parts)))
            }
            Err(Stop::Fails) => Ok(Some(false)),
            Err(Stop::GivesUp) => {
                self.core.effort.fuel = fuel;
                self.uses_plans = false;
                Ok(None)
            }
            Err(Stop::Exceeded(exceeded)) => Err(exceeded),
        }
    }

    /// Gives the parts of a goal that come after those that were `given`.
    fn unify_results(&mut self, goal: Tree, given: usize, results: &[Tree]) -> bool {
        results.iter().enumerate().all(|(index, &result)| {
            let wanted = self.core.heap.elements(goal).nth(1 + given + index);
            wanted.is_some_and(|wanted| self.unify(wanted, result))
        })
    }

    /// `parts` has the given parts of a judgment, and is left with the rest.
    fn run_plan(&mut self, relation: RelationId, parts: &mut Vec<Tree>) -> Result<(), Stop> {
        let mut pending = Pending::default();
        let mut memory = Memory::above(self.core.heap.newest(), &self.core.heap);
        let mut stage = self.start(relation, parts)?;
        loop {
            stage = match &stage.then {
                Then::Asks(premise) => {
                    self.read_slots(&premise.given, parts);
                    pending.push(premise, |slot| self.core.get(slot));
                    if memory.is_due(&self.core.heap, pending.premises.len()) {
                        self.collect_pending(&mut memory, &mut pending, parts)
                            .map_err(Stop::Exceeded)?;
                    }
                    self.start(premise.relation, parts)?
                }
                Then::Concludes(found) => {
                    self.read_slots(found, parts);
                    let Some(premise) = pending.premises.pop() else { return Ok(()) };
                    for &slot in premise.kept.iter().rev() {
                        self.core.set(slot, pending.kept.pop().unwrap_or_default());
                    }
                    for (&slot, &part) in premise.found.iter().zip(parts.iter()) {
                        self.core.set(slot, part);
                    }
                    let mut chosen = None;
                    for stage in &premise.next {
                        self.try_stage(stage, &mut chosen)?;
                    }
                    chosen.ok_or(Stop::Fails)?
                }
                Then::GivesUp => return Err(Stop::GivesUp),
            };
        }
    }

    #[inline(always)]
    fn read_slots(&self, slots: &[Slot], parts: &mut Vec<Tree>) {
        parts.clear();
        for &slot in slots {
            parts.push(self.core.get(slot));
        }
    }

    /// Runs the first stages that take these parts, and gives the one that holds.
    #[inline(always)]
    fn start(&mut self, relation: RelationId, given: &[Tree]) -> Result<&'a Stage, Stop> {
        self.core.burn_fuel().map_err(Stop::Exceeded)?;
        let plan = &self.rules.logic.plans[relation];
        for (slot, &part) in (0..).zip(given) {
            self.core.set(slot, part);
        }
        let mut chosen = None;
        for place in self.core.index.starts(&mut self.core.heap, plan, relation, given) {
            self.try_stage(&plan.starts[self.core.index.start_at(place)], &mut chosen)?;
        }
        chosen.ok_or(Stop::Fails)
    }

    /// Runs a stage, and chooses it if it holds.
    #[inline(always)]
    fn try_stage(&mut self, stage: &'a Stage, chosen: &mut Option<&'a Stage>) -> Result<(), Stop> {
        self.core.go_on_from(&self.outer, false);
        match (self.core.run(self.rules, &stage.ops, &mut None), *chosen) {
            (Ok(false), _) => {}
            (Ok(true), None) => *chosen = Some(stage),
            (Ok(true), Some(rival)) => *chosen = Some(self.only_one_of(rival, stage)?),
            (Err(Exceeded::Interrupted), _) => return Err(Stop::Exceeded(Exceeded::Interrupted)),
            // The search may never come to this rule.
            (Err(_), _) => {
                self.core.trouble = None;
                return Err(Stop::GivesUp);
            }
        }
        Ok(())
    }

    /// Of two stages that hold, one may ask what no rule concludes, as `E-App1` asks a value to step.
    fn only_one_of(&mut self, first: &'a Stage, second: &'a Stage) -> Result<&'a Stage, Stop> {
        if self.is_dead_end(first) {
            Ok(second)
        } else if self.is_dead_end(second) {
            Ok(first)
        } else {
            Err(Stop::GivesUp)
        }
    }

    fn is_dead_end(&mut self, stage: &Stage) -> bool {
        let Then::Asks(Premise { relation, given, .. }) = &stage.then else { return false };
        let mut parts = std::mem::take(&mut self.spare);
        self.read_slots(given, &mut parts);
        let plan = &self.rules.logic.plans[*relation];
        let starts = self.core.index.starts(&mut self.core.heap, plan, *relation, &parts);
        self.spare = parts;
        starts.is_empty()
    }

    #[cold]
    fn collect_pending(
        &mut self,
        memory: &mut Memory,
        pending: &mut Pending,
        parts: &mut Vec<Tree>,
    ) -> Result<(), Exceeded> {
        let count = pending.kept.len();
        pending.kept.append(parts);
        memory.collect(self.core, &mut pending.kept, &[], pending.premises.len());
        parts.extend(pending.kept.drain(count..));
        self.core.check_memory(size_of_val(&pending.premises[..]) + size_of_val(&pending.kept[..]))
    }
}

impl<'a> Pending<'a> {
    /// A premise that only passes on its result, to one that does just the same, need not be kept.
    /// So a loop runs in constant memory.
    #[inline(always)]
    fn push(&mut self, premise: &'a Premise, tree_in: impl Fn(Slot) -> Tree) {
        let outer = self.premises.last().and_then(|outer| outer.passes_on);
        if premise.passes_on.is_none() || premise.passes_on != outer {
            self.premises.push(premise);
            for &slot in &premise.kept {
                self.kept.push(tree_in(slot));
            }
        }
    }
}
