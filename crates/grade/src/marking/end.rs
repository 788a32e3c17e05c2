//! The end of the work: whether the run stops there, and whether what is said of that is true.

use super::correction;
use crate::alignment::{Entry, Link};
use crate::notes::{Claim, Notes};
use crate::reference::Reference;
use crate::verdict::{Mark, Mistake, Verdict};
use iswim_machine::Answer;
use iswim_notation::{Heap, Tree};
use iswim_render::count;
use iswim_rewrite::{Ending, Exceeded};
use iswim_syntax::Diagnostic;

/// Adds any mistake to the verdict, and a sentence on how the work ends.
pub fn judge(
    reference: &mut Reference,
    entries: &[Entry],
    notes: &Notes,
    may_stop: bool,
    verdict: &mut Verdict,
) {
    let is_state = |entry: &&Entry| !matches!(entry.link, Link::Restates | Link::Fails(..));
    let states = Vec::from_iter(entries.iter().filter(is_state));
    let is_cut_short =
        |entry: &Entry| matches!(entry.link, Link::Fails(mark, _) if mark != Mark::WrongState);
    let Some((last, earlier)) =
        states.split_last().filter(|_| !entries.last().is_some_and(is_cut_short))
    else {
        return;
    };
    let (script, asked, print) =
        (reference.script, reference.grader.steps, reference.print(last.state));
    let steps = count(earlier.len() as u64, "step");
    // A state that repeats ends no run of a set number of steps.
    let repeated =
        earlier.iter().find(|entry| asked.is_none() && reference.print(entry.state) == print);
    let step = reference.step(last.state);
    let ending = match (step, repeated) {
        (Err(stop @ Ending::Exceeded(limit)), _) if limit != Exceeded::Integer => {
            let limit = Diagnostic::new(reference.explain(stop));
            return verdict.mistakes.push(Mistake::new(Mark::Undecided, limit));
        }
        (Err(stop), _) => reference.explain(stop),
        (_, Some(then)) => {
            format!("it loops: step {} is back in the state of step {}", last.number, then.number)
        }
        _ if may_stop || asked.is_some_and(|asked| last.number >= asked) => {
            "the run goes on".into()
        }
        (Ok(next), _) => {
            let mut message = "a rule applies to its last state".to_owned();
            if verdict.mistakes.is_empty() {
                message = format!("it is right for {steps}, but {message}");
            }
            let finding = script.error(last.reading.span, message);
            return verdict.mistakes.push(correction(reference, Mark::Unfinished, finding, next));
        }
    };
    let is_false = |claim: &Claim| match (claim, step) {
        (Claim::Answer(said), Err(Ending::Final(answer))) => {
            gainsays(reference.states.engine.heap(), said, answer, last.state)
        }
        (_, Err(Ending::Final(_))) => true,
        (_, Err(Ending::Stuck)) => *claim != Claim::Stuck,
        _ => repeated.is_some() && *claim != Claim::Loops,
    };
    // What is said of a wrong last state is no second mistake.
    let mut claims = notes.claims.iter().filter(|_| !matches!(last.link, Link::Wrong));
    if let Some(&(_, span)) = claims.find(|(claim, _)| is_false(claim)) {
        let finding = script.error(span, format!("{ending}, not this"));
        verdict.mistakes.push(Mistake::new(Mark::WrongState, finding));
    }
    let excerpt = if may_stop && last.reading.number.is_some() { "an excerpt of " } else { "" };
    verdict.ending = format!("{excerpt}{steps}, and {ending}");
}

/// A function may stand for a truth, and for a number too if the last state has no other numbers.
fn gainsays(heap: &Heap, said: &str, answer: Tree, state: Tree) -> bool {
    let has_numbers = || heap.positions(state).iter().any(|&(_, part)| heap.value(part).is_some());
    match Answer::of_tree(heap, answer) {
        Answer::Function => said.ends_with(char::is_numeric) && has_numbers(),
        Answer::Other(answer) if !["true", "false"].contains(&&*answer) => false,
        answer => said != answer.to_string(),
    }
}
