//! A language that is ISWIM underneath.
//!
//! A [`Language`] reads a [`Script`], which has two meanings: [`Script::run`] follows the language's
//! own equations or rules, and [`Script::translate`] gives an ISWIM program for any machine.
//! [`check()`] tests that the two come to the same [`Ending`].
//!
//! The modules are the parts from which a language's crate is built.

mod check;
mod ending;
pub mod integers;
mod language;
mod meter;
pub mod random;
mod script;
mod shrink;
pub mod tokens;
pub mod translation;
pub mod tree;

pub use check::{Disagreement, Verdict, check};
pub use ending::{Ending, Evaluated, Value};
pub use language::{Equation, Language, Setting};
pub use meter::{Meter, Observer, Step, Until};
pub use script::{Meaning, Script};
pub use shrink::shrink;
pub use translation::Translation;
