//! From a report, which refers to its machines, to a summary, which only names them.

use super::{Counterexample, Report, Subject};
use crate::reference::End;
use crate::summary::{Blamed, Coverage, Found, Length, Outcomes, Summary, Theorem, Uses};
use iswim_rewrite::Clause;
use iswim_syntax::Line;
use std::fmt;

impl Report {
    /// The report, fitted to `width` columns. A counterexample stays on one line, to be pasted.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        self.summary().lines(width)
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        self.summary().to_json()
    }

    /// What it found, as plain data.
    #[doc(hidden)]
    pub fn summary(&self) -> Summary {
        let theorems = self.tallies().map(|(claim, machine, tally)| Theorem {
            theorem: claim.name().into(),
            machine: machine.into(),
            held: tally.held,
            undecided: tally.undecided,
            failed: tally.failed,
            unmet: None,
        });
        let lengths = self.lengths().map(|(least, most, terms)| Length { least, most, terms });
        let covered = self.subjects.iter().filter(|subject| subject.has_coverage());
        let [value, stuck, out_of_fuel, limit] = End::ALL.map(|end| self.outcomes[end as usize]);
        Summary {
            terms: self.terms,
            undecided: self.undecided,
            overdue: self.overdue.clone(),
            counterexamples: self.counterexamples.iter().map(found).collect(),
            interrupted: self.was_interrupted,
            theorems: theorems
                .chain(self.subjects.iter().flat_map(Subject::stated_theorems))
                .collect(),
            warnings: self.subjects.iter().flat_map(Subject::warnings).collect(),
            outcomes: Outcomes { value, stuck, out_of_fuel, limit },
            reductions: lengths.collect(),
            coverage: covered.map(coverage).collect(),
            scopes: self.scopes.clone(),
            undecided_names: self.undecided_names.clone(),
            ..Summary::default()
        }
    }
}

fn coverage(subject: &Subject) -> Coverage {
    let rules = subject.uses().map(|(rule, times)| Uses {
        rule: rule.name.into(),
        times,
        is_reduction: rule.is_reduction,
    });
    Coverage { machine: subject.name.into(), rules: rules.chain(subject.other_uses()).collect() }
}

fn found(counterexample: &Counterexample) -> Found {
    Found {
        theorem: counterexample.theorem.clone().unwrap_or(counterexample.claim.name().into()),
        values: counterexample
            .values
            .iter()
            .map(|(name, text)| (name.clone(), text.clone().into()))
            .collect(),
        machine: Some(counterexample.machine.into()),
        term: counterexample.term.clone(),
        explanation: counterexample.explanation.clone(),
        origin: counterexample.origin.clone(),
        rules: counterexample.blamed.iter().copied().map(blamed).collect(),
        traced: counterexample.traced,
    }
}

fn blamed(rule: &Clause) -> Blamed {
    Blamed {
        name: rule.name.clone(),
        file: rule.source.name().into(),
        line: rule.source.place(rule.span).line(),
        text: rule.source.text()[rule.span.range()].into(),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.summary().fmt(f)
    }
}
