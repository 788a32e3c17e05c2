//! Programs as cases to check: each with the semantics that it states, and the outcome that it expects.

use iswim::theorem::Case;
use iswim::{Diagnostic, Program, Semantics, Source, machines};

/// The machine that a program's `semantics:` comment names.
pub fn stated_machine(source: &Source) -> Option<Semantics> {
    iswim_corpus::stated_semantics(source).and_then(machines::named)
}

/// `program`, which was read from `source`. Its `expect:` comment holds under the semantics of
/// `meant`, or else under any.
pub fn case(
    source: &Source,
    program: Program,
    meant: Option<Semantics>,
) -> Result<Case, Diagnostic> {
    let case = Case::new(program, iswim_corpus::expected_outcome(source)?);
    Ok(match meant.and_then(Semantics::as_file) {
        Some(rules) => case.of_semantics(&rules.definition().name),
        None => case,
    })
}

/// The programs of the corpus that run on a machine, each with the one that it is meant for.
pub fn programs() -> impl Iterator<Item = (Source, Semantics)> {
    iswim_corpus::ENTRIES.iter().filter_map(|entry| {
        let source = entry.source();
        let usual = entry.path.ends_with(".iswim").then_some(machines::SR);
        let machine = stated_machine(&source).or(usual)?;
        Some((source, machine))
    })
}
