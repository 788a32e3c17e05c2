//! IMP: integer expressions, conditions and `while` programs, with a denotational semantics.
//!
//! `lexer` and `parser` build the tree of `syntax`. `semantics` holds the equations, and
//! `translate` the translation to ISWIM.

mod generate;
mod lexer;
mod parser;
mod semantics;
mod syntax;
mod translate;

use iswim_language::encoding::{Datum, Written};
use iswim_language::{Ending, Evaluated, Language, Ledger, Meaning, Observer};
use iswim_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// The language.
pub const IMP: Language = Language::new(
    "imp",
    "IMP, by denotational equations",
    "imp",
    "//",
    semantics::EQUATIONS,
    |source, settings| Ok(Arc::new(parser::parse(source, settings).map_err(|error| *error)?)),
    generate::program,
);

impl Meaning for syntax::Program {
    fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn run(&self, ledger: &mut Ledger) -> Evaluated<Ending> {
        semantics::run(self, ledger)
    }

    fn translate(&self) -> Result<Written, Diagnostic> {
        translate::program(self)
    }

    fn read_value(&self, value: Datum, _: &mut dyn Observer) -> Option<Ending> {
        translate::read_value(self, value)
    }

    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending> {
        translate::read_fault(details).map(|op| semantics::undefined(self, op, span))
    }
}
