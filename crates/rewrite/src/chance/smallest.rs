//! The smallest trees of a grammar, in order.

use super::{Chance, NEVER, joined};
use iswim_notation::{Heap, Shape, ShapeId, Shapes, Tree};
use iswim_syntax::Op;
use rustc_hash::FxHashMap;

/// For each shape, the fewest atoms in a tree of it; and whether there are larger ones.
pub fn sizes(shapes: &Shapes) -> (Vec<u32>, Vec<bool>) {
    let count = shapes.iter().count();
    let (mut least, mut can_grow) = (vec![NEVER; count], vec![false; count]);
    loop {
        let before = (least.clone(), can_grow.clone());
        for (id, shape) in shapes.iter() {
            (least[id], can_grow[id]) = match *shape {
                Shape::End(_) => (0, false),
                Shape::Pair(_, first, rest) => {
                    ((least[first] + least[rest]).min(NEVER), can_grow[first] || can_grow[rest])
                }
                Shape::Lambda(body) => ((least[body] + 1).min(NEVER), can_grow[body]),
                Shape::Union(ref all) => {
                    let fewest = all.iter().map(|&member| least[member]).min().unwrap_or(NEVER);
                    (
                        fewest,
                        can_grow[id]
                            || all.iter().any(|&member| {
                                can_grow[member] || (fewest + 1..NEVER).contains(&least[member])
                            }),
                    )
                }
                Shape::Any | Shape::Map(..) => (1, true),
                Shape::SomeMap | Shape::Plug(..) => (NEVER, false),
                _ => (1, false),
            };
        }
        if (&least, &can_grow) == (&before.0, &before.1) {
            return before;
        }
    }
}

/// The tree of a shape that has just one, if that is an atom.
pub fn constant(heap: &mut Heap, shape: &Shape) -> Option<Tree> {
    match shape {
        Shape::Hole => Some(Tree::HOLE),
        Shape::Literal(integer) => Some(heap.big_integer(integer.clone())),
        Shape::Word(word) => Some(heap.word(word)),
        Shape::End(bracket) => Some(Tree::end(*bracket)),
        Shape::EmptyMap | Shape::Map(..) => Some(Tree::EMPTY_MAP),
        _ => None,
    }
}

impl Chance {
    /// The trees of a shape with up to `size` atoms, the smallest first, over 0, 1 and two names. Of
    /// any one size there are at most `most`.
    pub fn smallest(&self, heap: &mut Heap, shape: ShapeId, size: u32, most: usize) -> Vec<Tree> {
        let (mut known, mut all) = (FxHashMap::default(), Vec::new());
        for size in 0..=size {
            if all.len() < most {
                all.extend(self.of_size(heap, shape, size, most, &mut known));
            }
        }
        all.into_iter().map(|tree| heap.settle(tree)).collect()
    }

    fn of_size(
        &self,
        heap: &mut Heap,
        shape: ShapeId,
        size: u32,
        most: usize,
        known: &mut FxHashMap<(ShapeId, u32), Vec<Tree>>,
    ) -> Vec<Tree> {
        if size < self.least[shape] || size > self.least[shape] && !self.can_grow[shape] {
            return Vec::new();
        } else if let Some(trees) = known.get(&(shape, size)) {
            return trees.clone();
        }
        known.insert((shape, size), Vec::new());
        let mut trees = Vec::new();
        for &id in &self.rules.logic.alternatives[shape] {
            match self.rules.heap.grammar()[id] {
                Shape::Pair(bracket, first, rest) => {
                    for share in self.least[first]..=size.saturating_sub(self.least[rest]) {
                        let tails = self.of_size(heap, rest, size - share, most, known);
                        let heads = if tails.is_empty() {
                            Vec::new()
                        } else {
                            self.of_size(heap, first, share, most, known)
                        };
                        let pairs = heads
                            .iter()
                            .flat_map(|&head| tails.iter().map(move |&tail| (head, tail)));
                        trees.extend(
                            pairs
                                .take(most.saturating_sub(trees.len()))
                                .map(|(head, tail)| joined(heap, bracket, head, tail)),
                        );
                    }
                }
                Shape::Lambda(body) if size > 0 => {
                    for body in self.of_size(heap, body, size - 1, most, known) {
                        let names = [0, 1].map(|index| self.nth_name(heap, "x", index));
                        trees.extend(names.map(|name| heap.lambda(name, body)));
                    }
                }
                _ if size != self.least[id] => {}
                Shape::Integer => trees.extend([0, 1].map(|integer| heap.integer(integer))),
                Shape::Variable => trees.extend(
                    [0, 1].map(|index| self.nth_name(heap, &self.sort_of_variables(shape), index)),
                ),
                Shape::Primitive => {
                    trees.extend([Op::Add1, Op::Sub].map(|op| heap.word(op.symbol())))
                }
                ref other => trees.extend(constant(heap, other)),
            }
        }
        trees.truncate(most);
        known.insert((shape, size), trees.clone());
        trees
    }
}
