//! A run: a machine, its store, its fuel and its limits.
//!
//! A machine knows only how to step. The run counts its steps, and between them collects garbage, holds
//! it to the limits, and turns a [`Halt`] into an [`Outcome`]. `load` has the ways to start one, and
//! `look` the ways to see its state.

mod load;
mod look;

pub use load::Loader;
pub use look::Seen;

use crate::mirror::Mirror;
use crate::watchdog::Watchdog;
use crate::{Counts, Execution, Limit, Limits, Meter, Notation, Outcome, Rule, Semantics, Stuck};
use iswim_reduction::{Halt, Reason};
use iswim_rewrite::Exceeded;
use iswim_syntax::{Diagnostic, Store};

/// The steps in a stretch: few enough to answer Ctrl-C at once, enough to cost nothing.
const STRETCH: u64 = 1 << 14;

/// The most that a run has held at once.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Peaks {
    /// Frames: exact, except that [`Run::advance`] and [`Run::finish`] only sample it.
    pub depth: usize,
    /// Bytes of terms, frames and environments, with the garbage that awaited collection.
    pub bytes: usize,
}

/// One program on one machine. Take it a [`step`](Run::step) at a time, or [`finish`](Run::finish) it.
pub struct Run {
    semantics: Semantics,
    store: Store,
    machine: Box<dyn Execution>,
    limits: Limits,
    counts: Counts,
    peaks: Peaks,
    /// Collecting again below this size could only repeat the last check of the memory limit.
    recheck_at: usize,
    watchdog: Watchdog,
    outcome: Option<Outcome>,
    /// Why a rule file is stuck.
    explanation: Option<Diagnostic>,
    mirror: Option<Box<Mirror>>,
}

impl Run {
    /// Fires one rule, unless the run is over.
    pub fn step(&mut self) -> Option<Rule> {
        if self.outcome.is_some() {
            return None;
        }
        let rule = match self.machine.step(&mut self.store) {
            Ok(rule) => rule,
            Err(halt) => {
                self.halt(halt);
                return None;
            }
        };
        if rule.is_reduction() && self.fuel_left() == 0 {
            self.end(Outcome::OutOfFuel);
            return None;
        }
        let taken = Counts { steps: 1, reductions: rule.is_reduction().into() };
        self.count(taken);
        // A machine in Rust soon comes to a reduction, but a rule file may not.
        if rule.is_reduction() || self.semantics.notation == Notation::Trees {
            self.keep_to_limits(taken);
        }
        Some(rule)
    }

    /// Runs at full speed for a short stretch, and gives the outcome if that was the last.
    pub fn advance(&mut self) -> Option<&Outcome> {
        self.stretch(false)
    }

    /// Like [`Run::advance`], but a little slower, so that the depth in [`Run::peaks`] is exact.
    #[doc(hidden)]
    pub fn advance_watched(&mut self) -> Option<&Outcome> {
        self.stretch(true)
    }

    fn stretch(&mut self, watches_depth: bool) -> Option<&Outcome> {
        if self.fuel_left() == 0 {
            // It may still come to its end without another reduction.
            while self.step().is_some() {}
        }
        if self.outcome.is_none() {
            let mut meter = Meter::new(self.fuel_left().min(STRETCH));
            let result = if watches_depth {
                self.machine.run_watched(&mut self.store, &mut meter, &mut self.peaks.depth)
            } else {
                self.machine.run(&mut self.store, &mut meter)
            };
            self.count(meter.counts);
            match result {
                Ok(()) => self.keep_to_limits(meter.counts),
                Err(halt) => self.halt(halt),
            }
        }
        self.outcome()
    }

    /// Runs at full speed to the end.
    pub fn finish(&mut self) -> Outcome {
        loop {
            if let Some(outcome) = self.advance() {
                return outcome.clone();
            }
        }
    }

    fn fuel_left(&self) -> u64 {
        self.limits.fuel - self.counts.reductions
    }

    fn bytes(&self) -> usize {
        self.store.bytes() + self.machine.bytes()
    }

    fn count(&mut self, taken: Counts) {
        self.counts.steps += taken.steps;
        self.counts.reductions += taken.reductions;
        self.peaks.depth = self.peaks.depth.max(self.machine.depth());
    }

    fn keep_to_limits(&mut self, taken: Counts) {
        if let Some(limit) = self.watchdog.check(&mut *self.machine, taken) {
            self.end(Outcome::Limit(limit));
        }
        self.tidy();
    }

