//! Exercises to set: short enough to do by hand, and chosen so that each classic mistake shows.
//!
//! The `setter` takes the best of many drafts. The `generator` makes those, a `trial` runs one, and
//! `blemishes` counts what a teacher would not like in it.

mod blemishes;
mod generator;
mod setter;
mod sheet;
mod trial;
mod typed;

pub use setter::Setter;
pub use sheet::sheet;

use iswim_machine::{Limits, Run, Semantics};
use iswim_render::{Options, Trace, derivation, text};
use iswim_rewrite::Engine;
use iswim_syntax::derivation::Derivation;
use iswim_syntax::{Line, Program};

/// Starts a program that is to be traced, where a derivation about it would do otherwise.
pub(crate) const TO_TRACE: &str = "; to trace\n";
/// The reductions that a key may have, and the inference rules that one step may apply.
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
            self.outline(options).unwrap_or_default()
        } else {
            trace(self.machine, &self.program, options)
        }
    }

    fn outline(&self, options: Options) -> Option<String> {
        let mut engine = Engine::new(self.machine.file()?.clone());
        let question = engine.read_question(self.program.source()).ok()?;
        let found = engine.derive(&question, 1, Some(options.style)).derived.pop()?;
        let Derivation { nodes, definitions } = found.derivation;
        let definitions = Derivation { nodes: Vec::new(), definitions };
        let outline = nodes.iter().flat_map(|node| derivation::outline(node, KEY_WIDTH));
        Some(joined(outline.chain(derivation::text(&definitions, KEY_WIDTH))))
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
