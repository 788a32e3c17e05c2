//! The automaton of [`Shapes`], made deterministic as far as a run needs it.
//!
//! Trees that have the same shapes are of one class. The class of a new cell is then one look in a
//! table, and it says both which sorts the tree is of and which left sides it matches.

use crate::{Class, Kind, Shape, ShapeId, ShapeSet, Shapes};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const CACHED: usize = 1 << 13;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Facts {
    pub shapes: ShapeSet,
    /// For a context, and each shape of a context in turn: the shapes that it would have with one
    /// of those in its hole. So a frame can be pushed without a look at the others.
    pub filled: Vec<ShapeSet>,
    /// A tree with unknowns may turn out to have any of its `shapes`, and is sure to have these.
    pub surely: Option<ShapeSet>,
}

/// The class of a cell, by those of its parts. Its place in the cache says which kind of cell.
#[derive(Clone, Copy)]
struct Join {
    parts: u32,
    class: Class,
}

impl Join {
    /// Its place and its `parts`. The next cell waits for this one's class, so the hash is cheap.
    #[inline(always)]
    fn key(kind: Kind, head: Class, tail: Class) -> (usize, u32) {
        let hash = (usize::from(head.0) * 67 + kind as usize * 521) ^ usize::from(tail.0);
        (hash % CACHED, u32::from(head.0) << 16 | u32::from(tail.0))
    }
}

#[derive(Clone)]
pub struct Classes {
    pub shapes: Arc<Shapes>,
    facts: Vec<Arc<Facts>>,
    known: FxHashMap<Arc<Facts>, Class>,
    joins: FxHashMap<(usize, u32), Class>,
    /// The latest joins.
    cache: Box<[Join; CACHED]>,
    /// The class of an unknown of each shape, or the first class if none has been needed.
    unknowns: Vec<Class>,
    pub bytes: usize,
}

impl Classes {
    pub fn new(shapes: Arc<Shapes>) -> Classes {
        let mut classes = Classes {
            unknowns: vec![Class::default(); shapes.iter().count()],
            shapes,
            facts: Vec::new(),
            known: FxHashMap::default(),
            joins: FxHashMap::default(),
            cache: Box::new([Join { parts: u32::MAX, class: Class::default() }; _]),
            bytes: 0,
        };
        classes.of_atom(|_| false);
        classes
    }

    #[inline(always)]
    pub fn facts(&self, class: Class) -> &Facts {
        &self.facts[class.index()]
    }

    pub fn of_atom(&mut self, has: impl Fn(&Shape) -> bool) -> Class {
        self.intern(Facts { shapes: self.select(has), filled: Vec::new(), surely: None })
    }

    #[inline]
    pub fn of_unknown(&mut self, shape: ShapeId) -> Class {
        if self.unknowns[shape] == Class::default() {
            let surely = Some(self.select_by_place(|id, _| self.shapes.is_within(shape, id)));
            self.unknowns[shape] =
                self.intern(Facts { shapes: self.select(|_| true), filled: Vec::new(), surely });
        }
        self.unknowns[shape]
    }

    pub fn of_hole(&mut self) -> Class {
        let Shapes { supersets, with_hole, .. } = &*self.shapes;
        let filled = with_hole.ones().map(|id| supersets[id].clone()).collect();
        self.intern(Facts {
            shapes: &supersets[Shapes::HOLE] | &supersets[Shapes::ANY],
            filled,
            surely: None,
        })
    }

    /// The class of a cell whose parts are of these classes.
    #[inline(always)]
    pub fn join(&mut self, kind: Kind, head: Class, tail: Class) -> Class {
        self.recent_join(kind, head, tail).unwrap_or_else(|| self.join_slowly(kind, head, tail))
    }

    /// The same, if it is in the cache.
    #[inline(always)]
    pub fn recent_join(&self, kind: Kind, head: Class, tail: Class) -> Option<Class> {
        let (place, parts) = Join::key(kind, head, tail);
        (self.cache[place].parts == parts).then(|| self.cache[place].class)
    }

