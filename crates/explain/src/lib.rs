//! What a front end needs beside the library: what to say of how a run ended, and programs as cases to check.

pub mod corpus;
mod hints;
mod recursion;
pub mod translations;

pub use hints::truth;
use iswim::{Diagnostic, Limit, Outcome, Program, Run, explain_stuck};
use iswim_render::progress;
pub use recursion::plainer_machine;

/// Why a run ended as it did, under a heading, unless it has a value or has not ended.
pub fn cause(program: &Program, run: &Run) -> Option<(&'static str, Diagnostic)> {
    match run.outcome()? {
        Outcome::Stuck(_) => Some(("stuck", explain_stuck(program, run)?)),
        Outcome::OutOfFuel => Some(("out of fuel", stopped_early(&progress(run.counts())))),
        Outcome::Limit(limit) => {
            let general = past_limit(*limit, &progress(run.counts()));
            Some(("limit", run.explanation().cloned().unwrap_or(general)))
        }
        _ => None,
    }
}

/// That a run was cut short, after this much progress.
pub fn stopped_early(progress: &str) -> Diagnostic {
    Diagnostic::new(format!("stopped early, after {progress}"))
}

/// That a run reached a limit, after this much progress.
pub fn past_limit(limit: Limit, progress: &str) -> Diagnostic {
    Diagnostic::new(limit.to_string()).with_note(stopped_early(progress).message())
}

/// The likely cause of a run that was cut short. The usual causes are those of calls by value.
pub fn hint(program: &Program, run: &Run) -> Option<Diagnostic> {
    let is_by_value = run.semantics().file().is_none_or(|rules| rules.definition().name == "sr");
    if is_by_value && !program.is_extended() { hints::runaway(program, run) } else { None }
}
