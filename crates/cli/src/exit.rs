//! How a command ends.

use crate::remarks::{remark, report};
use iswim::{Diagnostic, Outcome};
use std::io;

/// The statuses that a shell gives a process which SIGINT ends, and SIGPIPE.
pub const INTERRUPTED: u8 = 130;
const CUT_OFF: u8 = 141;

/// What a command found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A value; agreement; no counterexample.
    Success = 0,
    /// Stuck; a disagreement; a counterexample; a wrong step.
    Negative = 1,
    /// Out of fuel, or past a limit.
    Undecided = 3,
}

/// Why a command could not finish.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage, or a write that failed.
    Refused(Diagnostic),
    /// Whoever was reading the output left long before the command could tell how it would end.
    ClosedPipe,
    /// Ctrl-C, with how far the command had come: "after 10 steps".
    Interrupted(String),
}

pub type Exit = Result<Status, Failure>;

impl Status {
    pub fn of(outcome: &Outcome) -> Status {
        match outcome {
            Outcome::Value(_) => Status::Success,
            Outcome::Stuck(_) => Status::Negative,
            _ => Status::Undecided,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Refused(diagnostic)
    }
}

impl Failure {
    /// A failed write to `destination`.
    pub fn writing(destination: &str, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Diagnostic::new(format!("cannot write {destination}: {error}")).into(),
        }
    }

    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> u8 {
        match self {
            Failure::Refused(diagnostic) => {
                report("error", diagnostic);
                2
            }
            Failure::ClosedPipe => CUT_OFF,
            Failure::Interrupted(progress) => {
                remark(&format!("interrupted {progress}"));
                INTERRUPTED
            }
        }
    }
}
