//! Credit is for the steps of the right run that the work accounts for.
//!
//! The right run goes along beside the work. After a small slip the two are in different states, and
//! a step still earns its points if both take the same rule. After any other jump the work is astray,
//! and earns nothing until it is back in a state of the right run.

use crate::alignment::{Entry, Link, MOST_SKIPPED};
use crate::compare::nearness;
use crate::reference::{Reference, Route, Rule};
use iswim_notation::Tree;
use rustc_hash::FxHashSet;

/// Nobody is set more steps than this, so a score is out of no more, unless they are written.
const LONGEST: u64 = 1000;

/// A reduction is worth two moves.
fn points(rule: Rule) -> f64 {
    if rule.is_reduction { 2.0 } else { 1.0 }
}

pub struct Credit<'r, 'a> {
    reference: &'r mut Reference<'a>,
    /// Where the right run has got to, in how many steps, and its states before that.
    right: Tree,
    steps: u64,
    passed: FxHashSet<u64>,
    is_astray: bool,
    /// Whether the last entry was a wrong state, which the next may mend at no further cost.
    was_wrong: bool,
    earned: f64,
    due: f64,
}

impl<'r, 'a> Credit<'r, 'a> {
    pub fn new(reference: &'r mut Reference<'a>, start: Tree) -> Credit<'r, 'a> {
        let passed = FxHashSet::default();
        Credit {
            reference,
            right: start,
            steps: 0,
            passed,
            is_astray: false,
            was_wrong: false,
            earned: 0.0,
            due: 0.0,
        }
    }

    /// Counts an entry, which can earn only so much of its step's points.
    pub fn count(&mut self, entry: &Entry, share: f64) {
        let written = &entry.reading.written;
        if entry.reading.number.is_some() && !self.reference.grader.wants_whole_run() {
            self.right = entry.from;
        }
        let is_on_run = self.reference.print(entry.from) == self.reference.print(self.right);
        self.is_astray &= !is_on_run;
        let was_wrong = std::mem::replace(
            &mut self.was_wrong,
            matches!(entry.link, Link::Wrong) && !self.is_astray,
        );
        match &entry.link {
            Link::Follows(route) | Link::Skips(route) | Link::StartsWrongly(Some(route)) => {
                let own = Some(route.clone()).filter(|_| is_on_run);
                if let Some(route) = own.or_else(|| self.counterpart(entry, route)) {
                    let earns = !self.is_astray || (was_wrong && route.rules.len() == 1);
                    self.pass(&route, if earns { share } else { 0.0 });
                    self.is_astray = false;
                } else {
                    self.is_astray = true;
                    self.due += route.rules.iter().copied().map(points).sum::<f64>();
                }
            }
            Link::StartsWrongly(None) => {
                let heap = self.reference.engine().heap_mut();
                self.is_astray = nearness(heap, written.tree, self.right, 0).is_none();
            }
            Link::Wrong | Link::Unknown if !self.is_astray => {
                if let Ok((rule, state)) = self.reference.step_towards(self.right, written.tree) {
                    self.pass(&Route { rules: vec![rule], state }, 0.0);
                }
                let own = self.reference.step_towards(entry.from, written.tree);
                let heap = self.reference.engine().heap_mut();
                self.is_astray =
                    own.ok().and_then(|(_, own)| nearness(heap, written.tree, own, 1)).is_none();
            }
            _ => {}
        }
    }

    /// The steps of the right run that stand for a route which starts off it.
    fn counterpart(&mut self, entry: &Entry, route: &Route) -> Option<Route> {
        let (reference, written) = (&mut *self.reference, &entry.reading.written);
        if reference.is(written, self.right) {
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
            self.earned += share * points(last) / skipped.len().max(1) as f64;
            self.passed.insert(self.reference.print(self.right));
        }
        self.due += route.rules.iter().copied().map(points).sum::<f64>();
        (self.right, self.steps) = (route.state, self.steps + route.rules.len() as u64);
    }

    /// Counts a mistake that is in no step of the right run, such as a false claim.
    pub fn forfeit(&mut self) {
        self.due += 1.0;
    }

    /// Counts the rest of the right run: up to its end, a repeat, or the steps that were asked for.
    pub fn count_rest(&mut self) {
        let (asked, reference) = (self.reference.grader.steps, &mut *self.reference);
        reference.engine().state = self.right;
        for _ in self.steps..asked.unwrap_or(LONGEST).min(LONGEST) {
            let state = reference.engine().state;
            let is_new = self.passed.insert(reference.print(state)) || asked.is_some();
            match reference.advance() {
                Ok(rule) if is_new && !(reference.grader.should_stop)() => self.due += points(rule),
                _ => break,
            }
        }
    }

    /// The score of work that has some mistake, which costs a point even if no step is lost by it.
    pub fn score(&self) -> f64 {
        share(self.earned, if self.earned < self.due { self.due } else { self.due + 1.0 })
    }
}

/// A share of the points, in thousandths. It is rounded down, so that only right work scores 1.
pub fn share(earned: f64, due: f64) -> f64 {
    (1000.0 * earned / due).floor() / 1000.0
}
