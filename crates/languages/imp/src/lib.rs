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

use iswim_language::Language;
use std::sync::Arc;

/// The language.
pub const IMP: Language = Language::new(
    "imp",
    "IMP, by denotational equations",
    "imp",
    "//",
    semantics::EQUATIONS,
    |source, settings| Ok(Arc::new(parser::parse(source, settings)?)),
    generate::program,
);
