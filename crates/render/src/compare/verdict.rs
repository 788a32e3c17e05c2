//! Whether the machines agreed.

use super::Comparison;
use crate::count;
use iswim_machine::{Outcome, Run};
use iswim_notation::Fingerprints;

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
    reductions: u64,
    /// The definition whose programs its states stand for, if they stand for any. It is held to the
    /// reductions and the final value of any other machine that has the same.
    definition: Option<*const ()>,
    is_compiled: bool,
    value: Option<u64>,
}

impl Ending {
    fn of(run: &mut Run) -> Ending {
        let (machine, outcome) = (run.semantics(), run.outcome().cloned());
        let programs = machine.as_file().filter(|it| it.as_programs().is_some());
        let definition = programs.map(|it| std::sync::Arc::as_ptr(it.definition()).cast());
        let seen = run.see(0).filter(|_| matches!(outcome, Some(Outcome::Value(_))));
        let value = seen
            .and_then(|it| it.engine.program())
            .map(|it| Fingerprints::default().of(it.heap(), it.state));
        let (reductions, is_compiled) = (run.counts().reductions, machine.is_compiled());
        Ending { machine: machine.name, outcome, reductions, definition, is_compiled, value }
    }

    fn decided(&self) -> Option<&Outcome> {
        self.outcome.as_ref().filter(|outcome| outcome.is_decided())
    }

    /// What shows that `other` does not end as this one, which is decided, does.
    fn difference(&self, other: &Ending) -> Option<&'static str> {
        let is_exact = self.definition.is_some() && self.definition == other.definition;
        let Some(outcome) = other.decided() else {
            let is_held =
                self.definition.is_some() && (other.definition.is_some() || other.is_compiled);
            let fell_short = is_held && matches!(other.outcome, Some(Outcome::OutOfFuel));
            return (fell_short || (is_exact && other.reductions > self.reductions))
                .then_some("outcome");
        };
        if !self.decided()?.agrees_with(outcome) {
            Some("outcome or answer")
        } else if is_exact && self.reductions != other.reductions {
            Some("count of reductions")
        } else {
            let values = self.value.zip(other.value).filter(|_| is_exact);
            values.filter(|(ours, theirs)| ours != theirs).map(|_| "final value")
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
        let counts_differ = |it: &Ending| !it.is_compiled && it.reductions != first.reductions;
        let after = match first.is_compiled
            || (first.decided().is_some() && endings.iter().any(counts_differ))
        {
            true => String::new(),
            false => format!(" after {}", count(first.reductions, "reduction")),
        };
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
    let (head, tail) = (most / 2, answer.len().saturating_sub(most / 2 - 1));
    match answer.chars().count() > most {
        true => format!(
            "{}…{}",
            &answer[..answer.floor_char_boundary(head)],
            &answer[answer.ceil_char_boundary(tail)..]
        ),
        false => answer.to_owned(),
    }
}
