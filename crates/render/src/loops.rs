//! Noticing that a run has come back to an earlier state, up to renaming.

use iswim_machine::{Run, Seen};
use iswim_notation::Fingerprints;
use rustc_hash::{FxHashMap, FxHashSet};

/// The states remembered at once, and so the longest loop that is sure to be found.
const MOST_REMEMBERED: usize = 1 << 14;

/// How far [`is_looping`] looks ahead, and the most frames and new bytes that it deals with.
const MOST_STEPS_AHEAD: usize = 1000;
const MOST_FRAMES: usize = 10_000;
const MOST_BYTES: usize = 32 << 20;

/// Whether a run that has been stopped would soon come back to a state. It is left as it was.
pub fn is_looping(run: &mut Run) -> bool {
    let Some(Seen { engine, is_whole: true, .. }) = run.see(MOST_FRAMES) else { return false };
    let (last, most_bytes) = (engine.state, engine.heap().bytes() + MOST_BYTES);
    let (mut states, mut seen) = (Fingerprints::default(), FxHashSet::default());
    let mut has_repeated = false;
    while !has_repeated
        && seen.len() < MOST_STEPS_AHEAD
        && engine.heap().bytes() < most_bytes
        && engine.step().is_ok()
    {
        has_repeated = !seen.insert(states.of(engine.heap(), engine.state));
    }
    engine.state = last;
    has_repeated
}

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
