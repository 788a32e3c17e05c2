//! Agreement: the outcome and the answer are those of the semantics that a machine refines.

use super::runner::{Finished, Stop};
use super::{laid_out, shown};
use crate::bounds::Bounds;
use crate::claim::{Parting, Verdict};
use crate::words::gives;
use iswim_rewrite::{Engine, Rules, Running};

/// How many steps without a reduction are enough to show a machine going round.
const SHOWN_SPIN: u64 = 8;
const NEVER_ENDS: &str = "is in a cycle that it can never leave";

/// A machine counts its own reductions, and may need many more than its semantics.
pub fn fuel(theirs: &Finished, bounds: Bounds) -> u64 {
    if theirs.is_decided() {
        bounds.limits.fuel.max(16 * theirs.fired.len() as u64 + 200)
    } else if theirs.never_ends() {
        bounds.limits.fuel
    } else {
        theirs.reductions
    }
}

/// `engine` is in the last state of our run, and `name` is that of the semantics.
pub fn judge(engine: &mut Engine, ours: &Finished, name: &str, theirs: &Finished) -> Verdict {
    // Big steps have no derivation either for a program that is stuck or for one that never ends.
    let has_no_derivation =
        |rules: &Rules, run: &Finished| rules.running == Running::Eval && run.stop == Stop::Stuck;
    let (own, refined) = (engine.rules(), engine.rules().refines.as_ref());
    if has_no_derivation(own, ours) && theirs.never_ends()
        || refined.is_some_and(|rules| has_no_derivation(rules, theirs)) && ours.never_ends()
    {
        return Verdict::Undecided;
    }
    if !theirs.is_decided() {
        if ours.is_decided() && theirs.never_ends() {
            return differs(engine, ours, &format!("{name} {NEVER_ENDS}"));
        }
        return Verdict::Undecided;
    }
    let but = format!("{name} {}", gives(&theirs.outcome));
    match ours.stop {
        Stop::Final(_) | Stop::Stuck => match ours.ends_as(theirs) {
            Some(true) => Verdict::Held,
            Some(false) => differs(engine, ours, &but),
            None => Verdict::Undecided,
        },
        Stop::Looping => differs(engine, ours, &but),
        Stop::Spinning => spinning(engine, ours),
        Stop::Idling | Stop::Recursing | Stop::OutOfFuel => Verdict::Overdue,
        Stop::Abandoned => Verdict::Undecided,
    }
}

fn differs(engine: &mut Engine, ours: &Finished, but: &str) -> Verdict {
    let does = if ours.never_ends() { NEVER_ENDS.into() } else { gives(&ours.outcome) };
    let mut words = format!("{} {does}, but {but}", engine.rules().name);
    if ours.stop == Stop::Stuck {
        let nearest = engine.explain_stuck().explanation.message().to_owned();
        words += &laid_out(&[("it is stuck in", shown(engine, engine.state)), ("where", nearest)]);
    }
    Verdict::failed(words, Some(ours.parting()))
}

/// What is wrong with a machine that came back to a state without a reduction.
pub fn spinning(engine: &Engine, ours: &Finished) -> Verdict {
    let file = engine.rules();
    // The loop was found on a turn that began at the last power of two.
    let turn = &ours.fired[ours.fired.len().next_power_of_two() / 2..];
    let mut rules = Vec::from_iter(turn.iter().copied().map(usize::from));
    rules.sort_unstable();
    rules.dedup();
    let names = Vec::from_iter(rules.iter().map(|&rule| file.rules[rule].clause.name.as_str()));
    let words = format!("{} goes round without a reduction, by {}", file.name, names.join(" "));
    let parting = Parting { step: ours.reduced_at + SHOWN_SPIN, reductions: ours.reductions };
    Verdict::failed(words, Some(parting)).blaming(rules)
}
