//! What work is to be held against, and how strictly.

use crate::misconceptions::Misconceptions;
use iswim_machine::{Limits, Semantics};
use iswim_render::Options;
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Program};
use std::ops::Range;
use std::sync::Arc;

/// Marks traces of one machine.
#[derive(Clone, Copy)]
pub struct Grader<'a> {
    pub(crate) machine: Semantics,
    pub(crate) program: Option<&'a Program>,
    pub(crate) misconceptions: Option<&'a Misconceptions>,
    pub(crate) limits: Limits,
    pub(crate) options: Options,
    pub(crate) steps: Option<u64>,
    /// The lines to mark, from 0, and without the last.
    pub(crate) lines: (usize, usize),
    pub(crate) is_strict: bool,
    pub(crate) should_stop: fn() -> bool,
}

impl<'a> Grader<'a> {
    /// A grader that takes the first state as given, and accepts an excerpt that says it is one.
    pub fn new(machine: Semantics) -> Grader<'a> {
        Grader {
            machine,
            program: None,
            misconceptions: None,
            limits: Limits::default(),
            options: Options::default(),
            steps: None,
            lines: (0, usize::MAX),
            is_strict: false,
            should_stop: || false,
        }
    }

    /// Accepts only the whole run of `program`, whose definitions the trace may use; or a derivation
    /// about it. The text of a program may also be a question, such as `∅ ⊢ 1 : ?`.
    pub fn of_program(self, program: &'a Program) -> Grader<'a> {
        Grader { program: Some(program), ..self }
    }

    /// Says of a wrong state which of these it shows, if any.
    pub fn naming(self, misconceptions: &'a Misconceptions) -> Grader<'a> {
        Grader { misconceptions: Some(misconceptions), ..self }
    }

    /// Wants only so many steps, unless the run is shorter, and reads no further.
    pub fn of_first_steps(self, steps: u64) -> Grader<'a> {
        Grader { steps: Some(steps), ..self }
    }

    /// Marks only these lines, which are counted from 0. Definitions on any other still count.
    pub fn of_lines(self, lines: Range<usize>) -> Grader<'a> {
        Grader { lines: (lines.start, lines.end), ..self }
    }

    /// Wants the name of every rule, and refuses a binding that no rule made.
    pub fn strict(self, is_strict: bool) -> Grader<'a> {
        Grader { is_strict, ..self }
    }

    /// Bounds the memory of the run, and the reductions that an excerpt may leave out.
    pub fn with_limits(self, limits: Limits) -> Grader<'a> {
        Grader { limits, ..self }
    }

    /// Sets how a verdict shows states and rules.
    pub fn with_options(self, options: Options) -> Grader<'a> {
        Grader { options, ..self }
    }

    /// Gives up, as [`Undecided`](crate::Mark::Undecided), once `should_stop` says so.
    pub fn until(self, should_stop: fn() -> bool) -> Grader<'a> {
        Grader { should_stop, ..self }
    }

    /// Whether an excerpt will not do.
    pub(crate) fn wants_whole_run(&self) -> bool {
        self.program.is_some() || self.steps.is_some()
    }
}

/// The rules that a trace of this machine follows.
pub fn file_of(machine: Semantics) -> Result<&'static Arc<Rules>, Diagnostic> {
    machine.as_file().ok_or_else(|| {
        Diagnostic::new(format!("a trace of {} cannot be set or graded", machine.name))
            .with_note("its states are addresses in compiled code, and do not hold the program")
            .with_help("choose a machine whose states are terms, such as `-m cek`")
    })
}
