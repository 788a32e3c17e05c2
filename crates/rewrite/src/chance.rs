//! Random trees of a grammar, and the random choices of a search that makes up a derivation.
//!
//! Each instance has a *taste* of its own: a few names and integers, and some forms and rules that it
//! likes far more than others. So names shadow each other, numbers are equal, and a rare feature is
//! now and then used many times over.

mod names;
mod order;
mod smallest;

pub(crate) use smallest::constant;

use crate::rules::Rules;
use iswim_notation::{Bracket, Heap, Kind, Shape, ShapeId, Shapes, Tree, deeper};
use iswim_syntax::Op;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The size of a shape that has no tree.
const NEVER: u32 = 1 << 20;
/// How much an instance may like a form or a rule.
const LIKINGS: [f64; 8] = [0.02, 0.2, 1.0, 1.0, 1.0, 1.0, 3.0, 8.0];
/// The most names for one sort of variables.
const MOST_NAMES: usize = 3;
const USUAL_INTEGERS: [i64; 10] = [0, 0, 1, 1, 2, 2, 3, 5, -1, -2];

/// A source of random trees for one rule file. What it gives depends only on its seed.
pub struct Chance {
    rules: Arc<Rules>,
    random: Pcg64Mcg,
    /// For each shape, the fewest atoms in a tree of it; and whether there are larger ones.
    least: Vec<u32>,
    can_grow: Vec<bool>,
    /// For a sort, the patterns of the rules that are of it. Trees like those make rules fire.
    idioms: FxHashMap<ShapeId, Vec<ShapeId>>,
    /// For each of the solver's rules, how many of its goals need rules in turn.
    branching: Vec<u32>,
    taste: Taste,
}

#[derive(Default)]
struct Taste {
    likings: u64,
    names: usize,
    integers: Vec<i64>,
    /// The rules that a derivation is to have, and its depth, more or less.
    size: u32,
    depth: u32,
    /// How many steps it may take for each goal that holds.
    persistence: u64,
}

impl Chance {
    /// One that has yet to give anything.
    pub fn new(rules: &Arc<Rules>, seed: u64) -> Chance {
        let (shapes, random) = (rules.heap.grammar(), Pcg64Mcg::seed_from_u64(seed));
        let (least, can_grow) = smallest::sizes(shapes);
        let branching = rules.logic.inferences.iter().map(order::branching).collect();
        let mut chance = Chance {
            rules: rules.clone(),
            random,
            least,
            can_grow,
            idioms: FxHashMap::default(),
            branching,
            taste: Taste::default(),
        };
        chance.renew(1);
        chance
    }

    /// Takes a new taste, for derivations of about this many rules.
    pub fn renew(&mut self, size: u32) {
        let integer = |chance: &mut Chance| {
            if chance.one_in(12) {
                chance.random.random_range(-20..100)
            } else {
                USUAL_INTEGERS[chance.below(USUAL_INTEGERS.len())]
            }
        };
        let integers = (0..2 + self.below(4)).map(|_| integer(self)).collect();
        let depth = 1 + size.max(1).ilog2() + self.below(3) as u32;
        self.taste = Taste {
            likings: self.random.random(),
            names: 1 + self.below(MOST_NAMES),
            integers,
            size,
            depth,
            persistence: [2, 3, 3, 5, 8, 16][self.below(6)],
        };
    }

