//! Noticing that a run at full speed will never end, at next to no cost to it.

use crate::loops::Loops;
use iswim_machine::{Limits, Run, Semantics};
use iswim_syntax::Program;

/// The reductions before the first look. Each later one waits for twice as many.
const FIRST_LOOK: u64 = 1 << 20;
/// For every this many reductions of the run, the scout may make one unwatched, and one watched.
const UNWATCHED_SHARE: u64 = 1 << 9;
const WATCHED_SHARE: u64 = 1 << 14;
/// About as many reductions as [`Run::advance`] makes, and as many states as `Loops` remembers.
const STRETCH: u64 = 1 << 14;
/// A scout that needs more than this gives up, and a state with more frames is not compared.
const MOST_BYTES: usize = 16 << 20;
const MOST_FRAMES: usize = 256;

/// Follows a run from far behind with a second one, the scout, whose states it compares now and
/// then. The run itself is not touched, so it may be of compiled code, which has no terms.
pub struct Lookout<'a> {
    program: &'a Program,
    machine: Semantics,
    scout: Option<Run>,
    next_look: u64,
}

impl<'a> Lookout<'a> {
    /// The scout runs on `machine`, which should substitute, so that equal terms are equal states.
    pub fn new(program: &'a Program, machine: Semantics) -> Lookout<'a> {
        Lookout { program, machine, scout: None, next_look: FIRST_LOOK }
    }

    /// Given how many reductions the run has made: the number in each turn of a loop, if one is seen.
    pub fn period(&mut self, reductions: u64) -> Option<u64> {
        if reductions < self.next_look {
            return None;
        }
        self.next_look = reductions.saturating_mul(2);
        let limits = Limits::default().with_fuel(Limits::UNLIMITED_FUEL).with_memory(MOST_BYTES);
        let scout = self.scout.get_or_insert_with(|| Run::new(self.machine, self.program, limits));
        while scout.counts().reductions + STRETCH <= reductions / UNWATCHED_SHARE
            && scout.advance().is_none()
        {}
        let end = scout.counts().reductions + STRETCH.min(reductions / WATCHED_SHARE);
        let mut loops = Loops::of(scout);
        while scout.counts().reductions < end {
            if scout.step()?.is_reduction() && scout.depth() <= MOST_FRAMES {
                let now = scout.counts().reductions;
                if let Some(earlier) = loops.earlier(&scout.see(MOST_FRAMES)?, now) {
                    return Some(now - earlier);
                }
            }
        }
        None
    }
}
