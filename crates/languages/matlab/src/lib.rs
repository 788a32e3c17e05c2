//! A core of MATLAB: doubles, text, vectors and matrices, with a small-step semantics.
//!
//! `lexer` and `parser` build the tree of `syntax`. `semantics` holds the rules, which compute with
//! `operations`. `translate` gives ISWIM, where `runtime.iswim` does their work over again.

mod array;
mod fault;
mod generate;
mod lexer;
mod operations;
mod parser;
mod semantics;
mod spelling;
mod subset;
mod syntax;
mod translate;

use iswim_language::encoding::{Datum, Written};
use iswim_language::{Ending, Evaluated, Language, Ledger, Meaning, Observer};
use iswim_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// The language.
pub const MATLAB: Language = Language::new(
    "matlab",
    "the MATLAB core, by small-step rules",
    "m",
    "%",
    semantics::RULES,
    |source, settings| Ok(Arc::new(parser::parse(source, settings).map_err(|error| *error)?)),
    generate::program,
);

impl Meaning for syntax::Program {
    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending> {
        semantics::run(self, ledger)
    }

    fn translate(&self) -> Result<Written, Diagnostic> {
        translate::program(self)
    }

    fn read_value(&self, value: Datum, observer: &mut dyn Observer) -> Option<Ending> {
        translate::read_value(self, value, observer)
    }

    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending> {
        Some(fault::Fault::from_details(details)?.at(&self.text, span))
    }
}
