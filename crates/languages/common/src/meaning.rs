//! The two meanings of a language's syntax tree.

use crate::encoding::{Datum, Written};
use crate::{Ending, Evaluated, Ledger, Observer};
use iswim_syntax::{Diagnostic, Span};

/// What a language's `semantics.rs` gives its programs.
pub trait Interpret {
    /// What was read, but perhaps not as its author meant.
    fn warnings(&self) -> &[Diagnostic] {
        &[]
    }

    /// Runs it by the language's own semantics.
    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending>;
}

/// What a language's `translate.rs` gives them besides.
pub trait Translate: Interpret + Send + Sync {
    /// Writes it in ISWIM, unless it uses something that ISWIM lacks.
    fn translate(&self) -> Result<Written, Diagnostic>;

    /// What the translation's final value stands for. `observer` is given what it printed.
    fn read_value(&self, value: Datum, observer: &mut dyn Observer) -> Option<Ending>;

    /// What it means that the translation stopped at the place `span`, with these details.
    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending>;
}
