//! The end of the work: whether the run stops there, and whether what is said of that is true.

use super::Marking;
use crate::alignment::{Entry, Link};
use crate::notes::{Claim, Notes};
use crate::verdict::Mark;
use iswim_machine::Answer;
use iswim_render::count;
use iswim_rewrite::{Ending, Exceeded};
use iswim_syntax::{Diagnostic, parse_integer};

impl Marking<'_> {
    /// A sentence on how it ends, unless that is a mistake or cannot be judged.
    pub(super) fn end(
        &mut self,
        entries: &[Entry],
        notes: &Notes,
        may_stop: bool,
    ) -> Option<String> {
        let is_state = |entry: &&Entry| !matches!(entry.link, Link::Restates | Link::Fails(..));
        let states = Vec::from_iter(entries.iter().filter(is_state));
        let (last, earlier) = states.split_last()?;
        if matches!(entries.last()?.link, Link::Fails(mark, _) if mark != Mark::WrongState) {
            return None;
        }
        let steps = count(earlier.len() as u64, "step");
        let has_all_steps = self.grader.steps.is_some_and(|asked| last.number >= asked);
        let (truth, ending) = match (self.reference.step(last.state), self.repeated(last, earlier))
        {
            (Err(stop @ Ending::Exceeded(limit)), _) if limit != Exceeded::Integer => {
                let limit = Diagnostic::new(self.reference.explain(stop));
                let mistake = self.forfeit(Mark::Undecided, limit);
                self.mistakes.push(mistake);
                return None;
            }
            (Err(stop), _) => (self.claim_of(stop), self.reference.explain(stop)),
            (_, Some(then)) => {
                let now = last.number;
                (
                    Some(Claim::Loops),
                    format!("it loops: step {now} is back in the state of step {then}"),
                )
            }
            _ if has_all_steps || may_stop => (None, "the run goes on".into()),
            (Ok(next), _) => {
                let mut message = "a rule applies to its last state".to_owned();
                if self.mistakes.is_empty() {
                    message = format!("it is right for {steps}, but {message}");
                }
                let finding = self.script.error(last.reading.span, message);
                let mistake = self.correction(Mark::Unfinished, finding, next);
                self.mistakes.push(mistake);
                return None;
            }
        };
        // What is said of a wrong last state is no second mistake.
        if let Some(truth) = truth.filter(|_| !matches!(last.link, Link::Wrong))
            && let Some((_, span)) =
                notes.claims.iter().find(|(claim, _)| contradicts(claim, &truth))
        {
            let finding = self.script.error(*span, format!("{ending}, not this"));
            let mistake = self.forfeit(Mark::WrongState, finding);
            self.mistakes.push(mistake);
        }
        let is_excerpt = may_stop && last.reading.number.is_some();
        Some(format!("{}{steps}, and {ending}", if is_excerpt { "an excerpt of " } else { "" }))
    }

    /// The number of an earlier step with the same state. That ends no run of a set number of steps.
    fn repeated(&mut self, last: &Entry, earlier: &[&Entry]) -> Option<u64> {
        if self.grader.steps.is_some() {
            return None;
        }
        let print = self.reference.print(last.state);
        Some(earlier.iter().find(|entry| self.reference.print(entry.state) == print)?.number)
    }

    /// What may rightly be said of a run that stops so.
    fn claim_of(&mut self, stop: Ending) -> Option<Claim> {
        match stop {
            Ending::Final(answer) => {
                let answer = Answer::of_tree(self.reference.engine().heap(), answer);
                Some(Claim::Answer(answer.to_string()))
            }
            Ending::Stuck => Some(Claim::Stuck),
            Ending::Exceeded(_) => None,
        }
    }
}

/// A function may stand for a number or a truth, so only an answer that is one can be gainsaid.
fn contradicts(claim: &Claim, truth: &Claim) -> bool {
    match (claim, truth) {
        (Claim::Answer(said), Claim::Answer(answer)) => {
            let is_plain =
                parse_integer(answer).is_some() || ["true", "false"].contains(&&**answer);
            is_plain && said != answer
        }
        _ => claim != truth,
    }
}
