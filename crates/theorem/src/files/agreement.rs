//! Agreement: the outcome and the answer are those of the semantics that a machine refines.

use super::runner::{Finished, Stop};
use super::{laid_out, shown};
use crate::bounds::Bounds;
use crate::claim::{Parting, Verdict};
use crate::words::gives;
use iswim_render::count;
use iswim_rewrite::Engine;

/// How many steps without a reduction are enough to show a machine going round.
const SHOWN_SPIN: u64 = 8;

/// A machine counts its own reductions, and a faulty one is best explained by its answer.
pub fn fuel(theirs: &Finished, bounds: Bounds) -> u64 {
    match theirs.is_decided() {
        true => 16 * theirs.fired.len() as u64 + 200,
        false => theirs.reductions.min(bounds.limits.fuel),
    }
}

/// `engine` is in the last state of our run.
pub fn judge(engine: &mut Engine, ours: &Finished, name: &str, theirs: &Finished) -> Verdict {
    if let Some(verdict) =
        spinning(engine, ours).filter(|_| !matches!(theirs.stop, Stop::Spinning | Stop::Recursing))
    {
        return verdict;
    }
    let but = match (ours.stop, theirs.stop) {
        _ if ours.is_decided() && theirs.is_decided() && ours.outcome == theirs.outcome => {
            return Verdict::Held;
        }
        (Stop::Final(_) | Stop::Stuck | Stop::OutOfFuel, Stop::Final(_) | Stop::Stuck) => {
            gives(&theirs.outcome)
        }
        (Stop::Final(_) | Stop::Stuck, _) if theirs.is_in_a_cycle => {
            "is in a cycle that it can never leave".into()
        }
        _ => return Verdict::Undecided,
    };
    let does = match ours.stop {
        Stop::OutOfFuel => format!("is still going after {}", count(ours.reductions, "reduction")),
        _ => gives(&ours.outcome),
    };
    let mut words = format!("{} {does}, but {name} {but}", engine.rules().name);
    if ours.stop == Stop::Stuck {
        let nearest = engine.explain_stuck().explanation.message().to_owned();
        words += &laid_out(&[("it is stuck in", shown(engine, engine.state)), ("where", nearest)]);
    }
    Verdict::failed(words, Some(ours.parting()))
}

/// A machine that goes round without reducing is wrong, whatever the term means.
pub fn spinning(engine: &Engine, ours: &Finished) -> Option<Verdict> {
    let name = &engine.rules().name;
    let parting = Parting { step: ours.reduced_at + SHOWN_SPIN, reductions: ours.reductions };
    match ours.stop {
        Stop::Spinning => {
            let mut rules = Vec::new();
            for &rule in &ours.fired[ours.fired.len().saturating_sub(64)..] {
                rules.extend((!rules.contains(&usize::from(rule))).then_some(usize::from(rule)));
            }
            rules.sort_unstable();
            let names = Vec::from_iter(
                rules.iter().map(|&it| engine.rules().rules[it].clause.name.as_str()),
            );
            let words = format!("{name} goes round without a reduction, by {}", names.join(" "));
            Some(Verdict::failed(words, Some(parting)).blaming(rules))
        }
        Stop::Recursing => {
            let words = format!("a function of {name} goes on and on");
            Some(Verdict::failed(words + &laid_out(&[("in", shown(engine, engine.state))]), None))
        }
        _ => None,
    }
}
