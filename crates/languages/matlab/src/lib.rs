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

use iswim_language::Language;
use std::sync::Arc;

/// The language.
pub const MATLAB: Language = Language::new(
    "matlab",
    "the MATLAB core, by small-step rules",
    "m",
    "%",
    semantics::RULES,
    |source, settings| Ok(Arc::new(parser::parse(source, settings)?)),
    generate::program,
);
