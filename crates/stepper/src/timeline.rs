//! Finding the state that a key asks for, a slice of the run at a time.

use iswim::{Counts, Limits, Program, Rule, Run, Semantics};
use iswim_render::{Explained, Follower, Options};
use std::rc::Rc;

/// The steps between two looks at the keyboard. One of sr's can cost as much as the whole program.
const SLICE: usize = 16;

/// A state to go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Step(u64),
    /// The first state that has this many reductions behind it.
    Reduced(u64),
    /// The last such state, which is about to make the next.
    Reducing(u64),
    /// The first state after a step in which the rule at `index` is about to fire.
    Rule {
        index: usize,
        after: u64,
    },
    End,
}

pub struct Timeline {
    program: Rc<Program>,
    options: Options,
    follower: Follower,
    /// The same run, a step ahead. It finds the next rule, and at the end has the outcome.
    pub scout: Run,
    counts: Counts,
    pub last: Option<Rule>,
    pub next: Option<Rule>,
}

impl Timeline {
    pub fn new(
        program: Rc<Program>,
        machine: Semantics,
        limits: Limits,
        options: Options,
    ) -> Timeline {
        let follower = Follower::new(machine, program.clone(), limits, options);
        let mut scout = Run::new(machine, &program, limits);
        let (counts, next) = (scout.counts(), scout.step());
        Timeline { program, options, follower, scout, counts, last: None, next }
    }

    /// Starts again, on `machine`.
    pub fn load(&mut self, machine: Semantics) {
        *self = Timeline::new(self.program.clone(), machine, self.scout.limits(), self.options);
    }

    pub fn machine(&self) -> Semantics {
        self.scout.semantics()
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    pub fn state(&mut self) -> &Explained {
        self.follower.show(self.counts.steps, self.next)
    }

    /// The rule that fires next; or for a step by a judgment, those of its derivation from the root.
    pub fn next_rules(&self) -> Vec<Rule> {
        let path = self.next.map(|_| self.scout.rules_of_step()).unwrap_or_default();
        if path.is_empty() { Vec::from_iter(self.next) } else { path }
    }

    pub fn is_reducing(&self) -> bool {
        self.next.is_some_and(Rule::is_reduction)
    }

    /// Where another machine would be at this point.
    pub fn place(&self) -> Goal {
        match self.counts() {
            Counts { steps: 0, .. } => Goal::Step(0),
            _ if self.next.is_none() => Goal::End,
            _ if self.machine().is_compiled() => Goal::Step(0),
            counts if self.is_reducing() => Goal::Reducing(counts.reductions),
            counts => Goal::Reduced(counts.reductions),
        }
    }

    pub fn is_at(&self, goal: Goal) -> bool {
        let Counts { steps, reductions, .. } = self.counts();
        match goal {
            Goal::Step(step) => steps == step,
            Goal::Reduced(count) => reductions == count,
            Goal::Reducing(count) => reductions == count && self.is_reducing(),
            Goal::Rule { index, after } => {
                let name = |index: usize| self.machine().rules[index].name;
                steps > after
                    && self.next_rules().iter().any(|next| name(next.index()) == name(index))
            }
            Goal::End => self.next.is_none(),
        }
    }

    /// Starts again if `goal` is behind.
    pub fn turn_towards(&mut self, goal: Goal) {
        let is_behind = match goal {
            Goal::Step(step) => step < self.counts().steps,
            Goal::Reduced(count) | Goal::Reducing(count) => count < self.counts().reductions,
            Goal::Rule { .. } | Goal::End => false,
        };
        if is_behind {
            self.scout = Run::new(self.machine(), &self.program, self.scout.limits());
            (self.counts, self.last, self.next) = (self.scout.counts(), None, self.scout.step());
        }
    }

    /// Takes a slice of steps, and says whether it has reached `goal` or can go no further.
    pub fn approach(&mut self, goal: Goal) -> bool {
        for _ in 0..SLICE {
            if self.is_at(goal) || self.next.is_none() {
                return true;
            }
            (self.counts, self.last, self.next) =
                (self.scout.counts(), self.next, self.scout.step());
            self.follower.approach(self.counts.steps);
        }
        false
    }
}
