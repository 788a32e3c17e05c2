//! Noticing that a run at full speed will never end, at next to no cost to it.

use iswim_machine::{Limits, Run, Semantics};
use iswim_syntax::{Fingerprints, Program};
use rustc_hash::FxHashMap;

/// The reductions before the first look. Each later one waits for twice as many.
const FIRST_LOOK: u64 = 1 << 20;
/// For every this many reductions of the run, the scout may make one unwatched, and one watched.
const UNWATCHED_SHARE: u64 = 1 << 9;
const WATCHED_SHARE: u64 = 1 << 14;
/// About as many reductions as [`Run::advance`] makes, and the most that one look watches.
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
        // Terms are hashed as they are. A trace's trees would cost more than the run that is watched.
        let (mut fingerprints, mut seen) = (Fingerprints::default(), FxHashMap::default());
        while scout.counts().reductions < end {
            if scout.step()?.is_reduction() && scout.depth() <= MOST_FRAMES {
                let (program, now) = (scout.unload(), scout.counts().reductions);
                if let Some(earlier) = seen.insert(fingerprints.of(scout.store(), program), now) {
                    return Some(now - earlier);
                }
            }
        }
        None
    }
}
