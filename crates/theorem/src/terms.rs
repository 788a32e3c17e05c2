//! Where terms come from. Every source is numbered, so any term can be had without the others.

mod exhaustive;
mod random;

use crate::checker::Effort;
use exhaustive::{Alphabet, Builder, Enumeration};
use iswim_render::{count, grouped};
use iswim_syntax::{Diagnostic, Program, Store, Term};
use std::fmt;
use std::str::FromStr;

/// Names for binders, which a machine in any language can read.
pub(crate) fn plain_name(number: usize) -> String {
    const FIRST: [&str; 8] = ["x", "y", "z", "f", "g", "h", "a", "b"];
    FIRST.get(number).map_or_else(|| format!("x{number}"), |&name| name.into())
}

/// A program, and the outcome that it states, if any.
#[derive(Clone)]
pub struct Case {
    program: Program,
    expected: Option<String>,
}

impl Case {
    /// `expected` is as an [`Outcome`](iswim_machine::Outcome) displays: `7`, `function`, `stuck`.
    pub fn new(program: Program, expected: Option<String>) -> Case {
        Case { program, expected }
    }
}

/// One of several equal parts of a check. It is read from `I/N`, where I counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    offset: u64,
    stride: u64,
}

impl Shard {
    /// Whether the term with this index, counted from 0, is in this part.
    pub fn contains(self, index: u64) -> bool {
        index % self.stride == self.offset
    }
}

/// The whole.
impl Default for Shard {
    fn default() -> Shard {
        Shard { offset: 0, stride: 1 }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((i, n)) if (1..=n).contains(&i) => Ok(Shard { offset: i - 1, stride: n }),
            _ => Err("expected I/N with I from 1 to N, such as 1/4".into()),
        }
    }
}

/// The terms to check. It displays as a few words that say which they are.
pub struct Terms {
    source: Source,
    shard: Shard,
}

enum Source {
    Cases(Vec<Case>),
    Exhaustive(Enumeration),
    Random { count: u64, seed: u64 },
}

impl Terms {
    /// These programs. All are checked, whatever fails.
    pub fn cases(cases: Vec<Case>) -> Terms {
        Terms::of(Source::Cases(cases))
    }

    /// Every closed term of up to `nodes` nodes, once up to renaming and smallest first, over the
    /// constants `0 1 -2` and the primitives `add1 iszero - /`. Too many to count is an error.
    pub fn exhaustive(nodes: usize) -> Result<Terms, Diagnostic> {
        Ok(Terms::of(Source::Exhaustive(Enumeration::new(Alphabet::SMALL, nodes)?)))
    }

    /// Like [`Terms::exhaustive`], with no constants or primitives.
    pub fn exhaustive_pure(nodes: usize) -> Result<Terms, Diagnostic> {
        Ok(Terms::of(Source::Exhaustive(Enumeration::new(Alphabet::PURE, nodes)?)))
    }

    /// Mostly well-typed terms that do real work. Each depends only on the seed and its number.
    pub fn random(count: u64, seed: u64) -> Terms {
        Terms::of(Source::Random { count: count.min(u64::MAX / 2), seed })
    }

    /// Only those in this part.
    pub fn shard(self, shard: Shard) -> Terms {
        Terms { shard, ..self }
    }

    fn of(source: Source) -> Terms {
        Terms { source, shard: Shard::default() }
    }

    fn len_of_all_shards(&self) -> u64 {
        match &self.source {
            Source::Cases(cases) => cases.len() as u64,
            Source::Exhaustive(enumeration) => enumeration.len(),
            Source::Random { count, .. } => *count,
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.len_of_all_shards().saturating_sub(self.shard.offset).div_ceil(self.shard.stride)
    }

    pub(crate) fn why_empty(&self) -> Diagnostic {
        let error = Diagnostic::new("there are no terms to check");
        match (self.len_of_all_shards(), &self.source) {
            (0, Source::Exhaustive(_)) => error.with_note("no closed term is so small"),
            (0, _) => error,
            (all, _) => {
                error.with_note(format!("the other shards have all {}", count(all, "term")))
            }
        }
    }

    /// A place counts within the shard, and an index among all the terms.
    fn index(&self, place: u64) -> u64 {
        self.shard.offset + place * self.shard.stride
    }

    pub(crate) fn are_generated(&self) -> bool {
        !matches!(self.source, Source::Cases(_))
    }

    pub(crate) fn default_fuel(&self) -> u64 {
        match self.source {
            Source::Cases(_) => 100_000,
            Source::Random { .. } => 500,
            Source::Exhaustive(_) => 100,
        }
    }

    /// A program comes with its store, so it is a batch by itself.
    pub(crate) fn batch_size(&self) -> u64 {
        if matches!(self.source, Source::Exhaustive(_)) { 1024 } else { 1 }
    }

    pub(crate) fn effort(&self, place: u64) -> Effort {
        match self.source {
            Source::Exhaustive(_) => Effort::Brisk(self.index(place)),
            _ => Effort::Thorough,
        }
    }

    pub(crate) fn expected(&self, place: u64) -> Option<&str> {
        let Source::Cases(cases) = &self.source else { return None };
        cases[self.index(place) as usize].expected.as_deref()
    }

    pub(crate) fn origin(&self, place: u64) -> String {
        let (index, number) = (self.index(place), grouped(self.index(place) + 1));
        match &self.source {
            Source::Cases(cases) => cases[index as usize].program.source().name().into(),
            Source::Exhaustive(_) => format!("exhaustive term {number}"),
            Source::Random { seed, .. } => format!("random term {number} of seed {seed}"),
        }
    }

    /// The term at a place, in a store of its own.
    pub(crate) fn get(&self, place: u64) -> (Store, Term) {
        let (mut store, mut batch) = Batch::at(self, place);
        let term = batch.term(place, &mut store);
        (store, term)
    }
}

impl fmt::Display for Terms {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.shard.stride > 1 {
            write!(f, "shard {}/{} of ", self.shard.offset + 1, self.shard.stride)?;
        }
        match &self.source {
            Source::Cases(cases) => f.write_str(&count(cases.len() as u64, "program")),
            Source::Exhaustive(enumeration) => enumeration.fmt(f),
            Source::Random { seed, .. } => write!(f, "random terms of seed {seed}"),
        }
    }
}

/// Neighbouring terms that share a store.
pub(crate) enum Batch<'a> {
    One(Term),
    Enumerated(&'a Terms, Builder<'a>),
}

impl<'a> Batch<'a> {
    pub fn at(terms: &'a Terms, start: u64) -> (Store, Batch<'a>) {
        let one = |program: &Program| (program.store().clone(), Batch::One(program.term()));
        match &terms.source {
            Source::Cases(cases) => one(&cases[terms.index(start) as usize].program),
            Source::Random { seed, .. } => one(&random::program(*seed, terms.index(start))),
            Source::Exhaustive(enumeration) => {
                let mut store = Store::new();
                let builder = enumeration.builder(&mut store);
                (store, Batch::Enumerated(terms, builder))
            }
        }
    }

    pub fn term(&mut self, place: u64, store: &mut Store) -> Term {
        match self {
            Batch::One(term) => *term,
            Batch::Enumerated(terms, builder) => builder.term(terms.index(place), store),
        }
    }
}
