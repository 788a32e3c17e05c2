//! A term on which a claim fails.

use crate::Claim;
use crate::claim::Parting;
use iswim_machine::Semantics;
use iswim_rewrite::Clause;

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
    /// Our machine to trace beside standard reduction, and how far.
    pub(crate) traced: Option<(Semantics, Parting)>,
    /// The rules of a file that are to blame.
    pub(crate) blamed: Vec<&'static Clause>,
}
