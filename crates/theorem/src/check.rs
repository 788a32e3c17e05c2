//! A check: which machines, within what limits, on how many threads.

use crate::bounds::Bounds;
use crate::external::{Command, Process};
use crate::sweep::Sweep;
use crate::{Report, Terms, evidence, pool};
use iswim_machine::{Limits, Semantics};
use iswim_syntax::Diagnostic;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// What a rule file is usually tried on: programs with this fuel, all terms of the greatest size of
/// which there are so few, and this many random ones.
const USUAL_FUEL: u64 = 2000;
const USUAL_SMALL_TERMS: u64 = 20_000;
const USUAL_RANDOM_TERMS: u64 = 1000;

/// Machines, and how to check them.
#[derive(Clone, Debug)]
pub struct Check {
    machines: Vec<Semantics>,
    external: Option<Command>,
    fuel: Option<u64>,
    limits: Limits,
    threads: NonZero<usize>,
}

/// How far a check has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The terms that are done.
    pub checked: u64,
    /// The terms in all.
    pub total: u64,
}

impl Check {
    /// Checks every theorem that applies to each of `machines`, on all cores.
    pub fn new(machines: &[Semantics]) -> Check {
        let mut distinct: Vec<Semantics> = Vec::new();
        for &machine in machines {
            let identity = |it: &Semantics| (it.name, it.title, it.file().map(Arc::as_ptr));
            if !distinct.iter().any(|it| identity(it) == identity(&machine)) {
                distinct.push(machine);
            }
        }
        let threads = pool::cores();
        Check { machines: distinct, external: None, fuel: None, limits: Limits::default(), threads }
    }

    /// Checks a shell command's answers, and its rules against those of `machine`. Each thread runs
    /// a copy of it, which is sent a term on each line and has `timeout` to answer with JSON.
    pub fn external(command: &str, machine: Semantics, timeout: Duration) -> Check {
        let command = Command { text: command.into(), timeout };
        Check { external: Some(command), ..Check::new(&[machine]) }
    }

    /// The most reductions for one term. Without this it is 100,000 for programs, 500 for random
    /// terms and 100 for exhaustive ones; and a program that states `out-of-fuel`, and does run out,
    /// is tried on the machines for only 1,000.
    pub fn with_fuel(self, fuel: u64) -> Check {
        Check { fuel: Some(fuel), ..self }
    }

    /// The most memory for one term, in bytes.
    pub fn with_memory(self, bytes: usize) -> Check {
        Check { limits: self.limits.with_memory(bytes), ..self }
    }

    /// The number of threads, which makes no difference to the report. No more are used than there
    /// are cores, or than 64 for an external command.
    pub fn with_threads(self, threads: NonZero<usize>) -> Check {
        Check { threads, ..self }
    }

    /// Runs it. No terms, no machines and a missing command are errors.
    pub fn run(&self, terms: &Terms) -> Result<Report, Diagnostic> {
        self.run_watched(terms, |_| ControlFlow::Continue(()))
    }

