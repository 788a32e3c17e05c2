//! A machine under test, driven so that no bug in it can make the checker hang or grow.

use crate::bounds::Bounds;
use crate::claim::Parting;
use crate::reference::Reference;
use iswim_machine::{Execution, Meter, Rule, Semantics};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{Roots, Store, Term};

/// A machine may take this many steps for each node that standard reduction builds or visits.
/// The ones in the literature take under four.
const STEPS_FOR_EACH_NODE: u64 = 32;
const SPARE_STEPS: u64 = 10_000;
/// The steps between two looks at the memory limit and at Ctrl-C.
const STRETCH: u64 = 1 << 12;
const EARLY_COLLECTIONS: u64 = 32;
/// How many steps without a reduction are enough to show a machine going round.
const SHOWN_SPIN: u64 = 8;

/// A term, what standard reduction does with it, and the terms on which a machine is tried.
pub struct Trial<'a> {
    pub store: &'a mut Store,
    pub reference: &'a Reference,
    pub bounds: Bounds<'a>,
    /// Whether [`Lane::collect_early`] is worth its cost.
    pub is_thorough: bool,
}

/// Why a machine took no step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Halted(Halt),
    /// It has taken far more steps than the term can need.
    Spinning,
    /// It has made all the reductions that it was allowed.
    OutOfFuel,
    /// It ran out of memory, or the check was interrupted.
    Abandoned,
}

pub struct Lane<'t, 'a> {
    pub trial: &'t mut Trial<'a>,
    pub semantics: Semantics,
    pub machine: Box<dyn Execution>,
    pub steps: u64,
    pub reductions: u64,
    /// A term in a context, of the caller's, that collections keep.
    pub kept: (Term, Context),
    pub collections: u64,
    /// The step that made the latest reduction.
    reduced_at: u64,
    /// The step at which the next [`Lane::look`] is due.
    look_at: u64,
    collects_early: bool,
}

impl<'t, 'a> Lane<'t, 'a> {
    /// `⟨M, □⟩`, for the trial's own M.
    pub fn new(trial: &'t mut Trial<'a>, semantics: Semantics) -> Self {
        let term = trial.reference.term;
        Lane::at(trial, semantics, term, &Context::default())
    }

    /// `⟨M, E⟩`
    #[inline]
    pub fn at(trial: &'t mut Trial<'a>, semantics: Semantics, term: Term, e: &Context) -> Self {
        let mut context = Context::default();
        if e.depth() > 0 || !term.is_value() {
            context.make_room();
            context.refill(e.frames().iter().copied());
        }
        let machine = semantics.load(trial.store, term, context);
        let (steps, reductions) = (0, 0);
        Lane {
            trial,
            semantics,
            machine,
            steps,
            reductions,
            kept: (term, Context::default()),
            collections: 0,
            reduced_at: 0,
            look_at: STRETCH,
            collects_early: false,
        }
    }

    /// Collects after each of the first reductions, to find a term that the machine forgets to keep.
    pub fn collect_early(&mut self) {
        self.collects_early = self.trial.is_thorough;
        if self.collects_early {
            // Whatever the machine builds from here on is young.
            self.collect(false);
        }
    }

    /// Fires one rule.
    #[inline(always)]
    pub fn step(&mut self) -> Result<Rule, Stop> {
        if self.steps >= self.look_at || self.trial.store.is_crowded() {
            self.look()?;
        }
        let rule = self.machine.step(self.trial.store).map_err(Stop::Halted)?;
        self.steps += 1;
        if rule.is_reduction() {
            (self.reductions, self.reduced_at) = (self.reductions + 1, self.steps);
            self.look_at = self.steps;
        }
        Ok(rule)
    }

    /// Sees to the bounds and the garbage.
    #[inline]
    fn look(&mut self) -> Result<(), Stop> {
        let most_steps = SPARE_STEPS + STEPS_FOR_EACH_NODE * self.trial.reference.work;
        if self.steps > most_steps {
            return Err(Stop::Spinning);
        }
        self.look_at = (self.steps + 1).next_multiple_of(STRETCH).min(most_steps + 1);
        // Unloading makes garbage at every step, but a compiled machine is never unloaded.
        let is_due = self.reduced_at == self.steps || self.semantics.follows_reductions();
        if self.steps > 0 && is_due { self.tidy() } else { Ok(()) }
    }

    /// Runs by the machine's own inner loop, as `eval` does.
    pub fn run(&mut self, fuel: u64) -> Stop {
        while self.reductions < fuel {
            let mut meter = Meter::new((fuel - self.reductions).min(STRETCH));
            let result = self.machine.run(self.trial.store, &mut meter);
            self.steps += meter.counts.steps;
            self.reductions += meter.counts.reductions;
            if let Err(stop) = result.map_err(Stop::Halted).and_then(|()| self.tidy()) {
                return stop;
            }
        }
        Stop::OutOfFuel
    }

    #[inline]
    fn tidy(&mut self) -> Result<(), Stop> {
        let is_early = self.reduced_at == self.steps && self.reductions <= EARLY_COLLECTIONS;
        let is_due = self.machine.is_crowded(self.trial.store)
            || (self.steps.is_multiple_of(STRETCH) && self.is_over_memory());
        if is_due || (self.collects_early && is_early) {
            self.collect(is_due);
            if self.is_over_memory() {
                return Err(Stop::Abandoned);
            }
        }
        if self.trial.bounds.is_interrupted() { Err(Stop::Abandoned) } else { Ok(()) }
    }

    fn is_over_memory(&self) -> bool {
        self.trial.store.bytes() + self.machine.bytes() > self.trial.bounds.limits.memory
    }

    fn collect(&mut self, is_full: bool) {
        let Trial { store, reference, .. } = self.trial;
        let keep = |roots: &mut Roots| {
            reference.keep(roots);
            roots.keep(self.kept.0);
            self.kept.1.keep(roots);
            self.machine.collect(roots);
        };
        if is_full {
            store.collect(keep)
        } else {
            store.collect_young(keep)
        };
        self.collections += 1;
    }

    /// How far to trace it, once it has stopped.
    pub fn parting(&self, stop: Stop) -> Parting {
        let step =
            if stop == Stop::Spinning { self.reduced_at + SHOWN_SPIN } else { self.steps + 1 };
        Parting { step, reductions: self.reductions }
    }
}
