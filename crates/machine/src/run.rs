//! A run: a machine, its store, its fuel and its limits.

use crate::file::Interpreted;
use crate::mirror::Mirror;
use crate::{
    Counts, Execution, Limit, Limits, Meter, Notation, Outcome, Rule, Semantics, State, Stuck,
};
use iswim_reduction::{Context, Frame, Halt, Reason};
use iswim_rewrite::{Engine, Exceeded};
use iswim_syntax::{Diagnostic, Program, Store, Style, Term};
use std::any::Any;

/// The steps in a stretch: few enough to answer Ctrl-C at once, enough to cost nothing.
const STRETCH: u64 = 1 << 14;

/// Standard reduction searches from the root, so a context that grows without end would take days to
/// reach the limit on memory. Frames that it searches past this depth count against a limit of their own.
const FREE_SEARCH_DEPTH: usize = 1000;

/// A frame that a rule file searches costs as much as this many of standard reduction's.
const COST_OF_SEARCH_IN_A_FILE: u64 = 8;

/// Between two reductions, a rule file may take a step for each byte that it held at the first, and
/// as many as it has fuel, within these bounds.
const IDLE_STEPS: (u64, u64) = (1000, 1 << 22);

/// A state as a tree, in the engine of its machine's rule file.
pub struct Seen<'a> {
    /// It may be stepped only if it is then put back in this state.
    pub engine: &'a mut Engine,
    /// The number of frames.
    pub depth: usize,
    /// Whether it has all of them.
    pub is_whole: bool,
}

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
    /// See [`FREE_SEARCH_DEPTH`].
    searched: u64,
    /// The step by which there must be another reduction.
    reduce_by: u64,
    outcome: Option<Outcome>,
    /// Why a rule file is stuck.
    explanation: Option<Diagnostic>,
    mirror: Option<Box<Mirror>>,
}

impl Run {
    /// Loads a program.
    pub fn new(semantics: Semantics, program: &Program, limits: Limits) -> Run {
        let (store, limits) = (program.store().clone(), limits.with_memory(limits.memory));
        let Some(rules) =
            semantics.file().filter(|rules| program.is_text() || !rules.judgments.is_empty())
        else {
            return Run::in_store(semantics, store, program.term(), limits);
        };
        let machine =
            Interpreted::new(semantics, rules, limits, |engine| engine.load_program(program));
        Run::of(semantics, store, Box::new(machine), limits)
    }

    /// Loads a closed term, and takes over the store that holds it.
    pub fn in_store(semantics: Semantics, mut store: Store, term: Term, limits: Limits) -> Run {
        // The field is public, so it may never have been through `with_memory`.
        let limits = limits.with_memory(limits.memory);
        store.pin(term);
        let machine = semantics.load_within(limits, &mut store, term, Context::default());
        Run::of(semantics, store, machine, limits)
    }

    fn of(semantics: Semantics, store: Store, machine: Box<dyn Execution>, limits: Limits) -> Run {
        let mut run = Run {
            semantics,
            store,
            machine,
            limits,
            counts: Counts::default(),
            peaks: Peaks::default(),
            recheck_at: 0,
            searched: 0,
            reduce_by: 0,
            outcome: None,
            explanation: None,
            mirror: None,
        };
        run.watch_for_idling(true);
        run
    }

    /// Fires one rule, unless the run is over.
    pub fn step(&mut self) -> Option<Rule> {
        if self.outcome.is_some() {
            return None;
        }
        match self.machine.step(&mut self.store) {
            Ok(rule) if rule.is_reduction() && self.fuel_left() == 0 => {
                self.end(Outcome::OutOfFuel)
            }
            Ok(rule) => {
                self.counts.steps += 1;
                self.counts.reductions += u64::from(rule.is_reduction());
                self.peaks.depth = self.peaks.depth.max(self.machine.depth());
                if rule.is_reduction() || self.semantics.notation == Notation::Trees {
                    self.charge_search(1);
                    self.watch_for_idling(rule.is_reduction());
                    self.tidy();
                }
                return Some(rule);
            }
            Err(halt) => self.halt(halt),
        }
        None
    }

    /// Runs at full speed for a short stretch, and gives the outcome if that was the last.
    pub fn advance(&mut self) -> Option<&Outcome> {
        self.stretch(|machine, store, meter, _| machine.run(store, meter))
    }

    /// Like [`Run::advance`], but a little slower, so that the depth in [`Run::peaks`] is exact.
    #[doc(hidden)]
    pub fn advance_watched(&mut self) -> Option<&Outcome> {
        self.stretch(|machine, store, meter, deepest| machine.run_watched(store, meter, deepest))
    }

