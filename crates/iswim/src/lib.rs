//! Abstract machines for ISWIM, the call-by-value λ-calculus with primitives.
//!
//! Parse a program, and step it through a machine:
//!
//! ```
//! use iswim::{Limits, Run, machines};
//!
//! let program = iswim::parse("(+ ((λx.x) 3) ((λy.y) 4))")?;
//! let mut run = Run::new(machines::SCC, &program, Limits::default());
//!
//! let mut rules = Vec::new();
//! while let Some(rule) = run.step() {
//!     rules.push(machines::SCC.rule(rule).name);
//! }
//! assert_eq!(rules.join(" "), "D A B C E A B C F");
//!
//! // Every machine gives the same answer.
//! for &machine in machines::ALL {
//!     let outcome = Run::new(machine, &program, Limits::default()).finish();
//!     assert_eq!(outcome.to_string(), "7");
//! }
//! # Ok::<(), iswim::Diagnostic>(())
//! ```
//!
//! To write a machine of your own, implement [`Machine`]. Then [`check`] tests it.

mod check;
mod derive;
pub mod languages;
pub mod machines;
mod stuck;
pub mod theorem;

pub use check::check;
pub use derive::derive;
pub use iswim_machine::{
    Answer, Binding, Closure, Configuration, Counts, Description, Env, Limit, Limits, Listing,
    Machine, Meter, Notation, Outcome, Peaks, Rule, RuleText, Run, Semantics, State, Stuck,
    StuckAt, rules,
};
pub use iswim_reduction::{Context, Frame, Halt, Reason, delta};
pub use iswim_rewrite::{Derived, Findings, WhyNot};
pub use iswim_syntax::derivation;
pub use iswim_syntax::{
    Diagnostic, Form, IBig, Line, Name, Number, Op, Place, Program, Role, Roots, Source, Span,
    Store, Style, Syntax, Term, View,
};
pub use stuck::explain_stuck;

/// Reads a program from text. [`Source::open`] and [`Program::parse`] read one from a file.
pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    Program::parse(&Source::new("program", text))
}
