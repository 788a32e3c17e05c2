//! The parser: text → tokens → a core term. Each module uses only those above it:
//!
//! | modules | job |
//! | --- | --- |
//! | `dialect` | the forms that a rule file adds |
//! | `lexer`, `comments`, `liberal`, `layout` | text to tokens |
//! | `tokens` | brackets matched |
//! | `infix`, `foreign`, `slips` | errors that name their cause |
//! | `elaborate` | tokens to a term |
//! | `reading` | the choice between the two readings |
//!
//! There is no tree between tokens and term. Each bracket knows its partner, so a range of tokens
//! serves as one, and `elaborate` says what a range means as a plan for building its term.
//!
//! A text has two readings. In the *strict* one, `--`, `in` and `:=` are names like any other. The
//! *liberal* one (`liberal`, `comments`, `layout`) adds the spellings of courses and other tools,
//! and is tried only where the strict one fails. So no new spelling changes what a program means.

mod comments;
mod dialect;
mod elaborate;
mod foreign;
mod infix;
mod layout;
mod lexer;
mod liberal;
mod reading;
mod slips;
mod tokens;

pub use dialect::{Dialect, Extension, Template};
pub use elaborate::prelude_names;
pub(crate) use elaborate::{Definition, Globals, Mode};
pub(crate) use reading::{Elaborated, read};
pub use reading::{is_unfinished, other_comments};

type Parsed<T> = Result<T, crate::Diagnostic>;
