//! The collector. It runs only when asked, so never in the middle of a step.
//!
//! A cell refers only to earlier ones. So one pass down marks and one pass up compacts, in place;
//! and the cells that are new since the last collection can be collected without a look at the rest.

use super::{Heap, atoms};
use crate::tree::Cell;
use crate::{Kind, Tree};
use std::sync::atomic::{AtomicU64, Ordering};

/// The room between collections: small enough that it stays in the processor's cache.
const NURSERY_CELLS: usize = 1 << 13;

#[derive(Clone, Default)]
pub struct Collector {
    /// The cells before this are never moved or freed.
    pinned: usize,
    /// The cells before this have been through a collection.
    old: usize,
    /// The bytes that the last full collection left.
    live: usize,
    due_at: usize,
    epoch: u64,
}

impl Collector {
    /// Brings the next collection nearer, for memory that is not cells.
    pub fn charge(&mut self, bytes: usize) {
        self.due_at = self.due_at.saturating_sub(bytes / size_of::<Cell>());
    }
}

impl Heap {
    /// The number of cells that it holds.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The memory that it takes, with any garbage.
    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + self.atoms.big_bytes + self.classes.bytes
    }

    /// A number that changes whenever trees move, so that what was noted of them is out of date.
    pub fn epoch(&self) -> u64 {
        self.collector.epoch
    }

    /// Keeps every tree so far where it is, through every collection.
    pub fn pin(&mut self) {
        (self.collector.pinned, self.collector.old) = (self.cells.len(), self.cells.len());
        self.collector.due_at = self.cells.len() + NURSERY_CELLS;
    }

    /// Frees every tree that was built since it had this [size](Heap::size), pinned or not.
    pub fn truncate(&mut self, size: usize) {
        self.definitions.retain(|tree, _| (tree.0 as usize) < size);
        self.recursive.retain(|tree, _| (tree.0 as usize) < size);
        self.compact(size, &mut []);
        self.recount_variables();
        self.pin();
        self.start_epoch();
    }

    /// Whether enough has been built since the last collection to pay for another.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.cells.len() >= self.collector.due_at
    }

    /// Frees what is neither pinned nor a part of `roots`, which are told where they have moved to.
    /// Unless it must be `thorough`, it leaves the old cells alone until they have doubled. The trees
    /// before the one that it returns are where they were.
    pub fn collect(&mut self, roots: &mut [Tree], thorough: bool) -> Tree {
        let Collector { pinned, old, live, .. } = self.collector;
        let is_full = thorough || self.bytes() > 2 * (live + NURSERY_CELLS * size_of::<Cell>());
        let start = if is_full { pinned } else { old };
        self.compact(start, roots);
        if is_full {
            self.collector.live = self.bytes();
        }
        self.start_epoch();
        Tree(start as u32)
    }

    /// Frees what was built after `floor` and is no part of `roots`, nor of the value of an unknown
    /// in `assigned`. Earlier trees stay where they are, so a step may do this in its middle.
    pub fn collect_after(&mut self, floor: Tree, roots: &mut Vec<Tree>, assigned: &[Tree]) {
        let (old, due_at) = (self.collector.old.min(floor.0 as usize + 1), self.collector.due_at);
        let earlier = || assigned.iter().copied().filter(|&unknown| unknown <= floor);
        roots.extend(earlier().map(|unknown| self.cell(unknown).head));
        self.compact(floor.0 as usize + 1, roots);
        for (unknown, value) in earlier().rev().zip(std::iter::from_fn(|| roots.pop())) {
            self.assign(unknown, Some(value));
        }
        self.start_epoch();
        (self.collector.old, self.collector.due_at) = (old, due_at);
    }

    /// The tree that was built last.
    #[inline(always)]
    pub fn newest(&self) -> Tree {
        Tree(self.cells.len() as u32 - 1)
    }

    fn start_epoch(&mut self) {
        static EPOCHS: AtomicU64 = AtomicU64::new(1);
        self.collector.epoch = EPOCHS.fetch_add(1, Ordering::Relaxed);
        self.collector.old = self.cells.len();
        self.collector.due_at = self.cells.len() + NURSERY_CELLS;
    }

    fn compact(&mut self, start: usize, roots: &mut [Tree]) {
        let marks = self.mark(start, roots);
        let mut kept = start as u32;
        // Where the first live cell of each word of marks is to go.
        let mut starts = Vec::with_capacity(marks.len());
        for word in &marks {
            starts.push(kept);
            kept += word.count_ones();
        }
        let moved = |tree: Tree| match (tree.0 as usize).checked_sub(start) {
            Some(at) => Tree(starts[at / 64] + (marks[at / 64] & !(!0 << (at % 64))).count_ones()),
            None => tree,
        };
        let is_big = |cell: &&Cell| cell.kind == Kind::Big;
        let first_big =
            self.cells[start..].iter().take_while(|_| !self.atoms.bigs.is_empty()).find(is_big);
        let first_big = first_big.map_or(self.atoms.bigs.len(), |cell| cell.head.0 as usize);
        let (mut bigs, mut next) = (self.atoms.bigs.split_off(first_big), start);
        self.atoms.big_bytes -= bigs.iter().map(atoms::bytes_of).sum::<usize>();
        for (index, mut word) in marks.iter().copied().enumerate() {
            while word != 0 {
                let mut cell = self.cells[start + 64 * index + word.trailing_zeros() as usize];
                if cell.kind >= Kind::Form {
                    (cell.head, cell.tail) = (moved(cell.head), moved(cell.tail));
                } else if cell.kind == Kind::Unknown && cell.flag == 1 {
                    cell.head = moved(cell.head);
                } else if cell.kind == Kind::Big {
                    let value = std::mem::take(&mut bigs[cell.head.0 as usize - first_big]);
                    cell.head = Tree(self.atoms.bigs.len() as u32);
                    self.atoms.big_bytes += atoms::bytes_of(self.atoms.bigs.push_mut(value));
                }
                self.cells[next] = cell;
                next += 1;
                word &= word - 1;
            }
        }
        self.cells.truncate(next);
        self.greatest.values_mut().for_each(|known| known.truncate(start));
        roots.iter_mut().for_each(|root| *root = moved(*root));
    }

    /// A bit for each cell from `start` on, set if it is live.
    fn mark(&self, start: usize, roots: &[Tree]) -> Vec<u64> {
        let mut marks = vec![0_u64; (self.cells.len() - start).div_ceil(64)];
        let mark = |marks: &mut [u64], tree: Tree| {
            if let Some(at) = (tree.0 as usize).checked_sub(start) {
                marks[at / 64] |= 1 << (at % 64);
            }
        };
        roots.iter().for_each(|&root| mark(&mut marks, root));
        for index in (0..marks.len()).rev() {
            let mut below = !0;
            while let Some(bit) = (marks[index] & below).checked_ilog2() {
                let cell = self.cells[start + 64 * index + bit as usize];
                if cell.kind >= Kind::Form {
                    mark(&mut marks, cell.head);
                    mark(&mut marks, cell.tail);
                } else if cell.kind == Kind::Unknown && cell.flag == 1 {
                    self.mark_value(cell.head, start, 64 * index + bit as usize, &mut marks);
                }
                below = !(!0 << bit);
            }
        }
        marks
    }

    /// An unknown's value may be later than it, and so have been passed by the time that the
    /// marking has come down to the cell `reached`. What is still to come needs only its own mark.
    fn mark_value(&self, value: Tree, start: usize, reached: usize, marks: &mut [u64]) {
        let (mut next, mut pending) = (Some(value), Vec::new());
        while let Some(tree) = next.take().or_else(|| pending.pop()) {
            let Some(at) = (tree.0 as usize).checked_sub(start) else { continue };
            let is_passed = at > reached && marks[at / 64] >> (at % 64) & 1 == 0;
            marks[at / 64] |= 1 << (at % 64);
            match *self.cell(tree) {
                Cell { kind: Kind::Unknown, flag: 1, head, .. } if is_passed => next = Some(head),
                Cell { kind, head, tail, .. } if is_passed && kind >= Kind::Form => {
                    pending.extend([head, tail])
                }
                _ => {}
            }
        }
    }
}
