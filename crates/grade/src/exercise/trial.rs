//! What happens when a draft is run, or derived.

use super::FUEL;
use crate::compare::Comparer;
use iswim_machine::Answer;
use iswim_notation::{Heap, Tree};
use iswim_rewrite::{Ending, Engine, Rules};
use iswim_syntax::{Source, Store};
use std::sync::Arc;

/// No run computes a greater number than this.
const LARGEST_INTEGER: u64 = 99;
/// The bytes that the calls of one step may take.
const EFFORT: usize = 1 << 18;

#[derive(Default)]
pub struct Trial {
    /// The names of the rules that it used.
    pub rules: Vec<String>,
    /// For each step, the print of its state.
    pub states: Vec<u64>,
    /// There is none if it is stuck, too long, or has large numbers.
    pub answer: Option<Answer>,
}

/// An engine that soon gives up.
pub fn engine(rules: Arc<Rules>) -> Engine {
    let mut engine = Engine::new(rules);
    engine.set_effort(EFFORT);
    engine.set_fuel(FUEL);
    engine
}

/// The run of a program of another heap, for no more than one step past `most`.
pub fn run(engine: &mut Engine, heap: &Heap, program: Tree, most: u64) -> Trial {
    let rules = engine.rules().clone();
    let mut comparer = Comparer::of(&rules);
    let mut trial = Trial::default();
    engine.clear(&Store::new());
    let program = engine.heap_mut().copy(heap, program, &mut Default::default());
    engine.start(program);
    while trial.states.len() as u64 <= most && engine.largest_integer() <= LARGEST_INTEGER {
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

/// The derivation that answers a question, with a step for each of its rules.
pub fn derive(engine: &mut Engine, question: &str) -> Trial {
    let question = engine.read_question(&Source::new("exercise", question));
    let found = question.ok().and_then(|asked| engine.derive(&asked, 1, None).derived.pop());
    match found {
        Some(found) if engine.largest_integer() <= LARGEST_INTEGER => {
            let rules = Vec::from_iter(found.derivation.rule_names().map(String::from));
            let answer = Some(Answer::Other(found.unknowns.concat()));
            Trial { states: vec![0; rules.len()], rules, answer }
        }
        _ => Trial::default(),
    }
}
