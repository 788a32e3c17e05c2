//! A run that goes to whichever step is to be shown. It keeps no history: to go back, it runs again
//! from the start. So a run of any length opens at once, in the memory of one state.

use crate::{Explained, Options, StatePrinter};
use iswim_machine::{Limits, Rule, Run, Semantics};
use iswim_syntax::{Doc, Program};
use std::rc::Rc;

/// Shows the states of one run, in any order.
pub struct Follower {
    program: Rc<Program>,
    run: Run,
    /// It outlasts the run, so that an environment keeps its name.
    printer: StatePrinter,
    /// The state that the run is in, if it has been shown.
    shown: Option<Explained>,
    /// The rule that it was matched against.
    matched: Option<Rule>,
}

impl Follower {
    /// Loads `program` on `machine`, and runs nothing yet.
    pub fn new(
        machine: Semantics,
        program: Rc<Program>,
        limits: Limits,
        options: Options,
    ) -> Follower {
        let run = Run::new(machine, &program, limits);
        Follower { program, run, printer: StatePrinter::new(options), shown: None, matched: None }
    }

    /// Gets ready to show a step. A caller that must stay awake comes near it a little at a time.
    pub fn approach(&mut self, step: u64) {
        if self.shown.is_none() || self.run.counts().steps != step {
            self.go_to(step.saturating_sub(1));
        }
    }

    /// The state after `step`, marked with what that step changed. `next` is the rule that fires in it.
    pub fn show(&mut self, step: u64, next: Option<Rule>) -> &Explained {
        self.approach(step);
        if self.run.counts().steps < step {
            if self.shown.is_none() {
                self.printer.show(&mut self.run);
            }
            self.go_to(step);
        }
        if let Some(shown) = self.shown.as_mut().filter(|_| self.matched != next) {
            shown.metavariables = self.printer.explain(&mut self.run, next).metavariables;
        }
        self.matched = next;
        self.shown.get_or_insert_with(|| self.printer.explain(&mut self.run, next))
    }

    /// The state after `step`, in a line.
    pub fn outline(&mut self, step: u64) -> Doc {
        self.go_to(step);
        self.printer.outline(&mut self.run)
    }

    fn go_to(&mut self, step: u64) {
        if self.run.counts().steps > step {
            self.run = Run::new(self.run.semantics(), &self.program, self.run.limits());
            self.shown = None;
        }
        while self.run.counts().steps < step {
            self.printer.pass(&mut self.run);
            if self.run.step().is_none() {
                return;
            }
            self.shown = None;
        }
    }
}
