//! What a check found.

mod counterexample;
mod files;
mod summarise;

pub use counterexample::Counterexample;

use crate::Claim;
use crate::reference::End;
use crate::summary::Overdue;
use iswim_machine::RuleText;

/// Runs are sorted by their reductions into 0, 1–9, 10–99 and so on.
const LENGTHS: usize = 21;

/// What a check found. It displays as `iswim check` prints it.
#[derive(Clone, Debug, Default)]
#[must_use = "a check that fails says so only in its report"]
pub struct Report {
    /// What the terms were, in words.
    pub(crate) scopes: Vec<String>,
    terms: u64,
    undecided: u64,
    overdue: Overdue,
    /// The names of the undecided terms that have one.
    pub(crate) undecided_names: Vec<String>,
    outcomes: [u64; End::ALL.len()],
    lengths: [u64; LENGTHS],
    pub(crate) subjects: Vec<Subject>,
    pub(crate) counterexamples: Vec<Counterexample>,
    pub(crate) was_interrupted: bool,
}

/// On how many terms a claim held, and so on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// It held.
    pub held: u64,
    /// A bound was reached first.
    pub undecided: u64,
    /// It failed.
    pub failed: u64,
}

impl Tally {
    fn add(&mut self, other: Tally) {
        self.held += other.held;
        self.undecided += other.undecided;
        self.failed += other.failed;
    }
}

/// A machine, and how it fared.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    name: &'static str,
    pub tallies: [Tally; Claim::ALL.len()],
    rules: &'static [RuleText],
    pub uses: Vec<u64>,
    pub file: files::OfFile,
}

impl Subject {
    fn new((name, rules): (&'static str, &'static [RuleText])) -> Subject {
        Subject {
            name,
            tallies: Default::default(),
            rules,
            uses: vec![0; rules.len()],
            file: Default::default(),
        }
    }

    fn uses(&self) -> impl Iterator<Item = (&'static RuleText, u64)> {
        self.rules.iter().zip(self.uses.iter().copied())
    }

    /// An external machine need not say which rules it fires.
    fn has_coverage(&self) -> bool {
        let is_silent = self.name == crate::external::Process::NAME
            && self.tallies[Claim::SameRules as usize] == Tally::default();
        (!self.rules.is_empty() || self.file.rules.is_some()) && !is_silent
    }
}

impl Report {
    /// Whether some terms were checked, to the end, and none was a counterexample.
    pub fn holds(&self) -> bool {
        self.terms > 0 && self.counterexamples.is_empty() && !self.was_interrupted
    }

    /// How many terms were checked. Generated terms stop at the first counterexample.
    pub fn terms(&self) -> u64 {
        self.terms
    }

    /// How many of them had an unknown outcome, or reached a bound before some claim was settled.
    pub fn undecided(&self) -> u64 {
        self.undecided
    }

    /// The first counterexample for each machine, and every program with a wrong expectation.
    pub fn counterexamples(&self) -> &[Counterexample] {
        &self.counterexamples
    }

    /// Whether the check was stopped before its end.
    pub fn was_interrupted(&self) -> bool {
        self.was_interrupted
    }

    /// Each claim that was checked, with the name of the machine that it was checked on.
    pub fn tallies(&self) -> impl Iterator<Item = (Claim, &'static str, Tally)> {
        let of = |claim| {
            self.subjects
                .iter()
                .map(move |subject| (claim, subject.name, subject.tallies[claim as usize]))
        };
        Claim::ALL.into_iter().flat_map(of).filter(|(.., tally)| *tally != Tally::default())
    }

    /// Each rule of each machine, and how often it fired.
    pub fn coverage(&self) -> impl Iterator<Item = (&'static str, &'static RuleText, u64)> {
        let covered = self.subjects.iter().filter(|subject| subject.has_coverage());
        covered.flat_map(|subject| subject.uses().map(|(rule, uses)| (subject.name, rule, uses)))
    }

    /// Adds everything that `other` found.
    pub fn merge(&mut self, other: Report) {
        let add = |ours: &mut [u64], theirs: &[u64]| {
            ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours += theirs);
        };
        self.terms += other.terms;
        self.undecided += other.undecided;
        self.overdue.add(other.overdue);
        add(&mut self.outcomes, &other.outcomes);
        add(&mut self.lengths, &other.lengths);
        for theirs in other.subjects {
            let index = self.subject(theirs.name);
            let ours = &mut self.subjects[index];
            if ours.rules.is_empty() {
                (ours.rules, ours.uses) = (theirs.rules, vec![0; theirs.rules.len()]);
            }
            add(&mut ours.uses, &theirs.uses);
            ours.tallies.iter_mut().zip(theirs.tallies).for_each(|(ours, theirs)| ours.add(theirs));
            ours.file.merge(theirs.file);
        }
        self.scopes.extend(other.scopes);
        self.undecided_names.extend(other.undecided_names);
        self.counterexamples.extend(other.counterexamples);
        self.was_interrupted |= other.was_interrupted;
    }
}

impl Report {
    pub(crate) fn about(
        machines: impl Iterator<Item = (&'static str, &'static [RuleText])>,
    ) -> Report {
        Report { subjects: machines.map(Subject::new).collect(), ..Report::default() }
    }

    /// Whether there is any use in checking more.
    pub(crate) fn may_go_on(&self) -> bool {
        self.counterexamples.is_empty() && !self.was_interrupted
    }

    pub(crate) fn has_stated_theorems(&self) -> bool {
        self.subjects.iter().any(|subject| subject.stated_theorems().next().is_some())
    }

    /// The index of the subject of this name, which is added if it is new.
    pub(crate) fn subject(&mut self, name: &'static str) -> usize {
        self.subjects.iter().position(|subject| subject.name == name).unwrap_or_else(|| {
            self.subjects.push(Subject::new((name, &[])));
            self.subjects.len() - 1
        })
    }

    pub(crate) fn add_term(&mut self, end: End, reductions: u64, is_undecided: bool) {
        self.terms += 1;
        self.undecided += u64::from(is_undecided);
        self.outcomes[end as usize] += 1;
        self.lengths[reductions.checked_ilog10().map_or(0, |digits| digits as usize + 1)] += 1;
    }

    /// Notes a term on which a machine should have ended, with its text if it is the first.
    pub(crate) fn add_overdue(&mut self, text: impl FnOnce() -> String) {
        self.overdue.terms += 1;
        self.overdue.example.get_or_insert_with(text);
    }

    /// For each range of reductions up to the last that was seen: its ends, and its terms.
    fn lengths(&self) -> impl Iterator<Item = (u64, u64, u64)> {
        let seen = self.lengths.iter().rposition(|&terms| terms > 0).map_or(0, |last| last + 1);
        (0..seen as u32).map(|digits| {
            let least = digits.checked_sub(1).map_or(0, |exponent| 10u64.pow(exponent));
            (least, 10u64.saturating_pow(digits) - 1, self.lengths[digits as usize])
        })
    }
}
