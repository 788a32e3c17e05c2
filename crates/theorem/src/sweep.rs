//! Shares the terms among threads, a batch at a time.
//!
//! Each batch has a store of its own and batches are merged in order, so memory is constant and the
//! report is the same on any number of threads.

use crate::bounds::Bounds;
use crate::checker::Checker;
use crate::claim::Finding;
use crate::external::{Command, Process};
use crate::terms::Batch;
use crate::{Report, Terms, pool};
use iswim_machine::Semantics;
use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Copies of an external command mostly wait, so more of them than there are cores can be of use.
const MOST_COPIES: usize = 64;

/// What failed, each with the place of its term.
pub type Findings = Vec<(u64, Finding)>;

pub struct Sweep<'a> {
    machines: &'a [Semantics],
    terms: &'a Terms,
    bounds: Bounds<'a>,
    checked: &'a AtomicU64,
    next_place: AtomicU64,
    /// No term after this place is wanted.
    last_wanted: AtomicU64,
    merged: Mutex<Merged>,
}

#[derive(Default)]
struct Merged {
    report: Report,
    findings: Findings,
    /// The place at which the next batch to be merged starts.
    next: u64,
    /// Batches that finished before their turn, by their first place.
    early: BTreeMap<u64, (Report, Findings)>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        machines: &'a [Semantics],
        terms: &'a Terms,
        bounds: Bounds<'a>,
        checked: &'a AtomicU64,
    ) -> Self {
        let (next_place, last_wanted) = (AtomicU64::new(0), AtomicU64::new(terms.len() - 1));
        Sweep {
            machines,
            terms,
            bounds,
            checked,
            next_place,
            last_wanted,
            merged: Mutex::default(),
        }
    }

    /// This thread works too, with `process` if the machine is external.
    pub fn run(
        self,
        threads: NonZero<usize>,
        command: Option<&Command>,
        process: Option<&mut Process>,
    ) -> (Report, Findings) {
        let batches = self.terms.len().div_ceil(self.terms.batch_size());
        let useful = if process.is_some() { MOST_COPIES } else { pool::cores().get() };
        let threads = batches.min(threads.get().min(useful) as u64);
        let other = || {
            let mut process = command.cloned().map(Process::new);
            // If the system has no room for another copy, those that it has do the work.
            if process.as_mut().is_none_or(Process::start) {
                self.work(process.as_mut());
            }
        };
        pool::share(threads as usize, || self.work(process), other);
        let merged = self.merged.into_inner().expect("a thread's panic has ended the scope");
        (merged.report, merged.findings)
    }

    fn work(&self, mut process: Option<&mut Process>) {
        let size = self.terms.batch_size();
        loop {
            let start = self.next_place.fetch_add(size, Relaxed);
            if !self.wants(start) {
                return;
            }
            let batch = self.batch(start, process.as_deref_mut());
            let Ok(mut merged) = self.merged.lock() else { return };
            let Merged { report, findings, next, early } = &mut *merged;
            early.insert(start, batch);
            while *next <= self.last_wanted.load(Relaxed)
                && let Some((more, found)) = early.remove(next)
            {
                report.merge(more);
                findings.extend(found);
                *next += size;
            }
        }
    }

    fn wants(&self, place: u64) -> bool {
        place <= self.last_wanted.load(Relaxed) && !self.bounds.is_interrupted()
    }

    fn batch(&self, start: u64, process: Option<&mut Process>) -> (Report, Findings) {
        let (store, mut batch) = Batch::at(self.terms, start);
        let mut checker = Checker::new(store, self.machines, process, self.bounds);
        let mut findings = Vec::new();
        for place in (start..start + self.terms.batch_size()).take_while(|&place| self.wants(place))
        {
            let Some(term) = batch.term(place, &mut checker.store) else { continue };
            let (expected, effort) = (self.terms.expected(place), self.terms.effort(place));
            findings.extend(
                checker.check(term, expected, effort).into_iter().map(|finding| (place, finding)),
            );
            if !findings.is_empty() && self.terms.are_generated() {
                self.last_wanted.fetch_min(place, Relaxed);
            }
        }
        let mut report = checker.report;
        let says_so = matches!(self.terms.expected(start), Some("out-of-fuel" | "limit"));
        if report.undecided() > 0 && !self.terms.are_generated() && !says_so {
            report.undecided_names.push(self.terms.origin(start));
        }
        self.checked.fetch_add(report.terms(), Relaxed);
        (report, findings)
    }
}
