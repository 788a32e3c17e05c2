//! What work is to be held against, and how strictly.

use crate::misconceptions::Misconceptions;
use iswim_machine::{Limits, Semantics};
use iswim_render::Options;
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Program};
use std::ops::Range;
use std::sync::Arc;

/// Marks work on one machine.
#[derive(Clone)]
pub struct Grader<'a> {
    /// The machine.
    pub machine: Semantics,
    /// With a program, only its whole run will do, or a derivation about it. The work may use its
    /// definitions. Its text may also be a question, such as `∅ ⊢ 1 : ?`.
    pub program: Option<&'a Program>,
    /// The wrong machines that may explain a wrong state.
    pub misconceptions: Option<&'a Misconceptions>,
    /// If only so many steps are wanted, it reads no further.
    pub steps: Option<u64>,
    /// The lines to mark, counted from 0. Definitions on any other still count.
    pub lines: Range<usize>,
    /// Whether it wants the name of every rule, and refuses a binding that no rule made.
    pub is_strict: bool,
    /// They bound the memory of the run, and the reductions that an excerpt may leave out.
    pub limits: Limits,
    /// How a verdict shows states and rules.
    pub options: Options,
    /// Once this says so, it gives up as [`Undecided`](crate::Mark::Undecided).
    pub should_stop: fn() -> bool,
}

impl<'a> Grader<'a> {
    /// A grader that takes the first state as given, and accepts an excerpt that says it is one.
    pub fn new(machine: Semantics) -> Grader<'a> {
        Grader {
            machine,
            program: None,
            misconceptions: None,
            steps: None,
            lines: 0..usize::MAX,
            is_strict: false,
            limits: Limits::default(),
            options: Options::default(),
            should_stop: || false,
        }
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
