//! A language that is ISWIM underneath.
//!
//! A [`Language`] reads a [`Script`], which has two meanings: [`Script::run`] follows the language's
//! own equations or rules, and [`Script::translate`] gives an ISWIM program for any machine.
//! [`check()`] tests that the two come to the same [`Ending`].
//!
//! The modules are the parts from which a language's crate is built.

mod check;
pub mod encoding;
mod ending;
pub mod integers;
mod language;
mod ledger;
mod meaning;
pub mod precedence;
pub mod random;
mod script;
mod shrink;
pub mod tokens;
mod translation;
pub mod tree;

pub use check::{Correctness, Disagreement, check};
pub use ending::{Ending, Evaluated, Value};
pub use language::{Equation, Language, Setting};
pub use ledger::{Ledger, Observer, Step, Until};
pub use meaning::{Interpret, Translate};
pub use script::Script;
pub use shrink::shrink;
pub use translation::Translation;
