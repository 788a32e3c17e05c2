//! Whether the machines agreed.

use super::Comparison;
use crate::count;
use iswim_machine::{Outcome, Run};
use iswim_syntax::Fingerprints;

/// The end of a comparison, with a sentence that explains it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The same outcome, answer, final value and count of reductions.
    Agree(String),
    /// Some difference in those.
    Disagree(String),
    /// No difference so far, but some run did not come to its own end.
    Undecided(String),
}

impl Verdict {
    /// `agree`, `disagree` or `undecided`.
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Agree(_) => "agree",
            Verdict::Disagree(_) => "disagree",
            Verdict::Undecided(_) => "undecided",
        }
    }

    /// The sentence.
    pub fn explanation(&self) -> &str {
        let (Verdict::Agree(text) | Verdict::Disagree(text) | Verdict::Undecided(text)) = self;
        text
    }
}

struct Ending {
    machine: &'static str,
    outcome: Option<Outcome>,
    /// The count of reductions, for a machine that is held to it.
    reductions: Option<u64>,
    value: Option<u64>,
}

impl Ending {
    fn of(run: &mut Run) -> Ending {
        let is_exact = run.semantics().follows_reductions();
        let outcome = run.outcome().cloned();
        let value = (is_exact && matches!(outcome, Some(Outcome::Value(_)))).then(|| {
            let value = run.unload();
            Fingerprints::default().of(run.store(), value)
        });
        let reductions = is_exact.then(|| run.counts().reductions);
        Ending { machine: run.semantics().name, outcome, reductions, value }
    }

    fn decided(&self) -> Option<&Outcome> {
        self.outcome.as_ref().filter(|outcome| outcome.is_decided())
    }

    /// What shows that `other` does not end as this one, which is decided, does.
    fn difference(&self, other: &Ending) -> Option<&'static str> {
        let counts = self.reductions.zip(other.reductions);
        let Some(outcome) = other.decided() else {
            let fell_short =
                matches!(other.outcome, Some(Outcome::OutOfFuel)) && self.reductions.is_some();
            return (fell_short || counts.is_some_and(|(ours, theirs)| theirs > ours))
                .then_some("outcome");
        };
        if !self.decided()?.agrees_with(outcome) {
            Some("outcome or answer")
        } else if counts.is_some_and(|(ours, theirs)| ours != theirs) {
            Some("count of reductions")
        } else {
            self.value
                .zip(other.value)
                .filter(|(ours, theirs)| ours != theirs)
                .map(|_| "final value")
        }
    }
}

impl Comparison {
    /// The verdict, once the rows have all been taken.
    pub fn verdict(&mut self) -> Verdict {
        let endings: Vec<Ending> =
            self.alignment.runs_mut().chain(&mut self.compiled).map(Ending::of).collect();
        for ours in endings.iter().filter(|ending| ending.decided().is_some()) {
            for theirs in &endings {
                if let Some(what) = ours.difference(theirs) {
                    let (a, b) = (ours.machine, theirs.machine);
                    return Verdict::Disagree(format!("{a} and {b} differ in their {what}"));
                }
            }
        }
        let Some(first) = endings.iter().min_by_key(|ending| ending.decided().is_some()) else {
            return Verdict::Undecided("there are no machines".into());
        };
        let after =
            first.reductions.map_or(String::new(), |n| format!(" after {}", count(n, "reduction")));
        let all = match endings.len() {
            1 => "the one machine",
            2 => "both machines",
            _ => "all machines",
        };
        match &first.outcome {
            Some(Outcome::Value(answer)) => {
                Verdict::Agree(format!("{} on {all}{after}", abridged(&answer.to_string(), 60)))
            }
            Some(Outcome::Stuck(stuck)) => {
                Verdict::Agree(format!("stuck on {all}{after}: {}", stuck.reason))
            }
            Some(Outcome::Limit(limit)) => {
                Verdict::Undecided(format!("on {}{after}, {limit}", first.machine))
            }
            Some(_) => Verdict::Undecided(format!("stopped early, out of fuel{after}")),
            None => Verdict::Undecided(format!("stopped early{after}")),
        }
    }
}

/// An answer, with the middle of a very long integer left out.
pub(super) fn abridged(answer: &str, most: usize) -> String {
    match answer.len() > most {
        true => format!("{}…{}", &answer[..most / 2], &answer[answer.len() - most / 2 + 1..]),
        false => answer.to_owned(),
    }
}