    /// Like [`Check::run`], but calls `watch` many times a second. If that breaks, the report is of
    /// what was checked until then.
    pub fn run_watched(
        &self,
        terms: &Terms,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Report, Diagnostic> {
        self.each_group(|check| check.run_suited(terms, &mut watch))
    }

    /// Checks the hand-written machines on `programs`, and a rule file on those that fit it, then on
    /// all small terms and then on random ones, up to the first counterexample.
    #[doc(hidden)]
    pub fn run_usual(
        &self,
        programs: &Terms,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Report, Diagnostic> {
        self.each_group(|check| {
            let Some(rules) = check.machines[0].file() else {
                return check.run_suited(programs, &mut watch);
            };
            let small = (1..=6).rev().filter_map(|it| {
                programs.applied_to(Terms::exhaustive(it).ok()?).suited(Some(rules)).ok()?
            });
            let small = small.into_iter().find(|it| it.len_of_all_shards() <= USUAL_SMALL_TERMS);
            let random =
                programs.applied_to(Terms::random(USUAL_RANDOM_TERMS, 0)).suited(Some(rules))?;
            let brief = Check { fuel: check.fuel.or(Some(USUAL_FUEL)), ..check.clone() };
            let mut report = Report::default();
            for (check, terms) in
                [(&brief, programs.suited(Some(rules))?), (check, small), (check, random)]
            {
                if let Some(terms) =
                    terms.filter(|it| it.len() > 0 && (report.terms() == 0 || report.holds()))
                {
                    report.merge(check.run_as_they_are(&terms, &mut watch)?);
                }
            }
            report.undecided_names.clear();
            Ok(report)
        })
    }

    /// Each rule file has terms of its own, and the hand-written machines share theirs.
    fn each_group(
        &self,
        mut run: impl FnMut(&Check) -> Result<Report, Diagnostic>,
    ) -> Result<Report, Diagnostic> {
        let (files, written): (Vec<Semantics>, _) =
            self.machines.iter().partition(|it| it.file().is_some());
        let groups = [written].into_iter().chain(files.into_iter().map(|it| vec![it]));
        let mut all: Option<Report> = None;
        for machines in groups.filter(|it| !it.is_empty()) {
            match &mut all {
                Some(report) if report.was_interrupted => {}
                Some(report) => report.merge(run(&Check { machines, ..self.clone() })?),
                None => all = Some(run(&Check { machines, ..self.clone() })?),
            }
        }
        all.ok_or_else(|| Diagnostic::new("there are no machines to check"))
    }

    fn run_suited(
        &self,
        terms: &Terms,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Report, Diagnostic> {
        let suited = terms.suited(self.machines[0].file())?;
        let report = self.run_as_they_are(suited.as_ref().unwrap_or(terms), watch)?;
        if report.terms() == 0 && report.counterexamples.is_empty() && !report.was_interrupted {
            return Err(Diagnostic::new("there are no terms to check").with_note(
                "none that was made is a closed term of the grammar, within the limits",
            ));
        }
        Ok(report)
    }

    fn run_as_they_are(
        &self,
        terms: &Terms,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Report, Diagnostic> {
        if terms.len() == 0 {
            return Err(terms.why_empty());
        }
        let (interrupted, checked) = (AtomicBool::new(false), AtomicU64::new(0));
        let limits = self.limits.with_fuel(self.fuel.unwrap_or(terms.default_fuel()));
        let fuel_if_divergent = self.fuel.unwrap_or(1000);
        let bounds = Bounds { limits, fuel_if_divergent, interrupted: &interrupted };
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let work = thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                self.sweep_and_shrink(terms, bounds, &checked)
            });
            // With no thread to be had, this one does the work, unwatched.
            let Ok(work) = work else { return self.sweep_and_shrink(terms, bounds, &checked) };
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let checked = checked.load(Ordering::Relaxed);
                if watch(Progress { checked, total: terms.len() }).is_break() {
                    interrupted.store(true, Ordering::Relaxed);
                }
            }
            work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn sweep_and_shrink(
        &self,
        terms: &Terms,
        bounds: Bounds,
        checked: &AtomicU64,
    ) -> Result<Report, Diagnostic> {
        let mut process = self.external.clone().map(Process::new);
        if let Some(process) = &mut process
            && let Some(report) = evidence::first_contact(&self.machines, process, bounds)?
        {
            return Ok(report);
        }
        let (mut report, findings) = Sweep::new(&self.machines, terms, bounds, checked).run(
            self.threads,
            self.external.as_ref(),
            process.as_mut(),
        );
        report.scopes.push(terms.to_string());
        report.counterexamples =
            evidence::gather(&self.machines, terms, findings, process.as_mut(), bounds);
        report.was_interrupted = bounds.is_interrupted();
        Ok(report)
    }
}
