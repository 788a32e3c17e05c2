//! ISWIM's terms, and the way from text to terms and back.
//!
//! [`Source`] → [`Program::parse`] → a [`Term`] in a [`Store`] → [`Doc`].
//! Nothing here recurses on a term, so depth is bounded by memory alone.

pub mod derivation;
mod equality;
mod name;
mod number;
mod op;
mod parse;
mod print;
mod program;
mod store;
mod sugar;
mod tag;
mod term;
mod text;

pub use dashu_int::IBig;
pub use equality::Fingerprints;
pub use name::Name;
pub use number::{MAX_INTEGER_BITS, Number, parse_integer};
pub use op::Op;
pub use parse::{Dialect, Extension, Template, is_unfinished, other_comments, prelude_names};
pub use print::{Doc, Line, Role, Style, Syntax};
pub use program::Program;
pub use store::{Roots, Store};
pub use sugar::Sugar;
pub use term::{Form, Term, View};
pub use text::{Diagnostic, MAX_INPUT_BYTES, Place, Source, Span, nearest, printable, signs};
