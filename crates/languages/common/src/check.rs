//! The theorem of this crate: a translation ends as the language's own semantics does.

use crate::{Ending, Observer, Translation, Until};
use iswim_machine::{Limits, Run, Semantics};
use std::ops::ControlFlow;

/// What [`check`] found.
#[derive(Debug)]
pub enum Correctness {
    /// Every machine ended as the language's own semantics did.
    Holds,
    /// None ended otherwise, but some run met a limit.
    Undecided,
    /// A machine ended otherwise.
    Fails(Disagreement),
}

/// Two endings that should have been one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Disagreement {
    /// The machine that ran the translation.
    pub machine: &'static str,
    /// How the language's own semantics ends.
    pub expected: String,
    /// How the translation ends.
    pub found: String,
}

/// Runs a script by its own semantics within `own_limits`, and its `translation` on each of
/// `machines` within `limits`. They must end with the same values and have printed the same, or
/// else be stuck at the same place for the same cause. It gives up once `stop` is true.
pub fn check(
    translation: &Translation,
    machines: &[Semantics],
    own_limits: Limits,
    limits: Limits,
    stop: &dyn Fn() -> bool,
) -> Correctness {
    let mut listener =
        Listener { output: String::new(), most: own_limits.memory, until: Until(stop) };
    let ((own, _), mut output) =
        (translation.script().run(own_limits, &mut listener), listener.output);
    if !own.is_decided() {
        return Correctness::Undecided;
    }
    // A stuck machine has no value from which to read what was printed.
    if matches!(own, Ending::Stuck(_)) {
        output.clear();
    }
    let mut verdict = Correctness::Holds;
    for &machine in machines {
        let (mut run, mut printed) =
            (Run::new(machine, translation.program(), limits), String::new());
        while run.advance().is_none() && !stop() {}
        let ending = translation.ending(&mut run, &mut printed);
        if !ending.is_decided() {
            verdict = Correctness::Undecided;
        } else if !ending.agrees_with(&own) || printed != output {
            let (expected, found) = (describe(&own, &output), describe(&ending, &printed));
            return Correctness::Fails(Disagreement { machine: machine.name, expected, found });
        }
    }
    verdict
}

/// Keeps what is printed, as far as memory allows.
struct Listener<'a> {
    output: String,
    most: usize,
    until: Until<'a>,
}

impl Observer for Listener<'_> {
    fn print(&mut self, line: &str) -> ControlFlow<()> {
        if self.output.len() > self.most { ControlFlow::Break(()) } else { self.output.print(line) }
    }

    fn poll(&mut self, steps: u64) -> ControlFlow<()> {
        self.until.poll(steps)
    }
}

fn describe(ending: &Ending, output: &str) -> String {
    if output.is_empty() { ending.to_string() } else { format!("{ending}, printing {output:?}") }
}
