//! Long runs: progress on a terminal, and Ctrl-C.

use crate::exit::Failure;
use crate::interrupt;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use iswim::{Outcome, Run};
use iswim_render::progress;
use std::time::{Duration, Instant};

/// A run shorter than this shows no progress.
pub const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// A line on standard error, if that is a terminal, which appears once a run has proved long and
/// is cleared when this is dropped.
pub struct Spinner {
    bar: ProgressBar,
    next_draw: Instant,
}

impl Spinner {
    pub fn new() -> Spinner {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Spinner { bar, next_draw: Instant::now() + QUIET_START }
    }

    /// Shows `progress` if it is time to, and fails with it on Ctrl-C.
    pub fn tick(&mut self, progress: impl Fn() -> String) -> Result<(), Failure> {
        if Instant::now() >= self.next_draw {
            self.next_draw = Instant::now() + REDRAW;
            self.bar.set_message(progress());
            self.bar.tick();
        }
        interrupt::check(progress)
    }
}

/// Runs to the end at full speed.
pub fn finish(run: &mut Run) -> Result<Outcome, Failure> {
    interrupt::watch();
    let mut spinner = Spinner::new();
    loop {
        if let Some(outcome) = run.advance() {
            return Ok(outcome.clone());
        }
        spinner.tick(|| progress(run.counts()))?;
    }
}
