//! The machine's own rules, which the trace is held against. A hand-written machine cannot be put
//! in just any state, so its rule file stands in for it.

use crate::Grader;
use iswim_machine::{Answer, Limit, RuleText, Seen};
use iswim_notation::{Fingerprints, Importer, Tree};
use iswim_reduction::Reason;
use iswim_render::{Shown, StatePrinter};
use iswim_rewrite::{Ending, Engine, Exceeded};
use iswim_syntax::Program;
use rustc_hash::FxHashSet;

/// Nobody is set more steps than this, so a score is out of no more, unless they are written.
const LONGEST: u64 = 1000;

/// A state's fingerprint, and those of its control and of the rest.
#[derive(Clone, Copy, PartialEq)]
pub struct Print {
    pub whole: u64,
    pub control: u64,
    pub context: u64,
}

pub struct Reference<'a> {
    grader: &'a Grader<'a>,
    fingerprints: Fingerprints,
}

impl<'a> Reference<'a> {
    pub fn new(grader: &'a Grader, engine: &mut Engine) -> Reference<'a> {
        engine.set_effort(grader.limits.memory);
        Reference { grader, fingerprints: Fingerprints::of_closures() }
    }

    /// Puts the engine in the first state of `program`.
    pub fn start(engine: &mut Engine, program: &Program) {
        let tree =
            Importer::default().import(engine.heap_mut(), program.store(), program.term(), &[]);
        engine.heap_mut().pin();
        engine.start(tree);
    }

    pub fn step(&self, engine: &mut Engine) -> Result<&'static RuleText, Ending> {
        if engine.heap().is_crowded() {
            engine.collect(engine.heap().bytes() > self.grader.limits.memory);
            if engine.heap().bytes() > self.grader.limits.memory {
                return Err(Exceeded::Memory.into());
            }
        }
        engine.step().map(|index| &self.grader.machine.description().rules[index])
    }

    pub fn print(&mut self, engine: &mut Engine, state: Tree) -> Print {
        let (place, heap) = (engine.rules().control(), engine.heap_mut());
        let control = place.and_then(|place| Some((place, heap.elements(state).nth(place)?)));
        // Each is hashed within a tuple, where a closure is known as one.
        let parts = control.map_or([state; 2], |(place, control)| {
            [
                heap.list(iswim_notation::Bracket::Tuple, &[control], false),
                heap.replace(state, place, Tree::HOLE),
            ]
        });
        let [whole, control, context] =
            [state, parts[0], parts[1]].map(|it| self.fingerprints.of(heap, it));
        Print { whole, control, context }
    }

    pub fn show(&self, engine: &mut Engine) -> Shown {
        StatePrinter::new(self.grader.options).show_seen(Seen {
            depth: engine.depth(),
            engine,
            is_whole: true,
        })
    }

    /// Why it took no step, as a clause.
    pub fn explain(&self, engine: &mut Engine, stop: Ending) -> String {
        match stop {
            Ending::Final(answer) => {
                format!("the answer is {}", Answer::of_tree(engine.heap(), answer))
            }
            Ending::Exceeded(Exceeded::Integer) => Limit::Integer.to_string(),
            Ending::Exceeded(Exceeded::Effort) => Limit::Effort.to_string(),
            Ending::Exceeded(Exceeded::Memory) => {
                Limit::Memory(self.grader.limits.memory).to_string()
            }
            Ending::Stuck => match engine.explain_stuck() {
                stuck if stuck.reason == Reason::NoRule => {
                    format!("it is stuck: {}", stuck.explanation.message())
                }
                stuck => format!("it is stuck: {}", stuck.reason),
            },
        }
    }

    /// How many steps a right trace has from `start`: up to its end, a repeat, or those asked for.
    pub fn length(&mut self, engine: &mut Engine, start: Tree) -> u64 {
        let (asked, mut seen, mut length) = (self.grader.steps, FxHashSet::default(), 0);
        engine.state = start;
        while length < asked.unwrap_or(LONGEST).min(LONGEST)
            && (asked.is_some() || seen.insert(self.print(engine, engine.state).whole))
            && !(self.grader.should_stop)()
            && self.step(engine).is_ok()
        {
            length += 1;
        }
        length
    }
}
