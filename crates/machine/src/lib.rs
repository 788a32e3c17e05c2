//! What a [`Machine`] is, and everything that works on any machine: the driver ([`Run`]), the
//! [`State`] that it shows, and the [`Alignment`] of several runs.

mod align;
mod description;
mod endings;
mod execution;
mod file;
mod limits;
mod machine;
mod mirror;
mod outcome;
mod run;
mod semantics;
mod standard;
mod state;
mod watchdog;

pub use align::{Alignment, Moved, Row};
pub use description::{Description, Notation, Rule, RuleText};
pub use endings::Endings;
pub use execution::Execution;
pub use limits::{Counts, Limits, Meter};
pub use machine::{Answer, Machine, StuckAt};
pub use outcome::{Limit, Outcome, Stuck};
pub use run::{Loader, Peaks, Run, Seen};
pub use semantics::Semantics;
pub use standard::StandardReduction;
pub use state::{Binding, Closure, Configuration, Env, Listing, State};
