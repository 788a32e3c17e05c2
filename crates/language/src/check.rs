//! The theorem of this crate: a translation ends as the language's own semantics does.

use crate::{Ending, Translation};
use iswim_machine::{Limits, Run, Semantics};

/// What [`check`] found.
#[derive(Debug)]
pub enum Verdict {
    /// Every machine ended as the language's own semantics did.
    Agree,
    /// None ended otherwise, but some run met a limit.
    Undecided,
    /// A machine ended otherwise.
    Disagree(Disagreement),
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
/// else be stuck at the same place for the same cause.
pub fn check(
    translation: &Translation,
    machines: &[Semantics],
    own_limits: Limits,
    limits: Limits,
) -> Verdict {
    let mut output = String::new();
    let (own, _) = translation.script().run(own_limits, &mut output);
    if !own.is_decided() {
        return Verdict::Undecided;
    }
    // A stuck machine has no value from which to read what was printed.
    if matches!(own, Ending::Stuck(_)) {
        output.clear();
    }
    let mut verdict = Verdict::Agree;
    for &machine in machines {
        let (mut run, mut printed) =
            (Run::new(machine, translation.program(), limits), String::new());
        run.finish();
        let ending = translation.ending(&mut run, &mut printed);
        if !ending.is_decided() {
            verdict = Verdict::Undecided;
        } else if !ending.agrees_with(&own) || printed != output {
            let (expected, found) = (describe(&own, &output), describe(&ending, &printed));
            return Verdict::Disagree(Disagreement { machine: machine.name, expected, found });
        }
    }
    verdict
}

fn describe(ending: &Ending, output: &str) -> String {
    if output.is_empty() { ending.to_string() } else { format!("{ending}, printing {output:?}") }
}
