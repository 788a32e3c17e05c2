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

use iswim_language::Language;
use std::sync::Arc;

/// The language.
pub const MAYA: Language = Language::new(
    "maya",
    "Maya, by denotational equations, with base-20 numerals",
    "maya",
    "#",
    semantics::EQUATIONS,
    |source, settings| Ok(Arc::new(parser::parse(source, settings)?)),
    generate::program,
);
