//! Marks a trace that was written by hand.
//!
//! ```
//! use iswim::{Source, machines};
//! use iswim_grade::{Grader, Mark};
//!
//! let trace = Source::new("homework", "<((\\x.x) 3), []>\n A <(\\y.y), ([] 3)>\n C <3, []>");
//! let verdict = Grader::new(machines::SCC).grade(&trace)?;
//! assert_eq!(verdict.mark, Mark::SkippedStep);
//! assert_eq!(verdict.rule.map(|rule| rule.name), Some("B"));
//! # Ok::<(), iswim::Diagnostic>(())
//! ```
//!
//! The text is split into entries (`script`), whose states are read as trees (`states`, `terms`).
//! The machine's rules are put in the first state (`reference`), and each later one is held against
//! what they give (`marking`), up to renaming.

mod cursor;
mod marking;
mod reference;
mod script;
mod states;
mod terms;
mod verdict;

pub use verdict::{Mark, Verdict};

use iswim_machine::{Limits, Semantics};
use iswim_render::Options;
use iswim_syntax::{Diagnostic, Program, Source};

/// Marks traces of one machine.
#[derive(Clone, Copy)]
pub struct Grader<'a> {
    machine: Semantics,
    program: Option<&'a Program>,
    limits: Limits,
    options: Options,
    should_stop: fn() -> bool,
}

impl<'a> Grader<'a> {
    /// A grader that takes the first state as given, and accepts an excerpt that says it is one.
    pub fn new(machine: Semantics) -> Grader<'a> {
        let (limits, options) = Default::default();
        Grader { machine, program: None, limits, options, should_stop: || false }
    }

    /// Accepts only the whole run of `program`, whose definitions the trace may use.
    pub fn of_program(self, program: &'a Program) -> Grader<'a> {
        Grader { program: Some(program), ..self }
    }

    /// Bounds the memory of the run, and the reductions that an excerpt may leave out.
    pub fn with_limits(self, limits: Limits) -> Grader<'a> {
        Grader { limits, ..self }
    }

    /// Sets how a verdict shows states and rules.
    pub fn with_options(self, options: Options) -> Grader<'a> {
        Grader { options, ..self }
    }

    /// Gives up, as [`Mark::Undecided`], once `should_stop` says so.
    pub fn until(self, should_stop: fn() -> bool) -> Grader<'a> {
        Grader { should_stop, ..self }
    }

    /// Marks any text. It is an error if a line cannot be read and all before it are right.
    pub fn grade(&self, trace: &Source) -> Result<Verdict, Diagnostic> {
        let Some(rules) = self.machine.as_file() else {
            let name = self.machine.name;
            return Err(Diagnostic::new(format!("a trace of {name} cannot be graded"))
                .with_note("its states are addresses in compiled code, and do not hold the program")
                .with_help("choose a machine whose states are terms, such as `-m cek`"));
        };
        marking::mark(self, rules, &script::Script::of(trace, self, rules))
    }
}
