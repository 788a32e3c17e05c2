//! Tests the theorems about a machine on many terms, and shrinks a counterexample.
//! It is testing up to a bound, and not a proof.
//!
//! ```
//! use iswim::theorem::{Check, Terms};
//!
//! let report = Check::new(&[iswim::machines::CEK]).run(&Terms::exhaustive_pure(8)?)?;
//! assert!(report.holds(), "{report}");
//! assert_eq!(report.terms(), 1 + 2 + 4 + 13 + 42 + 139 + 506);
//! # Ok::<(), iswim::Diagnostic>(())
//! ```

pub use iswim_theorem::{
    Case, Check, Claim, Counterexample, Progress, Report, Shard, Tally, Terms,
};
