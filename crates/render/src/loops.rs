//! Noticing that a run has come back to an earlier state, up to renaming.

use iswim_machine::{Run, Seen};
use iswim_notation::Fingerprints;
use rustc_hash::FxHashMap;

/// The states remembered at once, and so the longest loop that is sure to be found.
const MOST_REMEMBERED: usize = 1 << 14;

pub struct Loops {
    states: Fingerprints,
    /// The step after which each state was seen, by its 64-bit hash.
    seen: FxHashMap<u64, u64>,
}

impl Loops {
    /// A rule file may use an environment in any way, so there all of one counts.
    pub fn of(run: &Run) -> Loops {
        let states = if run.semantics().follows_reductions() {
            Fingerprints::of_closures()
        } else {
            Fingerprints::default()
        };
        Loops { states, seen: FxHashMap::default() }
    }

    /// The earlier step that gave this same state, if there was one.
    pub fn earlier(&mut self, state: &Seen, step: u64) -> Option<u64> {
        if self.seen.len() == MOST_REMEMBERED {
            self.seen.clear();
        }
        let hash =
            state.is_whole.then(|| self.states.of(state.engine.heap(), state.engine.state))?;
        Some(*self.seen.entry(hash).or_insert(step)).filter(|&earlier| earlier != step)
    }
}
