//! Equality up to the choice of fresh names: `⟨σ1, {σ1 ↦ 7}⟩` is `⟨l4, {l4 ↦ 7}⟩`.
//!
//! The fresh variables of a tree are numbered in the order in which a walk meets them, and the tree
//! is hashed with those numbers for names. A map has no order, so its entries are taken last: first
//! those whose keys have been met, and then the others by what they look like.

use crate::tree::Cell;
use crate::{Fingerprints, Heap, Kind, Role, Tree, deeper};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The variables that a program gives to its run. Their names matter, and any other's does not.
#[derive(Clone, Default)]
pub struct GivenNames(FxHashSet<String>);

impl GivenNames {
    /// The variables that are free in `program`.
    pub fn of(heap: &Heap, program: Tree) -> GivenNames {
        let none = GivenNames::default();
        let walk = Walk::through(heap, program, &none);
        GivenNames(walk.fresh.iter().map(|&variable| heap.spelling(variable)).collect())
    }

    /// Those that are in both.
    pub fn shared_with(self, other: GivenNames) -> GivenNames {
        GivenNames(&self.0 & &other.0)
    }
}

/// What is left of a tree without its bound names, its fresh names and the order of its maps.
/// It is the same in every heap.
#[derive(Clone, Copy, Debug)]
pub struct Likeness {
    /// The hash when all fresh variables are one.
    blurred: u64,
    /// The hash when each has its number.
    numbered: u64,
    /// Whether those numbers owe nothing to the order in which a map was built.
    is_canonical: bool,
}

impl Likeness {
    /// The likeness of a tree that a run has made from the `given` variables.
    pub fn of(heap: &Heap, tree: Tree, given: &GivenNames) -> Likeness {
        let mut walk = Walk::through(heap, tree, given);
        let numbered = Fingerprints::with_aliases(walk.numbers).of(heap, tree);
        Likeness { blurred: walk.blurred.of(heap, tree), numbered, is_canonical: walk.is_canonical }
    }

    /// Whether one consistent renaming makes the two trees equal, if that can be told.
    pub fn matches(self, other: Likeness) -> Option<bool> {
        if self.numbered == other.numbered {
            Some(true)
        } else if self.blurred != other.blurred || (self.is_canonical && other.is_canonical) {
            Some(false)
        } else {
            None
        }
    }
}

struct Walk<'a> {
    heap: &'a Heap,
    given: &'a GivenNames,
    blurred: Fingerprints,
    /// The fresh variables in the order met, and their numbers by their keys.
    fresh: Vec<Tree>,
    numbers: FxHashMap<u64, u64>,
    /// The variables of the λs around the current tree.
    binders: Vec<Tree>,
    /// Each tree that is done, with the λ that it was under, if that matters to it.
    seen: FxHashSet<(Tree, Option<Tree>)>,
    maps: VecDeque<Tree>,
    is_canonical: bool,
}

