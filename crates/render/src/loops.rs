//! Noticing that a run has come back to an earlier state, up to renaming.

use iswim_machine::{Closure, Configuration};
use iswim_syntax::{Fingerprints, Store};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The states remembered at once, and so the longest loop that is sure to be found.
const MOST_REMEMBERED: usize = 1 << 14;

#[derive(Default)]
pub struct Loops {
    terms: Fingerprints,
    /// The step after which each state was seen, by its 64-bit hash.
    seen: FxHashMap<u64, u64>,
}

impl Loops {
    /// The earlier step that gave this same state, if there was one.
    pub fn earlier(&mut self, store: &Store, state: &Configuration, step: u64) -> Option<u64> {
        if state.hidden_frames > 0 {
            return None;
        }
        if self.seen.len() == MOST_REMEMBERED {
            *self = Loops::default();
        }
        let mut envs: Vec<u64> = Vec::new();
        for binding in &state.bindings {
            let value = self.closure(store, binding.value, &envs);
            envs.push(hash((value, binding.rest.map(|index| envs[index]))));
        }
        let frames =
            state.frames.iter().map(|frame| frame.map(|it| self.closure(store, it, &envs)));
        let frames: Vec<_> = frames.collect();
        let whole = hash((self.closure(store, state.control, &envs), frames));
        Some(*self.seen.entry(whole).or_insert(step)).filter(|&earlier| earlier != step)
    }

    fn closure(&mut self, store: &Store, closure: Closure, envs: &[u64]) -> (u64, Option<u64>) {
        (self.terms.of(store, closure.term), closure.env.map(|index| envs[index]))
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
