//! Agreement: a machine has standard reduction's outcome, answer, final value and count of
//! reductions. A compiled machine is held to the first two.

use super::lockstep::Lockstep;
use super::shown;
use crate::claim::Verdict;
use crate::lane::{Lane, Stop, Trial};
use crate::reference::{End, Reference};
use crate::words::{gives, reference_does};
use iswim_machine::Semantics;
use iswim_reduction::Halt;
use iswim_render::count;

/// The verdicts on agreement and, unless the machine is compiled, on lockstep. One run serves both.
pub fn with_lockstep(
    trial: &mut Trial,
    machine: Semantics,
    uses: &mut [u64],
) -> (Verdict, Option<Verdict>) {
    let reference = trial.reference;
    // A compiled machine counts its own calls, and a faulty one is best explained by its answer.
    let fuel = match reference.is_decided() {
        true => 16 * reference.reductions + 1000,
        false => reference.reductions,
    };
    let mut lane = Lane::new(trial, machine);
    let mut lockstep = machine.follows_reductions().then(|| Lockstep::start(&mut lane));
    // Unloading keeps every term of the state, and so would hide one that the machine forgets.
    if lockstep.is_none() {
        lane.collect_early();
    }
    let stop = loop {
        match if lane.reductions < fuel { lane.step() } else { Err(Stop::OutOfFuel) } {
            Ok(rule) => {
                uses[rule.index()] += 1;
                lockstep.iter_mut().for_each(|lockstep| lockstep.after(rule, &mut lane));
            }
            Err(stop) => break stop,
        }
    };
    let lockstep = lockstep.map(|lockstep| lockstep.verdict(&lane, stop));
    let mut agreement = judge(&mut lane, stop);
    if let (Verdict::Failed(fault), Some(lockstep)) = (&mut agreement, &lockstep) {
        fault.parting = lockstep.parting().or(Some(lane.parting(stop)));
    }

    // A machine may have an inner loop of its own, which is what `eval` uses.
    if matches!(agreement, Verdict::Held) && !reference.term.is_value() {
        let mut lane = Lane::new(trial, machine);
        let stop = lane.run(fuel);
        agreement = judge(&mut lane, stop);
        if let Verdict::Failed(fault) = &mut agreement {
            fault.explanation += "; this is in its `run`, and step by step it agrees";
        }
    }
    (agreement, lockstep)
}

fn judge(lane: &mut Lane, stop: Stop) -> Verdict {
    let reference = lane.trial.reference;
    let is_exact = lane.semantics.follows_reductions();
    match (reference.end, stop) {
        (_, Stop::Abandoned | Stop::Halted(Halt::MemoryLimit | Halt::CodeLimit)) => {
            Verdict::Undecided
        }
        (End::Value, Stop::Halted(Halt::Final)) => judge_value(lane),
        (End::Stuck, Stop::Halted(Halt::Stuck)) => judge_count(lane),
        (End::Value | End::Stuck, _) => differs(lane, stop, ""),
        (_, Stop::OutOfFuel) => Verdict::Undecided,
        _ if is_exact => differs(lane, stop, ""),
        // Compiled code may be far ahead of standard reduction, but it cannot end a true loop.
        (_, Stop::Halted(Halt::Final | Halt::Stuck))
            if reference.is_in_a_cycle(lane.trial.store) =>
        {
            differs(lane, stop, ", and is in a cycle that it can never leave")
        }
        _ => Verdict::Undecided,
    }
}

fn judge_value(lane: &mut Lane) -> Verdict {
    let Trial { store, reference, .. } = lane.trial;
    if Some(lane.machine.answer(store)) != reference.answer(store) {
        return differs(lane, Stop::Halted(Halt::Final), "");
    }
    if lane.semantics.follows_reductions() {
        let value = lane.machine.unload(store);
        if !store.equal(value, reference.last) {
            let (ours, theirs) = (shown(store, value), shown(store, reference.last));
            let name = lane.semantics.name;
            let words = format!("{name} ends with {ours}, but standard reduction with {theirs}");
            return Verdict::failed(words, None);
        }
    }
    judge_count(lane)
}

fn judge_count(lane: &Lane) -> Verdict {
    let &Reference { reductions, .. } = lane.trial.reference;
    if lane.reductions == reductions || !lane.semantics.follows_reductions() {
        return Verdict::Held;
    }
    let (name, made) = (lane.semantics.name, count(lane.reductions, "reduction"));
    Verdict::failed(format!("{name} makes {made}, but standard reduction makes {reductions}"), None)
}

fn differs(lane: &mut Lane, stop: Stop, addition: &str) -> Verdict {
    let Trial { store, reference, .. } = lane.trial;
    let does = match stop {
        Stop::Halted(Halt::Final) => gives(&lane.machine.answer(store).to_string()),
        Stop::Halted(Halt::Stuck) => gives("stuck"),
        Stop::Halted(_) | Stop::Abandoned => gives("limit"),
        Stop::OutOfFuel => format!("is still going after {}", count(lane.reductions, "reduction")),
        Stop::Spinning => format!("is still going after {}", count(lane.steps, "step")),
    };
    let (name, but) = (lane.semantics.name, reference_does(store, reference));
    Verdict::failed(format!("{name} {does}, but {but}{addition}"), None)
}
