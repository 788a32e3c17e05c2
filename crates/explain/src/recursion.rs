//! Pointing from `cek`, on which recursion is an encoding, to the machine on which it is a form.

use iswim::{Diagnostic, Program, Run, machines};
use iswim_render::count;

/// A shorter trace is easy enough to follow, and nobody reads a longer one.
const STEPS: std::ops::Range<u64> = 50..100_000;

/// For a long run of a recursive program on `cek`: that `cek-rec` has the same answer in fewer steps.
pub fn plainer_machine(program: &Program, run: &Run) -> Option<Diagnostic> {
    let (answer, counts) = (run.outcome()?.answer()?, run.counts());
    let recurses = |(name, _): (&str, _)| name.ends_with("/self") || name == "Z";
    if run.semantics().name != "cek"
        || !STEPS.contains(&counts.steps)
        || !program.shown_names().any(recurses)
    {
        return None;
    }
    // The program may use a boolean as a function, and then it is stuck there.
    let machine = machines::named("cek-rec")?;
    let program = machine.parse(program.source()).ok()?;
    let mut plainer = Run::new(machine, &program, run.limits().with_fuel(counts.reductions));
    let is_same = plainer.finish().answer() == Some(answer);
    let steps = plainer.counts().steps;
    (is_same && steps < counts.steps).then(|| {
        let steps = count(steps, "step");
        Diagnostic::new(format!("`-m cek-rec` runs this as it is written, in {steps}"))
            .with_note("on `cek`, recursion and conditionals are encoded as functions")
    })
}
