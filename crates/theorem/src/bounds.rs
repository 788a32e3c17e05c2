//! What one term may cost. None of it is measured in time, so a check is repeatable.

use iswim_machine::Limits;
use std::sync::atomic::{AtomicBool, Ordering};

/// The store's bytes for each node, by which its growth is turned into work.
const NODE_BYTES: usize = 32;
const WORK_FOR_EACH_REDUCTION: u64 = 256;
const LEAST_WORK: u64 = 1 << 22;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub limits: Limits,
    /// The fuel on which machines run a program that says that it diverges, and seems to.
    pub fuel_if_divergent: u64,
    pub interrupted: &'a AtomicBool,
}

impl Bounds<'_> {
    /// Fuel alone would not do: a step of standard reduction, or an unloading, costs as much as
    /// the program is large, and programs grow. Work counts the nodes that are built or visited.
    pub fn allow(&self, work: u64) -> bool {
        let most = self.limits.fuel.saturating_mul(WORK_FOR_EACH_REDUCTION).max(LEAST_WORK);
        work <= most && !self.is_interrupted()
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

/// The work that took a store from one size to another.
pub fn growth(bytes_before: usize, bytes_after: usize) -> u64 {
    (bytes_after.saturating_sub(bytes_before) / NODE_BYTES) as u64
}

/// How hard to try one term.
#[derive(Clone, Copy)]
pub enum Effort {
    /// In every context, and with early collections. It finds whatever `Brisk` does.
    Thorough,
    /// In the one context that this number picks.
    Brisk(u64),
}
