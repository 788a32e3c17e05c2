//! Every way in which a program can end, on a machine that has choices.

use crate::{Answer, Limit, Limits, Outcome, Run, Semantics};
use iswim_notation::{Fingerprints, Printer, Tree};
use iswim_rewrite::{Ending, Engine, Running};
use iswim_syntax::{Program, Style};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The most next states of one state, or derivations of one answer, that are looked for.
const MOST_CHOICES: usize = 10_000;

/// The different endings of a program, the nearest first.
#[derive(Default)]
#[non_exhaustive]
pub struct Endings {
    /// Each answer.
    pub answers: Vec<Answer>,
    /// Each state that is stuck.
    pub stuck: Vec<String>,
    /// Why there may be others. It is out of fuel, too, if it was asked to stop.
    pub cut_short: Option<Outcome>,
    /// How many states it has been through.
    pub states: u64,
}

impl Endings {
    /// Goes through all the states that `machine` can reach. Each costs one of fuel.
    pub fn of(
        machine: Semantics,
        program: &Program,
        limits: Limits,
        should_stop: fn() -> bool,
    ) -> Endings {
        let mut run = Run::new(machine, program, limits);
        run.set_interrupt(should_stop);
        if machine.file().is_some()
            && let Some(seen) = run.see(0)
        {
            return Endings::search(seen.engine, limits, should_stop);
        }
        let mut endings = Endings::default();
        match run.finish() {
            Outcome::Value(answer) => endings.answers.push(answer),
            Outcome::Stuck(stuck) => {
                endings.stuck.push(run.store().print(stuck.redex, Style::READABLE))
            }
            outcome => endings.cut_short = Some(outcome),
        }
        endings
    }

    /// Breadth first, from the engine's state.
    fn search(engine: &mut Engine, limits: Limits, should_stop: fn() -> bool) -> Endings {
        let mut endings = Endings::default();
        let mut fingerprints = Fingerprints::default();
        let mut seen = FxHashSet::default();
        let mut answers = FxHashSet::default();
        let mut pending = VecDeque::from([engine.state]);
        while let Some(state) = pending.pop_front() {
            if !seen.insert(fingerprints.of(engine.heap(), state)) {
                continue;
            }
            if endings.states >= limits.fuel || should_stop() {
                endings.cut_short = Some(Outcome::OutOfFuel);
                break;
            }
            if engine.heap().bytes() + 4 * size_of::<u64>() * seen.len() > limits.memory {
                endings.cut_short = Some(Outcome::Limit(Limit::Memory(limits.memory)));
                break;
            }
            engine.state = state;
            endings.states += 1;
            match next_states(engine, endings.states == 1) {
                Ok(next) if !next.is_empty() => {
                    if next.len() == MOST_CHOICES {
                        endings.cut_short = Some(Outcome::Limit(Limit::Effort));
                    }
                    pending.extend(next);
                }
                Ok(_) | Err(Ending::Stuck) => {
                    endings.stuck.push(Printer::whole(engine.heap(), state, Style::READABLE))
                }
                Err(Ending::Final(answer)) => {
                    if answers.insert(fingerprints.of(engine.heap(), answer)) {
                        let answer = Answer::of_tree(engine.heap(), answer);
                        if !endings.answers.contains(&answer) {
                            endings.answers.push(answer);
                        }
                    }
                }
                Err(Ending::Exceeded(exceeded)) => {
                    endings.cut_short = Some(Outcome::of_exceeded(exceeded, limits))
                }
            }
        }
        endings
    }
}

/// A file that runs by `eval` makes all its choices within its first step.
fn next_states(engine: &mut Engine, is_first: bool) -> Result<Vec<Tree>, Ending> {
    if is_first && engine.rules().running == Running::Eval {
        return engine.results_of_eval(MOST_CHOICES);
    }
    Ok(engine.successors(MOST_CHOICES)?.into_iter().map(|(_, next)| next).collect())
}
