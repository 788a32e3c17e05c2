//! Whether the machines agreed.

use super::{Comparison, Decided};
use crate::count;
use crate::loops::is_looping;
use iswim_machine::{Outcome, Run, Semantics, StandardReduction};
use iswim_notation::{GivenNames, Likeness};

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

/// What is compared of one run.
struct End {
    machine: &'static str,
    outcome: Option<Outcome>,
    reductions: u64,
    /// The definition whose programs its states stand for, if they stand for any. It is held to the
    /// reductions and the final value of any other machine that has the same.
    definition: Option<*const ()>,
    is_compiled: bool,
    /// Whether it was cut short, but is seen to come back to a state.
    never_ends: bool,
    decided: Option<Decided>,
    /// The final program.
    value: Option<Likeness>,
}

fn definition_of(machine: Semantics) -> Option<*const ()> {
    // Compiled code has no rule file, but it is compiled from ISWIM.
    let machine =
        if machine.is_compiled() { Semantics::of::<StandardReduction>() } else { machine };
    let rules = machine.as_file().filter(|rules| rules.as_programs().is_some())?;
    Some(std::sync::Arc::as_ptr(rules.definition()).cast())
}

impl End {
    fn of(run: &mut Run, given: &GivenNames) -> End {
        let (machine, outcome) = (run.semantics(), run.outcome().cloned());
        let last = run.see(0).filter(|_| matches!(outcome, Some(Outcome::Value(_))));
        let program = last.and_then(|last| last.engine.program());
        let value = program.map(|program| Likeness::of(program.heap(), program.state, given));
        End {
            machine: machine.name,
            reductions: run.counts().reductions,
            definition: definition_of(machine),
            is_compiled: machine.is_compiled(),
            never_ends: matches!(outcome, Some(Outcome::OutOfFuel)) && is_looping(run),
            outcome,
            decided: Decided::of(run, given),
            value,
        }
    }

    /// Whether two runs that are decided have one outcome and answer, if that can be told.
    fn answers_as(&self, other: &End) -> Option<bool> {
        self.decided.as_ref()?.agrees_with(other.decided.as_ref()?)
    }

    /// What shows that `other` does not end as this one, which is decided, does.
    fn difference(&self, other: &End) -> Option<&'static str> {
        // Compiled code takes no more reductions than its semantics does, but may take fewer.
        let is_held =
            self.definition.is_some() && self.definition == other.definition && !self.is_compiled;
        let is_exact = is_held && !other.is_compiled;
        if other.decided.is_none() {
            let fell_short = is_held && matches!(other.outcome, Some(Outcome::OutOfFuel));
            let went_past = is_exact && other.reductions > self.reductions;
            return (other.never_ends || fell_short || went_past).then_some("outcome");
        }
        let values = self.value.zip(other.value);
        if self.answers_as(other) == Some(false) {
            Some("outcome or answer")
        } else if is_exact && self.reductions != other.reductions {
            Some("count of reductions")
        } else if is_exact && values.and_then(|(ours, theirs)| ours.matches(theirs)) == Some(false)
        {
            Some("final value")
        } else {
            None
        }
    }
}

impl Comparison {
    /// The verdict, once the rows have all been taken.
    pub fn verdict(&mut self) -> Verdict {
        let runs = self.alignment.runs_mut().chain(&mut self.compiled);
        let endings = Vec::from_iter(runs.map(|run| End::of(run, &self.given)));
        for ours in endings.iter().filter(|ending| ending.decided.is_some()) {
            for theirs in &endings {
                if let Some(what) = ours.difference(theirs) {
                    let (a, b) = (ours.machine, theirs.machine);
                    return Verdict::Disagree(format!("{a} and {b} differ in their {what}"));
                }
            }
        }
        let Some(first) = endings.iter().min_by_key(|ending| ending.decided.is_some()) else {
            return Verdict::Undecided("there are no machines".into());
        };
        if first.decided.is_some() && endings.iter().any(|other| first.answers_as(other).is_none())
        {
            return Verdict::Undecided("the answers may differ only in their fresh names".into());
        }
        let counts_differ = endings
            .iter()
            .any(|ending| !ending.is_compiled && ending.reductions != first.reductions);
        let has_one_count = !first.is_compiled && (first.decided.is_none() || !counts_differ);
        let after = if has_one_count {
            format!(" after {}", count(first.reductions, "reduction"))
        } else {
            String::new()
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
    if answer.chars().count() <= most {
        return answer.to_owned();
    }
    let head = answer.floor_char_boundary(most / 2);
    let tail = answer.ceil_char_boundary(answer.len().saturating_sub(most / 2 - 1));
    format!("{}…{}", &answer[..head], &answer[tail..])
}
