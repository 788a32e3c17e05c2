//! Partial credit: a point for each step that follows from the state before it.

#[derive(Clone, Copy, Default)]
pub struct Credit {
    /// The steps that come before any mistake.
    pub right_steps: u64,
    pub states_read: usize,
    /// Whether it is a run of some other program, which earns nothing.
    pub is_astray: bool,
    earned: f64,
    /// The steps that were written, or should have been.
    due: u64,
}

impl Credit {
    /// Counts a step that is worth so much of a point.
    pub fn earn(&mut self, share: f64) {
        self.earned += if self.is_astray { 0.0 } else { share };
        self.due += 1;
    }

    pub fn lose(&mut self, steps: u64) {
        self.due += steps;
    }

    /// The share of the points, in thousandths, where the right trace has `length` steps. It is
    /// rounded down, so that only a right trace scores 1.
    pub fn score(self, length: u64) -> f64 {
        (1000.0 * self.earned / self.due.max(length).max(1) as f64).floor() / 1000.0
    }
}
