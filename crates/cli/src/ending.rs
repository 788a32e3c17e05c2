//! What to tell the user about a run that gave no value.

use crate::exit::Status;
use crate::output::report;
use iswim::{Diagnostic, Limit, Outcome, Program, Run};
use iswim_render::progress;

/// Explains on standard error why a run ended as it did, unless it has a value or has not ended.
pub fn explain(program: &Program, run: &Run) -> Status {
    let Some(outcome) = run.outcome() else { return Status::Success };
    match outcome {
        Outcome::Stuck(_) => {
            iswim::explain_stuck(program, run).iter().for_each(|it| report("stuck", it))
        }
        Outcome::OutOfFuel => out_of_fuel(&progress(run.counts())),
        Outcome::Limit(limit) => past_limit(*limit, &progress(run.counts())),
        _ => {}
    }
    Status::of(outcome)
}

pub fn out_of_fuel(progress: &str) {
    let help = "to go further, give a larger `--fuel`, or `--fuel unlimited`";
    report(
        "out of fuel",
        &Diagnostic::new(format!("stopped early, after {progress}")).with_help(help),
    );
}

pub fn past_limit(limit: Limit, progress: &str) {
    let diagnostic =
        Diagnostic::new(limit.to_string()).with_note(format!("stopped early, after {progress}"));
    let diagnostic = match limit {
        Limit::Memory(_) => {
            diagnostic.with_help("if it is not running away, give a larger `--max-memory`")
        }
        Limit::Code => diagnostic.with_help("the other machines, such as `-m cek`, can run it"),
        Limit::Search => {
            diagnostic.with_help("use a machine, such as `-m cc`, or give `--fuel unlimited`")
        }
        Limit::Idle => diagnostic.with_help("`iswim trace` shows which rules they are"),
        Limit::Effort => diagnostic.with_help("see that each equation calls itself on something smaller; if it does, give a larger `--max-memory`"),
        _ => diagnostic,
    };
    report("limit", &diagnostic);
}
