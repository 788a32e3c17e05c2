//! Lockstep: a step either leaves the unloaded program as it is, or is exactly one standard
//! reduction of it. Which of the two is said by the rule, since fuel relies on that.

use super::shown;
use crate::bounds::growth;
use crate::claim::{Parting, Verdict};
use crate::lane::{Lane, Stop};
use iswim_machine::Rule;
use iswim_reduction::standard;
use iswim_syntax::Term;

/// Follows a lane, whose `kept` term is the program that its last state unloaded to.
pub struct Lockstep {
    so_far: Verdict,
    work: u64,
}

impl Lockstep {
    pub fn start(lane: &mut Lane) -> Lockstep {
        let mut lockstep = Lockstep { so_far: Verdict::Held, work: 0 };
        let loaded = lockstep.unload(lane);
        if !lane.trial.store.equal(loaded, lane.kept) {
            let (name, loaded) = (lane.semantics.name, shown(lane.trial.store, loaded));
            let words = format!("{name} loads it as a state that stands for {loaded}");
            lockstep.so_far = Verdict::failed(words, Some(Parting { step: 0, reductions: 0 }));
        }
        lockstep
    }

    /// Checks the step that `rule` has just made.
    pub fn after(&mut self, rule: Rule, lane: &mut Lane) {
        if !matches!(self.so_far, Verdict::Held) {
            return;
        }
        if !lane.trial.bounds.allow(self.work) {
            self.so_far = Verdict::Undecided;
            return;
        }
        let (before, after) = (lane.kept, self.unload(lane));
        let store = &mut *lane.trial.store;
        let expected = match rule.is_reduction() {
            true => standard::step(store, before).ok().map(|(_, reduct)| reduct),
            false => Some(before),
        };
        if expected.is_some_and(|expected| store.equal(expected, after)) {
            lane.kept = after;
            return;
        }

        let but = match expected {
            _ if !rule.is_reduction() => "that rule is not a reduction".into(),
            Some(reduct) => format!("standard reduction gives {}", shown(store, reduct)),
            None => "standard reduction has no step there".into(),
        };
        let (name, step, rule_name) =
            (lane.semantics.name, lane.steps, lane.semantics.rule(rule).name);
        let (before, after) = (shown(store, before), shown(store, after));
        let words = format!(
            "step {step} of {name}, rule {rule_name}, takes {before} to {after}, but {but}"
        );
        let reductions = lane.reductions - u64::from(rule.is_reduction());
        self.so_far = Verdict::failed(words, Some(Parting { step, reductions }));
    }

    /// On a term that diverges, it has held if it did so until the fuel ran out.
    pub fn verdict(self, lane: &Lane, stop: Stop) -> Verdict {
        let was_cut_short = match stop {
            Stop::Halted(_) => false,
            Stop::OutOfFuel => lane.reductions < lane.trial.bounds.limits.fuel,
            Stop::Spinning | Stop::Abandoned => true,
        };
        match self.so_far {
            Verdict::Held if was_cut_short => Verdict::Undecided,
            verdict => verdict,
        }
    }

    fn unload(&mut self, lane: &mut Lane) -> Term {
        let store = &mut *lane.trial.store;
        let (bytes, state) = (store.bytes(), lane.machine.state(store, usize::MAX));
        let (program, bindings) = match state.configuration() {
            Some(configuration) => (state.unload(store), configuration.bindings.len()),
            None => (lane.machine.unload(store), 0),
        };
        self.work += 1 + bindings as u64 + growth(bytes, store.bytes());
        program
    }
}
