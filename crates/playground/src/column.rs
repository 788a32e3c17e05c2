//! One machine's part of the page: its state at a position, and its lines in the list of steps.

use crate::setup::Subject;
use iswim::{Rule, Style};
use iswim_render::{Follower, Options, html};
use serde_json::{Value, json};
use std::ops::Range;

/// About what fits on a screen, and on a line.
const STATE_NODES: usize = 400;
const LINE_NODES: usize = 40;

pub struct Column {
    states: Follower,
    /// The list is ahead of the state on show, so it has a run of its own.
    lines: Follower,
    /// A machine that waits for the others is asked for the same steps again.
    shown: Option<(Range<usize>, Value)>,
}

pub fn options() -> Options {
    within(STATE_NODES)
}

fn within(nodes: usize) -> Options {
    Options { style: Style::READABLE.with_max_nodes(nodes), ..Options::default() }
}

impl Column {
    pub fn new(subject: &Subject) -> Column {
        let (states, lines) = (subject.follow(options()), subject.follow(within(LINE_NODES)));
        Column { states, lines, shown: None }
    }

    /// Each of these steps with the state that it gives, or the loaded state if there are none.
    /// `rules` are all that fire, from the start of the run.
    pub fn cell(&mut self, rules: &[Rule], steps: Range<usize>) -> Value {
        if let Some((known, cell)) = &self.shown
            && *known == steps
        {
            return cell.clone();
        }
        let mut states = Vec::new();
        if steps.is_empty() {
            let loaded = self.states.show(0, rules.first().copied());
            states.push_mut(html::step(None, &loaded.shown))["number"] = 0.into();
        }
        for index in steps.clone() {
            let before = self.states.show(index as u64, Some(rules[index]));
            let meanings = before.metavariables.iter();
            let meanings = meanings.map(|(name, tree)| json!([name, html::runs(&tree.line())]));
            let meanings = Value::from_iter(meanings);
            let after = self.states.show(index as u64 + 1, rules.get(index + 1).copied());
            let step = states.push_mut(html::step(Some(rules[index].index()), &after.shown));
            step["number"] = (index + 1).into();
            step["metavariables"] = meanings;
        }
        self.shown.insert((steps, json!({ "steps": states }))).1.clone()
    }

    /// The state after a step, in a line.
    pub fn outline(&mut self, step: usize) -> Value {
        html::runs(&self.lines.outline(step as u64).line())
    }
}
