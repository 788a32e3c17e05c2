//! What the page has chosen, and the programs and machines that it stands for.

use crate::problem;
use iswim::{Diagnostic, Limits, Program, Run, Semantics, Source, machines};
use iswim_render::{Follower, Options};
use serde::Deserialize;
use serde_json::Value;
use std::collections::HashMap;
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
#[derive(Clone, Deserialize, PartialEq, Eq, Hash)]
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

/// The machines that have been read. None is ever freed, so each is read only once.
#[derive(Default)]
pub struct Shelf(HashMap<Choice, Semantics>);

impl Shelf {
    pub fn machine(&mut self, choice: &Choice) -> Result<Semantics, Value> {
        if let Some(&known) = self.0.get(choice) {
            return Ok(known);
        }
        let machine = choice.machine().map_err(problem::error)?;
        self.0.insert(choice.clone(), machine);
        Ok(machine)
    }
}

impl Setup {
    pub fn source(&self) -> Source {
        Source::new("term", &self.term)
    }

    pub fn limits(&self) -> Limits {
        Limits::default().with_fuel(self.fuel).with_memory(MOST_BYTES)
    }

    pub fn first_machine(&self, shelf: &mut Shelf) -> Result<Semantics, Value> {
        shelf.machine(
            self.machines.first().ok_or_else(|| problem::plain("choose a machine to run it on"))?,
        )
    }

    pub fn subjects(&self, shelf: &mut Shelf) -> Result<Vec<Subject>, Value> {
        self.first_machine(shelf)?;
        let source = self.source();
        let subject = |choice: &Choice| {
            let machine = shelf.machine(choice)?;
            let program = machines::parse(machine, &source).map_err(problem::error)?.into();
            Ok(Subject { machine, program, limits: self.limits() })
        };
        self.machines.iter().map(subject).collect()
    }
}

impl Choice {
    fn machine(&self) -> Result<Semantics, Diagnostic> {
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
