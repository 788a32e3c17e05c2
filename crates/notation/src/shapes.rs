//! Sorts and patterns, as the states of one tree automaton.
//!
//! `κ`, `⟨ar, N, κ⟩` and its tail `N, κ⟩` are each a shape. Whether a cell has a shape depends only
//! on the shapes of its two parts, so it is settled when the cell is built.

use crate::{Binder, Bracket, ConcreteSyntax};
use fixedbitset::FixedBitSet;
use iswim_syntax::IBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most shapes that a grammar and its patterns may come to.
pub const MOST_SHAPES: usize = 8192;

/// A shape's place among [`Shapes`].
pub type ShapeId = usize;
/// Some of the [`Shapes`].
pub type ShapeSet = FixedBitSet;

/// A set of trees.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// `□`
    Hole,
    /// `_`
    Any,
    /// `b`
    Integer,
    /// One integer.
    Literal(IBig),
    /// `X`
    Variable,
    /// `o`
    Primitive,
    /// One keyword or primitive.
    Word(String),
    /// The end of a list.
    End(Bracket),
    /// An element, and the rest of the list.
    Pair(Bracket, ShapeId, ShapeId),
    /// A λ with this body.
    Lambda(ShapeId),
    /// `∅`
    EmptyMap,
    /// Any other map.
    SomeMap,
    /// `{X ↦ v}`
    Map(ShapeId, ShapeId),
    /// `p | q`
    Union(Vec<ShapeId>),
    /// `E[p]`, until [`Shapes::finish`] writes it out as E's grammar with p for its hole.
    Plug(ShapeId, ShapeId),
}

/// All the shapes of a rule file.
#[derive(Debug)]
pub struct Shapes {
    all: Vec<Shape>,
    known: FxHashMap<Shape, ShapeId>,
    /// For a shape that was an `E[p]`, its parts that hold the p.
    carriers: FxHashMap<ShapeId, Vec<ShapeId>>,
    /// For each shape, itself and every union that it is in.
    pub(crate) supersets: Vec<ShapeSet>,
    /// The shapes of contexts.
    pub(crate) with_hole: ShapeSet,
    /// The sorts of maps, with the letters by which their members are named.
    pub letters: Vec<(ShapeId, String)>,
    /// Every sort, by its first name.
    pub sorts: Vec<(String, ShapeId)>,
    /// The forms that have names among their parts, by their tags.
    pub binders: Vec<(String, Binder)>,
    /// How trees are written, unless that is the plain bracketed notation.
    pub syntax: Option<Arc<ConcreteSyntax>>,
}

/// No grammar at all, for trees that are only printed or compared.
impl Default for Shapes {
    fn default() -> Shapes {
        let mut shapes = Shapes {
            all: Vec::new(),
            known: FxHashMap::default(),
            carriers: FxHashMap::default(),
            supersets: Vec::new(),
            with_hole: ShapeSet::new(),
            letters: Vec::new(),
            sorts: Vec::new(),
            binders: Vec::new(),
            syntax: None,
        };
        shapes.add(Shape::Hole);
        shapes.add(Shape::Any);
        shapes.finish();
        shapes
    }
}

impl std::ops::Index<ShapeId> for Shapes {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.all[id]
    }
}

impl Shapes {
    /// The shape of `□`.
    pub const HOLE: ShapeId = 0;
    /// The shape of every tree.
    pub const ANY: ShapeId = 1;

    pub(crate) fn sort_named(&self, name: &str) -> Option<ShapeId> {
        self.sorts.iter().find(|(known, _)| known == name).map(|(_, shape)| *shape)
    }

    /// The place of a shape, which is added if it is new.
    pub fn add(&mut self, shape: Shape) -> ShapeId {
        *self.known.entry(shape).or_insert_with_key(|shape| {
            self.all.push(shape.clone());
            self.all.len() - 1
        })
    }

    pub(crate) fn has(&self, shape: &Shape) -> bool {
        self.known.contains_key(shape)
    }

