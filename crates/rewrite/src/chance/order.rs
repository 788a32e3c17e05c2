//! The order in which a search that makes up a derivation tries its rules.

use super::Chance;
use crate::logic::{Goal, Inference, InferenceId, Operation};

const SPARE_DEPTH: u32 = 4;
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
    /// The steps that one search may take.
    pub(crate) fn patience(&self) -> u64 {
        300 + 40 * u64::from(self.taste.size)
    }

    /// Puts the rules for a goal in a random order, with the first to try last. While the derivation is
    /// small, those with premises tend to come first, and after that those without.
    pub(crate) fn order(&mut self, rules: &mut Vec<InferenceId>, depth: u32, applied: u32) {
        let has_room = applied < self.taste.size && depth <= self.taste.depth;
        // Where many rules could apply, the goal is still to be made up, and this deep it had better fail.
        if depth > self.taste.depth + SPARE_DEPTH && rules.len() > FEW_RULES {
            rules.retain(|&rule| self.branching[rule] == 0);
        }
        let weight = |&rule: &InferenceId| match self.branching[rule] {
            0 if has_room && depth <= 1 => 0.05,
            0 => self.liking(rule).max(0.2),
            _ if has_room => self.liking(rule),
            premises => 0.02_f64.powi(premises as i32),
        };
        let mut weights = Vec::from_iter(rules.iter().map(weight));
        for end in (1..rules.len()).rev() {
            let next = self.weighted(&weights[..=end]).unwrap_or(0);
            rules.swap(next, end);
            weights.swap(next, end);
        }
    }
}
