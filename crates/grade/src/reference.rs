//! The machine's own rules, which the work is held against. A hand-written machine cannot be put
//! in just any state, so its rule file stands in for it.

use crate::compare::Comparer;
use crate::grader::Grader;
use crate::states::{States, Written};
use iswim_machine::{Answer, Limit, RuleText, Seen};
use iswim_notation::Tree;
use iswim_reduction::Reason;
use iswim_render::{Shown, StatePrinter};
use iswim_rewrite::{Ending, Engine, Exceeded};
use iswim_syntax::Program;

/// The inference rules that one step may apply.
const FUEL_FOR_A_STEP: u64 = 100_000;
/// The most states that are looked at in a machine that has choices.
const MOST_CHOICES: usize = 500;

pub type Rule = &'static RuleText;

/// Some steps of the machine, and the state that they give.
#[derive(Clone)]
pub struct Route {
    pub rules: Vec<Rule>,
    pub state: Tree,
}

/// Every tree that it gives is kept through every collection.
pub struct Reference<'a> {
    pub grader: &'a Grader<'a>,
    pub states: States<'a>,
    pub comparer: Comparer,
}

impl<'a> Reference<'a> {
    pub fn new(grader: &'a Grader, mut states: States<'a>) -> Reference<'a> {
        states.engine.set_effort(grader.limits.memory);
        states.engine.set_fuel(FUEL_FOR_A_STEP);
        states.engine.set_interrupt(grader.should_stop);
        Reference { grader, comparer: Comparer::of(states.engine.rules()), states }
    }

    pub fn engine(&mut self) -> &mut Engine {
        &mut self.states.engine
    }

    /// The first state of `program`.
    pub fn load(&mut self, program: &Program) -> Tree {
        let mut own = Engine::new(self.engine().rules().clone());
        own.load_program(program);
        self.engine().state =
            self.engine().heap_mut().copy(own.heap(), own.state, &mut Default::default());
        self.kept()
    }

    /// The state that the engine is in.
    pub fn kept(&mut self) -> Tree {
        self.engine().heap_mut().pin();
        self.engine().state
    }

    /// Takes a step from the state that the engine is in.
    pub fn advance(&mut self) -> Result<Rule, Ending> {
        let (memory, engine) = (self.grader.limits.memory, &mut self.states.engine);
        if engine.heap().is_crowded() {
            engine.collect(engine.heap().bytes() > memory);
            if engine.heap().bytes() > memory {
                return Err(Exceeded::Memory.into());
            }
        }
        engine.step().map(|index| &self.grader.machine.description().rules[index])
    }

    /// The rule that applies to a state, and what it gives.
    pub fn step(&mut self, from: Tree) -> Result<(Rule, Tree), Ending> {
        self.engine().state = from;
        self.advance().map(|rule| (rule, self.kept()))
    }

    /// Likewise, with the names that `written` has for any new places in a store.
    pub fn step_towards(&mut self, from: Tree, written: Tree) -> Result<(Rule, Tree), Ending> {
        let keys = self.engine().new_keys(from, written).pop().unwrap_or_default();
        self.engine().choose_keys(keys);
        self.step(from)
    }

    /// The way from a state to one that was written, if it takes from 1 to `most` steps. New places
    /// in a store may have any names.
    pub fn route(&mut self, from: Tree, to: &Written, most: u64) -> Option<Route> {
        let added = self.engine().new_keys(from, to.tree).into_iter();
        let orders = added.flat_map(|keys| [keys.iter().rev().copied().collect(), keys]);
        for keys in std::iter::once(Vec::new()).chain(orders) {
            self.engine().choose_keys(keys);
            // Each state that has been reached, with its rule, its distance and the place of the one before.
            let (mut reached, mut next) = (vec![(None, from, 0, 0)], 0);
            while let Some(&(_, state, steps, _)) =
                reached.get(next).filter(|_| next < MOST_CHOICES)
            {
                for (rule, state) in if steps < most { self.choices(state) } else { Vec::new() } {
                    reached.push((Some(rule), state, steps + 1, next));
                    if self.is(to, state) {
                        let way = std::iter::successors(reached.last(), |step| {
                            step.0.and(reached.get(step.3))
                        });
                        let mut rules = Vec::from_iter(way.filter_map(|step| step.0));
                        rules.reverse();
                        self.engine().heap_mut().pin();
                        return Some(Route { rules, state });
                    }
                }
                next += 1;
            }
        }
        None
    }

    /// The steps that a state may take. Their trees are good until the next collection.
    fn choices(&mut self, state: Tree) -> Vec<(Rule, Tree)> {
        let (grader, engine) = (self.grader, &mut self.states.engine);
        let most = if engine.rules().is_nondeterministic { MOST_CHOICES } else { 1 };
        engine.state = state;
        let has_room = engine.heap().bytes() <= grader.limits.memory;
        let choices =
            if has_room { engine.successors(most).unwrap_or_default() } else { Vec::new() };
        choices
            .into_iter()
            .map(|(index, next)| (&grader.machine.description().rules[index], next))
            .collect()
    }

    /// The rules that take one state to another. A step by a judgment has one at each level.
    pub fn rules_between(&mut self, from: Tree, to: Tree) -> Vec<Rule> {
        let (table, print) = (self.grader.machine.description().rules, self.print(to));
        self.engine().state = from;
        let mut steps = self.engine().named_successors(MOST_CHOICES).unwrap_or_default();
        steps.retain(|&(_, next)| self.print(next) == print);
        let names = steps.iter().flat_map(|(name, _)| name.split('/'));
        names.filter_map(|name| table.iter().find(|rule| rule.name == name)).collect()
    }

    /// Whether what was written is this state, but for any parts that it leaves out.
    pub fn is(&mut self, written: &Written, state: Tree) -> bool {
        let heap = self.states.engine.heap_mut();
        match written.elision {
            Some(_) => self.comparer.elided(heap, written.tree, state).is_some(),
            None => self.print(written.tree) == self.print(state),
        }
    }

    /// A number that two states share if they are the same, up to renaming.
    pub fn print(&mut self, state: Tree) -> u64 {
        self.comparer.print(self.states.engine.heap(), state)
    }

    pub fn show(&mut self, state: Tree) -> Shown {
        let engine = &mut self.states.engine;
        engine.state = state;
        let seen = Seen { depth: engine.depth(), engine, is_whole: true };
        StatePrinter::new(self.grader.options).show_seen(seen)
    }

    /// Why the engine has just taken no step, as a clause.
    pub fn explain(&mut self, stop: Ending) -> String {
        match stop {
            Ending::Final(answer) => {
                format!("the answer is {}", Answer::of_tree(self.engine().heap(), answer))
            }
            Ending::Exceeded(Exceeded::Integer) => Limit::Integer.to_string(),
            Ending::Exceeded(Exceeded::Memory) => {
                Limit::Memory(self.grader.limits.memory).to_string()
            }
            Ending::Exceeded(_) => Limit::Effort.to_string(),
            Ending::Stuck => match self.engine().explain_stuck() {
                stuck if stuck.reason == Reason::NoRule => {
                    format!("it is stuck: {}", stuck.explanation.message())
                }
                stuck => format!("it is stuck: {}", stuck.reason),
            },
        }
    }
}
