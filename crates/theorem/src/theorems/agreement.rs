//! Agreement: a machine has standard reduction's outcome, answer, final value or stuck redex, and
//! count of reductions. If it says where a stuck redex was written, that is where the CEK says.
//!
//! A compiled machine has a count of its own. It may also have rewritten the program, so it is held
//! to the value and the redex only if it [keeps its source](keeps_source), and then to their names too.

use super::lockstep::Lockstep;
use crate::claim::Verdict;
use crate::lane::{Lane, Stop, Trial};
use crate::positions::{positions, replace};
use crate::reference::{End, Reference, reference_does};
use crate::words::{gives, shown};
use iswim_machine::{Semantics, StuckAt};
use iswim_reduction::{Context, Halt, Reason, standard};
use iswim_render::count;
use iswim_syntax::{Number, Store, Term};

/// The verdicts on agreement and, unless the machine is compiled, on lockstep. One run serves both.
pub fn with_lockstep(
    trial: &mut Trial,
    machine: Semantics,
    uses: &mut [u64],
) -> (Verdict, Option<Verdict>) {
    let reference = trial.reference;
    // A compiled machine counts its own calls, and a faulty one is best explained by its answer.
    let fuel = if reference.is_decided() {
        16 * reference.reductions + 1000
    } else {
        reference.reductions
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
        (End::Stuck, Stop::Halted(Halt::Stuck)) => judge_stuck(lane),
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
    let value = lane.machine.unload(store);
    if !is_same(store, lane.semantics, value, reference.last) {
        let (ours, theirs) = (shown(store, value), shown(store, reference.last));
        let name = lane.semantics.name;
        let words = format!("{name} ends with {ours}, but standard reduction with {theirs}");
        return Verdict::failed(words, None);
    }
    judge_count(lane)
}

fn judge_stuck(lane: &mut Lane) -> Verdict {
    if let failed @ Verdict::Failed(_) = judge_count(lane) {
        return failed;
    }
    let Trial { store, reference, bounds, .. } = lane.trial;
    let StuckAt { redex, origin } = lane.machine.stuck_at(store);
    let (name, expected) = (lane.semantics.name, standard::decompose(store, reference.last).1);
    if !is_same(store, lane.semantics, redex, expected) {
        let [ours, theirs] = [redex, expected]
            .map(|redex| format!("{} ({})", shown(store, redex), Reason::of(store, redex)));
        let words = format!("{name} is stuck at {ours}, but standard reduction at {theirs}");
        return Verdict::failed(words, None);
    }

    let Some(origin) = origin else { return Verdict::Held };
    let written = store.with_pinned(reference.last, |store| {
        store.with_pinned(origin, |store| {
            iswim_cek::stuck_origin(store, reference.term, bounds.limits)
        })
    });
    match written {
        None => Verdict::Undecided,
        Some(written) if written == origin => Verdict::Held,
        Some(written) => {
            let [blamed, written] =
                [origin, written].map(|subterm| place(store, reference.term, subterm));
            let words = format!("{name} blames {blamed}, but the stuck redex comes from {written}");
            Verdict::failed(words, None)
        }
    }
}

/// A subterm in an explanation, by what is around it.
fn place(store: &mut Store, program: Term, subterm: Term) -> String {
    const MOST_POSITIONS: usize = 1 << 16;
    let all = positions(store, program, MOST_POSITIONS).unwrap_or_default();
    let Some(at) = all.iter().position(|position| position.term == subterm) else {
        return shown(store, subterm);
    };
    let hole = Term::free(store.name("□"));
    let around = replace(store, &all, at, hole);
    format!("the □ of {}", shown(store, around))
}

fn is_same(store: &Store, machine: Semantics, ours: Term, theirs: Term) -> bool {
    if machine.follows_reductions() {
        store.equal(ours, theirs)
    } else {
        store.spelled_alike(ours, theirs) || !keeps_source(machine)
    }
}

/// Whether it can say where `(0 0)` is stuck.
fn keeps_source(machine: Semantics) -> bool {
    const MOST_STEPS: usize = 1000;
    let store = &mut Store::new();
    let stuck = store.app(Number::ZERO.into(), Number::ZERO.into());
    let mut machine = machine.load(store, stuck, Context::default());
    let halt = (0..MOST_STEPS).find_map(|_| machine.step(store).err());
    halt == Some(Halt::Stuck) && machine.stuck_at(store).origin.is_some()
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
