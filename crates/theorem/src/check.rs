//! A check: which machines, within what limits, on how many threads.

mod usual;
mod watching;

use crate::bounds::Bounds;
use crate::external::{Command, Process};
use crate::sweep::Sweep;
use crate::terms::Plan;
use crate::trees::{self, Subject, Trees};
use crate::{Report, Shard, Terms, evidence, pool};
use iswim_machine::{Limits, Semantics};
use iswim_rewrite::{Rules, Running};
use iswim_syntax::Diagnostic;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

const FUEL_FOR_A_PROGRAM: u64 = 5000;
const FUEL_FOR_A_TREE: u64 = 300;

type Watcher<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// Machines, and how to check them.
#[derive(Clone, Debug)]
pub struct Check {
    machines: Vec<Semantics>,
    external: Option<Command>,
    fuel: Option<u64>,
    limits: Limits,
    threads: NonZero<usize>,
    theorem: Option<String>,
    seed: u64,
    time: Option<Duration>,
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
            let identity = |machine: &Semantics| {
                (machine.name, machine.title, machine.file().map(Arc::as_ptr))
            };
            if !distinct.iter().any(|known| identity(known) == identity(&machine)) {
                distinct.push(machine);
            }
        }
        let threads = pool::cores();
        Check {
            machines: distinct,
            external: None,
            fuel: None,
            limits: Limits::default(),
            threads,
            theorem: None,
            seed: 0,
            time: None,
        }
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

    /// Tests only this one of the theorems that a rule file states.
    pub fn with_theorem(self, name: &str) -> Check {
        Check { theorem: Some(name.into()), ..self }
    }

    /// For [`Check::run_usual`]: the seed of its random terms, and how long to go on with further seeds.
    #[doc(hidden)]
    pub fn with_rounds(self, seed: u64, time: Option<Duration>) -> Check {
        Check { seed, time, ..self }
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

    /// Whether its machines run ISWIM's terms, and it is to check those.
    fn runs_terms(&self) -> bool {
        let runs_them = |rules: &Arc<Rules>| {
            rules.grammar.syntax.is_bracketed && rules.running != Running::Never
        };
        self.theorem.is_none() && self.machines[0].file().is_none_or(runs_them)
    }

    /// Checks a rule file's own theorems, and the file itself on the programs that are not ISWIM's.
    fn run_trees(&self, plan: Plan, shard: Shard, watch: Watcher) -> Result<Report, Diagnostic> {
        let machine = self.machines[0];
        let theorems = machine.file().map_or(&[][..], |rules| &rules.theorems);
        let names = Vec::from_iter(theorems.iter().map(|claim| claim.theorem.name.as_str()));
        let is_chosen =
            |index: &usize| self.theorem.as_ref().is_none_or(|name| name == names[*index]);
        let mut subjects = Vec::from_iter((0..names.len()).filter(is_chosen).map(Subject::Theorem));
        if let Some(name) = self.theorem.as_ref().filter(|_| subjects.is_empty()) {
            let help = if names.is_empty() {
                "state one under a bar named `theorem NAME`".into()
            } else {
                format!("its theorems are {}", names.join(" "))
            };
            return Err(Diagnostic::new(format!("{} has no theorem `{name}`", machine.name))
                .with_help(help));
        }
        let has_programs = |rules: &Arc<Rules>| match plan {
            Plan::Given(cases) => {
                rules.running != Running::Never && cases.iter().all(|case| case.program.is_text())
            }
            _ => trees::has_programs_of_its_own(rules),
        };
        if self.theorem.is_none() && machine.file().is_some_and(has_programs) {
            subjects.push(Subject::Machine);
        }
        let trees = Trees { machine, subjects, plan, shard };
        if trees.total() == 0 || self.external.is_some() {
            return Ok(Report::default());
        }
        let fuel =
            if matches!(plan, Plan::Given(_)) { FUEL_FOR_A_PROGRAM } else { FUEL_FOR_A_TREE };
        self.watched(trees.total(), fuel, watch, |bounds, checked| {
            Ok(trees.run(self.threads.get(), bounds, checked))
        })
    }

    /// Each rule file has terms of its own, and the hand-written machines share theirs.
    fn each_group(
        &self,
        mut run: impl FnMut(&Check) -> Result<Report, Diagnostic>,
    ) -> Result<Report, Diagnostic> {
        let (files, written): (Vec<Semantics>, _) =
            self.machines.iter().partition(|machine| machine.file().is_some());
        let groups = [written].into_iter().chain(files.into_iter().map(|machine| vec![machine]));
        let mut all: Option<Report> = None;
        for machines in groups.filter(|group| !group.is_empty()) {
            match &mut all {
                Some(report) if report.was_interrupted => {}
                Some(report) => report.merge(run(&Check { machines, ..self.clone() })?),
                None => all = Some(run(&Check { machines, ..self.clone() })?),
            }
        }
        all.ok_or_else(|| Diagnostic::new("there are no machines to check"))
    }

    fn run_suited(&self, terms: &Terms, watch: Watcher) -> Result<Report, Diagnostic> {
        let mut report = Report::default();
        let suited =
            if self.runs_terms() { Some(terms.suited(self.machines[0].file())?) } else { None };
        let suited = suited.as_ref().map(|suited| suited.as_ref().unwrap_or(terms));
        if let Some(terms) = suited.filter(|terms| terms.len() > 0) {
            report = self.run_as_they_are(terms, watch)?;
        }
        if let Some((plan, shard)) = terms.plan()
            && report.may_go_on()
        {
            report.merge(self.run_trees(plan, shard, watch)?);
        }
        match suited {
            _ if report.terms() > 0 || !report.may_go_on() || report.has_stated_theorems() => {
                Ok(report)
            }
            Some(terms) if terms.len() == 0 => Err(terms.why_empty()),
            _ => Err(Diagnostic::new("there are no terms to check").with_note(
                "none that was made is a closed term of the grammar, within the limits",
            )),
        }
    }

    fn run_as_they_are(&self, terms: &Terms, watch: Watcher) -> Result<Report, Diagnostic> {
        if terms.len() == 0 {
            return Err(terms.why_empty());
        }
        self.watched(terms.len(), terms.default_fuel(), watch, |bounds, checked| {
            self.sweep_and_shrink(terms, bounds, checked)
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
