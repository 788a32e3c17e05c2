//! Syntax trees. Nodes refer to each other by index, so freeing a tree takes no recursion, and
//! whatever does recurse on one goes through [`deeper`].

use iswim_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::marker::PhantomData;
use std::ops::Index;

/// The deepest that phrases may nest. It bounds the stack that [`deeper`] grows.
pub const MAX_DEPTH: u32 = 1 << 21;

/// The most bindings that a line of a derivation shows.
const SHOWN_BINDINGS: usize = 30;

/// Calls `descend`, on a new piece of stack if the present one is nearly used up.
#[inline]
pub fn deeper<T>(descend: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, descend)
}

pub(crate) fn too_deep() -> Diagnostic {
    Diagnostic::new(format!("the program nests past the limit of {MAX_DEPTH} levels"))
}

/// A node of an [`Arena`].
pub struct Id<N>(u32, PhantomData<fn() -> N>);

impl<N> Clone for Id<N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<N> Copy for Id<N> {}

/// The nodes of one sort, each with its place in the source.
pub struct Arena<N> {
    entries: Vec<Entry<N>>,
}

struct Entry<N> {
    node: N,
    span: Span,
    height: u32,
}

impl<N> Default for Arena<N> {
    fn default() -> Self {
        Arena { entries: Vec::new() }
    }
}

impl<N> Arena<N> {
    /// Adds a node above `children`. A parser builds `1 + 1 + …` in a loop, so only here is its
    /// depth seen.
    pub fn add(
        &mut self,
        node: N,
        span: Span,
        children: &[Id<N>],
    ) -> Result<Id<N>, Box<Diagnostic>> {
        let height = children.iter().map(|child| self.entry(*child).height + 1).max().unwrap_or(0);
        if height > MAX_DEPTH {
            return Err(too_deep().into());
        }
        self.entries.push(Entry { node, span, height });
        Ok(Id(self.entries.len() as u32 - 1, PhantomData))
    }

    /// Makes a node's place take in the brackets around it.
    pub fn widen(&mut self, id: Id<N>, span: Span) {
        self.entries[id.0 as usize].span = span;
    }

    /// Where a node was written.
    pub fn span(&self, id: Id<N>) -> Span {
        self.entry(id).span
    }

    /// Every node with its place, children first.
    pub fn iter(&self) -> impl Iterator<Item = (&N, Span)> {
        self.entries.iter().map(|entry| (&entry.node, entry.span))
    }

    fn entry(&self, id: Id<N>) -> &Entry<N> {
        &self.entries[id.0 as usize]
    }
}

impl<N> Index<Id<N>> for Arena<N> {
    type Output = N;

    fn index(&self, id: Id<N>) -> &N {
        &self.entry(id).node
    }
}

/// A variable: its position among the program's [`Variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(u32);

impl Variable {
    /// Its position, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A program's variables, in the order of their first mention.
#[derive(Default)]
pub struct Variables {
    names: Vec<String>,
    by_name: FxHashMap<String, Variable>,
}

impl Variables {
    /// The variable of this name, which is added if it is new.
    pub fn named(&mut self, name: &str) -> Variable {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let variable = Variable(self.names.len() as u32);
            self.names.push(name.into());
            self.by_name.insert(name.into(), variable);
            variable
        })
    }

    /// The names, in order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The name and value of each variable that has a value in `cells`.
    pub fn bound<T>(
        &self,
        cells: impl IntoIterator<Item = Option<T>>,
    ) -> impl Iterator<Item = (&str, T)> {
        self.names().zip(cells).filter_map(|(name, cell)| Some((name, cell?)))
    }

    /// `{x ↦ 1, y ↦ 2}`
    pub fn show<T>(&self, cells: &[Option<T>], show: impl Fn(&T) -> String) -> String {
        let bound = self.bound(cells.iter().map(Option::as_ref)).take(SHOWN_BINDINGS + 1);
        let mut shown: Vec<_> =
            bound.map(|(name, value)| format!("{name} ↦ {}", show(value))).collect();
        if let Some(extra) = shown.get_mut(SHOWN_BINDINGS) {
            *extra = "…".into();
        }
        format!("{{{}}}", shown.join(", "))
    }
}

impl Index<Variable> for Variables {
    type Output = str;

    fn index(&self, variable: Variable) -> &str {
        &self.names[variable.index()]
    }
}
