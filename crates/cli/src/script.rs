//! What the commands share for programs in IMP, Maya and MATLAB.

use crate::ending;
use crate::exit::{Failure, Status};
use crate::output::Output;
use crate::progress::Spinner;
use crate::remarks::report;
use iswim::languages::{Ending, Observer, Script, Step, Translation};
use iswim::{Limit, Limits, Run};
use iswim_render::{count, derivation, json, line, progress};
use iswim_syntax::{Line, Role};
use serde_json::{Value, json};
use std::ops::ControlFlow::{self, Break, Continue};

/// The fuel of a trace, where a program of a few lines takes thousands of steps.
pub const TRACE_FUEL: u64 = 10_000;

/// How a script ended, by its own semantics or on a machine.
pub struct Finished {
    pub ending: Ending,
    /// The object that `eval --format json` prints.
    object: Value,
    language: iswim::languages::Language,
    output: String,
    progress: String,
}

/// Writes a line of a derivation, and says whether to go on.
pub type Show<'a> = &'a mut dyn FnMut(&mut Output, &Step) -> Result<bool, Failure>;

/// Passes on what a run prints and derives, shows its progress, and stops it at Ctrl-C.
pub struct Watcher<'a> {
    out: &'a mut Output,
    show: Option<Show<'a>>,
    /// Unless it goes straight out: what the program has printed, and how much that may be.
    kept: Option<(String, usize)>,
    spinner: Option<Spinner>,
    failure: Option<Failure>,
}

impl<'a> Watcher<'a> {
    /// What the program prints goes to `out` at once if that `is_text`, and is kept otherwise.
    pub fn new(out: &'a mut Output, is_text: bool, limits: Limits) -> Watcher<'a> {
        let kept = (!is_text).then(|| (String::new(), limits.memory));
        Watcher { out, show: None, kept, spinner: Some(Spinner::new()), failure: None }
    }

    pub fn showing(self, show: Show<'a>) -> Watcher<'a> {
        Watcher { show: Some(show), spinner: None, ..self }
    }

    /// Runs a script by its own semantics.
    pub fn run(mut self, script: &Script, limits: Limits) -> Result<Finished, Failure> {
        crate::interrupt::watch();
        let (ending, steps) = script.run(limits, &mut self);
        let object = json!({
            "machine": null, "outcome": null, "answer": null, "steps": steps, "reductions": steps,
        });
        self.finish(script, ending, object, count(steps, "step"))
    }

    /// Reads how a run of `translation` ended.
    pub fn read_back(
        mut self,
        translation: &Translation,
        run: &mut Run,
    ) -> Result<Finished, Failure> {
        let ending = translation.ending(run, &mut self);
        self.finish(translation.script(), ending, json::result(run), progress(run.counts()))
    }

    fn finish(
        self,
        script: &Script,
        ending: Ending,
        object: Value,
        progress: String,
    ) -> Result<Finished, Failure> {
        let (output, most) = self.kept.unwrap_or_default();
        let ending = if output.len() > most { Ending::Limit(Limit::Memory(most)) } else { ending };
        self.failure.map_or(
            Ok(Finished { ending, object, language: script.language(), output, progress }),
            Err,
        )
    }

    fn heed(&mut self, goes_on: Result<bool, Failure>) -> ControlFlow<()> {
        let stops = !matches!(goes_on, Ok(true));
        self.failure = goes_on.err();
        if stops { Break(()) } else { Continue(()) }
    }
}

impl Observer for Watcher<'_> {
    fn wants_steps(&self) -> bool {
        self.show.is_some()
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let goes_on = self.show.as_mut().map_or(Ok(true), |show| show(self.out, step));
        self.heed(goes_on)?;
        self.poll(step.number)
    }

    fn print(&mut self, line: &str) -> ControlFlow<()> {
        let goes_on = match &mut self.kept {
            Some((text, most)) => Ok(text.print(line).is_continue() && text.len() <= *most),
            None => {
                // A spinner would be drawn in the middle of the output.
                self.spinner = None;
                self.out.text_line(line).map(|()| true)
            }
        };
        self.heed(goes_on)
    }

    fn poll(&mut self, steps: u64) -> ControlFlow<()> {
        let progress = || count(steps, "step");
        let polled = match &mut self.spinner {
            Some(spinner) => spinner.tick(progress),
            None => crate::interrupt::check(progress),
        };
        self.heed(polled.map(|()| true))
    }
}

impl Finished {
    pub fn json(&self) -> Value {
        let mut object = self.object.clone();
        derivation::add_result_json(&mut object, self.language, &self.ending, &self.output);
        object
    }

    /// What it printed and how it ended, for the foot of a page.
    pub fn summary(&self) -> Vec<Line> {
        let mut lines = Vec::from_iter(self.output.lines().map(|text| line(Role::Plain, text)));
        match &self.ending {
            Ending::Answer(_) | Ending::State(_) => lines.extend(derivation::result(&self.ending)),
            ending => lines.push(line(Role::Strong, &format!("after {}: {ending}", self.progress))),
        }
        lines
    }

    /// Explains on standard error why it has no value, unless it has one.
    pub fn explain(&self) -> Status {
        match &self.ending {
            Ending::Stuck(error) => {
                report("stuck", error);
                return Status::Negative;
            }
            Ending::Uncovered(error) => report("limit", error),
            Ending::OutOfFuel => ending::out_of_fuel(&self.progress),
            Ending::Limit(limit) => ending::past_limit(*limit, &self.progress),
            _ => return Status::Success,
        }
        Status::Undecided
    }
}
