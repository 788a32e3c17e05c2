//! What the page has chosen, and the programs and machines that it stands for.

use crate::problem;
use iswim::{Diagnostic, Limits, Program, Run, Semantics, Source, machines};
use iswim_render::{Follower, Options};
use serde::Deserialize;
use serde_json::Value;
use std::rc::Rc;

/// A browser has less memory to give than a terminal, and several runs are alive at once.
pub const MOST_BYTES: usize = 64 << 20;

#[derive(Deserialize, PartialEq)]
pub struct Setup {
    term: String,
    machines: Vec<Choice>,
    fuel: u64,
}

/// A machine by its name, or else the text of a rule file and the name to give it.
#[derive(Deserialize, PartialEq)]
pub struct Choice {
    name: String,
    rules: Option<String>,
}

/// A machine, with its own reading of the term.
pub struct Subject {
    pub machine: Semantics,
    pub program: Rc<Program>,
    pub limits: Limits,
}

impl Setup {
    pub fn subjects(&self) -> Result<Vec<Subject>, Value> {
        if self.machines.is_empty() {
            return Err(problem::plain("choose a machine to run it on"));
        }
        let limits = Limits::default().with_fuel(self.fuel).with_memory(MOST_BYTES);
        let source = Source::new("term", &self.term);
        let subject = |choice: &Choice| {
            let machine = choice.machine()?;
            Ok(Subject { machine, program: machines::parse(machine, &source)?.into(), limits })
        };
        self.machines.iter().map(subject).collect::<Result<_, _>>().map_err(problem::error)
    }
}

impl Choice {
    pub fn machine(&self) -> Result<Semantics, Diagnostic> {
        let Some(text) = &self.rules else {
            return machines::named(&self.name).ok_or_else(|| {
                let names = Vec::from_iter(machines::names()).join(", ");
                Diagnostic::new(format!("there is no machine `{}`", self.name))
                    .with_help(format!("the machines are {names}"))
            });
        };
        let read = machines::read(&Source::new(&format!("{}.rules", self.name), text))?;
        Ok(read.file().map_or(read, |rules| Semantics::of_rules(rules.clone(), &self.name)))
    }
}

impl Subject {
    pub fn start(&self) -> Run {
        Run::new(self.machine, &self.program, self.limits)
    }

    pub fn follow(&self, options: Options) -> Follower {
        Follower::new(self.machine, self.program.clone(), self.limits, options)
    }
}
