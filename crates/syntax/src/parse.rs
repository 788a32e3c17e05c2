//! The parser: text → tokens (`lexer`) → a core term (`elaborate`).
//!
//! There is no tree between the two. Each bracket knows its partner, so a range of tokens serves
//! as one, and `forms` and `sugar` say what a range means as a plan for building its term.

mod definitions;
mod dialect;
mod elaborate;
mod forms;
mod lexer;
mod prelude;
mod slips;
mod sugar;

pub use dialect::{Dialect, Extension, Template};
pub(crate) use elaborate::{Elaborator, Globals, Mode};
pub use lexer::is_unfinished;
pub use prelude::prelude_names;

type Parsed<T> = Result<T, crate::Diagnostic>;
