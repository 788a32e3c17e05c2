//! Collecting in the middle of a search. Only what the search itself has built is moved or freed.

use super::Solver;
use super::choices::Alternatives;
use super::waiting::Waiting;
use crate::engine::Exceeded;
use crate::engine::execute::Core;
use iswim_notation::{Heap, Tree};
use std::rc::Rc;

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

    /// A search may go deeper and build nothing, so each of its `frames` counts as a cell.
    #[inline(always)]
    pub fn is_due(&self, heap: &Heap, frames: usize) -> bool {
        heap.size() + frames >= self.due_at
    }

    /// See [`Heap::collect_after`]. The next time is when as much again has been built.
    pub fn collect(
        &mut self,
        core: &mut Core,
        roots: &mut Vec<Tree>,
        assigned: &[Tree],
        frames: usize,
    ) {
        core.heap.collect_after(self.floor, roots, assigned);
        core.results.clear();
        let size = core.heap.size() + frames;
        self.due_at = size + LEAST_CELLS.max(size - self.size_before + roots.len());
    }
}

impl Solver<'_> {
    /// Collects if that is due, and looks to the limit on memory and to Ctrl-C.
    pub(super) fn tidy(&mut self) -> Result<(), Exceeded> {
        if !self.memory.is_due(&self.core.heap, self.frames.len()) {
            return Ok(());
        }
        let mut roots = Vec::new();
        self.each_tree(|tree| roots.push(*tree));
        self.memory.collect(self.core, &mut roots, &self.trail, self.frames.len());
        let (count, mut moved) = (roots.len(), roots.into_iter());
        self.each_tree(|tree| *tree = moved.next().unwrap_or_default());
        self.core.go_on_from(&self.outer, false);

        let tables = size_of_val(&self.frames[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.untried[..])
            + count * size_of::<Tree>();
        self.core.check_memory(tables)
    }

    fn each_tree(&mut self, mut visit: impl FnMut(&mut Tree)) {
        fn in_waiting(all: &mut [Rc<Waiting>]) -> impl Iterator<Item = &mut Tree> {
            all.iter_mut()
                .map(Rc::make_mut)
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
