//! Collecting in the middle of a search. Only what the search itself has built is moved or freed.

use super::Solver;
use super::choices::Alternatives;
use super::operations::Waiting;
use crate::engine::Exceeded;
use iswim_notation::{Heap, Tree};

/// The least room between collections.
const LEAST_CELLS: usize = 1 << 15;

pub struct Memory {
    /// The last tree that was there before the search.
    pub floor: Tree,
    size_before: usize,
    due_at: usize,
}

impl Memory {
    pub fn above(floor: Tree, heap: &Heap) -> Memory {
        Memory { floor, size_before: heap.size(), due_at: heap.size() + LEAST_CELLS }
    }
}

impl Solver<'_> {
    /// Collects if that is due, and looks to the limit on memory and to Ctrl-C.
    pub(super) fn tidy(&mut self) -> Result<(), Exceeded> {
        if self.core.heap.size() < self.memory.due_at {
            return Ok(());
        }
        let (mut roots, floor) = (Vec::new(), self.memory.floor);
        self.each_tree(|tree| roots.push(*tree));
        self.core.heap.collect_after(floor, &mut roots, &self.trail);
        let (count, mut moved) = (roots.len(), roots.into_iter());
        self.each_tree(|tree| *tree = moved.next().unwrap_or_default());
        self.core.results.clear();
        self.core.go_on_from(&self.outer, false);

        let size = self.core.heap.size();
        self.memory.due_at = size + LEAST_CELLS.max(size - self.memory.size_before + count);
        let tables = size_of_val(&self.frames[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.untried[..])
            + count * size_of::<Tree>();
        self.core.check_memory(tables)
    }

    fn each_tree(&mut self, mut visit: impl FnMut(&mut Tree)) {
        fn in_waiting(all: &mut [Waiting]) -> impl Iterator<Item = &mut Tree> {
            all.iter_mut()
                .flat_map(|waiting| waiting.operands.iter_mut().chain(&mut waiting.awaited))
        }
        let own = self.locals.iter_mut().chain(&mut self.trail).chain(&mut self.results);
        own.chain([&mut self.newest]).chain(in_waiting(&mut self.waiting)).for_each(&mut visit);
        for choice in &mut self.choices {
            in_waiting(&mut choice.waiting).chain([&mut choice.newest]).for_each(&mut visit);
            match &mut choice.alternatives {
                Alternatives::Rules { call, answers, .. } => {
                    let answers =
                        answers.iter_mut().flat_map(|known| [&mut known.found, &mut known.goal]);
                    answers.chain([&mut call.goal, &mut call.proof]).for_each(&mut visit);
                }
                Alternatives::Trees { target, trees, .. } => {
                    trees.iter_mut().chain([target]).for_each(&mut visit)
                }
            }
        }
    }
}
