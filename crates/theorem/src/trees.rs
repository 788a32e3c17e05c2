//! Checking on trees of any grammar: a file's own theorems, and a machine whose language is not ISWIM.
//!
//! The work is cut into *campaigns*. Each starts from nothing and depends only on its number and the
//! seed, so the report is the same on any number of threads, and shards do not overlap.
//!
//! A campaign comes by values in several `ways`, tries each (`trying`), keeps in its `stock` those that
//! made the rules do something rare, and changes those a little (`vary`). A failure is made small
//! (`shrink`), and explained (`evidence`).

mod campaign;
mod evidence;
mod places;
mod shrink;
mod stock;
mod trying;
mod values;
mod vary;
mod ways;

use crate::bounds::Bounds;
use crate::terms::Plan;
use crate::{Report, Shard, pool};
use campaign::Campaign;
use iswim_machine::Semantics;
use iswim_render::count;
use iswim_rewrite::{Rules, Running};
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The first campaign has this share of the tries, as long as that is from so few to so many. Later
/// ones are twice as long, so many times over: a shallow bug is found soon, and a deep one takes time.
const FIRST_SHARE: u64 = 64;
const TRIES_OF_THE_FIRST: (u64, u64) = (50, 6000);
const DOUBLINGS: u64 = 4;

/// What a campaign is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Machine,
    /// By its place in the file.
    Theorem(usize),
}

pub struct Trees<'a> {
    pub machine: Semantics,
    pub subjects: Vec<Subject>,
    pub plan: Plan<'a>,
    pub shard: Shard,
}

/// Whether ISWIM's own generators know too little of a file's programs.
pub fn has_programs_of_its_own(rules: &std::sync::Arc<Rules>) -> bool {
    let is_new =
        !rules.dialect.keywords.is_empty() && Rules::shipped(&rules.definition().name).is_none();
    rules.running != Running::Never && (is_new || !rules.grammar.syntax.is_bracketed)
}

impl Trees<'_> {
    fn tries(&self, subject: Subject) -> u64 {
        match self.plan {
            Plan::Given(cases) => cases.len() as u64,
            Plan::Smallest(_) => 1,
            Plan::Random { programs, .. } if subject == Subject::Machine => programs,
            Plan::Random { tries, .. } => tries,
        }
    }

    /// The tries that are left for a campaign, if any.
    fn tries_of_campaign(&self, subject: Subject, number: u64) -> Option<u64> {
        let all = self.tries(subject);
        let Plan::Random { .. } = self.plan else { return (number < all).then_some(1) };
        let first = (all / FIRST_SHARE).clamp(TRIES_OF_THE_FIRST.0, TRIES_OF_THE_FIRST.1);
        let length = first << number.min(DOUBLINGS);
        let before = length.saturating_mul(number.saturating_sub(DOUBLINGS) + 1) - first;
        (before < all).then(|| length.min(all - before))
    }

    pub fn total(&self) -> u64 {
        self.subjects.iter().map(|&subject| self.tries(subject)).fold(0, u64::saturating_add)
    }

    /// Goes up to the first campaign that finds a counterexample, unless the programs are given.
    pub fn run(&self, threads: usize, bounds: Bounds, checked: &AtomicU64) -> Report {
        let subjects = self.subjects.len() as u64;
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(u64::MAX));
        let done = Mutex::new(BTreeMap::new());
        let work = || {
            while let job = next.fetch_add(1, Relaxed)
                && job < end.load(Relaxed)
                && !bounds.is_interrupted()
            {
                let (number, subject) = (job / subjects, self.subjects[(job % subjects) as usize]);
                if self.subjects.iter().all(|&any| self.tries_of_campaign(any, number).is_none()) {
                    break;
                }
                if let Some(tries) = self.tries_of_campaign(subject, number)
                    && self.shard.contains(number)
                {
                    let report = Campaign::new(self.machine, subject, self.plan, number, bounds)
                        .run(tries, checked);
                    if !report.counterexamples.is_empty() && !matches!(self.plan, Plan::Given(_)) {
                        end.fetch_min(job + 1, Relaxed);
                    }
                    if let Ok(mut done) = done.lock() {
                        done.insert(job, report);
                    }
                }
            }
        };
        pool::share(threads.min(pool::cores().get()), work, work);
        let mut report = Report::about_file(self.machine);
        let done = done.into_inner().expect("a thread's panic has ended the scope");
        for (job, more) in done {
            if job < end.load(Relaxed) {
                report.merge(more);
            }
        }
        report.scopes.push(match self.plan {
            Plan::Given(cases) => count(cases.len() as u64, "program"),
            Plan::Smallest(size) => format!("trees and derivations of up to size {size}"),
            Plan::Random { seed, .. } => format!("random trees of seed {seed}"),
        });
        report.was_interrupted = bounds.is_interrupted();
        report
    }
}
