//! A short run, of the right machine or of a wrong one.

use crate::compare::Comparer;
use iswim_machine::Answer;
use iswim_rewrite::{Ending, Engine, Rules};
use std::sync::Arc;

/// What one step may take: bytes for its calls, and inference rules.
const EFFORT: usize = 1 << 18;
const FUEL: u64 = 2000;

#[derive(Default)]
pub struct Trial {
    /// The names of the rules that it used.
    pub rules: Vec<String>,
    /// For each step, the print of the state that it gave.
    pub states: Vec<u64>,
    /// There is none if it is stuck, or too long.
    pub answer: Option<Answer>,
}

/// An engine that soon gives up.
pub fn engine(rules: &Arc<Rules>) -> Engine {
    let mut engine = Engine::new(rules.clone());
    engine.set_effort(EFFORT);
    engine.set_integer_bytes(EFFORT >> 8);
    engine.set_fuel(FUEL);
    engine
}

/// The run from an engine's state, for no more than one step past `most`.
pub fn run(engine: &mut Engine, most: usize) -> Trial {
    let rules = engine.rules().clone();
    let (mut comparer, mut trial) = (Comparer::of(&rules), Trial::default());
    while trial.states.len() <= most {
        match engine.step() {
            Ok(index) => {
                let fired = [index].into_iter().chain(engine.rules_of_step());
                trial.rules.extend(fired.map(|index| rules.rules[index].clause.name.clone()));
                trial.states.push(comparer.print(engine.heap(), engine.state));
            }
            Err(Ending::Final(answer)) => {
                trial.answer = Some(Answer::of_tree(engine.heap(), answer));
                break;
            }
            Err(_) => break,
        }
    }
    trial
}
