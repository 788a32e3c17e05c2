//! What can be wrong with a state, beside its not following from the one before.

use crate::script::{Script, words};
use crate::states::Written;
use iswim_notation::{Bracket, Fingerprints, Heap, Importer, Kind, Printer, Shape, Tree};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Number, Span, Store, Style};
use rustc_hash::FxHashSet;

/// A word that is unbound and was never a variable. It is more likely a notation that is not known
/// here than a mistake, so its line counts as unread.
pub fn unknown_name(rules: &Rules, script: &Script, written: &Written) -> Option<Diagnostic> {
    let is_variable = |name: &str, span: Span| {
        let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '\'');
        let is_location = rules.grammar.metavariable(name).is_some_and(|(sort, _)| {
            let mut sorts = sort.alternatives.iter().filter_map(|it| rules.grammar.sort_of(&it.0));
            !stem.is_ascii()
                && sorts.all(|it| it.built_in == Some(Shape::Variable))
                && !sort.is_map
                && !sort.is_continuation
        });
        let first = script
            .entries
            .first()
            .map(|it| it.span)
            .filter(|it| it.range().end <= span.range().start);
        let was_bound = first.is_some_and(|it| words(script.text(it)).any(|it| it == name));
        is_location || was_bound || script.knows(name) || matches!(stem.as_bytes(), [b'a'..=b'z'])
    };
    written
        .unbound
        .iter()
        .find(|(name, span)| !is_variable(name, *span))
        .map(|it| unbound(script, it).with_note(&script.shape))
}

fn unbound(script: &Script, (name, span): &(String, Span)) -> Diagnostic {
    script.error(*span, format!("`{name}` is not bound"))
}

/// Why no run has such a state. One that has a store may have free variables, its locations.
pub fn flaw(
    engine: &mut Engine,
    script: &Script,
    span: Span,
    written: &Written,
) -> Option<Diagnostic> {
    let is_free = |(name, _): &&(String, Span)| {
        engine.rules().grammar.metavariable(name).is_none() || name.is_ascii()
    };
    let free = written.unbound.iter().find(is_free).map(|it| unbound(script, it));
    free.or_else(|| Some(script.error(span, missorted(engine, written.tree)?)))
}

/// A part of a state that is of no sort that the part of a first state is.
fn missorted(engine: &mut Engine, written: Tree) -> Option<String> {
    let (rules, state) = (engine.rules().clone(), engine.state);
    let zero =
        Importer::default().import(engine.heap_mut(), &Store::new(), Number::ZERO.into(), &[]);
    engine.start(zero);
    let (first, heap) = (std::mem::replace(&mut engine.state, state), engine.heap());
    let parts = |state| match rules.control() {
        Some(_) => Vec::from_iter(heap.elements(state)),
        None => vec![state],
    };
    parts(written).into_iter().zip(parts(first)).find_map(|(part, like)| {
        let mut sorts = rules
            .grammar
            .sorts
            .iter()
            .filter(|it| it.built_in.is_none() && heap.is(like, it.shape));
        let widest = sorts.clone().next().filter(|_| !sorts.any(|it| heap.is(part, it.shape)))?;
        let shown = Printer::whole(heap, part, Style::READABLE.with_max_nodes(24));
        Some(match widest.has_hole {
            true => format!("`{shown}` is not an evaluation context"),
            false => format!("`{shown}` is not of the sort {}", widest.names[0]),
        })
    })
}

/// For two states that agree on all that their terms use: a variable that a closure of `written`
/// binds, and that of `actual` does not bind to the same.
pub fn invented(heap: &mut Heap, written: Tree, actual: Tree) -> Option<String> {
    let (mut pending, mut seen) = (vec![(written, actual)], FxHashSet::default());
    let mut prints = Fingerprints::of_closures();
    let mut print = |heap: &mut Heap, value| {
        let tuple = heap.list(Bracket::Tuple, &[value], false);
        prints.of(heap, tuple)
    };
    while let Some((written, actual)) = pending.pop() {
        if heap.kind(written) != Kind::Tuple || !seen.insert((written, actual)) {
            continue;
        }
        let parts = Vec::from_iter(heap.elements(written).zip(heap.elements(actual)));
        for &(map, other) in &parts {
            for (key, value) in heap.bindings(map) {
                // A variable that its term uses may have been renamed.
                let is_used =
                    heap.kind(key) == Kind::Variable && heap.mentions(parts[0].0, key, false);
                let (bits, wanted) = (heap.key(key), print(heap, value));
                let mut known = Vec::from_iter(heap.lookup(other, bits));
                known.extend(
                    is_used.then(|| heap.bindings(other)).into_iter().flatten().map(|it| it.1),
                );
                match known.into_iter().find(|&it| print(heap, it) == wanted) {
                    Some(known) => pending.push((value, known)),
                    None => return Some(Printer::whole(heap, key, Style::READABLE)),
                }
            }
        }
        pending.extend(parts);
    }
    None
}
