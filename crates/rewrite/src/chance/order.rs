//! The order in which a search that makes up a derivation tries its rules.

use super::Chance;
use crate::logic::{Goal, Inference, InferenceId, Operation};
use smallvec::SmallVec;

const SPARE_DEPTH: u32 = 4;
const SPARE_GUESSES: u32 = 12;
const MOST_STEPS: u64 = 2500;
const FEW_RULES: usize = 3;

/// How many of a rule's goals need rules in turn.
pub fn branching(rule: &Inference) -> u32 {
    let needs_rules = |goal: &Goal| {
        matches!(
            goal,
            Goal::Derive { .. }
                | Goal::Share { .. }
                | Goal::Perform(Operation::Call(_) | Operation::Each(_), _)
        )
    };
    rule.goals.iter().filter(|(goal, ..)| needs_rules(goal)).count() as u32
}

impl Chance {
    /// The steps that a search may take, when it has made so many guesses and so many of its goals hold.
    /// One that has long gone back and forth made a bad choice early on, and had better start again.
    pub(crate) fn patience(&self, guesses: u32, goals_held: u64) -> u64 {
        if guesses > SPARE_GUESSES + 2 * self.taste.size {
            return 0;
        }
        MOST_STEPS.min(self.taste.persistence * (20 + goals_held))
    }

    pub(crate) fn has_premises(&self, rule: InferenceId) -> bool {
        self.branching[rule] > 0
    }

    /// Puts the rules for a goal in a random order, with the first to try last. While the derivation is
    /// small, those with premises tend to come first, and after that those without.
    pub(crate) fn order(
        &mut self,
        rules: &mut SmallVec<[InferenceId; 16]>,
        depth: u32,
        guesses: u32,
    ) {
        let has_room = 2 * guesses < self.taste.size && depth <= self.taste.depth;
        // Where several rules could apply, the goal is still to be made up, and this deep it had better fail.
        let spare = if rules.len() > FEW_RULES { SPARE_DEPTH } else { 3 * SPARE_DEPTH };
        if depth > self.taste.depth + spare && rules.len() > 1 {
            rules.retain(|rule| self.branching[*rule] == 0);
        }
        let weight = |&rule: &InferenceId| match self.branching[rule] {
            0 if has_room && depth <= 1 => 0.05,
            0 => self.liking(rule).max(0.2),
            _ if has_room => self.liking(rule),
            premises => 0.02_f64.powi(premises as i32),
        };
        let mut weights = SmallVec::<[f64; 16]>::from_iter(rules.iter().map(weight));
        for end in (1..rules.len()).rev() {
            let next = self.weighted(&weights[..=end]).unwrap_or(0);
            rules.swap(next, end);
            weights.swap(next, end);
        }
    }
}
