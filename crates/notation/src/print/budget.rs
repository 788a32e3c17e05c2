//! How much more of a state may be shown. Trees share their parts, so even a small one can be too long to print.

use crate::{Heap, Kind, Tree};
use rustc_hash::FxHashMap;

/// However many nodes a state has shown already, each term in it may show this many.
const LEAST_NODES: usize = 12;
/// The levels of a term that is shown whole.
const ALL_LEVELS: u32 = u32::MAX;

pub struct Budget {
    /// The nodes of terms.
    nodes: usize,
    /// The tuples, frames and bindings that hold those terms.
    holders: usize,
}

impl Budget {
    pub fn new(nodes: usize) -> Budget {
        Budget { nodes, holders: 2 * nodes.max(LEAST_NODES) }
    }

    pub fn holders_left(&self) -> usize {
        self.holders
    }

    /// Spends so many tuples, frames or bindings, and says whether there were any left.
    pub fn take_holders(&mut self, count: usize) -> bool {
        let had_room = self.holders > 0;
        self.holders = self.holders.saturating_sub(count);
        had_room
    }

    /// Spends the nodes of as many levels of a tree as fit, and gives the number of those. A part that
    /// `is_named` is one node.
    pub fn take_levels(&mut self, heap: &Heap, tree: Tree, is_named: &dyn Fn(Tree) -> bool) -> u32 {
        let (levels, nodes) = self.levels(heap, tree, is_named);
        self.nodes = self.nodes.saturating_sub(nodes).max(LEAST_NODES);
        levels
    }

    /// Goes down a level at a time. A shared part is visited once, with the number of its copies.
    fn levels(&self, heap: &Heap, term: Tree, is_named: &dyn Fn(Tree) -> bool) -> (u32, usize) {
        let is_opened = |tree: Tree| !is_named(tree) && !heap.has_hole(tree);
        if !matches!(heap.kind(term), Kind::Form | Kind::Lambda) || !is_opened(term) {
            return (ALL_LEVELS, usize::from(heap.value(term).is_some()));
        }
        let mut level = FxHashMap::from_iter([(term, 1_usize)]);
        let (mut depth, mut nodes) = (0, 1_usize);
        while !level.is_empty() {
            let nodes_above = nodes;
            let mut below = FxHashMap::<Tree, usize>::default();
            for (term, copies) in level.into_iter().filter(|&(term, _)| is_opened(term)) {
                for part in heap.subtrees(term).filter(|&part| heap.kind(part) != Kind::Word) {
                    nodes = nodes.saturating_add(copies);
                    let count = below.entry(part).or_default();
                    *count = count.saturating_add(copies);
                }
            }
            if nodes > self.nodes {
                return (depth, nodes_above);
            }
            level = below;
            depth += 1;
        }
        (ALL_LEVELS, nodes)
    }
}