    /// A number from 0 up to `count`, which is not included unless it is 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.random.random_range(0..count.max(1) as u32) as usize
    }

    /// True once in so many times.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of these, if there are any.
    pub fn any_of<'a, T>(&mut self, all: &'a [T]) -> Option<&'a T> {
        all.get(self.below(all.len()))
    }

    pub(crate) fn shuffle(&mut self, trees: &mut [Tree]) {
        trees.shuffle(&mut self.random);
    }

    fn liking(&self, id: usize) -> f64 {
        let mixed = (self.taste.likings ^ id as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        LIKINGS[((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 61) as usize]
    }

    /// A tree of a shape, with about `size` atoms.
    pub fn tree(&mut self, heap: &mut Heap, shape: ShapeId, size: u32) -> Tree {
        let tree = self.grow(heap, shape, size, &mut |chance, heap, shape, size| {
            chance.tree_within(heap, shape, size)
        });
        heap.settle(tree)
    }

    fn tree_within(&mut self, heap: &mut Heap, shape: ShapeId, size: u32) -> Tree {
        deeper(|| {
            self.grow(heap, shape, size, &mut |chance, heap, shape, size| {
                chance.tree_within(heap, shape, size)
            })
        })
    }

    /// One form of a shape, with an unknown for each part that is of a sort.
    pub fn form(&mut self, heap: &mut Heap, shape: ShapeId) -> Tree {
        self.grow(heap, shape, 8, &mut |_, heap, shape, _| heap.unknown(shape))
    }

    /// Likewise, but like some pattern of the rules, however deep that is.
    pub fn idiom(&mut self, heap: &mut Heap, sort: ShapeId) -> Tree {
        let mut idioms = self.idioms_of(sort).to_vec();
        idioms.retain(|&id| self.least[id] < NEVER);
        let weights = Vec::from_iter(idioms.iter().map(|&id| f64::from(self.least[id])));
        let shape = self.weighted(&weights).map_or(sort, |index| idioms[index]);
        self.form(heap, shape)
    }

    /// An integer that is not far from this one.
    pub(crate) fn near(&mut self, integer: i64) -> i64 {
        let distance = [0, 1, 1, 2, 3, 5, 8][self.below(7)];
        integer.saturating_add(if self.one_in(2) { distance } else { -distance })
    }

    /// `part` gives each part that is of a sort.
    fn grow(
        &mut self,
        heap: &mut Heap,
        shape: ShapeId,
        size: u32,
        part: &mut dyn FnMut(&mut Chance, &mut Heap, ShapeId, u32) -> Tree,
    ) -> Tree {
        let shapes = self.rules.heap.grammar().clone();
        let shape = if shape == Shapes::ANY { self.rules.grammar.terms().shape } else { shape };
        let Some(chosen) = self.alternative(shape, size) else { return Tree::HOLE };
        let is_sort = |shape| shapes.sorts.iter().any(|(_, sort)| *sort == shape);
        let mut inner = |chance: &mut Chance, heap: &mut Heap, shape: ShapeId, size| {
            if is_sort(shape) {
                part(chance, heap, shape, size)
            } else {
                deeper(|| chance.grow(heap, shape, size, part))
            }
        };
        match shapes[chosen] {
            Shape::Integer => {
                heap.integer(self.taste.integers.choose(&mut self.random).copied().unwrap_or(0))
            }
            Shape::Variable => self.name(heap, &self.sort_of_variables(shape)),
            Shape::Primitive => heap.word(Op::ALL[self.below(Op::ALL.len())].symbol()),
            Shape::Pair(bracket, first, rest) => {
                let spare = size.saturating_sub(self.least[chosen]);
                let share = match (self.can_grow[first], self.can_grow[rest]) {
                    (true, true) => self.below(spare as usize + 1) as u32,
                    (grows, _) => spare * u32::from(grows),
                };
                let head = inner(self, heap, first, self.least[first] + share);
                let tail = inner(self, heap, rest, self.least[rest] + spare - share);
                joined(heap, bracket, head, tail)
            }
            Shape::Lambda(body) => {
                let variable = self.name(heap, "x");
                let body = inner(self, heap, body, size.saturating_sub(1));
                heap.lambda(variable, body)
            }
            Shape::Map(keys, values) => {
                let mut map = Tree::EMPTY_MAP;
                for _ in 0..self.below(4).min(size as usize) {
                    let key = self.tree(heap, keys, 1);
                    let value = inner(self, heap, values, size / 2);
                    map = heap.bind(map, key, value);
                }
                map
            }
            Shape::Any => self.tree_within(heap, Shapes::ANY, size),
            ref only => smallest::constant(heap, only).unwrap_or(Tree::HOLE),
        }
    }

    /// An alternative that fits in `size`, and that fills it if one can.
    fn alternative(&mut self, shape: ShapeId, size: u32) -> Option<ShapeId> {
        let rules = self.rules.clone();
        let (own, size) = (&rules.logic.alternatives[shape], size.max(self.least[shape]));
        let mut fitting = if own.len() > 1 && size > 2 && self.one_in(2) {
            self.idioms_of(shape).to_vec()
        } else {
            Vec::new()
        };
        fitting.extend(own);
        fitting.retain(|&id| self.least[id] <= size && self.least[id] < NEVER);
        let weight =
            |&id: &ShapeId| self.liking(id) * if self.can_grow[id] && size > 2 { 6.0 } else { 1.0 };
        let weights = Vec::from_iter(fitting.iter().map(weight));
        self.weighted(&weights).map(|index| fitting[index])
    }

    /// A place among some weights, each as likely as it is heavy.
    pub fn weighted(&mut self, weights: &[f64]) -> Option<usize> {
        let mut left = self.random.random::<f64>() * weights.iter().sum::<f64>();
        for (index, weight) in weights.iter().enumerate() {
            left -= weight;
            if left <= 0.0 {
                return Some(index);
            }
        }
        weights.len().checked_sub(1)
    }

    fn idioms_of(&mut self, sort: ShapeId) -> &[ShapeId] {
        let shapes = self.rules.heap.grammar();
        self.idioms.entry(sort).or_insert_with(|| {
            let is_sort = shapes.sorts.iter().any(|(_, known)| *known == sort);
            let lists =
                shapes.iter().filter(|(_, shape)| is_sort && matches!(shape, Shape::Pair(..)));
            lists.map(|(id, _)| id).filter(|&id| shapes.is_within(id, sort)).collect()
        })
    }

    /// A tree with a small random one in the place of each unknown.
    pub fn filled(&mut self, heap: &mut Heap, tree: Tree) -> Tree {
        heap.with_unknowns(tree, |heap, unknown| {
            let size = [1, 1, 1, 3, 6][self.below(5)];
            self.tree(heap, heap.shape_of_unknown(unknown), size)
        })
    }
}

/// Outside a form, a part with a hole in it is a context by itself.
fn joined(heap: &mut Heap, bracket: Bracket, head: Tree, tail: Tree) -> Tree {
    let is_form = bracket == Bracket::Form;
    let head = if is_form { head } else { heap.settle(head) };
    let list = heap.cons(bracket, head, !is_form && heap.kind(tail) != Kind::End, tail);
    heap.sealed(list)
}