    /// Collects if that is due. Only what is live counts against the limit.
    fn tidy(&mut self) {
        let bytes = self.bytes();
        self.peaks.bytes = self.peaks.bytes.max(bytes);
        if self.machine.is_crowded(&self.store) || bytes > self.limits.memory.max(self.recheck_at) {
            self.store.collect(|roots| self.machine.collect(roots));
            let live = self.bytes();
            self.recheck_at = live + self.limits.memory / 4;
            if live > self.limits.memory {
                self.halt(Halt::MemoryLimit);
            }
        }
    }

    fn halt(&mut self, halt: Halt) {
        if let Some(spent) = self.machine.interpreted().and_then(|file| file.fuel_spent()) {
            self.counts.reductions = self.counts.reductions.max(spent).min(self.limits.fuel);
        }
        let outcome = match halt {
            Halt::Final => Outcome::Value(self.machine.answer(&mut self.store)),
            Halt::IntegerLimit if self.fuel_left() == 0 => Outcome::OutOfFuel,
            Halt::IntegerLimit => Outcome::Limit(Limit::Integer),
            Halt::CodeLimit => Outcome::Limit(Limit::Code),
            Halt::MemoryLimit => Outcome::Limit(Limit::Memory(self.limits.memory)),
            Halt::EffortLimit => {
                let Some(file) = self.machine.interpreted() else { return };
                self.explanation = file.engine.get_mut().trouble();
                // Its state is as it was, and whoever asked it to stop will see to the rest.
                if file.exceeded == Exceeded::Interrupted {
                    return;
                }
                Outcome::of_exceeded(file.exceeded, self.limits)
            }
            _ => Outcome::Stuck(self.stuck()),
        };
        self.end(outcome);
    }

    fn stuck(&mut self) -> Stuck {
        let at = self.machine.stuck_at(&mut self.store);
        let mut reason = Reason::of(&self.store, at.redex);
        if let Some(file) = self.machine.interpreted() {
            let explained = file.engine.get_mut().explain_stuck();
            reason = explained.reason;
            self.explanation = Some(explained.explanation);
        }
        Stuck { reason, redex: at.redex, origin: at.origin }
    }

    fn end(&mut self, outcome: Outcome) {
        self.peaks.bytes = self.peaks.bytes.max(self.bytes());
        self.outcome = Some(outcome);
    }

    /// Has a step that takes long give up when `should_stop` says so. The run is then as it was.
    #[doc(hidden)]
    pub fn set_interrupt(&mut self, should_stop: fn() -> bool) {
        if let Some(file) = self.machine.interpreted() {
            file.engine.get_mut().set_interrupt(should_stop);
        }
    }

    /// The outcome, once the run is over.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// For a rule file that is stuck: the nearest rule, at the part of it that did not match. For one
    /// that is past a limit: the rule to blame, if that is known.
    #[doc(hidden)]
    pub fn explanation(&self) -> Option<&Diagnostic> {
        self.explanation.as_ref()
    }

    /// The store that holds the terms of its states.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The store, to build terms in. They are good until the next step, unless they are pinned.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    /// The machine that it runs on.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// What it may spend.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How far it has come.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The number of frames in its context.
    pub fn depth(&self) -> usize {
        self.machine.depth()
    }

    /// The most that it has held.
    pub fn peaks(&self) -> Peaks {
        self.peaks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::StandardReduction;
    use iswim_syntax::{Program, Source};

    /// A run that has all but used up the usual limit, which would take seconds to reach.
    fn ending(text: &str, fuel: u64) -> Outcome {
        let program = Program::parse(&Source::new("test", text)).unwrap();
        let limits = Limits::default().with_fuel(fuel);
        let mut run = Run::new(Semantics::of::<StandardReduction>(), &program, limits);
        run.watchdog.searched = Limits::default().fuel - 1000;
        run.finish()
    }

    #[test]
    fn memory_is_never_more_than_keys_can_address() {
        let program = Program::parse(&Source::new("test", "1")).unwrap();
        let limits = Limits { memory: usize::MAX, ..Limits::default() };
        let run = Run::new(Semantics::of::<StandardReduction>(), &program, limits);
        assert_eq!(run.limits().memory, Limits::MOST_MEMORY);
    }

    #[test]
    fn only_deep_searches_count_against_the_limit_and_more_fuel_raises_it() {
        let sum = |n| format!("(define (sum n) (if0 n 0 (+ n (sum (sub1 n))))) (sum {n})");
        assert!(matches!(ending("(λx.x x x) (λx.x x x)", 5000), Outcome::Limit(Limit::Search)));
        assert!(matches!(ending(&sum(1100), 50_000), Outcome::Limit(Limit::Search)));
        assert_eq!(ending(&sum(1100), Limits::UNLIMITED_FUEL).to_string(), "605550");
        assert_eq!(ending(&sum(900), 50_000).to_string(), "405450");
    }
}
