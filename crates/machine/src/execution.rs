//! A loaded machine, whatever its type. Dynamic dispatch happens here, once for each stretch of a
//! run and not once for each step.

use crate::{Answer, Machine, Meter, Rule, State, StuckAt};
use iswim_reduction::Halt;
use iswim_syntax::{Roots, Store, Term};
use std::any::Any;

/// A loaded machine of any type.
#[allow(missing_docs, reason = "each method is the `Machine` method of the same name")]
pub trait Execution: Any + sealed::Sealed {
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt>;
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt>;
    /// [`run`](Execution::run), a little slower, noting the greatest depth in `deepest`.
    fn run_watched(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        deepest: &mut usize,
    ) -> Result<(), Halt>;
    fn state(&self, store: &Store, max_frames: usize) -> State;
    fn depth(&self) -> usize;
    fn collect(&mut self, roots: &mut Roots);
    fn bytes(&self) -> usize;
    fn is_crowded(&self, store: &Store) -> bool;
    fn unload(&self, store: &mut Store) -> Term;
    fn answer(&self, store: &mut Store) -> Answer;
    fn stuck_at(&self, store: &mut Store) -> StuckAt;
}

pub mod sealed {
    pub trait Sealed {}
}

pub struct Loaded<M>(pub M);

impl<M> sealed::Sealed for Loaded<M> {}

impl<M: Machine> Execution for Loaded<M> {
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        self.0.step(store)
    }
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        self.0.run(store, meter)
    }
    fn run_watched(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        deepest: &mut usize,
    ) -> Result<(), Halt> {
        meter.drive(&mut self.0, store, |machine| *deepest = machine.depth().max(*deepest))
    }
    fn state(&self, store: &Store, max_frames: usize) -> State {
        self.0.state(store, max_frames)
    }
    fn depth(&self) -> usize {
        self.0.depth()
    }
    fn collect(&mut self, roots: &mut Roots) {
        self.0.collect(roots);
    }
    fn bytes(&self) -> usize {
        self.0.bytes()
    }
    fn is_crowded(&self, store: &Store) -> bool {
        self.0.is_crowded(store)
    }
    fn unload(&self, store: &mut Store) -> Term {
        self.0.unload(store)
    }
    fn answer(&self, store: &mut Store) -> Answer {
        self.0.answer(store)
    }
    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        self.0.stuck_at(store)
    }
}
