//! What ISWIM programs mean: [`delta`], evaluation [`Context`]s and [`standard`] reduction.
//!
//! β is [`Store::instantiate`](iswim_syntax::Store::instantiate).
//! The [`calculus`] contracts the same redexes, but anywhere.

pub mod calculus;
mod context;
mod delta;
mod halt;
pub mod standard;

pub use context::{Context, Frame};
pub use delta::{Constant, delta, delta_in_a_word, delta_on_numbers};
pub use halt::{Halt, Reason, rare};
