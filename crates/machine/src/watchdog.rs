//! The two ways in which a run could go on for days, and never use up its fuel or its memory.

use crate::{Counts, Execution, Limit, Limits, Notation};

/// Standard reduction searches from the root, so each step in a context that grows without end is slower
/// than the last. Frames that it searches past this depth count against a limit of their own.
const FREE_SEARCH_DEPTH: usize = 1000;
/// A frame that a rule file searches costs as much as this many of standard reduction's.
const COST_OF_SEARCH_IN_A_FILE: u64 = 8;

/// A rule file need never make a reduction. Between two, it may take a step for each byte that it held at
/// the first, and as many as it has fuel, within these bounds.
const FEWEST_IDLE_STEPS: u64 = 1000;
const MOST_IDLE_STEPS: u64 = 1 << 22;

pub struct Watchdog {
    fuel: u64,
    notation: Notation,
    /// The frames that count against the limit on searching.
    pub searched: u64,
    idle_steps_left: u64,
}

impl Watchdog {
    pub fn new(machine: &dyn Execution, notation: Notation, limits: Limits) -> Watchdog {
        let mut watchdog =
            Watchdog { fuel: limits.fuel, notation, searched: 0, idle_steps_left: 0 };
        watchdog.note_reduction(machine);
        watchdog
    }

    /// Counts some steps that `machine` has just taken, and gives the limit that it has reached, if any.
    pub fn check(&mut self, machine: &mut dyn Execution, taken: Counts) -> Option<Limit> {
        if taken.reductions > 0 {
            self.note_reduction(machine);
        } else if taken.steps > self.idle_steps_left {
            return Some(Limit::Idle);
        } else {
            self.idle_steps_left -= taken.steps;
        }

        if let Some(file) = machine.interpreted() {
            self.searched = file.engine.get_mut().searched() * COST_OF_SEARCH_IN_A_FILE;
        } else if self.notation == Notation::Program {
            self.searched += taken.steps * machine.depth().saturating_sub(FREE_SEARCH_DEPTH) as u64;
        }
        // More fuel than usual buys more searching.
        (self.searched > self.fuel.max(Limits::default().fuel)).then_some(Limit::Search)
    }

    fn note_reduction(&mut self, machine: &dyn Execution) {
        self.idle_steps_left =
            self.fuel.clamp(FEWEST_IDLE_STEPS, MOST_IDLE_STEPS) + machine.bytes() as u64;
    }
}
