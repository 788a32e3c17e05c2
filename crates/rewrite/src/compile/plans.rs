//! The rules of each judgment, turned into its [`Plan`].

mod stages;

use super::{MOST_SLOTS, Unit};
use crate::code::{Op, RelationId, Slot};
use crate::plan::{Plan, Stage, Then};
use stages::Planner;

/// Gives out the slots of one plan. Rules that compute the same thing from the same slots get the
/// same slot for it. So their stages can be compared, and one does not spoil another's results.
struct Numbering {
    known: Vec<(Origin, Slot)>,
    slots: usize,
}

/// What fills a slot.
#[derive(PartialEq)]
enum Origin {
    /// An op, with 0 for the slot itself.
    Op(Op),
    /// A premise, by its place among its rule's, and one of the parts that it finds.
    Premise(usize, usize),
}

impl Numbering {
    /// The first of `count` slots.
    fn slots_for(&mut self, origin: Origin, count: usize) -> Slot {
        if let Some((_, slot)) = self.known.iter().find(|(known, _)| *known == origin) {
            return *slot;
        }
        let slot = self.slots.min(MOST_SLOTS) as Slot;
        self.slots += count;
        self.known.push((origin, slot));
        slot
    }
}

impl Unit<'_> {
    /// Takes all but the last part of a judgment as given; or fewer, if more rules can then run.
    pub fn add_plans(&mut self) {
        let usual = |parts: &Vec<_>| parts.len().saturating_sub(1).max(1).min(parts.len());
        self.logic.plans = (self.logic.parts.iter())
            .map(|parts| Plan { given: usual(parts), ..Plan::default() })
            .collect();
        let judgments = 0..self.logic.plans.len();
        self.logic.plans.push(Plan { given: 1, ..Plan::default() });
        for relation in judgments {
            let mut best = (usize::MAX, self.logic.plans[relation].given);
            for given in (1..=best.1).rev() {
                self.logic.plans[relation].given = given;
                let unplanned = self.plan(relation);
                if unplanned < best.0 {
                    best = (unplanned, given);
                }
                if unplanned == 0 {
                    break;
                }
            }
            self.logic.plans[relation].given = best.1;
        }
        // A premise may be of a judgment whose given parts were settled after its own.
        for relation in 0..=self.logic.step {
            self.plan(relation);
        }
    }

    /// Makes a judgment's plan, and says how many of its rules give up.
    fn plan(&mut self, relation: RelationId) -> usize {
        let given = self.logic.plans[relation].given;
        let mut numbering = Numbering { known: Vec::new(), slots: given };
        let mut plan = Plan { given, ..Plan::default() };
        let mut unplanned = 0;
        for &id in &self.logic.relations[relation] {
            let planner =
                Planner::new(&self.logic, id, self.shapes, &self.constants, &mut numbering);
            let (shape, stages) = planner.stages(given);
            unplanned += stages.iter().filter(|stage| matches!(stage.then, Then::GivesUp)).count();
            let stage = linked(stages);
            let is_twin = |&place: &usize| {
                plan.shapes[place] == shape && is_alike(&plan.starts[place], &stage)
            };
            if let Some(twin) = (0..plan.starts.len()).find(is_twin) {
                merge(&mut plan.starts[twin], stage);
            } else {
                plan.starts.push(stage);
                plan.shapes.push(shape);
            }
        }
        if numbering.slots > MOST_SLOTS {
            plan.starts.fill(Stage { ops: Vec::new(), then: Then::GivesUp });
        }
        self.logic.plans[relation] = plan;
        self.logic.planned_slots = self.logic.planned_slots.max(numbering.slots.min(MOST_SLOTS));
        unplanned
    }
}

/// The first of a rule's stages, with each as the next of the one before.
fn linked(stages: Vec<Stage>) -> Stage {
    let link = |later: Stage, mut stage: Stage| {
        if let Then::Asks(premise) = &mut stage.then {
            premise.next.push(later);
        }
        stage
    };
    stages.into_iter().rev().reduce(link).expect("a rule has a last stage")
}

/// Whether two stages do the same, and then ask the same.
fn is_alike(ours: &Stage, theirs: &Stage) -> bool {
    let (Then::Asks(first), Then::Asks(second)) = (&ours.then, &theirs.then) else { return false };
    ours.ops == theirs.ops && first.relation == second.relation && first.given == second.given
}

/// Has a stage go on as one that is alike does, too.
fn merge(stage: &mut Stage, twin: Stage) {
    let (Then::Asks(premise), Then::Asks(other)) = (&mut stage.then, twin.then) else { return };
    premise.passes_on = None;
    premise.kept.extend(other.kept);
    premise.kept.sort_unstable();
    premise.kept.dedup();
    for later in other.next {
        match premise.next.iter_mut().find(|known| is_alike(known, &later)) {
            Some(known) => merge(known, later),
            None => premise.next.push(later),
        }
    }
}
