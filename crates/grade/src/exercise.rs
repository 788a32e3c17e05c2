//! Exercises to set: short enough to do by hand, and chosen so that each classic mistake shows.
//!
//! The `setter` goes from one of its `drafts` to the next, and keeps what a `critic` likes best. Those in
//! ISWIM are `typed`.

mod critic;
mod drafts;
mod setter;
mod sheet;
mod typed;

pub use setter::Setter;
pub use sheet::sheet;

use iswim_machine::{Limits, Run, Semantics};
use iswim_render::{Options, Trace, derivation, text};
use iswim_rewrite::Engine;
use iswim_syntax::{Line, Program};

/// Starts a program that is to be traced, where a derivation about it would do otherwise.
pub(crate) const TO_TRACE: &str = "; to trace\n";
/// The reductions that a key may have.
const FUEL: u64 = 2000;
const KEY_WIDTH: usize = 1000;

/// A program to trace, or a judgment to derive.
pub struct Exercise {
    /// The program or the question, whose source is one line after any comment.
    pub program: Program,
    /// The steps of its run, or the rules in its derivation.
    pub steps: u64,
    machine: Semantics,
    is_derivation: bool,
}

impl Exercise {
    /// Its trace or its derivation, as text.
    pub fn key(&self, options: Options) -> String {
        if self.is_derivation {
            self.derivation(options).unwrap_or_default()
        } else {
            trace(self.machine, &self.program, options)
        }
    }

    fn derivation(&self, options: Options) -> Option<String> {
        let mut engine = Engine::new(self.machine.file()?.clone());
        let question = engine.read_question(self.program.source()).ok()?;
        let found = engine.derive(&question, 1, Some(options.style)).derived.pop()?;
        Some(joined(derivation::outlined(&found.derivation, KEY_WIDTH)))
    }
}

/// A program's trace, as a key has it.
pub fn trace(machine: Semantics, program: &Program, options: Options) -> String {
    let run = Run::new(machine, program, Limits::default().with_fuel(FUEL));
    let mut trace = Trace::new(run, options);
    let mut lines = text::entry(&mut trace, usize::MAX, false);
    while !trace.has_just_looped() && trace.advance() {
        lines.extend(text::entry(&mut trace, usize::MAX, false));
    }
    joined(lines)
}

fn joined(lines: impl IntoIterator<Item = Line>) -> String {
    lines.into_iter().map(|line| line.text() + "\n").collect()
}
