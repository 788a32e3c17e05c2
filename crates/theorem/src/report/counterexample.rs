//! A term on which a claim fails.

use crate::Claim;
use crate::claim::{Finding, Parting};
use iswim_machine::{Machine, Semantics, StandardReduction};
use iswim_rewrite::{Clause, Rules};
use std::sync::Arc;

/// A term on which a claim fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What fails.
    pub claim: Claim,
    /// The name of the machine that it fails for.
    pub machine: &'static str,
    /// The term, shrunk, as text that reads back.
    pub term: String,
    /// What goes wrong on that term.
    pub explanation: String,
    /// Where it was found: a file, or a place among generated terms.
    pub origin: String,
    /// If the claim is one that a file states, its name.
    pub theorem: Option<String>,
    /// And each metavariable above its bar, with its value as text.
    pub values: Vec<(String, String)>,
    /// Our machine to trace beside standard reduction, and how far.
    pub(crate) traced: Option<(Semantics, Parting)>,
    /// The rules of a file that are to blame.
    pub(crate) blamed: Vec<&'static Clause>,
}

impl Counterexample {
    /// With no machine, it is about standard reduction.
    pub(crate) fn of(
        finding: Finding,
        machine: Option<Semantics>,
        term: String,
        origin: String,
    ) -> Counterexample {
        let Finding { claim, fault, .. } = finding;
        let blamed = |file: &'static Arc<Rules>| {
            fault.rules.iter().map(|&rule| &file.rules[rule].clause).collect()
        };
        Counterexample {
            claim,
            machine: machine.map_or(StandardReduction::DESCRIPTION.name, |machine| machine.name),
            blamed: machine.and_then(Semantics::file).map_or(Vec::new(), blamed),
            traced: machine.zip(fault.parting),
            explanation: fault.explanation,
            term,
            origin,
            theorem: None,
            values: Vec::new(),
        }
    }
}
