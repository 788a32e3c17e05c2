//! Where trees are built and read.

mod atoms;
mod binders;
mod collect;
mod contexts;
pub mod fingerprint;
mod fresh;
mod likeness;
mod maps;
mod names;
mod positions;
mod unknowns;
mod variables;

pub use atoms::bytes_of;
pub use binders::Scope;
pub use fingerprint::Fingerprints;
pub use likeness::{GivenNames, Likeness};
pub use positions::Path;

use crate::classes::Classes;
use crate::tree::Cell;
use crate::{Bracket, Class, Kind, Shape, ShapeId, ShapeSet, Shapes, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Holds immutable trees, which share their parts freely.
///
/// A tree is good until the next [`collect`](Heap::collect), which moves it.
#[derive(Clone)]
pub struct Heap {
    cells: Vec<Cell>,
    classes: Classes,
    atoms: atoms::Atoms,
    collector: collect::Collector,
    /// The λs that a program defined, by name.
    pub(crate) definitions: FxHashMap<Tree, Arc<str>>,
    /// For a recursive definition `f = (λv.((W W) v))`: W ↦ f.
    pub(crate) recursive: FxHashMap<Tree, Arc<str>>,
    /// The cells of a list that is being copied.
    scratch: Vec<Tree>,
    /// For some stems, and each cell up to some place: the greatest number of a variable in it.
    greatest: FxHashMap<u32, Vec<u32>>,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap::new(Arc::default())
    }
}

impl Heap {
    /// An empty heap, for the trees of a grammar.
    pub fn new(shapes: Arc<Shapes>) -> Heap {
        let mut classes = Classes::new(shapes);
        let atoms = atoms::Atoms::new(&mut classes);
        let mut heap = Heap {
            cells: Vec::new(),
            classes,
            atoms,
            collector: collect::Collector::default(),
            definitions: FxHashMap::default(),
            recursive: FxHashMap::default(),
            scratch: Vec::new(),
            greatest: FxHashMap::default(),
        };
        let hole = heap.classes.of_hole();
        heap.atom(Kind::Hole, hole, 0, 0);
        let empty = heap.classes.of_atom(|shape| matches!(shape, Shape::EmptyMap | Shape::Map(..)));
        heap.atom(Kind::EmptyMap, empty, 0, 0);
        for bracket in Bracket::ALL {
            let class = heap.classes.of_atom(|shape| *shape == Shape::End(bracket));
            heap.atom(Kind::End, class, bracket as u32, 0);
        }
        heap.truncate(heap.size());
        heap
    }

    #[inline(always)]
    pub(crate) fn cell(&self, tree: Tree) -> &Cell {
        &self.cells[tree.0 as usize]
    }

    #[inline(always)]
    fn add(&mut self, cell: Cell) -> Tree {
        let tree = Tree(self.cells.len() as u32);
        self.cells.push(cell);
        tree
    }

    #[inline(always)]
    fn atom(&mut self, kind: Kind, class: Class, head: u32, tail: u32) -> Tree {
        self.add(Cell { head: Tree(head), tail: Tree(tail), extra: 0, class, kind, flag: 0 })
    }

    /// A cell of two trees, with the free variables of both.
    #[inline(always)]
    fn join(&mut self, kind: Kind, head: Tree, tail: Tree, flag: u8) -> Tree {
        self.join_with(kind, head, tail, flag, |a, b| a | b)
    }

    #[inline(always)]
    fn join_with(
        &mut self,
        kind: Kind,
        head: Tree,
        tail: Tree,
        flag: u8,
        extra: impl FnOnce(u32, u32) -> u32,
    ) -> Tree {
        let (first, second) = (self.cell(head), self.cell(tail));
        let extra = extra(first.extra, second.extra);
        // With all that is rare in one call at the end, the usual way has nothing to save around it.
        match self.classes.recent_join(kind, first.class, second.class) {
            Some(class) if self.cells.len() != self.cells.capacity() => {
                self.add(Cell { head, tail, extra, class, kind, flag })
            }
            _ => self.join_slowly(kind, head, tail, flag, extra),
        }
    }

    #[cold]
    #[inline(never)]
    fn join_slowly(&mut self, kind: Kind, head: Tree, tail: Tree, flag: u8, extra: u32) -> Tree {
        let class = self.classes.join(kind, self.class(head), self.class(tail));
        self.add(Cell { head, tail, extra, class, kind, flag })
    }