    #[cold]
    fn join_slowly(&mut self, kind: Kind, head: Class, tail: Class) -> Class {
        let (place, parts) = Join::key(kind, head, tail);
        let class = self.joins.get(&(place, parts)).copied().unwrap_or_else(|| {
            let class = self.intern(self.joined(kind, self.facts(head), self.facts(tail)));
            self.bytes = self.bytes.saturating_add(size_of::<(u64, Class)>());
            self.joins.insert((place, parts), class);
            class
        });
        self.cache[place] = Join { parts, class };
        class
    }

    fn joined(&self, kind: Kind, head: &Facts, tail: &Facts) -> Facts {
        let is_open = head.surely.is_some() || tail.surely.is_some();
        if kind == Kind::Context {
            let filled = Vec::from_iter(head.filled.iter().map(|inner| self.through(tail, inner)));
            let shapes = &self.through(tail, &head.shapes) | &self.shapes.supersets[Shapes::ANY];
            return Facts { shapes, filled, surely: is_open.then(|| self.select(|_| false)) };
        }
        let of = |head: &ShapeSet, tail: &ShapeSet| {
            self.select_by_place(|id, shape| match (kind, shape) {
                (_, &Shape::Pair(bracket, a, b)) => bracket.kind() == kind && head[a] && tail[b],
                (Kind::Lambda, &Shape::Lambda(body)) => tail[body],
                (Kind::Binding, &Shape::Map(key, value)) => head[key] && tail[value],
                (Kind::Branch, Shape::Map(..)) => head[id] && tail[id],
                (Kind::Map, Shape::Map(..)) => head[id],
                (Kind::Map, Shape::SomeMap) => true,
                _ => false,
            })
        };
        let filled = match kind {
            Kind::Form if !head.filled.is_empty() => {
                head.filled.iter().map(|inner| of(inner, &tail.shapes)).collect()
            }
            Kind::Form | Kind::Lambda => {
                tail.filled.iter().map(|inner| of(&head.shapes, inner)).collect()
            }
            _ => Vec::new(),
        };
        let [first, rest] = [head, tail].map(|part| part.surely.as_ref().unwrap_or(&part.shapes));
        Facts {
            shapes: of(&head.shapes, &tail.shapes),
            filled,
            surely: is_open.then(|| of(first, rest)),
        }
    }

    /// The shapes of a context that has one of these `shapes` in its hole.
    fn through(&self, context: &Facts, shapes: &ShapeSet) -> ShapeSet {
        let rows = self.shapes.with_hole.ones().zip(&context.filled).filter(|(id, _)| shapes[*id]);
        rows.fold(self.shapes.none(), |mut all, (_, row)| {
            all.union_with(row);
            all
        })
    }

    fn select(&self, has: impl Fn(&Shape) -> bool) -> ShapeSet {
        self.select_by_place(|_, shape| has(shape))
    }

    fn select_by_place(&self, has: impl Fn(ShapeId, &Shape) -> bool) -> ShapeSet {
        let mut all = self.shapes.supersets[Shapes::ANY].clone();
        for (id, _) in self.shapes.iter().filter(|(id, shape)| has(*id, shape)) {
            all.union_with(&self.shapes.supersets[id]);
        }
        all
    }

    fn intern(&mut self, facts: Facts) -> Class {
        if let Some(&class) = self.known.get(&facts) {
            return class;
        }
        if self.facts.len() + 1 == Class::OPEN.into() {
            // Past any limit on memory, so the run ends before this wrong class can matter.
            self.bytes = usize::MAX / 2;
            return Class::default();
        }
        let class =
            Class(self.facts.len() as u16 | if facts.surely.is_some() { Class::OPEN } else { 0 });
        self.bytes += (1 + facts.filled.len()) * size_of_val(facts.shapes.as_slice());
        self.known.insert(self.facts.push_mut(Arc::new(facts)).clone(), class);
        class
    }
}
