//! Turns findings into counterexamples that are small and that read back.

use crate::bounds::Bounds;
use crate::bounds::Effort;
use crate::checker::Checker;
use crate::claim::Finding;
use crate::external::Process;
use crate::positions::positions;
use crate::shrink::shrink;
use crate::sweep::Findings;
use crate::terms::language::{Language, STEPS_OF_A_TERM};
use crate::{Claim, Counterexample, Report, Terms, files};
use iswim_machine::Semantics;
use iswim_render::count;
use iswim_syntax::{Diagnostic, Number, Program, Source, Store, Style, Term};

/// A larger term is reported as it is.
const MOST_SHRUNK_NODES: usize = 20_000;
/// Shrinking ends when it has tried terms of this much text in all.
const MOST_BYTES_TRIED: usize = 8 << 20;
/// Each silence costs a whole timeout, so shrinking ends after this many.
const MOST_SILENCES: u64 = 8;

/// Every wrong expectation, and the first finding about each machine.
pub fn gather(
    machines: &[Semantics],
    terms: &Terms,
    findings: Findings,
    mut process: Option<&mut Process>,
    bounds: Bounds,
) -> Vec<Counterexample> {
    let (mut seen, mut counterexamples) = (Vec::new(), Vec::new());
    for (place, finding) in findings {
        if finding.claim != Claim::ExpectedOutcome {
            if seen.contains(&finding.machine) {
                continue;
            }
            seen.push(finding.machine);
        }
        let (Some((store, term)), language) = (terms.get(place), terms.language.as_ref()) else {
            continue;
        };
        let (text, origin) = (print(language, &store, term), terms.origin(place));
        let mut evidence = Evidence { machines, language, text, finding, origin };
        if evidence.finding.claim != Claim::ExpectedOutcome {
            evidence.shrink(process.as_deref_mut(), bounds);
        }
        if process.is_none() {
            evidence.find_suspects(bounds);
        }
        counterexamples.push(evidence.into_counterexample(process.is_some()));
    }
    counterexamples
}

/// Asks an external machine about `0`. One that cannot answer that is spared the other terms, and
/// the report on it is given here.
pub fn first_contact(
    machines: &[Semantics],
    process: &mut Process,
    bounds: Bounds,
) -> Result<Option<Report>, Diagnostic> {
    let mut checker = Checker::new(Store::new(), machines, Some(process), bounds);
    let finding = checker.check(Number::ZERO.into(), None, Effort::Thorough).into_iter().next();
    let mut report = checker.report;
    process.could_start()?;
    Ok(finding.map(|finding| {
        let origin = "the first term that it was sent".into();
        let evidence = Evidence { machines, language: None, text: "0".into(), finding, origin };
        report.counterexamples.push(evidence.into_counterexample(true));
        report
    }))
}

struct Evidence<'a> {
    machines: &'a [Semantics],
    language: Option<&'a Language>,
    text: String,
    finding: Finding,
    origin: String,
}

impl Evidence<'_> {
    fn shrink(&mut self, mut process: Option<&mut Process>, bounds: Bounds) {
        let Some(program) = self.read(&self.text) else { return };
        let Some(all) = positions(program.store(), program.term(), MOST_SHRUNK_NODES) else {
            return self.origin += ", too large to shrink";
        };
        process.iter_mut().for_each(|process| process.restart());
        if !self.accept(&self.text.clone(), process.as_deref_mut(), bounds) {
            if !bounds.is_interrupted() {
                self.origin += ", not shrunk as it does not fail when it is tried again by itself";
            }
            return;
        }

        let (nodes, tiny) =
            (all.len(), if process.is_some() || self.language.is_some() { 3 } else { 5 });
        let mut bytes_tried = 0;
        let is_minimal = shrink(program.store().clone(), all, tiny, &mut |store, term| {
            let text = &print(self.language, store, term);
            bytes_tried += text.len();
            let silences = process.as_ref().map_or(0, |process| process.silences());
            (bytes_tried < MOST_BYTES_TRIED && silences < MOST_SILENCES && !bounds.is_interrupted())
                .then(|| self.accept(text, process.as_deref_mut(), bounds))
        });
        if self
            .read(&self.text)
            .is_some_and(|program| positions(program.store(), program.term(), nodes - 1).is_some())
        {
            self.origin += &format!(", shrunk from {}", count(nodes as u64, "node"));
        }
        if !is_minimal {
            self.origin += ", and may not be minimal";
        }
    }

    /// Takes `text` as the counterexample, if the same claim fails on it for the same machine.
    fn accept(&mut self, text: &str, process: Option<&mut Process>, bounds: Bounds) -> bool {
        let Some(program) = self.read(text) else { return false };
        let machines = self.finding.machine.map_or(&[][..], |index| &self.machines[index..=index]);
        let mut checker = Checker::new(program.store().clone(), machines, process, bounds);
        let findings = checker.check(program.term(), None, Effort::Thorough);
        let Some(same) = findings.into_iter().find(|finding| finding.claim == self.finding.claim)
        else {
            return false;
        };
        (self.text, self.finding.fault) = (text.into(), same.fault);
        true
    }

    fn read(&self, text: &str) -> Option<Program> {
        match self.language {
            Some(language) => language.read(text).filter(|program| {
                language.admits(program.store(), program.term(), STEPS_OF_A_TERM)
            }),
            None => Program::parse(&Source::new("term", text)).ok(),
        }
    }

    fn find_suspects(&mut self, bounds: Bounds) {
        let rules = self.finding.machine.and_then(|index| self.machines[index].file());
        if let (Some(rules), Some(language), Some(program)) =
            (rules, self.language, self.read(&self.text))
        {
            files::suspects(rules, language, &program, bounds, &mut self.finding.fault);
        }
    }

    fn into_counterexample(self, is_external: bool) -> Counterexample {
        let machine = self.finding.machine.map(|index| self.machines[index]);
        let ours = Counterexample::of(self.finding, machine, self.text, self.origin);
        if is_external && machine.is_some() {
            Counterexample { machine: Process::NAME, ..ours }
        } else {
            ours
        }
    }
}

fn print(language: Option<&Language>, store: &Store, term: Term) -> String {
    let style = Style::CORE.with_max_nodes(50 * MOST_SHRUNK_NODES);
    language.map_or_else(|| store.print(term, style), |language| language.print(store, term, style))
}
