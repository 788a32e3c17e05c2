//! Unknowns: the trees that a search has yet to find. One is a cell that can be assigned, and the
//! only kind that ever changes.
//!
//! A tree that was built around an unknown is *open*. It [is](Heap::is) of every shape that it may
//! turn out to have, so its class says which rules are worth trying on it.

use super::Heap;
use crate::tree::Cell;
use crate::{Kind, ShapeId, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Most trees are done before it pays to remember their shared parts.
const CELLS_BEFORE_REMEMBERING: usize = 256;

#[derive(Default)]
struct Resolution {
    visited: usize,
    done: FxHashMap<Tree, Tree>,
    enters_maps: bool,
}

impl Heap {
    /// A new unknown, which stands for a tree of this shape.
    #[inline]
    pub fn unknown(&mut self, shape: ShapeId) -> Tree {
        let class = self.classes.of_unknown(shape);
        self.atom(Kind::Unknown, class, 0, shape as u32)
    }

    /// The shape of the tree that an unknown stands for.
    #[inline(always)]
    pub fn shape_of_unknown(&self, unknown: Tree) -> ShapeId {
        self.cell(unknown).tail.0 as ShapeId
    }

    /// Whether a tree has an unknown in it, assigned or not.
    #[inline(always)]
    pub fn is_open(&self, tree: Tree) -> bool {
        self.class(tree).is_open()
    }

    /// Whether a tree has a shape, whatever its unknowns turn out to be.
    #[inline]
    pub fn is_surely(&self, tree: Tree, shape: ShapeId) -> bool {
        let facts = self.classes.facts(self.class(tree));
        facts.surely.as_ref().unwrap_or(&facts.shapes).contains(shape)
    }

    /// What an unknown has been assigned, in the end. Any other tree is itself.
    #[inline(always)]
    pub fn follow(&self, mut tree: Tree) -> Tree {
        while let Cell { kind: Kind::Unknown, flag: 1, head, .. } = *self.cell(tree) {
            tree = head;
        }
        tree
    }

    /// Gives an unknown its value, or with none takes that back. Gives the value that it had.
    #[inline(always)]
    pub fn assign(&mut self, unknown: Tree, value: Option<Tree>) -> Tree {
        let cell = &mut self.cells[unknown.0 as usize];
        cell.flag = value.is_some().into();
        std::mem::replace(&mut cell.head, value.unwrap_or_default())
    }

    /// A tree with the value of each assigned unknown in its place.
    #[inline]
    pub fn resolve(&mut self, tree: Tree) -> Tree {
        self.resolve_in(tree, &mut Resolution { enters_maps: true, ..Resolution::default() })
    }

    /// The same, but for what is in its maps, which may be large and stay open.
    pub fn resolve_outside_maps(&mut self, tree: Tree) -> Tree {
        self.resolve_in(tree, &mut Resolution::default())
    }

    #[inline(always)]
    fn resolve_in(&mut self, tree: Tree, resolution: &mut Resolution) -> Tree {
        let known = self.resolved(tree, resolution);
        known.unwrap_or_else(|open| self.resolve_compound(open, resolution))
    }

    /// Most trees are small, and for those recursion is the faster.
    fn resolve_compound(&mut self, tree: Tree, resolution: &mut Resolution) -> Tree {
        resolution.visited += 1;
        if resolution.visited > CELLS_BEFORE_REMEMBERING {
            return self.resolve_large(tree, resolution);
        }
        let (head, tail) = self.parts(tree);
        let parts = (self.resolve_in(head, resolution), self.resolve_in(tail, resolution));
        self.rebuilt_from(tree, parts)
    }

    /// With a stack of its own, since a browser's cannot grow to the depth of a derivation.
    fn resolve_large(&mut self, root: Tree, resolution: &mut Resolution) -> Tree {
        let mut pending = vec![root];
        while let Some(&tree) = pending.last() {
            let (head, tail) = self.parts(tree);
            match (self.resolved(head, resolution), self.resolved(tail, resolution)) {
                (Err(open), _) | (_, Err(open)) => pending.push(open),
                (Ok(head), Ok(tail)) => {
                    resolution.done.insert(tree, self.rebuilt_from(tree, (head, tail)));
                    pending.pop();
                }
            }
        }
        resolution.done[&root]
    }

    /// What a tree resolves to, if that is known; or else the cell whose parts must be resolved first.
    #[inline(always)]
    fn resolved(&self, tree: Tree, resolution: &Resolution) -> Result<Tree, Tree> {
        let tree = self.follow(tree);
        let Cell { kind, class, .. } = *self.cell(tree);
        if !class.is_open() || kind == Kind::Unknown || kind == Kind::Map && !resolution.enters_maps
        {
            return Ok(tree);
        }
        resolution.done.get(&tree).copied().ok_or(tree)
    }

    #[inline(always)]
    fn rebuilt_from(&mut self, tree: Tree, parts: (Tree, Tree)) -> Tree {
        let Cell { head, tail, extra, kind, flag, .. } = *self.cell(tree);
        match kind {
            _ if parts == (head, tail) => tree,
            Kind::Lambda => self.lambda_within(parts.0, parts.1, !0, flag),
            Kind::Map | Kind::Branch | Kind::Binding => {
                self.join_with(kind, parts.0, parts.1, flag, |_, _| extra)
            }
            _ => {
                let list = self.join(kind, parts.0, parts.1, flag);
                self.sealed(list)
            }
        }
    }

    /// The first unknown in a tree, from the left, that is unassigned and that `is_wanted` picks.
    pub fn find_unknown(
        &self,
        tree: Tree,
        mut is_wanted: impl FnMut(Tree) -> bool,
    ) -> Option<Tree> {
        let mut pending = SmallVec::<[Tree; 16]>::new();
        let (mut seen, mut visited) = (FxHashSet::default(), 0);
        let mut next = Some(tree);
        while let Some(tree) = next.take().or_else(|| pending.pop()).map(|tree| self.follow(tree)) {
            visited += 1;
            match self.kind(tree) {
                _ if !self.is_open(tree)
                    || visited > CELLS_BEFORE_REMEMBERING && !seen.insert(tree) => {}
                Kind::Unknown if is_wanted(tree) => return Some(tree),
                Kind::Unknown => {}
                _ => {
                    let (head, tail) = self.parts(tree);
                    pending.extend(Some(tail).filter(|&tail| self.is_open(tail)));
                    next = Some(head);
                }
            }
        }
        None
    }

    /// A tree with what `new` gives for each of its unknowns, which is asked in order of appearance.
    pub fn with_unknowns(
        &mut self,
        tree: Tree,
        mut new: impl FnMut(&mut Heap, Tree) -> Tree,
    ) -> Tree {
        if !self.is_open(tree) {
            return tree;
        }
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        self.find_unknown(tree, |unknown| {
            all.extend(Some(unknown).filter(|&unknown| seen.insert(unknown)));
            false
        });
        let values = Vec::from_iter(all.iter().map(|&unknown| new(self, unknown)));
        let numbers = Vec::from_iter(
            all.iter().zip(values).map(|(&unknown, value)| self.assign(unknown, Some(value))),
        );
        let tree = self.resolve(tree);
        for (unknown, number) in all.into_iter().zip(numbers) {
            self.assign(unknown, None);
            self.cells[unknown.0 as usize].head = number;
        }
        tree
    }

    /// A tree with unknowns that no other has. They print as `τ1`, `τ2` and so on.
    pub fn with_new_unknowns(&mut self, tree: Tree) -> Tree {
        let mut counts = FxHashMap::<ShapeId, u32>::default();
        self.with_unknowns(tree, |heap, old| {
            let new = heap.unknown(heap.shape_of_unknown(old));
            heap.cells[new.0 as usize].head = Tree(
                *counts
                    .entry(heap.shape_of_unknown(old))
                    .and_modify(|count| *count += 1)
                    .or_insert(1),
            );
            new
        })
    }

    /// A tree that has a variable in the place of each unknown, and prints the same.
    pub fn with_names_for_unknowns(&mut self, tree: Tree) -> Tree {
        self.with_unknowns(tree, |heap, unknown| heap.variable(&heap.name_of_unknown(unknown)))
    }

    fn letter_of_unknown(&self, unknown: Tree) -> &str {
        let mut sorts = self.classes.shapes.sorts.iter();
        sorts
            .find(|(_, shape)| *shape == self.shape_of_unknown(unknown))
            .map_or("?", |(name, _)| name)
    }

    pub(crate) fn name_of_unknown(&self, unknown: Tree) -> String {
        match self.cell(unknown).head.0 {
            0 => "?".into(),
            number => format!("{}{number}", self.letter_of_unknown(unknown)),
        }
    }
}
