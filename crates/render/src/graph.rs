//! Every state that a machine can reach.

use crate::Options;
use iswim_machine::{Limits, Run, Semantics};
use iswim_notation::{Fingerprints, Printer};
use iswim_reduction::calculus::Node;
use iswim_rewrite::Ending;
use iswim_syntax::Program;
use rustc_hash::FxHashMap;

/// The most successors that one state is given, and the most memory for all the states.
const MOST_EDGES: usize = 1000;
const MOST_BYTES: usize = 64 << 20;

/// Up to `most` states that `machine` can reach by any of its rules, the nearest first, with those
/// that are equal up to renaming as one. Compiled code has none.
pub fn states(
    machine: Semantics,
    program: &Program,
    most: usize,
    options: Options,
    should_stop: impl Fn() -> bool,
) -> Vec<Node> {
    let mut run = Run::new(machine, program, Limits::default().with_memory(MOST_BYTES));
    let Some(engine) = run.see(usize::MAX).map(|seen| seen.engine) else { return Vec::new() };
    let (mut printer, mut fingerprints) = (Printer::new(options.style), Fingerprints::default());
    let mut places = FxHashMap::from_iter([(fingerprints.of(engine.heap(), engine.state), 0)]);
    let (mut trees, mut nodes) = (vec![engine.state], Vec::new());
    while let Some(&state) = trees.get(nodes.len()) {
        engine.state = state;
        let label = [
            vec![printer.print_state(engine.heap(), state)],
            printer.definitions(engine.heap(), false),
        ]
        .concat();
        let goes_on = !should_stop() && engine.heap().bytes() < MOST_BYTES;
        let successors = goes_on.then(|| engine.named_successors(MOST_EDGES));
        let is_final = matches!(successors, Some(Err(Ending::Final(_))));
        let mut is_complete =
            is_final || matches!(&successors, Some(Ok(all)) if all.len() < MOST_EDGES);
        let (mut edges, mut has_standard_edge) = (Vec::new(), false);
        for (index, (name, next)) in successors.into_iter().flatten().flatten().enumerate() {
            let place = *places
                .entry(fingerprints.of(engine.heap(), next))
                .or_insert(trees.len().min(most));
            if place == most {
                is_complete = false;
                continue;
            }
            if place == trees.len() {
                trees.push(next);
            }
            let known = machine.description().rules.iter().find(|known| known.name == name);
            let edge =
                (known.map_or_else(|| &*name.leak(), |known| options.names.of(known)), place);
            if !edges.contains(&edge) {
                edges.push(edge);
            }
            has_standard_edge |= index == 0;
        }
        nodes.push(Node { label, edges, has_standard_edge, is_complete, is_final });
    }
    nodes
}
