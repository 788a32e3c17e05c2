//! A check: which machines, within what limits, on how many threads.

use crate::bounds::Bounds;
use crate::external::{Command, Process};
use crate::sweep::Sweep;
use crate::{Report, Terms, evidence, pool};
use iswim_machine::{Limits, Semantics};
use iswim_syntax::Diagnostic;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Machines, and how to check them.
#[derive(Clone, Debug)]
pub struct Check {
    pub(crate) machines: Vec<Semantics>,
    external: Option<Command>,
    fuel: Option<u64>,
    limits: Limits,
    pub(crate) threads: NonZero<usize>,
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
            if !distinct.iter().any(|it| (it.name, it.title) == (machine.name, machine.title)) {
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
        if terms.len() == 0 {
            return Err(terms.why_empty());
        } else if self.machines.is_empty() {
            return Err(Diagnostic::new("there are no machines to check"));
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
        let mut process = self.process();
        if let Some(process) = &mut process
            && let Some(report) = evidence::first_contact(self, process, bounds)?
        {
            return Ok(report);
        }
        let (mut report, findings) = Sweep::new(self, terms, bounds, checked).run(process.as_mut());
        report.scopes.push(terms.to_string());
        report.counterexamples = evidence::gather(self, terms, findings, process.as_mut(), bounds);
        report.was_interrupted = bounds.is_interrupted();
        Ok(report)
    }

    /// A copy of the external command, which starts when it is first asked.
    pub(crate) fn process(&self) -> Option<Process> {
        self.external.clone().map(Process::new)
    }
}
