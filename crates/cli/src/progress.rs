//! Long runs: progress on a terminal, and Ctrl-C.

use crate::exit::Failure;
use crate::interrupt;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::{Duration, Instant};

/// A run shorter than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);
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

/// The same, for a check that knows how many terms it has.
pub struct Bar {
    bar: ProgressBar,
    start: Instant,
}

impl Bar {
    pub fn new() -> Bar {
        let style =
            ProgressStyle::with_template("{bar:30} {human_pos}/{human_len} terms, {eta} left");
        let bar = ProgressBar::no_length()
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Bar { bar, start: Instant::now() }
    }

    pub fn show(&self, checked: u64, total: u64) {
        if self.start.elapsed() > QUIET_START {
            self.bar.set_length(total);
            self.bar.set_position(checked);
        }
    }
}
