//! Runs, shown to people and programs.
//!
//! A [`StatePrinter`] turns any machine's state into [`Doc`](iswim_syntax::Doc)s. A [`Trace`] does
//! that for one run and a [`Comparison`] for several, and each output format starts from those.

mod ansi;
pub mod compare;
pub mod definition;
pub mod derivation;
mod follower;
pub mod graph;
pub mod html;
pub mod json;
pub mod latex;
mod layout;
mod lookout;
mod loops;
mod options;
mod state;
mod table;
pub mod text;
mod trace;
mod transcript;
mod words;

pub use ansi::paint;
pub use compare::{Comparison, Verdict};
pub use follower::Follower;
pub use layout::{Change, Contents, Layout, MapRow, MapTable, Register, Stack, StackLine};
pub use lookout::Lookout;
pub use options::{Options, RuleNames};
pub use state::{Explained, Shown, StatePrinter};
pub use table::{Align, Table, line};
pub use trace::{Selection, Trace};
pub use transcript::Transcript;
pub use words::{conclusion, count, grouped, progress};