    /// What a tree is.
    #[inline(always)]
    pub fn kind(&self, tree: Tree) -> Kind {
        self.cell(tree).kind
    }

    /// The two parts of a tree whose [`Kind`] has them.
    #[inline(always)]
    pub fn parts(&self, tree: Tree) -> (Tree, Tree) {
        (self.cell(tree).head, self.cell(tree).tail)
    }

    /// The class of a tree.
    #[inline(always)]
    pub fn class(&self, tree: Tree) -> Class {
        self.cell(tree).class
    }

    /// The class that a list of these arguments would have.
    #[inline(always)]
    pub fn class_of_arguments(&mut self, arguments: &[Tree]) -> Class {
        let mut class = self.class(Tree::end(Bracket::Arguments));
        for &argument in arguments.iter().rev() {
            class = self.classes.join(Kind::Arguments, self.class(argument), class);
        }
        class
    }

    /// The shapes of the trees of a class.
    #[inline(always)]
    pub fn shapes_of_class(&self, class: Class) -> &ShapeSet {
        &self.classes.facts(class).shapes
    }

    /// The shapes of its grammar.
    pub fn grammar(&self) -> &Arc<Shapes> {
        &self.classes.shapes
    }

    /// The shapes that a tree has.
    #[inline(always)]
    pub fn shapes(&self, tree: Tree) -> &ShapeSet {
        self.shapes_of_class(self.class(tree))
    }

    /// Whether a tree is of a sort, or matches a pattern.
    #[inline(always)]
    pub fn is(&self, tree: Tree, shape: ShapeId) -> bool {
        self.shapes(tree).contains(shape)
    }

    /// `head`, and then the elements of `rest`.
    #[inline(always)]
    pub fn cons(&mut self, bracket: Bracket, head: Tree, comma: bool, rest: Tree) -> Tree {
        self.join(bracket.kind(), head, rest, comma.into())
    }

    /// A list of these elements. A form that has a context in it must then be [settled](Heap::settle).
    #[inline]
    pub fn list(&mut self, bracket: Bracket, elements: &[Tree], commas: bool) -> Tree {
        let end = Tree::end(bracket);
        elements.iter().rfold(end, |rest, &element| self.cons(bracket, element, commas, rest))
    }

    /// The elements of the list `first`, and then those of `rest`.
    #[inline]
    pub fn append(&mut self, bracket: Bracket, first: Tree, comma: bool, mut rest: Tree) -> Tree {
        if rest == Tree::end(bracket) && self.kind(first) == bracket.kind() {
            return first;
        }
        let mut cell = first;
        while self.kind(cell) != Kind::End {
            self.scratch.push(self.cell(cell).head);
            cell = self.cell(cell).tail;
        }
        while let Some(element) = self.scratch.pop() {
            rest = self.cons(bracket, element, comma, rest);
        }
        rest
    }

    /// The tail of a list that has its last `length` elements.
    #[inline]
    pub fn suffix(&self, list: Tree, length: usize) -> Tree {
        self.links(list).skip(length).fold(list, |suffix, _| self.cell(suffix).tail)
    }

    /// The elements of `list` that come before its tail `rest`, as a tuple.
    #[inline]
    pub fn before(&mut self, mut list: Tree, rest: Tree) -> Tree {
        while list != rest {
            self.scratch.push(self.cell(list).head);
            list = self.cell(list).tail;
        }
        let mut tuple = Tree::end(Bracket::Tuple);
        while let Some(element) = self.scratch.pop() {
            tuple = self.cons(Bracket::Tuple, element, false, tuple);
        }
        tuple
    }

    /// What encloses a tree, if it is a list.
    pub fn bracket(&self, tree: Tree) -> Option<Bracket> {
        Bracket::ALL
            .into_iter()
            .find(|&bracket| self.kind(tree) == bracket.kind() || tree == Tree::end(bracket))
    }

    /// The cells of a list, one for each element. Any other tree has none.
    #[inline]
    pub(crate) fn links(&self, list: Tree) -> impl Iterator<Item = &Cell> + Clone {
        let link = |tree| {
            Some(self.cell(tree)).filter(|cell| (Kind::Form..Kind::Lambda).contains(&cell.kind))
        };
        std::iter::successors(link(list), move |cell| link(cell.tail))
    }

    /// Whether a comma follows the first element of a list.
    pub fn has_comma(&self, list: Tree) -> bool {
        self.links(list).next().is_some_and(|link| link.flag == 1)
    }