    /// A place for a shape that will refer to itself.
    pub fn reserve(&mut self) -> ShapeId {
        self.all.push(Shape::Union(Vec::new()));
        self.all.len() - 1
    }

    /// Gives a reserved place its alternatives.
    pub fn define(&mut self, id: ShapeId, alternatives: Vec<ShapeId>) {
        self.all[id] = Shape::Union(alternatives);
    }

    /// `each ...` and then `rest`.
    pub fn repeated(&mut self, bracket: Bracket, each: ShapeId, rest: ShapeId) -> ShapeId {
        // No true pair has a bracket's end as its element, so this key is free.
        let key = Shape::Union(vec![self.add(Shape::End(bracket)), each, rest]);
        self.known.get(&key).copied().unwrap_or_else(|| {
            let id = self.reserve();
            let more = self.add(Shape::Pair(bracket, each, id));
            self.define(id, vec![rest, more]);
            self.known.insert(key, id);
            id
        })
    }

    /// Each shape, with its place.
    pub fn iter(&self) -> impl Iterator<Item = (ShapeId, &Shape)> {
        self.all.iter().enumerate()
    }

    pub(crate) fn none(&self) -> ShapeSet {
        ShapeSet::with_capacity(self.all.len())
    }

    /// Whether a tree of this shape may be a context.
    pub fn has_hole(&self, id: ShapeId) -> bool {
        self.with_hole.contains(id)
    }

    /// Makes them ready for a heap, unless they come to more than [`MOST_SHAPES`].
    pub fn finish(&mut self) -> bool {
        self.find_holes();
        // A plug can be written out once its context has been.
        let is_ready = |all: &[Shape], id: usize| match all[id] {
            Shape::Plug(context, _) => !matches!(all[context], Shape::Plug(..)),
            _ => false,
        };
        while let Some(id) = (0..self.all.len()).find(|&id| is_ready(&self.all, id))
            && self.all.len() <= MOST_SHAPES
        {
            self.write_out(id);
        }
        if self.all.len() > MOST_SHAPES {
            return false;
        }
        self.find_holes();
        let mut unions = vec![Vec::new(); self.all.len()];
        for (id, shape) in self.iter() {
            if let Shape::Union(members) = shape {
                members.iter().for_each(|&member| unions[member].push(id));
            }
        }
        self.supersets =
            (0..unions.len()).map(|id| self.reach(id, |id| unions[id].clone())).collect();
        true
    }

    fn write_out(&mut self, id: ShapeId) {
        let Shape::Plug(context, filling) = self.all[id] else { return };
        let shape = self.all[context].clone();
        let mut carriers = Vec::new();
        if matches!(shape, Shape::Pair(_, head, _) if head >= self.with_hole.len()) {
            self.find_holes();
        }
        let is_in_head = matches!(shape, Shape::Pair(_, head, _) if self.has_hole(head));
        let mut plugged = |part| *carriers.push_mut(self.add(Shape::Plug(part, filling)));
        let shape = match shape {
            Shape::Hole => Shape::Union(vec![*carriers.push_mut(filling)]),
            Shape::Union(members) => Shape::Union(members.into_iter().map(plugged).collect()),
            Shape::Lambda(body) => Shape::Lambda(plugged(body)),
            Shape::Pair(form @ Bracket::Form, head, tail) => {
                if is_in_head {
                    Shape::Pair(form, plugged(head), tail)
                } else {
                    Shape::Pair(form, head, plugged(tail))
                }
            }
            _ => Shape::Union(Vec::new()),
        };
        self.all[id] = shape;
        self.carriers.insert(id, carriers);
    }

