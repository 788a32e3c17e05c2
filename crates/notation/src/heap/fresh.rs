//! New variables.

use super::Heap;
use crate::tree::Cell;
use crate::{Kind, Tree};
use rustc_hash::FxHashSet;

/// In trees of more cells than this, a new variable is not the lowest that is free to use.
const CELLS_FOR_A_LOW_NUMBER: usize = 2000;

impl Heap {
    /// A variable with the stem of `like` that none of `trees` has, even as a key or a binder. It
    /// depends on nothing but those trees. Its number is past the size of the map that the first of
    /// them is or holds, so that the keys of a store count up.
    pub fn fresh(&mut self, like: Tree, trees: &[Tree]) -> Tree {
        let sizes = self.elements(trees[0]).chain([trees[0]]).map(|tree| self.map_size(tree));
        let (stem, mut number) = (self.cell(like).head.0, sizes.max().unwrap_or(0) as u32 + 1);
        let newest = trees.iter().copied().max().unwrap_or_default();
        if number <= self.greatest_number(like, newest) {
            number = match self.numbers_in(stem, trees) {
                Some(used) => (number..).find(|number| !used.contains(number)).unwrap_or(number),
                None => number.max(self.greatest_in(stem, trees) + 1),
            };
        }
        self.numbered_variable(stem, number)
    }

    /// The numbers of the variables of a stem, if the trees are small.
    fn numbers_in(&self, stem: u32, trees: &[Tree]) -> Option<FxHashSet<u32>> {
        let (mut pending, mut used) = (trees.to_vec(), FxHashSet::default());
        for _ in 0..CELLS_FOR_A_LOW_NUMBER {
            let Some(tree) = pending.pop() else { return Some(used) };
            match *self.cell(tree) {
                Cell { kind: Kind::Variable, head, tail, .. } if head.0 == stem => {
                    _ = used.insert(tail.0)
                }
                Cell { kind, head, tail, .. } if kind >= Kind::Form => pending.extend([head, tail]),
                _ => {}
            }
        }
        None
    }

    /// The greatest of those numbers. It is kept for each cell, so each is looked at only once.
    fn greatest_in(&mut self, stem: u32, trees: &[Tree]) -> u32 {
        let greatest = self.greatest.entry(stem).or_default();
        for cell in &self.cells[greatest.len()..] {
            let within = |part: Tree| greatest[part.0 as usize];
            greatest.push(match cell.kind {
                Kind::Variable if cell.head.0 == stem => cell.tail.0,
                kind if kind >= Kind::Form => within(cell.head).max(within(cell.tail)),
                _ => 0,
            });
        }
        trees.iter().map(|tree| greatest[tree.0 as usize]).max().unwrap_or(0)
    }
}