    fn stretch(
        &mut self,
        run: impl FnOnce(&mut dyn Execution, &mut Store, &mut Meter, &mut usize) -> Result<(), Halt>,
    ) -> Option<&Outcome> {
        if self.fuel_left() == 0 {
            while self.step().is_some() {}
        } else if self.outcome.is_none() {
            let mut meter = Meter::new(self.fuel_left().min(STRETCH));
            let result =
                run(&mut *self.machine, &mut self.store, &mut meter, &mut self.peaks.depth);
            self.counts.steps += meter.counts.steps;
            self.counts.reductions += meter.counts.reductions;
            self.peaks.depth = self.peaks.depth.max(self.machine.depth());
            match result {
                Ok(()) => {
                    self.charge_search(meter.counts.steps);
                    self.watch_for_idling(meter.counts.reductions > 0);
                    self.tidy();
                }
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

    fn charge_search(&mut self, steps: u64) {
        if let Some(file) = self.machine.interpreted() {
            self.searched = file.engine.get_mut().searched() * COST_OF_SEARCH_IN_A_FILE;
        } else if self.semantics.notation == Notation::Program {
            self.searched += steps * self.machine.depth().saturating_sub(FREE_SEARCH_DEPTH) as u64;
        }
        if self.searched > self.limits.search() {
            self.end(Outcome::Limit(Limit::Search));
        }
    }

    fn watch_for_idling(&mut self, has_reduced: bool) {
        if has_reduced {
            let spare = self.limits.fuel.clamp(IDLE_STEPS.0, IDLE_STEPS.1);
            self.reduce_by = self.counts.steps + spare + self.machine.bytes() as u64;
        } else if self.counts.steps > self.reduce_by {
            self.end(Outcome::Limit(Limit::Idle));
        }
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
                match file.exceeded {
                    // Its state is as it was, and whoever asked it to stop will see to the rest.
                    Some(Exceeded::Interrupted) => return,
                    Some(Exceeded::Fuel) => Outcome::OutOfFuel,
                    Some(Exceeded::Unknown) => Outcome::Limit(Limit::Unknown),
                    _ => Outcome::Limit(Limit::Effort),
                }
            }
            _ => {
                let at = self.machine.stuck_at(&mut self.store);
                let mut reason = Reason::of(&self.store, at.redex);
                if let Some(stuck) =
                    self.machine.interpreted().map(|file| file.engine.get_mut().explain_stuck())
                {
                    reason = stuck.reason;
                    self.explanation = Some(stuck.explanation);
                }
                Outcome::Stuck(Stuck { reason, redex: at.redex, origin: at.origin })
            }
        };
        self.end(outcome);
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

    /// If the last [`step`](Run::step) was by a judgment: that judgment's rules in its derivation, from the root.
    pub fn rules_of_step(&self) -> Vec<Rule> {
        let file = (&*self.machine as &dyn Any).downcast_ref::<Interpreted>();
        let indices = file.into_iter().flat_map(|file| file.engine.borrow().rules_of_step());
        indices.map(|index| Rule::of(self.semantics.rules, index)).collect()
    }

    /// The outcome, once the run is over.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// The current state, with at most `max_frames` frames. It is good until the next step.
    ///
    /// A machine knows nothing of fuel: it finds that it has none by making the reduction, which is
    /// then not counted. So take the last state of a run that is out of fuel before that step.
    pub fn state(&self, max_frames: usize) -> State {
        self.machine.state(&self.store, max_frames)
    }

    /// The program that the current state stands for. It is good until the next step.
    pub fn unload(&mut self) -> Term {
        self.machine.unload(&mut self.store)
    }

    /// The value that it ended with, as text.
    pub fn value(&mut self, style: Style) -> Option<String> {
        self.outcome.as_ref()?.answer()?;
        Some(self.machine.interpreted().map(|file| file.value(style)).unwrap_or_else(|| {
            let value = self.unload();
            self.store.print(value, style)
        }))
    }

    /// For a rule file that is stuck: the nearest rule, at the part of it that did not match. For one
    /// that is past a limit: the rule to blame, if that is known.
    #[doc(hidden)]
    pub fn explanation(&self) -> Option<&Diagnostic> {
        self.explanation.as_ref()
    }

    /// The current state as a tree, with more than `max_frames` frames if it has them. It is good
    /// until the next step. Compiled code has none.
    #[doc(hidden)]
    pub fn see(&mut self, max_frames: usize) -> Option<Seen<'_>> {
        let rules = self.semantics.as_file()?;
        if self.semantics.file().is_some() {
            let engine = self.machine.interpreted()?.engine.get_mut();
            return Some(Seen { depth: engine.depth(), engine, is_whole: true });
        }
        let state = self.state(max_frames.saturating_add(2));
        let (state, notation) = (state.configuration()?, self.semantics.notation);
        let mirror = self.mirror.get_or_insert_with(|| Mirror::new(rules, notation).into());
        mirror.reflect(&self.store, state);
        let depth = state.frames.len() + state.hidden_frames;
        let is_whole = state.hidden_frames == 0;
        Some(Seen { engine: &mut mirror.engine, depth, is_whole })
    }

    /// Whether the hole of the innermost frame comes after a value, if the frame shows that; and
    /// whether the last step is known to have changed the continuation.
    pub(crate) fn innermost_frame(&mut self) -> (Option<bool>, bool) {
        let Some(file) = self.machine.interpreted() else {
            let state = self.state(1);
            let innermost =
                state.configuration().and_then(|configuration| configuration.frames.first());
            return (Some(matches!(innermost, Some(Frame::Fun(_) | Frame::Right(..)))), false);
        };
        (file.engine.get_mut().hole_follows_value(), file.has_moved)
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
    use iswim_syntax::Source;

    /// A run that has all but used up the usual limit, which would take seconds to reach.
    fn ending(text: &str, fuel: u64) -> Outcome {
        let program = Program::parse(&Source::new("test", text)).unwrap();
        let limits = Limits::default().with_fuel(fuel);
        let mut run = Run::new(Semantics::of::<StandardReduction>(), &program, limits);
        run.searched = Limits::default().fuel - 1000;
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
