//! Checks one term at a time, on one thread, and adds what it finds to a report.

use crate::bounds::{Bounds, Effort};
use crate::claim::{Claim, Finding, Verdict};
use crate::engines::Input;
use crate::external::Process;
use crate::files::Finished;
use crate::lane::Trial;
use crate::reference::{End, Reference, reference_does};
use crate::words::{abridged, gives};
use crate::{Report, files, theorems};
use iswim_machine::{Machine, Semantics, StandardReduction};
use iswim_notation::{Heap, Tree};
use iswim_reduction::Context;
use iswim_rewrite::{Rules, Use};
use iswim_syntax::{Store, Style, Term};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub struct Checker<'a> {
    pub store: Store,
    pub report: Report,
    machines: &'a [Semantics],
    /// If there is one, it is checked in place of the one machine.
    external: Option<&'a mut Process>,
    bounds: Bounds<'a>,
    contexts: Vec<Context>,
    /// Where standard reduction is among the report's subjects. The machines come first.
    standard: usize,
}

impl<'a> Checker<'a> {
    pub fn new(
        mut store: Store,
        machines: &'a [Semantics],
        external: Option<&'a mut Process>,
        bounds: Bounds<'a>,
    ) -> Checker<'a> {
        let name =
            |machine: &Semantics| if external.is_some() { Process::NAME } else { machine.name };
        let mut report = Report::about(
            machines.iter().map(|machine| (name(machine), machine.description().rules)),
        );
        let standard = report.subject(StandardReduction::DESCRIPTION.name);
        let contexts = theorems::contexts(&mut store);
        Checker { store, report, machines, external, bounds, contexts, standard }
    }

    /// Checks a closed term of the store. After a finding the store is not to be used again, since
    /// a machine may have panicked while it was changing it.
    pub fn check(&mut self, term: Term, expected: Option<&str>, effort: Effort) -> Vec<Finding> {
        if self.store.is_crowded() {
            self.store.collect(|roots| roots.keep(term));
        }
        if let [machine] = *self.machines
            && let Some(rules) = machine.file()
        {
            return self.check_file(machine, rules, term, expected);
        }
        let mut bounds = self.bounds;
        let mut reference = Reference::of(&mut self.store, term, bounds);
        let mut verdicts = Verdicts::default();
        if self.external.is_none() {
            let verdict = reference.decomposition.clone();
            let subject = &mut self.report.subjects[self.standard];
            verdicts.add(&mut subject.tallies, None, Claim::UniqueDecomposition, verdict);
        }
        if let Some(expected) = expected {
            let verdict = meets(&mut self.store, &reference, expected);
            let subject = &mut self.report.subjects[self.standard];
            verdicts.add(&mut subject.tallies, None, Claim::ExpectedOutcome, verdict);
        }
        if expected == Some(End::OutOfFuel.name())
            && reference.end == End::OutOfFuel
            && reference.reductions > bounds.fuel_if_divergent
        {
            bounds.limits.fuel = bounds.fuel_if_divergent;
            reference = Reference::of(&mut self.store, term, bounds);
        }
        self.try_machines(&reference, bounds, effort, &mut verdicts);

        let is_undecided = verdicts.any_undecided || !reference.is_decided();
        self.report.add_term(reference.end, reference.reductions, is_undecided);
        verdicts.findings
    }

    /// Checks a tree on the one machine, which is a rule file. Gives too what applied.
    pub fn check_tree(
        machines: &[Semantics],
        heap: &Heap,
        tree: Tree,
        expected: Option<&str>,
        bounds: Bounds,
    ) -> (Report, Vec<Finding>, Vec<Use>) {
        let mut report = Report::about_file(machines[0]);
        let mut verdicts = Verdicts::default();
        let input = Input::Tree(heap, tree);
        let Some(rules) = machines[0].file() else { return Default::default() };
        let mut record =
            |claim, verdict| verdicts.add(&mut report.subjects[0].tallies, Some(0), claim, verdict);
        let (meant, watch) = files::check(rules, input, bounds, &mut record);
        let uses = watch.uses.clone();
        report.add_watch(watch);
        let findings = verdicts.of_file(&mut report, rules, input, &meant, expected);
        (report, findings, uses)
    }

    fn check_file(
        &mut self,
        machine: Semantics,
        rules: &'static Arc<Rules>,
        term: Term,
        expected: Option<&str>,
    ) -> Vec<Finding> {
        let subject = &mut self.report.subjects[0];
        let mut verdicts = Verdicts::default();
        let mut record =
            |claim, verdict| verdicts.add(&mut subject.tallies, Some(0), claim, verdict);
        let meant = if let Some(process) = &mut self.external {
            process.check_file(
                machine,
                (&mut self.store, term),
                self.bounds,
                &mut subject.uses,
                &mut record,
            )
        } else {
            let (meant, watch) =
                files::check(rules, Input::Term(&self.store, term), self.bounds, &mut record);
            subject.file.rules = Some(rules);
            self.report.add_watch(watch);
            Some(meant)
        };
        meant.map_or(Vec::new(), |meant| {
            verdicts.of_file(
                &mut self.report,
                rules,
                Input::Term(&self.store, term),
                &meant,
                expected,
            )
        })
    }

    fn try_machines(
        &mut self,
        reference: &Reference,
        bounds: Bounds,
        effort: Effort,
        verdicts: &mut Verdicts,
    ) {
        let contexts = match effort {
            Effort::Thorough => &self.contexts[..],
            Effort::Brisk(n) => {
                std::slice::from_ref(&self.contexts[n as usize % self.contexts.len()])
            }
        };
        let is_thorough = matches!(effort, Effort::Thorough);
        let mut trial = Trial { store: &mut self.store, reference, bounds, is_thorough };
        for (index, &machine) in self.machines.iter().enumerate() {
            let subject = &mut self.report.subjects[index];
            let mut record =
                |claim, verdict| verdicts.add(&mut subject.tallies, Some(index), claim, verdict);
            let ran = catch_unwind(AssertUnwindSafe(|| match &mut self.external {
                Some(process) => process.check(&mut trial, machine, &mut subject.uses, &mut record),
                None => {
                    theorems::check(&mut trial, machine, contexts, &mut subject.uses, &mut record)
                }
            }));
            if let Err(panic) = ran {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let message = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("?");
                let words = format!("{} panics: {}", machine.name, abridged(message));
                return record(Claim::Agreement, Verdict::failed(words, None));
            }
        }
    }
}

