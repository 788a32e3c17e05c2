//! Whether two runs end alike. Answers are trees, so their text may differ where they do not.

use iswim_machine::{Outcome, Run};
use iswim_notation::{GivenNames, Likeness};
use iswim_rewrite::Ending;

/// The variables of the program, which are those that every loaded state has.
pub fn given_names(runs: &mut [Run]) -> GivenNames {
    let states = runs.iter_mut().filter_map(|run| run.see(0));
    let names = states.map(|seen| GivenNames::of(seen.engine.heap(), seen.engine.state));
    names.reduce(GivenNames::shared_with).unwrap_or_default()
}

/// How a run came to its own end.
pub struct Decided {
    outcome: Outcome,
    /// The tree that a rule file's `answer` gave.
    tree: Option<Likeness>,
}

impl Decided {
    /// None, unless the run has a value or is stuck.
    pub fn of(run: &mut Run, given: &GivenNames) -> Option<Decided> {
        let outcome = run.outcome().filter(|outcome| outcome.is_decided())?.clone();
        let mut tree = None;
        if outcome.answer().is_some()
            && let Some(last) = run.see(0)
            && let Err(Ending::Final(answer)) = last.engine.successors(1)
        {
            tree = Some(Likeness::of(last.engine.heap(), answer, given));
        }
        Some(Decided { outcome, tree })
    }

    /// Whether the two have one outcome and answer, if that can be told.
    pub fn agrees_with(&self, other: &Decided) -> Option<bool> {
        match (self.tree, other.tree) {
            // All functions are one answer, whatever their trees.
            _ if self.outcome.agrees_with(&other.outcome) => Some(true),
            (Some(ours), Some(theirs)) => ours.matches(theirs),
            _ => Some(false),
        }
    }
}
