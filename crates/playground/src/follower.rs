//! A run that goes to whichever steps are to be shown. To go back, it starts again.

use crate::setup::Subject;
use iswim::{Rule, Run, Style};
use iswim_render::{Options, StatePrinter, html};
use serde_json::{Value, json};
use std::ops::Range;

/// About what fits on a screen.
const MOST_NODES: usize = 400;

pub struct Follower {
    run: Run,
    printer: StatePrinter,
    shown: Option<(Range<usize>, Value)>,
}

pub fn options() -> Options {
    Options { style: Style::READABLE.with_max_nodes(MOST_NODES), ..Options::default() }
}

/// Takes a run on to a step, so that its environments have the names that a trace gives them.
pub fn approach(run: &mut Run, printer: &mut StatePrinter, step: u64) {
    while run.counts().steps < step {
        printer.pass(run);
        if run.step().is_none() {
            return;
        }
    }
}

impl Follower {
    pub fn new(subject: &Subject) -> Follower {
        Follower { run: subject.start(), printer: StatePrinter::new(options()), shown: None }
    }

    /// The state before these steps, and then each of them with the state that it gives.
    /// `rules` are all that fire, from the start of the run.
    pub fn show(&mut self, subject: &Subject, rules: &[Rule], steps: Range<usize>) -> Value {
        if let Some((_, cell)) = self.shown.as_ref().filter(|it| it.0 == steps) {
            return cell.clone();
        }
        if self.run.counts().steps > steps.start as u64 {
            self.run = subject.start();
        }
        approach(&mut self.run, &mut self.printer, steps.start as u64);

        let mut before = self.printer.explain(&mut self.run, rules.get(steps.start).copied());
        let mut first = html::step(None, &before.shown);
        first["number"] = steps.start.into();
        let mut states = Vec::new();
        for index in steps.clone() {
            self.run.step();
            let after = self.printer.explain(&mut self.run, rules.get(index + 1).copied());
            let meanings = before.metavariables.iter();
            let step = states.push_mut(html::step(Some(rules[index].index()), &after.shown));
            step["number"] = (index + 1).into();
            step["metavariables"] =
                meanings.map(|(name, it)| json!([name, html::runs(&it.line())])).collect();
            before = after;
        }
        let cell = match states.is_empty() {
            true => json!({ "before": null, "steps": [first] }),
            false => json!({ "before": first["state"], "steps": states }),
        };
        self.shown.insert((steps, cell)).1.clone()
    }
}
