//! What a check shows, and what it leaves open.

use super::{Summary, Theorem};
use crate::Claim;
use iswim_render::{count, grouped};

/// What a whole check shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// There is a counterexample.
    Fails,
    /// It was stopped before its end.
    Interrupted,
    /// Of the shards that were merged, some are missing or were stopped, or none had a term.
    Incomplete,
    /// There was no term.
    Empty,
    /// A machine reached a limit on a term where it should have ended.
    Overdue,
    /// Every term reached a limit, or no instance of some theorem was seen to hold.
    Undecided,
    /// Some terms were decided, and none is a counterexample.
    Holds,
}

impl Conclusion {
    /// The first word of a report's last line.
    pub fn name(self) -> &'static str {
        match self {
            Conclusion::Fails => "fails",
            Conclusion::Interrupted => "interrupted",
            Conclusion::Incomplete | Conclusion::Empty => "incomplete",
            Conclusion::Overdue | Conclusion::Undecided => "undecided",
            Conclusion::Holds => "holds",
        }
    }
}

impl Summary {
    pub fn conclusion(&self) -> Conclusion {
        let is_incomplete =
            |missing: &Vec<u64>| !missing.is_empty() || self.interrupted || self.terms == 0;
        if !self.counterexamples.is_empty() {
            Conclusion::Fails
        } else if self.missing.as_ref().is_some_and(is_incomplete) {
            Conclusion::Incomplete
        } else if self.interrupted {
            Conclusion::Interrupted
        } else if self.terms == 0 && self.stated().next().is_none() {
            Conclusion::Empty
        } else if self.overdue.terms > 0 {
            Conclusion::Overdue
        } else if self.undecided == self.terms || self.stated().any(|row| row.held == 0) {
            Conclusion::Undecided
        } else {
            Conclusion::Holds
        }
    }

    /// What a reader might take to have been tested, and was not.
    pub(super) fn untested(&self) -> Vec<String> {
        let mut untested = Vec::new();
        let rules: usize = self.coverage.iter().map(|machine| machine.rules.len()).sum();
        let unfired = self.coverage.iter().flat_map(|machine| machine.unfired()).count();
        if unfired > 0 {
            let (unfired, rules) = (grouped(unfired as u64), count(rules as u64, "rule"));
            untested.push(format!("{unfired} of {rules}, which never fired"));
        }
        for (machine, terms) in self.without_agreement() {
            untested.push(format!("the answers of {machine} on {}", count(terms, "term")));
        }
        for row in self.stated().filter(|row| row.total() == 0) {
            untested.push(format!("{}, whose premises were never met", row.theorem));
        }
        untested
    }

    /// The theorems that files state.
    pub(super) fn stated(&self) -> impl Iterator<Item = &Theorem> {
        self.theorems.iter().filter(|row| row.unmet.is_some())
    }

    /// Each rule file that had no semantics to agree with on some terms, and on how many.
    pub(super) fn without_agreement(&self) -> impl Iterator<Item = (&str, u64)> {
        let files = self
            .theorems
            .iter()
            .filter(|row| row.theorem == Claim::Determinism.name() && row.unmet.is_none());
        let files = files.filter(|row| self.stated().all(|stated| stated.machine != row.machine));
        let alone = files.map(|row| {
            let held_to_another = self.tried(Claim::Agreement, &row.machine);
            (row.machine.as_str(), row.total().saturating_sub(held_to_another))
        });
        alone.filter(|&(_, terms)| terms > 0)
    }

    /// On how many terms a claim was tried.
    pub(super) fn tried(&self, claim: Claim, machine: &str) -> u64 {
        let mut rows = self.theorems.iter();
        rows.find(|row| row.theorem == claim.name() && row.machine == machine)
            .map_or(0, Theorem::total)
    }
}
