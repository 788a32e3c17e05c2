//! What to tell the user about a run that gave no value.

use crate::exit::Status;
use crate::output::report;
use iswim::{Diagnostic, Limit, Outcome, Program, Run};
use iswim_render::progress;

/// Explains on standard error why a run ended as it did, unless it has a value or has not ended.
pub fn explain(program: &Program, run: &Run) -> Status {
    let Some(outcome) = run.outcome() else { return Status::Success };
    let stopped = format!("stopped early, after {}", progress(run.counts()));
    match outcome {
        Outcome::Stuck(_) => {
            iswim::explain_stuck(program, run).iter().for_each(|it| report("stuck", it))
        }
        Outcome::OutOfFuel => {
            let help = "to go further, give a larger `--fuel`, or `--fuel unlimited`";
            report("out of fuel", &Diagnostic::new(stopped).with_help(help));
        }
        Outcome::Limit(limit) => {
            let diagnostic = Diagnostic::new(limit.to_string()).with_note(stopped);
            let help = "if it is not running away, give a larger `--max-memory`";
            let is_memory = matches!(limit, Limit::Memory(_));
            report("limit", &if is_memory { diagnostic.with_help(help) } else { diagnostic });
        }
        _ => {}
    }
    Status::of(outcome)
}
