//! What a teacher would not like in a draft, as a cost.

use super::drafts::Drafts;
use super::typed::USUAL_PRIMITIVES;
use crate::trial::{self, Trial};
use iswim_machine::Answer;
use iswim_notation::{Heap, Kind, Tree};
use iswim_rewrite::Engine;
use iswim_syntax::Store;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The cost of having no answer, of lacking a rule that was asked for, and of a step too many or too few.
const NO_ANSWER: f64 = 100.0;
const MISSING_RULE: f64 = 10.0;
const STEP: f64 = 2.0;
/// Of a program that has no type, and of one with none of the forms that its file adds to ISWIM.
const UNTYPED: f64 = 15.0;
const PLAIN: f64 = 10.0;
/// Of hiding each of the mistakes that it aims at.
const AIMS: [f64; 3] = [14.0, 5.0, 3.0];
/// Of an odd part, an idle number and any part; and what each different rule and each different atom make up for.
const ODD: f64 = 4.0;
const IDLE: f64 = 1.5;
const PART: f64 = 0.5;
const RULE: f64 = 1.5;
const ATOM: f64 = 0.6;

const LARGEST_INTEGER: u64 = 99;

pub enum Mistake {
    /// To run a wrong machine.
    Runs(Box<Engine>),
    /// Not to know the inference rule of this name.
    Forgets(String),
}

pub struct Critic {
    /// The right machine.
    pub engine: Engine,
    pub derives: bool,
    pub steps: RangeInclusive<u64>,
    /// The names of the rules that each exercise must use.
    pub wanted: Vec<String>,
    /// The answers of the exercises so far. With another, no part of their runs will do for this one.
    pub stale_answers: Vec<Option<Answer>>,
    /// Each with how many exercises have shown it. It aims at the first few.
    pub mistakes: Vec<(usize, Mistake)>,
}

impl Critic {
    /// The cost of a draft and its run, unless that is `bound` or more.
    pub fn cost(&mut self, drafts: &mut Drafts, draft: Tree, bound: f64) -> Option<(f64, Trial)> {
        let trial = self.try_out(drafts, draft).unwrap_or_default();
        let mut cost = self.shortfall(&trial) + on_sight(drafts.heap(), draft);
        cost += if self.stale_answers.contains(&trial.answer) { 2.0 * ODD } else { 0.0 };
        cost -= RULE * BTreeSet::from_iter(&trial.rules).len() as f64;
        cost += if drafts.lacks_own_form(draft) { PLAIN } else { 0.0 };
        if cost < bound && !self.derives && self.rules_deriving(drafts, draft).is_none() {
            cost += UNTYPED;
        }
        for ((_, mistake), weight) in self.mistakes.iter_mut().zip(AIMS) {
            if cost < bound {
                cost += weight * mistake.hidden_by(drafts, draft, &trial);
            }
        }
        // A number is idle if the answer is the same with another in its place.
        for (path, part) in drafts.heap().positions(draft) {
            if let Some(number) = drafts.heap().small_value(part).filter(|_| cost < bound) {
                let other = drafts.heap().integer(number + 7);
                let other = drafts.heap().with_part_at(draft, &path, other);
                let answer = self.try_out(drafts, other).and_then(|other| other.answer);
                cost += if answer == trial.answer { IDLE } else { 0.0 };
            }
        }
        (cost < bound).then_some((cost, trial))
    }

    /// Whether a draft is neither odd nor plain, and shows the first mistake that it aims at.
    pub fn is_content(&mut self, drafts: &Drafts, draft: Tree, trial: &Trial) -> bool {
        let mut first = self.mistakes.iter_mut().take(1);
        odd_parts(drafts.engine.heap(), draft) == 0
            && !drafts.lacks_own_form(draft)
            && first.all(|(_, mistake)| mistake.hidden_by(drafts, draft, trial) < 1.0)
    }

    /// The cost of not being what was asked for.
    pub fn shortfall(&self, trial: &Trial) -> f64 {
        let steps = trial.states.len() as u64;
        let beyond = steps.abs_diff(steps.clamp(*self.steps.start(), *self.steps.end()));
        let missing = self.wanted.iter().filter(|name| !trial.rules.contains(name)).count();
        let unanswered = if trial.answer.is_none() { NO_ANSWER } else { 0.0 };
        unanswered + MISSING_RULE * missing as f64 + STEP * beyond as f64
    }

