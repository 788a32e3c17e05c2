//! What can be wrong with a state, beside its not following from the one before.

use crate::compare::{Comparer, is_dots, missorted};
use crate::reference::Reference;
use crate::script::{Parsed, Script};
use crate::states::Written;
use iswim_notation::{Heap, Kind, Printer, Tree};
use iswim_rewrite::Engine;
use iswim_syntax::{Diagnostic, Span, Style};
use rustc_hash::FxHashSet;

/// A state, unless it has a word that is unbound, was in no state before and does not look like a
/// variable. That is more likely a notation that is not known here than a mistake.
pub fn if_known(script: &Script, written: Written, met: &FxHashSet<&str>) -> Parsed<Written> {
    let is_variable = |name: &str| {
        let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '\'');
        let is_letter = stem.chars().count() == 1 && stem.starts_with(char::is_lowercase);
        is_letter || met.contains(name) || script.vocabulary.knows(name)
    };
    match written.unbound.iter().find(|(name, _)| !is_variable(name)) {
        Some(unknown) => Err(unbound(script, unknown).with_note(&script.shape)),
        None => Ok(written),
    }
}

fn unbound(script: &Script, (name, span): &(String, Span)) -> Diagnostic {
    script.error(*span, format!("`{name}` is not bound"))
}

/// Why a state cannot be taken on trust as the first.
pub fn of_first_state(
    reference: &mut Reference,
    script: &Script,
    written: &Written,
    span: Span,
) -> Option<Diagnostic> {
    if let Some(dots) = written.elision {
        let error = script.error(dots, "part of this state was elided");
        return Some(error.with_help("print it with a larger `--max-size`"));
    }
    let engine = &mut reference.states.engine;
    engine.state = written.tree;
    let is_stuck = engine.successors(1).is_ok_and(|next| next.is_empty());
    let is_suspect = is_stuck || reference.grader.machine.follows_reductions();
    written.slip.clone().or_else(|| flaw(engine, script, written, span).filter(|_| is_suspect))
}

/// Why no run has such a state.
pub fn flaw(
    engine: &mut Engine,
    script: &Script,
    written: &Written,
    span: Span,
) -> Option<Diagnostic> {
    let written = Some(written).filter(|written| written.elision.is_none())?;
    let free = written.unbound.first().map(|name| unbound(script, name));
    free.or_else(|| Some(script.error(span, missorted(engine, written.tree)?)))
}

/// For two states that agree on all that their terms use: a variable that a closure of `written`
/// binds, and that of `actual` does not bind to the same.
pub fn invented(
    heap: &mut Heap,
    comparer: &mut Comparer,
    written: Tree,
    actual: Tree,
) -> Option<String> {
    let (mut pending, mut seen) = (vec![(written, actual)], FxHashSet::default());
    while let Some((written, actual)) = pending.pop() {
        if heap.kind(written) != Kind::Tuple || !seen.insert((written, actual)) {
            continue;
        }
        let parts = Vec::from_iter(heap.elements(written).zip(heap.elements(actual)));
        for &(map, other) in &parts {
            let mut bindings = heap.bindings(map);
            bindings.retain(|&(key, value)| !is_dots(heap, key) && !is_dots(heap, value));
            for (key, value) in bindings {
                // A variable that its term uses may have been renamed.
                let is_used =
                    heap.kind(key) == Kind::Variable && heap.mentions(parts[0].0, key, false);
                let mut known = Vec::from_iter(heap.lookup(other, heap.key(key)));
                known.extend(
                    is_used
                        .then(|| heap.bindings(other))
                        .into_iter()
                        .flatten()
                        .map(|(_, value)| value),
                );
                match known.into_iter().find(|&known| comparer.same(heap, known, value)) {
                    Some(known) => pending.push((value, known)),
                    None => return Some(Printer::whole(heap, key, Style::READABLE)),
                }
            }
        }
        pending.extend(parts);
    }
    None
}