impl<'a> Walk<'a> {
    fn through(heap: &'a Heap, tree: Tree, given: &'a GivenNames) -> Walk<'a> {
        let mut walk = Walk {
            heap,
            given,
            blurred: blurring(heap, tree, given),
            fresh: Vec::new(),
            numbers: FxHashMap::default(),
            binders: Vec::new(),
            seen: FxHashSet::default(),
            maps: VecDeque::new(),
            is_canonical: true,
        };
        walk.visit(tree, None);
        while let Some(map) = walk.maps.pop_front() {
            walk.visit_entries(map);
        }
        walk
    }

    fn visit(&mut self, tree: Tree, lambda: Option<Tree>) {
        let Cell { head, tail, kind, .. } = *self.heap.cell(tree);
        let lambda = lambda.filter(|_| !self.heap.is_closed(tree));
        if kind == Kind::Variable {
            return self.meet(tree);
        }
        if kind < Kind::Form || !self.seen.insert((tree, lambda)) {
            return;
        }
        deeper(|| match kind {
            Kind::Map => self.maps.push_back(tree),
            _ if self.heap.binds(tree) => {
                for scope in self.heap.scopes(tree) {
                    let outside = self.binders.len();
                    self.binders.extend(&scope.variables);
                    match scope.role {
                        Role::Term => self.visit(scope.tree, Some(tree)),
                        Role::Label => self.visit(scope.tree, None),
                        Role::Binds | Role::Exports => {}
                    }
                    self.binders.truncate(outside);
                }
            }
            _ => {
                self.visit(head, lambda);
                self.visit(tail, lambda);
            }
        });
    }

    fn meet(&mut self, variable: Tree) {
        let key = self.heap.key(variable);
        let is_bound = self.binders.iter().rev().any(|&binder| self.heap.key(binder) == key);
        if is_bound || self.numbers.contains_key(&key) || is_given(self.heap, variable, self.given)
        {
            return;
        }
        self.numbers.insert(key, self.fresh.len() as u64);
        self.fresh.push(variable);
    }

    fn visit_entries(&mut self, map: Tree) {
        let mut entries = Vec::new();
        for (key, value) in self.heap.bindings(map) {
            entries.push((self.blurred.binding(self.heap, key, value), key, value));
        }
        entries.sort_by_key(|&(look, ..)| look);
        let mut followed = 0;
        for (index, &(look, key, value)) in entries.iter().enumerate() {
            while let Some(&variable) = self.fresh.get(followed) {
                followed += 1;
                if let Some(value) = self.heap.lookup(map, self.heap.key(variable)) {
                    self.visit(value, None);
                }
            }
            self.visit(key, None);
            self.visit(value, None);
            let has_twin = entries.get(index + 1).is_some_and(|&(next, ..)| next == look);
            if has_twin && self.fresh.len() > followed {
                self.is_canonical = false;
            }
        }
    }
}

fn is_given(heap: &Heap, variable: Tree, given: &GivenNames) -> bool {
    !given.0.is_empty() && given.0.contains(&heap.spelling(variable))
}

/// Fingerprints by which all the fresh variables of `tree` are one.
fn blurring(heap: &Heap, tree: Tree, given: &GivenNames) -> Fingerprints {
    let (mut pending, mut seen) = (vec![tree], FxHashSet::default());
    let mut aliases = FxHashMap::default();
    while let Some(tree) = pending.pop() {
        let Cell { head, tail, kind, .. } = *heap.cell(tree);
        if kind == Kind::Variable && !is_given(heap, tree, given) {
            aliases.insert(heap.key(tree), 0);
        } else if kind >= Kind::Form && seen.insert(tree) {
            pending.extend([head, tail]);
        }
    }
    Fingerprints::with_aliases(aliases)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bracket;

    /// `⟨roots, store⟩`, where the store maps variables to variables, in the order given.
    fn likeness(roots: &str, store: &[(&str, &str)]) -> Likeness {
        let heap = &mut Heap::default();
        let mut parts = Vec::from_iter(roots.split_whitespace().map(|name| heap.variable(name)));
        let mut map = Tree::EMPTY_MAP;
        for (key, value) in store {
            let (key, value) = (heap.variable(key), heap.variable(value));
            map = heap.bind(map, key, value);
        }
        parts.insert(0, map);
        let state = heap.list(Bracket::Tuple, &parts, true);
        let given = ["x", "y"].map(String::from);
        Likeness::of(heap, state, &GivenNames(given.into_iter().collect()))
    }

    #[test]
    fn fresh_names_are_renamed_consistently() {
        let chain = likeness("a", &[("a", "b"), ("b", "x")]);
        assert_eq!(chain.matches(likeness("q", &[("p", "x"), ("q", "p")])), Some(true));
        assert_eq!(chain.matches(likeness("q", &[("p", "x"), ("q", "q")])), Some(false));
        assert_eq!(likeness("a a", &[]).matches(likeness("a b", &[])), Some(false));
    }

    #[test]
    fn given_names_are_not() {
        assert_eq!(likeness("x y", &[]).matches(likeness("y x", &[])), Some(false));
        assert_eq!(likeness("x", &[]).matches(likeness("a", &[])), Some(false));
    }

    #[test]
    fn entries_that_look_alike_are_never_called_different_for_their_order() {
        let (cycle, tail) = ([("a", "a")], [("b", "a")]);
        let (one, other) = (likeness("", &[cycle, tail].concat()), [tail, cycle].concat());
        assert_ne!(one.matches(likeness("", &other)), Some(false));
    }
}