    /// Works out which shapes have a hole, from those that there are so far.
    pub fn find_holes(&mut self) {
        self.with_hole = self.none();
        loop {
            let before = self.with_hole.count_ones(..);
            for (id, shape) in self.all.iter().enumerate() {
                let has_hole = match shape {
                    Shape::Hole => true,
                    Shape::Pair(Bracket::Form, a, b) => self.has_hole(*a) || self.has_hole(*b),
                    Shape::Lambda(part) | Shape::Plug(_, part) => self.has_hole(*part),
                    Shape::Union(members) => members.iter().any(|&member| self.has_hole(member)),
                    _ => false,
                };
                self.with_hole.set(id, has_hole);
            }
            if self.with_hole.count_ones(..) == before {
                return;
            }
        }
    }

    /// For `E[p]`: the shapes that the trees on the way down to p have.
    pub fn path(&self, plug: ShapeId) -> ShapeSet {
        self.reach(plug, |id| self.carriers.get(&id).cloned().unwrap_or_default())
    }

    /// A shape, and the shapes of all its parts.
    pub fn with_parts(&self, id: ShapeId) -> ShapeSet {
        self.reach(id, |id| match self.all[id] {
            Shape::Pair(_, a, b) | Shape::Map(a, b) => vec![a, b],
            Shape::Lambda(body) => vec![body],
            Shape::Union(ref members) => members.clone(),
            _ => Vec::new(),
        })
    }

    /// A shape, and every alternative of it.
    pub fn with_alternatives(&self, id: ShapeId) -> ShapeSet {
        self.reach(id, |id| match &self.all[id] {
            Shape::Union(members) => members.clone(),
            _ => Vec::new(),
        })
    }

    /// The alternatives of a shape that are no unions.
    pub fn alternatives(&self, id: ShapeId) -> Vec<ShapeId> {
        self.with_alternatives(id)
            .ones()
            .filter(|&id| !matches!(self.all[id], Shape::Union(_)))
            .collect()
    }

    /// Whether every tree of one shape is seen to be of another, alternative by alternative.
    pub fn is_within(&self, inner: ShapeId, outer: ShapeId) -> bool {
        self.is_within_assuming(inner, outer, &mut FxHashMap::default())
    }

    /// A pair that is being asked about is `assumed` to hold, as the trees are finite.
    fn is_within_assuming(
        &self,
        inner: ShapeId,
        outer: ShapeId,
        assumed: &mut FxHashMap<(ShapeId, ShapeId), bool>,
    ) -> bool {
        if inner == outer || outer == Shapes::ANY {
            return true;
        } else if let Some(&known) = assumed.get(&(inner, outer)) {
            return known;
        }
        let before =
            Vec::from_iter(assumed.iter().filter(|(_, holds)| **holds).map(|(pair, _)| *pair));
        assumed.insert((inner, outer), true);
        let wider = self.alternatives(outer);
        let mut is_as_wide = |a: ShapeId, b: ShapeId| match (&self.all[a], &self.all[b]) {
            (&Shape::Pair(ours, head, tail), &Shape::Pair(theirs, first, rest))
                if ours == theirs =>
            {
                self.is_within_assuming(head, first, assumed)
                    && self.is_within_assuming(tail, rest, assumed)
            }
            (&Shape::Map(key, value), &Shape::Map(keys, values)) => {
                self.is_within_assuming(key, keys, assumed)
                    && self.is_within_assuming(value, values, assumed)
            }
            (&Shape::Lambda(body), &Shape::Lambda(any)) => {
                self.is_within_assuming(body, any, assumed)
            }
            (Shape::Literal(_), Shape::Integer) | (Shape::EmptyMap, Shape::Map(..)) => true,
            _ => a == b,
        };
        let holds =
            self.alternatives(inner).into_iter().all(|a| wider.iter().any(|&b| is_as_wide(a, b)));
        if !holds {
            assumed.retain(|pair, holds| !*holds || before.contains(pair));
            assumed.insert((inner, outer), false);
        }
        holds
    }

    fn reach(&self, start: ShapeId, next: impl Fn(ShapeId) -> Vec<ShapeId>) -> ShapeSet {
        let (mut found, mut pending) = (self.none(), vec![start]);
        while let Some(id) = pending.pop() {
            if !found.put(id) {
                pending.extend(next(id));
            }
        }
        found
    }
}
