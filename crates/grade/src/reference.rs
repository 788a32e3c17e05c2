//! The machine's own rules, which the trace is held against. A hand-written machine cannot be put
//! in just any state, so its rule file stands in for it.

use crate::Grader;
use crate::states::Written;
use iswim_machine::{Answer, Limit, RuleText, Seen};
use iswim_notation::{Fingerprints, Importer, Printer, Tree};
use iswim_reduction::Reason;
use iswim_render::{Shown, StatePrinter};
use iswim_rewrite::{Ending, Engine, Exceeded};
use iswim_syntax::{Number, Program, Store, Style};

/// Why the machine took no step.
#[derive(Clone, Copy)]
pub enum Stop {
    Ended(Ending),
    Memory,
}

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

impl Stop {
    pub fn is_limit(self) -> bool {
        !matches!(self, Stop::Ended(Ending::Final(_) | Ending::Stuck))
    }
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

    pub fn step(&self, engine: &mut Engine) -> Result<&'static RuleText, Stop> {
        if engine.heap().is_crowded() {
            engine.collect(engine.heap().bytes() > self.grader.limits.memory);
            if engine.heap().bytes() > self.grader.limits.memory {
                return Err(Stop::Memory);
            }
        }
        engine
            .step()
            .map(|index| &self.grader.machine.description().rules[index])
            .map_err(Stop::Ended)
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
    pub fn explain(&self, engine: &mut Engine, stop: Stop) -> String {
        match stop {
            Stop::Ended(Ending::Final(answer)) => {
                format!("the answer is {}", Answer::of_tree(engine.heap(), answer))
            }
            Stop::Ended(Ending::Exceeded(Exceeded::Integer)) => Limit::Integer.to_string(),
            Stop::Ended(Ending::Exceeded(Exceeded::Effort)) => Limit::Effort.to_string(),
            Stop::Memory => Limit::Memory(self.grader.limits.memory).to_string(),
            Stop::Ended(Ending::Stuck) => match engine.explain_stuck() {
                stuck if stuck.reason == Reason::NoRule => {
                    format!("it is stuck: {}", stuck.explanation.message())
                }
                stuck => format!("it is stuck: {}", stuck.reason),
            },
        }
    }

    /// Why no run has such a state: a part of it is of no sort that the part of a first state is.
    pub fn flaw(engine: &mut Engine, written: &Written) -> Option<String> {
        let (rules, state) = (engine.rules().clone(), engine.state);
        let zero =
            Importer::default().import(engine.heap_mut(), &Store::new(), Number::ZERO.into(), &[]);
        engine.start(zero);
        let (first, heap) = (std::mem::replace(&mut engine.state, state), engine.heap());
        let parts = |state| match rules.control() {
            Some(_) => Vec::from_iter(heap.elements(state)),
            None => vec![state],
        };
        parts(written.tree).into_iter().zip(parts(first)).find_map(|(part, like)| {
            let mut sorts = rules
                .grammar
                .sorts
                .iter()
                .filter(|it| it.built_in.is_none() && heap.is(like, it.shape));
            let widest =
                sorts.clone().next().filter(|_| !sorts.any(|it| heap.is(part, it.shape)))?;
            let shown = Printer::whole(heap, part, Style::READABLE.with_max_nodes(24));
            Some(match widest.has_hole {
                true => format!("`{shown}` is not an evaluation context"),
                false => format!("`{shown}` is not of the sort {}", widest.names[0]),
            })
        })
    }
}