#[derive(Default)]
struct Verdicts {
    findings: Vec<Finding>,
    any_undecided: bool,
    any_overdue: bool,
}

impl Verdicts {
    /// Ends the check of a program on a rule file. `meant` is the run that says what it means.
    fn of_file(
        mut self,
        report: &mut Report,
        rules: &Arc<Rules>,
        input: Input,
        meant: &Finished,
        expected: Option<&str>,
    ) -> Vec<Finding> {
        if let Some(expected) = expected {
            let states = |but: &str| {
                Verdict::failed(
                    format!("it states that it {}, but it {but}", gives(expected)),
                    None,
                )
            };
            let verdict = if meant.outcome == expected {
                Verdict::Held
            } else if meant.is_decided() {
                states(&gives(&meant.outcome))
            } else if meant.never_ends() {
                states("never ends")
            } else {
                Verdict::Undecided
            };
            self.add(&mut report.subjects[0].tallies, Some(0), Claim::ExpectedOutcome, verdict);
        }
        if self.any_overdue {
            report.add_overdue(|| input.print(rules, Style::CORE.with_max_nodes(200)));
        }
        report.add_term(meant.end(), meant.reductions, self.any_undecided || !meant.is_decided());
        self.findings
    }

    fn add(
        &mut self,
        tallies: &mut [crate::Tally],
        machine: Option<usize>,
        claim: Claim,
        verdict: Verdict,
    ) {
        let tally = &mut tallies[claim as usize];
        match verdict {
            Verdict::Held => tally.held += 1,
            Verdict::Undecided | Verdict::Overdue => {
                tally.undecided += 1;
                self.any_overdue |= matches!(verdict, Verdict::Overdue);
                self.any_undecided = true;
            }
            Verdict::Failed(fault) => {
                tally.failed += 1;
                self.findings.push(Finding { claim, machine, fault: *fault });
            }
        }
    }
}

/// A run that was cut short may yet meet its expectation, unless it is going round in a circle.
fn meets(store: &mut Store, reference: &Reference, expected: &str) -> Verdict {
    match reference.end {
        _ if reference.outcome(store) == expected => Verdict::Held,
        End::OutOfFuel if reference.is_in_a_cycle(store) => Verdict::failed(
            format!("it states that it {}, but it never ends", gives(expected)),
            None,
        ),
        End::OutOfFuel | End::Limit => Verdict::Undecided,
        _ => {
            let but = reference_does(store, reference);
            Verdict::failed(format!("it states that it {}, but {but}", gives(expected)), None)
        }
    }
}
