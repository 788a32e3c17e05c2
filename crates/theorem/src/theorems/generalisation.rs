//! Generalisation: M reduces to V in k reductions iff `⟨M, E⟩` reaches `⟨V, E⟩` in k reductions
//! without touching E.
//!
//! For the "only if", a term that is stuck or cut short after k reductions must take the machine
//! to the same program, still inside E.

use super::contexts::same_frames;
use crate::claim::Verdict;
use crate::lane::{Lane, Stop, Trial};
use crate::reference::End;
use crate::words::{shown, shown_context, shown_state};
use iswim_machine::Semantics;
use iswim_reduction::{Context, Halt};
use iswim_render::count;

pub fn check(trial: &mut Trial, machine: Semantics, e: &Context, collects_early: bool) -> Verdict {
    let reference = trial.reference;
    let mut lane = Lane::at(trial, machine, reference.term, e);
    if collects_early {
        lane.collect_early();
    }
    let has_arrived = loop {
        if lane.machine.depth() < e.depth() {
            break false;
        }
        let has_reduced_enough = lane.reductions == reference.reductions;
        if lane.reductions >= reference.reductions {
            match reference.end {
                _ if !has_reduced_enough => break false,
                End::Value if is_returning(&lane, e) => break true,
                End::OutOfFuel | End::Limit => break true,
                _ => {}
            }
        }
        match lane.step() {
            Ok(_) => {}
            Err(Stop::Abandoned | Stop::Halted(Halt::MemoryLimit)) => return Verdict::Undecided,
            Err(Stop::Halted(Halt::Stuck)) => {
                break has_reduced_enough && reference.end == End::Stuck;
            }
            Err(_) => break false,
        }
    };

    let store = &mut *lane.trial.store;
    let state = lane.machine.state(store, usize::MAX);
    let Some(configuration) = state.configuration() else { return Verdict::Undecided };
    let (control, context) = configuration.substituted(store);
    let (outer, inner) = context.frames().split_at(e.depth().min(context.depth()));
    let in_the_hole = inner.iter().rev().fold(control, |term, frame| frame.plug(store, term));
    if has_arrived
        && same_frames(store, outer, e.frames())
        && store.equal(in_the_hole, reference.last)
    {
        return if reference.is_decided() { Verdict::Held } else { Verdict::Undecided };
    }
    let words = format!(
        "in E = {}, {} comes to {} after {}, but it should leave E as it is and have {} in its hole after {}",
        shown_context(store, e),
        machine.name,
        shown_state(store, control, &context),
        count(lane.reductions, "reduction"),
        shown(store, reference.last),
        reference.reductions,
    );
    Verdict::failed(words, None)
}

/// Whether the state is `⟨V, E⟩` for some V.
fn is_returning(lane: &Lane, e: &Context) -> bool {
    lane.machine.depth() == e.depth()
        && lane.machine.state(lane.trial.store, 0).configuration().is_none_or(|state| {
            state.control.term.is_lambda() || state.control.term.as_number().is_some()
        })
}
