//! A run to the answer, as `eval` and the prompt make it, and what to say of it afterwards.

use crate::exit::{Failure, Status};
use crate::machine::built_in;
use crate::progress::Spinner;
use crate::remarks::report;
use crate::{ending, interrupt};
use iswim::{Diagnostic, Program, Run};
use iswim_render::{Lookout, count, progress};

pub struct Evaluation {
    pub run: Run,
    /// If it was stopped in a loop: the reductions in each turn.
    pub period: Option<u64>,
}

impl Evaluation {
    /// Takes a run of `program` to its end, or if `stops_at_loop`, until it is seen to have none.
    pub fn of(program: &Program, mut run: Run, stops_at_loop: bool) -> Result<Evaluation, Failure> {
        interrupt::watch();
        run.set_interrupt(interrupt::is_requested);
        let (mut spinner, mut period) = (Spinner::new(), None);
        // A rule file may give a program any meaning, so nothing can be told from CK's run.
        let mut lookout = (stops_at_loop && run.semantics().file().is_none())
            .then(|| Lookout::new(program, built_in("ck")));
        while period.is_none() && run.advance().is_none() {
            spinner.tick(|| progress(run.counts()))?;
            period = lookout.as_mut().and_then(|lookout| lookout.period(run.counts().reductions));
        }
        Ok(Evaluation { run, period })
    }

    /// Explains on standard error any end but a value.
    pub fn explain(&self, program: &Program) -> Status {
        let status = match self.period {
            None => ending::explain(program, &self.run),
            Some(period) => {
                let turn =
                    if period == 1 { "reduction".into() } else { count(period, "reduction") };
                let remark =
                    Diagnostic::new(format!("it is back in the same state after every {turn}"));
                let stopped = iswim_explain::stopped_early(&progress(self.run.counts()));
                let help =
                    "`trace` shows the loop; to go round until the fuel runs out, give `--fuel`";
                report("it loops", &remark.with_note(stopped.message()).with_help(help));
                Status::Undecided
            }
        };
        if let Some(hint) = iswim_explain::hint(program, &self.run) {
            report("hint", &hint);
        }
        status
    }
}

/// Tells of whatever was read but looks like a slip.
pub fn warn(program: &Program) {
    program.warnings().for_each(|warning| report("warning", warning));
}