    /// A draft's run, or its derivation with a step for each rule. There is none if its numbers are large.
    fn try_out(&mut self, drafts: &mut Drafts, draft: Tree) -> Option<Trial> {
        let trial = if self.derives {
            let rules = self.rules_deriving(drafts, draft)?;
            let answer = Some(Answer::Other("derived".into()));
            Trial { states: vec![0; rules.len()], rules, answer }
        } else {
            run(&mut self.engine, drafts, draft, *self.steps.end() as usize + 4)
        };
        (self.engine.largest_integer() <= LARGEST_INTEGER).then_some(trial)
    }

    /// The rules that answer a draft's question. If it is no question, it needs none.
    fn rules_deriving(&mut self, drafts: &mut Drafts, draft: Tree) -> Option<Vec<String>> {
        let Some(question) = drafts.question(draft) else { return Some(Vec::new()) };
        let question = fresh_copy(&mut self.engine, drafts.heap(), question);
        self.engine.rules_deriving(question)
    }
}

impl Mistake {
    /// 0 if it changes the answer, a quarter if it changes only the trace, and 1 if it does not show.
    pub fn hidden_by(&mut self, drafts: &Drafts, draft: Tree, right: &Trial) -> f64 {
        let engine = match self {
            Mistake::Forgets(rule) => return f64::from(!right.rules.contains(rule)),
            Mistake::Runs(engine) => engine,
        };
        // A student who runs on and on will notice, so that shows nothing.
        let most = 2 * right.states.len();
        match run(engine, drafts, draft, most) {
            wrong if wrong.states.len() > most || wrong.states == right.states => 1.0,
            wrong if wrong.answer == right.answer => 0.25,
            _ => 0.0,
        }
    }
}

fn run(engine: &mut Engine, drafts: &Drafts, draft: Tree, most: usize) -> Trial {
    let program = fresh_copy(engine, drafts.engine.heap(), drafts.program(draft));
    engine.start(program);
    trial::run(engine, most)
}

fn fresh_copy(engine: &mut Engine, heap: &Heap, tree: Tree) -> Tree {
    engine.clear(&Store::new());
    engine.heap_mut().copy(heap, tree, &mut Default::default())
}

fn on_sight(heap: &Heap, draft: Tree) -> f64 {
    let (parts, atoms) = (heap.positions(draft).len(), heap.atoms_in(draft));
    let different = BTreeSet::from_iter(atoms.into_iter().map(|atom| heap.key(atom))).len();
    PART * parts as f64 + ODD * odd_parts(heap, draft) as f64 - ATOM * different as f64
}

/// Where a draft binds names, one that it leaves free is odd too.
fn odd_parts(heap: &Heap, draft: Tree) -> usize {
    let parts = Vec::from_iter(heap.positions(draft).into_iter().map(|(_, part)| part));
    let has_binders = parts.iter().any(|&part| !heap.bound_by(part).is_empty());
    let is_free = |part| heap.kind(part) == Kind::Variable && heap.mentions(draft, part, false);
    parts.into_iter().filter(|&part| is_odd(heap, part) || (has_binders && is_free(part))).count()
}

/// A number that may hide a slip, a rare primitive, a form such as `(set x x)`, or a variable that is not used.
fn is_odd(heap: &Heap, part: Tree) -> bool {
    let is_unused = |variable| {
        let mut scopes = heap.scopes(part).into_iter().filter(|scope| !scope.variables.is_empty());
        !scopes.any(|scope| heap.mentions(scope.tree, variable, false))
    };
    match (heap.small_value(part), heap.primitive(part), &heap.children(part)[..]) {
        (Some(number), ..) => !(2..=9).contains(&number),
        (_, Some(primitive), _) => !USUAL_PRIMITIVES.contains(&primitive),
        (.., &[_, left, right]) if heap.is_same_atom(left, right) == Some(true) => true,
        _ => heap.bound_by(part).into_iter().any(is_unused),
    }
}
