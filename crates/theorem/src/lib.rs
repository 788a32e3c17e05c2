//! Tests the theorems about a machine on many terms, and shrinks a counterexample.
//! It is testing up to a bound, and not a proof.

mod bounds;
mod check;
mod checker;
mod claim;
mod engines;
mod evidence;
mod external;
mod files;
mod lane;
pub mod pool;
mod positions;
mod reference;
mod report;
mod shrink;
pub mod summary;
mod sweep;
mod terms;
mod theorems;
mod trees;
mod words;

pub use check::{Check, Progress};
pub use claim::Claim;
pub use report::{Counterexample, Report, Tally};
pub use terms::{Case, Shard, Terms};
