//! Maya: a `while` language whose numerals are dots and bars in base 20.
//!
//! `lexer` and `parser` build the tree of `syntax`. `semantics` holds the equations, and
//! `translate` the translation to ISWIM.

mod generate;
mod lexer;
mod numeral;
mod parser;
mod semantics;
mod syntax;
mod translate;

use iswim_language::encoding::{Datum, Written};
use iswim_language::{Ending, Evaluated, Language, Ledger, Meaning, Observer};
use iswim_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// The language.
pub const MAYA: Language = Language::new(
    "maya",
    "Maya, by denotational equations, with base-20 numerals",
    "maya",
    "#",
    semantics::EQUATIONS,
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

    fn read_value(&self, value: Datum, _: &mut dyn Observer) -> Option<Ending> {
        translate::read_value(self, value)
    }

    fn read_fault(&self, span: Span, _: &[i64]) -> Option<Ending> {
        Some(semantics::undefined(self, span))
    }
}
