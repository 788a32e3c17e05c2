//! The machine's own rules, which the work is held against. A hand-written machine cannot be put
//! in just any state, so its rule file stands in for it.

use crate::compare::{Comparer, atoms, is_near};
use crate::grader::Grader;
use crate::script::{Parsed, Script};
use crate::states::{States, Written};
use iswim_machine::{Answer, Limit, RuleText, Seen};
use iswim_notation::Tree;
use iswim_reduction::Reason;
use iswim_render::{Shown, StatePrinter};
use iswim_rewrite::{Ending, Engine, Exceeded};
use iswim_syntax::Program;
use std::ops::Range;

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
    pub script: &'a Script,
    pub states: States<'a>,
    pub comparer: Comparer,
}

impl<'a> Reference<'a> {
    /// One for the work in a range of a script.
    pub fn new(
        grader: &'a Grader,
        script: &'a Script,
        range: Range<usize>,
    ) -> Parsed<Reference<'a>> {
        let mut states = States::new(script, range)?;
        states.engine.set_effort(grader.limits.memory);
        states.engine.set_fuel(FUEL_FOR_A_STEP);
        states.engine.set_interrupt(grader.should_stop);
        Ok(Reference { grader, script, states, comparer: Comparer::of(script.rules) })
    }

    pub fn engine(&mut self) -> &mut Engine {
        &mut self.states.engine
    }

    /// The first state of `program`.
    pub fn load(&mut self, program: &Program) -> Tree {
        let mut own = Engine::new(self.script.rules.clone());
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
    pub fn route(&mut self, from: Tree, to: &Written, most: usize) -> Option<Route> {
        let added = self.engine().new_keys(from, to.tree).into_iter();
        let orders = added.flat_map(|keys| [keys.iter().rev().copied().collect(), keys]);
        for keys in std::iter::once(Vec::new()).chain(orders) {
            self.engine().choose_keys(keys);
            let mut routes = vec![Route { rules: Vec::new(), state: from }];
            for at in 0..MOST_CHOICES {
                let Some(route) = routes.get(at).filter(|route| route.rules.len() < most).cloned()
                else {
                    break;
                };
                for (rule, state) in self.choices(route.state) {
                    routes.push(Route { rules: [&route.rules[..], &[rule]].concat(), state });
                    if self.is(to, state) {
                        self.kept();
                        return routes.pop();
                    }
                }
            }
        }
        None
    }

    /// The steps that a state may take. Their trees are good until the next collection.
    fn choices(&mut self, state: Tree) -> Vec<(Rule, Tree)> {
        let (table, engine) = (self.grader.machine.description().rules, &mut self.states.engine);
        let most = if engine.rules().is_nondeterministic { MOST_CHOICES } else { 1 };
        if engine.heap().bytes() > self.grader.limits.memory {
            return Vec::new();
        }
        engine.state = state;
        let choices = engine.successors(most).unwrap_or_default();
        choices.into_iter().map(|(index, next)| (&table[index], next)).collect()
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

    /// Whether a slip could make one state of the other.
    pub fn is_near(&mut self, written: Tree, actual: Tree, allowed: usize) -> bool {
        let [written, actual] =
            [written, actual].map(|state| atoms(self.engine().heap_mut(), state));
        is_near(&written, &actual, allowed)
    }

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
        let (memory, engine) = (self.grader.limits.memory, self.engine());
        match stop {
            Ending::Final(answer) => {
                format!("the answer is {}", Answer::of_tree(engine.heap(), answer))
            }
            Ending::Exceeded(Exceeded::Integer) => Limit::Integer.to_string(),
            Ending::Exceeded(Exceeded::Memory) => Limit::Memory(memory).to_string(),
            Ending::Exceeded(_) => Limit::Effort.to_string(),
            Ending::Stuck => match engine.explain_stuck() {
                stuck if stuck.reason == Reason::NoRule => {
                    format!("it is stuck: {}", stuck.explanation.message())
                }
                stuck => format!("it is stuck: {}", stuck.reason),
            },
        }
    }
}
