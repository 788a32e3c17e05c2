//! Credit is for the steps of the right run that the work accounts for.
//!
//! The right run goes along beside the work. After a small slip the two are in different states, and
//! a step still earns its points if both take the same rule. After any other jump the work is astray,
//! and earns nothing until it is back in a state of the right run.

use crate::alignment::{Entry, Link, MOST_SKIPPED};
use crate::reference::{Reference, Route, Rule};
use iswim_notation::Tree;
use rustc_hash::FxHashSet;

/// Nobody is set more steps than this, so a score is out of no more, unless they are written.
const LONGEST: u64 = 1000;

#[derive(Default)]
pub struct Credit {
    /// Where the right run has got to, and in how many steps.
    pub right: Tree,
    steps: u64,
    is_astray: bool,
    earned: f64,
    due: f64,
}

/// A reduction is worth two moves.
fn points(rules: &[Rule]) -> f64 {
    rules.iter().map(|rule| if rule.is_reduction { 2.0 } else { 1.0 }).sum()
}

impl Credit {
    /// Counts an entry, which can earn only so much of its step's points.
    pub fn count(&mut self, reference: &mut Reference, entry: &Entry, share: f64) {
        let written = entry.reading.written.tree;
        if entry.reading.number.is_some() && !reference.grader.wants_whole_run() {
            self.right = entry.from;
        }
        match &entry.link {
            Link::Follows(route) | Link::Skips(route) | Link::StartsWrongly(Some(route)) => {
                let Some(route) = self.counterpart(reference, entry, route) else {
                    (self.is_astray, self.due) = (true, self.due + points(&route.rules));
                    return;
                };
                let earns = !self.is_astray || route.rules.len() == 1;
                self.pass(&route, if earns { share } else { 0.0 });
                self.is_astray = false;
            }
            Link::StartsWrongly(None) => {
                self.is_astray = !reference.is_near(written, self.right, 0)
            }
            Link::Wrong | Link::Unknown if !self.is_astray => {
                if let Ok((rule, state)) = reference.step_towards(self.right, written) {
                    self.pass(&Route { rules: vec![rule], state }, 0.0);
                }
                let own = reference.step_towards(entry.from, written);
                self.is_astray = !own.is_ok_and(|(_, own)| reference.is_near(written, own, 1));
            }
            _ => {}
        }
    }

    /// The steps of the right run that stand for those of an entry.
    fn counterpart(
        &self,
        reference: &mut Reference,
        entry: &Entry,
        route: &Route,
    ) -> Option<Route> {
        let written = &entry.reading.written;
        if reference.print(entry.from) == reference.print(self.right) {
            return Some(route.clone());
        } else if reference.is(written, self.right) {
            return Some(Route { rules: Vec::new(), state: self.right });
        } else if let Some(step) = reference.route(self.right, written, 1) {
            return Some(step);
        }
        reference.engine().state = self.right;
        let mut is_next = |rule: &Rule| reference.advance().is_ok_and(|own| own.name == rule.name);
        if !self.is_astray && route.rules.iter().all(&mut is_next) {
            return Some(Route { rules: route.rules.clone(), state: reference.kept() });
        }
        reference.route(self.right, written, 2 * MOST_SKIPPED)
    }

    /// Takes the right run along a route. Only its last step earns, and less if several were skipped.
    fn pass(&mut self, route: &Route, share: f64) {
        if let Some((&last, skipped)) = route.rules.split_last() {
            self.earned += share * points(&[last]) / skipped.len().max(1) as f64;
        }
        self.due += points(&route.rules);
        (self.right, self.steps) = (route.state, self.steps + route.rules.len() as u64);
    }

    /// Counts the rest of the right run: up to its end, a state in `seen`, or the steps that were asked for.
    pub fn count_rest(&mut self, reference: &mut Reference, mut seen: FxHashSet<u64>) {
        let (asked, mut state) = (reference.grader.steps, self.right);
        for _ in self.steps..asked.unwrap_or(LONGEST).min(LONGEST) {
            let is_new = seen.insert(reference.print(state)) || asked.is_some();
            let Some((rule, next)) = reference.step(state).ok().filter(|_| is_new) else { break };
            (self.due, state) = (self.due + points(&[rule]), next);
        }
    }

    /// The score of work that has some mistake. Each of its `forfeits`, which are in no step, is one more
    /// point to be out of.
    pub fn score(&self, forfeits: usize) -> f64 {
        let due = self.due + forfeits as f64;
        share(self.earned, if self.earned < due { due } else { due + 1.0 })
    }
}

/// A share of the points, in thousandths. It is rounded down, so that only right work scores 1.
pub fn share(earned: f64, due: f64) -> f64 {
    (1000.0 * earned / due).floor() / 1000.0
}
