//! Lockstep: a step either leaves the unloaded program as it is, or is exactly one standard
//! reduction of it. Which of the two is said by the rule, since fuel relies on that.

use super::unloading::Unloading;
use crate::bounds::growth;
use crate::claim::{Parting, Verdict};
use crate::lane::{Lane, Stop};
use crate::words::shown;
use iswim_machine::Rule;
use iswim_reduction::{Context, Frame, standard};
use iswim_syntax::{Form, Store, Term};

/// Follows a lane, whose `kept` term and context are what its last state unloaded to.
pub struct Lockstep {
    so_far: Verdict,
    work: u64,
    /// What the state after that unloaded to.
    next: (Term, Context),
    unloading: Unloading,
    /// The lane's collections when `unloading` was begun.
    collections: u64,
}

impl Lockstep {
    pub fn start(lane: &mut Lane) -> Lockstep {
        let (next, unloading) = (lane.kept.clone(), Unloading::default());
        let mut lockstep =
            Lockstep { so_far: Verdict::Held, work: 0, next, unloading, collections: 0 };
        lockstep.unload(lane);
        let loaded = program(lane.trial.store, &lockstep.next, 0);
        if !lane.trial.store.equal(loaded, lane.kept.0) {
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
        self.unload(lane);
        let store = &mut *lane.trial.store;
        // What holds in the hole of an evaluation context holds of the whole program. So the frames
        // that the step left alone are passed over, unless it seems to be wrong without them.
        let frames = lane.kept.1.frames().iter().zip(self.next.1.frames());
        let mut outer = frames.take_while(|&(a, b)| a == b && is_evaluated_first(a)).count();
        if !rule.is_reduction() && only_refocuses(store, &lane.kept, &self.next, outer) {
            return std::mem::swap(&mut lane.kept, &mut self.next);
        }
        let (before, expected, after) = loop {
            let before = program(store, &lane.kept, outer);
            let after = program(store, &self.next, outer);
            let expected = if rule.is_reduction() {
                standard::step(store, before).ok().map(|(_, reduct)| reduct)
            } else {
                Some(before)
            };
            if expected.is_some_and(|expected| store.equal(expected, after)) {
                return std::mem::swap(&mut lane.kept, &mut self.next);
            }
            if std::mem::take(&mut outer) == 0 {
                break (before, expected, after);
            }
        };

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

    fn unload(&mut self, lane: &mut Lane) {
        if std::mem::replace(&mut self.collections, lane.collections) != lane.collections {
            self.unloading = Unloading::default();
        }
        let store = &mut *lane.trial.store;
        let (bytes, state) = (store.bytes(), lane.machine.state(store, usize::MAX));
        match state.configuration() {
            Some(state) => {
                self.next.0 = self.unloading.of(store, state, &mut self.next.1);
                self.work += (state.frames.len() + state.bindings.len()) as u64;
            }
            None => self.next = (lane.machine.unload(store), Context::default()),
        }
        self.work += 1 + growth(bytes, store.bytes());
    }
}

/// The program, or the part of it that is inside its `outer` outermost frames.
fn program(store: &mut Store, (control, context): &(Term, Context), outer: usize) -> Term {
    context.plug_inside(outer, store, *control)
}

/// Whether two states are plainly the same application or primitive inside their `outer` outermost
/// frames. Most steps are settled so, with no term built.
fn only_refocuses(store: &Store, a: &(Term, Context), b: &(Term, Context), outer: usize) -> bool {
    let outermost = |&(m, ref context): &(Term, Context)| match context.frames()[outer..] {
        [] => match store.form(m) {
            Form::App(m, n) => Some((None, m, Some(n))),
            Form::Prim(op, m, n) => Some((Some(op), m, n)),
            _ => None,
        },
        [Frame::Arg(n)] => Some((None, m, Some(n))),
        [Frame::Fun(v)] => Some((None, v, Some(m))),
        [Frame::Only(op)] => Some((Some(op), m, None)),
        [Frame::Left(op, n)] => Some((Some(op), m, Some(n))),
        [Frame::Right(op, v)] => Some((Some(op), v, Some(m))),
        _ => None,
    };
    let (Some((op, m, n)), Some((other_op, other_m, other_n))) = (outermost(a), outermost(b))
    else {
        return false;
    };
    op == other_op
        && store.equal(m, other_m)
        && (n == other_n || n.zip(other_n).is_some_and(|(n, other)| store.equal(n, other)))
}

/// Whether the grammar of evaluation contexts allows a frame: all before its hole is a value.
fn is_evaluated_first(frame: &Frame) -> bool {
    !frame.hole_is_last() || frame.sibling().is_none_or(Term::is_value)
}
