//! How a language's programs and data are written in ISWIM, and read back.
//!
//! A state σ is a balanced tree of pairs with a leaf for each variable, and a statement is a term
//! that computes the next σ. The program's variable `x` appears only as `get-x` and `set-x`, so it
//! meets none of ISWIM's names. A run-time error is the stuck redex `(place details)`: the number of
//! a place in the source, applied to a list of integers.

mod datum;
mod runtime;
mod writer;

pub use datum::Datum;
pub use writer::{Part, Written, form, write};
