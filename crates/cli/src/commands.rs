//! A file for each command.

pub mod bench;
pub mod check;
pub mod compare;
pub mod compile;
pub mod completions;
pub mod derive;
pub mod equal;
pub mod eval;
pub mod exercise;
mod folders;
pub mod grade;
pub mod graph;
pub mod machines;
pub mod man;
pub mod repl;
pub mod rules;
pub mod step;
pub mod trace;