    /// Whether a look at a few cells shows that two trees differ, whatever their bound names.
    pub fn differ_plainly(&self, a: Tree, b: Tree, budget: &mut usize) -> bool {
        let (ours, theirs) = (self.cell(a), self.cell(b));
        if a == b || *budget == 0 {
            return false;
        }
        *budget -= 1;
        match ours.kind {
            _ if ours.class != theirs.class => true,
            Kind::Integer | Kind::Word => self.is_same_atom(a, b) == Some(false),
            Kind::Map => self.map_size(a) != self.map_size(b),
            kind if kind >= Kind::Form && kind == theirs.kind => {
                self.differ_plainly(ours.head, theirs.head, budget)
                    || self.differ_plainly(ours.tail, theirs.tail, budget)
            }
            _ => false,
        }
    }

    /// The elements of a list. Any other tree has none.
    #[inline]
    pub fn elements(&self, list: Tree) -> impl Iterator<Item = Tree> + Clone {
        self.links(list).map(|cell| cell.head)
    }

    /// The integers, words and variables in a term.
    pub fn atoms_in(&self, term: Tree) -> Vec<Tree> {
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(tree) = pending.pop() {
            pending.extend(seen.insert(tree).then(|| self.subtrees(tree)).into_iter().flatten());
        }
        seen.into_iter().filter(|&tree| self.kind(tree) < Kind::Hole).collect()
    }

    /// A list with `element` at `index`; or a λ with it as its body.
    #[inline(always)]
    pub fn replace(&mut self, mut list: Tree, index: usize, element: Tree) -> Tree {
        if self.kind(list) == Kind::Lambda {
            return self.lambda(self.cell(list).head, element);
        }
        for _ in 0..index {
            self.scratch.push(list);
            list = self.cell(list).tail;
        }
        let Cell { kind, tail, flag, .. } = *self.cell(list);
        let mut rest = self.join(kind, element, tail, flag);
        while let Some(earlier) = self.scratch.pop() {
            let Cell { head, flag, .. } = *self.cell(earlier);
            rest = self.join(kind, head, rest, flag);
        }
        rest
    }

    /// For printing: `tree` as part of the redex, or only so many elements of it.
    pub fn marked(&mut self, tree: Tree, elements: Option<u8>) -> Tree {
        self.join(Kind::Marked, tree, tree, elements.unwrap_or(0))
    }

    /// For printing: `E[t]`, of which the frames that are nearest to t are shown.
    pub fn filled(&mut self, context: Tree, filling: Tree) -> Tree {
        self.join(Kind::Filled, context, filling, 0)
    }

    /// Whether the grammar or a rule has this keyword.
    pub fn has_keyword(&self, word: &str) -> bool {
        self.classes.shapes.has(&Shape::Word(word.into()))
    }

    /// A copy of a tree of another heap. `copies` remembers what has been copied.
    pub fn copy(&mut self, from: &Heap, tree: Tree, copies: &mut FxHashMap<Tree, Tree>) -> Tree {
        if let Some(&copy) = copies.get(&tree) {
            return copy;
        }
        let Cell { head, tail, kind, flag, .. } = *from.cell(tree);
        let mut copy_of = |heap: &mut Heap, part| crate::deeper(|| heap.copy(from, part, copies));
        let copy = match kind {
            Kind::Hole | Kind::EmptyMap | Kind::End => tree,
            Kind::Integer | Kind::Big => self.big_integer(from.value(tree).unwrap_or_default()),
            Kind::Variable => self.variable(&from.spelling(tree)),
            Kind::Word => self.word(&from.spelling(tree)),
            Kind::Unknown => self.unknown(Shapes::ANY),
            Kind::Map => {
                from.bindings(tree).into_iter().fold(Tree::EMPTY_MAP, |map, (key, value)| {
                    let (key, value) = (copy_of(self, key), copy_of(self, value));
                    self.bind(map, key, value)
                })
            }
            Kind::Lambda => {
                let (variable, body) = (copy_of(self, head), copy_of(self, tail));
                self.lambda_within(variable, body, if from.is_closed(tree) { 0 } else { !0 }, flag)
            }
            _ => {
                let (head, tail) = (copy_of(self, head), copy_of(self, tail));
                let copy = self.join(kind, head, tail, flag);
                self.sealed(copy)
            }
        };
        self.definitions.extend(from.definitions.get(&tree).map(|name| (copy, name.clone())));
        self.recursive.extend(from.recursive.get(&tree).map(|name| (copy, name.clone())));
        copies.insert(tree, copy);
        copy
    }
}
