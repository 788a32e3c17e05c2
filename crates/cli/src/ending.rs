//! What to tell the user about a run that gave no value, with the options that would help.

use crate::exit::Status;
use crate::remarks::report;
use iswim::{Diagnostic, Limit, Outcome, Program, Run};

/// Explains on standard error why a run ended as it did, unless it has a value or has not ended.
pub fn explain(program: &Program, run: &Run) -> Status {
    let Some(outcome) = run.outcome() else { return Status::Success };
    if let Some((heading, cause)) = iswim_explain::cause(program, run) {
        // A rule file that knows which rule is to blame knows best what would help.
        let cause = if run.explanation().is_some() { cause } else { with_help(cause, outcome) };
        report(heading, &cause);
    }
    Status::of(outcome)
}

pub fn out_of_fuel(progress: &str) {
    report("out of fuel", &with_help(iswim_explain::stopped_early(progress), &Outcome::OutOfFuel));
}

pub fn past_limit(limit: Limit, progress: &str) {
    report("limit", &with_help(iswim_explain::past_limit(limit, progress), &Outcome::Limit(limit)));
}

/// Adds the option that would take a run further, if one would.
pub fn with_help(cause: Diagnostic, outcome: &Outcome) -> Diagnostic {
    let help = match outcome {
        Outcome::OutOfFuel => "to go further, give a larger `--fuel`, or `--fuel unlimited`",
        Outcome::Limit(Limit::Memory(_)) => {
            "if it is not running away, give a larger `--max-memory`"
        }
        Outcome::Limit(Limit::Code) => "the other machines, such as `-m cek`, can run it",
        Outcome::Limit(Limit::Search) => {
            "use a machine, such as `-m cc`, or give `--fuel unlimited`"
        }
        Outcome::Limit(Limit::Idle) => "`iswim trace` shows which rules they are",
        Outcome::Limit(Limit::Effort) => {
            "see that the function has a base case, and that each equation calls it on something smaller"
        }
        _ => return cause,
    };
    cause.with_help(help)
}
