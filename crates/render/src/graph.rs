//! Every state that a machine can reach.

use iswim_machine::{Limits, Run, Semantics};
use iswim_notation::{Fingerprints, Heap, Printer, Tree};
use iswim_reduction::calculus::Node;
use iswim_rewrite::Ending;
use iswim_syntax::{Program, Style};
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
    style: Style,
    should_stop: fn() -> bool,
) -> Vec<Node> {
    let mut run = Run::new(machine, program, Limits::default().with_memory(MOST_BYTES));
    let Some(engine) = run.see(usize::MAX).map(|seen| seen.engine) else { return Vec::new() };
    let mut found = Found { most, ..Found::default() };
    found.place_of(engine.heap(), engine.state);

    let (mut printer, mut nodes) = (Printer::new(style), Vec::new());
    while let Some(&state) = found.states.get(nodes.len()) {
        let mut label = vec![printer.print_state(engine.heap(), state)];
        label.extend(printer.definitions(engine.heap(), false));
        let node = nodes.push_mut(Node { label, ..Node::default() });
        if should_stop() || engine.heap().bytes() >= MOST_BYTES {
            continue;
        }
        engine.state = state;
        match engine.named_successors(MOST_EDGES) {
            Ok(successors) => found.add_edges(node, engine.heap(), successors),
            Err(Ending::Final(_)) => (node.is_final, node.is_complete) = (true, true),
            Err(_) => {}
        }
    }
    nodes
}

/// The states that have been found, and the place of each among them by its hash.
#[derive(Default)]
struct Found {
    states: Vec<Tree>,
    places: FxHashMap<u64, usize>,
    fingerprints: Fingerprints,
    most: usize,
}

impl Found {
    /// A new state is added, unless there is no room for it.
    fn place_of(&mut self, heap: &Heap, state: Tree) -> Option<usize> {
        let hash = self.fingerprints.of(heap, state);
        if !self.places.contains_key(&hash) && self.states.len() < self.most {
            self.places.insert(hash, self.states.len());
            self.states.push(state);
        }
        self.places.get(&hash).copied()
    }

    fn add_edges(&mut self, node: &mut Node, heap: &Heap, successors: Vec<(String, Tree)>) {
        node.is_complete = successors.len() < MOST_EDGES;
        for (index, (rule, next)) in successors.into_iter().enumerate() {
            let Some(place) = self.place_of(heap, next) else {
                node.is_complete = false;
                continue;
            };
            node.has_standard_edge |= index == 0;
            let edge = (rule, place);
            if !node.edges.contains(&edge) {
                node.edges.push(edge);
            }
        }
    }
}
