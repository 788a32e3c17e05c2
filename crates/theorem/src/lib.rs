//! Tests the theorems about a machine on many terms, and shrinks a counterexample.
//! It is testing up to a bound, and not a proof.
//!
//! ```
//! use iswim_machine::{Semantics, StandardReduction};
//! use iswim_theorem::{Check, Terms};
//!
//! let machine = Semantics::of::<StandardReduction>();
//! let report = Check::new(&[machine]).run(&Terms::exhaustive_pure(8)?)?;
//! assert!(report.holds(), "{report}");
//! assert_eq!(report.terms(), 1 + 2 + 4 + 13 + 42 + 139 + 506);
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod bounds;
mod check;
mod checker;
mod claim;
mod engines;
mod evidence;
mod external;
mod files;
mod lane;
#[doc(hidden)]
pub mod pool;
mod positions;
mod reference;
mod report;
mod shrink;
mod sweep;
mod terms;
mod theorems;
mod words;

pub use check::{Check, Progress};
pub use claim::Claim;
pub use report::{Counterexample, Report, Tally};
pub use terms::{Case, Shard, Terms};
