//! The parser: text → tokens (`lexer`) → a core term (`elaborate`).
//!
//! There is no tree between the two. Each bracket knows its partner, so a range of tokens serves
//! as one, and `forms` and `sugar` say what a range means as a plan for building its term.
//!
//! A text has two readings. In the *strict* one, `--`, `in` and `:=` are names like any other. The
//! *liberal* one (`liberal`, `comments`, `layout`) adds the spellings of courses and other tools,
//! and is tried only where the strict one fails. So no new spelling changes what a program means.

mod comments;
mod definitions;
mod dialect;
mod elaborate;
mod foreign;
mod forms;
mod infix;
mod layout;
mod lexer;
mod liberal;
mod own_sugar;
mod prelude;
mod reading;
mod slips;
mod sugar;

pub(crate) use definitions::Definition;
pub use dialect::{Dialect, Extension, Template};
pub(crate) use elaborate::{Globals, Mode};
pub use prelude::prelude_names;
pub(crate) use reading::{Elaborated, read};
pub use reading::{is_unfinished, other_comments};

type Parsed<T> = Result<T, crate::Diagnostic>;
