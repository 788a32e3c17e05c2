//! A run that can go both ways. It keeps no history: to go back, it runs again from the start.
//! So a run of any length opens at once, in the memory of three states.

use iswim::{Counts, Limits, Program, Rule, Run, Semantics};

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
    pub program: Program,
    pub run: Run,
    /// The same run, a step ahead. It finds the next rule, and at the end has the outcome.
    pub scout: Run,
    /// And a step behind, to show what the last step changed.
    pub trail: Run,
    pub last: Option<Rule>,
    pub next: Option<Rule>,
}

impl Timeline {
    pub fn new(program: Program, machine: Semantics, limits: Limits) -> Timeline {
        let [run, mut scout, trail] = [(); 3].map(|()| Run::new(machine, &program, limits));
        Timeline { next: scout.step(), last: None, program, run, scout, trail }
    }

    /// Starts again, on `machine`.
    pub fn load(&mut self, machine: Semantics) {
        self.run = Run::new(machine, &self.program, self.run.limits());
        self.scout = Run::new(machine, &self.program, self.run.limits());
        self.trail = Run::new(machine, &self.program, self.run.limits());
        (self.last, self.next) = (None, self.scout.step());
    }

    pub fn machine(&self) -> Semantics {
        self.run.semantics()
    }

    pub fn counts(&self) -> Counts {
        self.run.counts()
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
                steps > after && self.next.is_some_and(|next| name(next.index()) == name(index))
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
            self.load(self.machine());
        }
    }

    /// Takes a slice of steps, and says whether it has reached `goal` or can go no further.
    /// `leaves` is given each state that it steps on from.
    pub fn approach(&mut self, goal: Goal, mut leaves: impl FnMut(&mut Run)) -> bool {
        for _ in 0..SLICE {
            if self.is_at(goal) || self.next.is_none() {
                return true;
            }
            leaves(&mut self.run);
            if self.last.is_some() {
                self.trail.step();
            }
            (self.last, self.next) = (self.run.step(), self.scout.step());
        }
        false
    }
}
