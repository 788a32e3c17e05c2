//! From the [`Term`]s of the parser and the hand-written machines to trees, and back.

use crate::{Bracket, Heap, Kind, Tree, deeper};
use iswim_syntax::{Extension, Name, Store, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

/// Makes trees of the terms of one store, and shares what they share.
#[derive(Default)]
pub struct Importer {
    closed: FxHashMap<Term, Tree>,
    /// The λs around the term in hand, each with its name and its variable.
    binders: Vec<(Term, Name, Tree)>,
    /// For each name, the places in `binders` that have it.
    holders: FxHashMap<Name, Vec<usize>>,
    /// The λs that would capture a variable if they kept their names.
    renamed: FxHashSet<Term>,
    has_met_free: bool,
    /// If this is a list, every term that is imported is added to it.
    pub log: Option<Vec<(Term, Tree)>>,
}

impl Importer {
    /// The tree of a term. `outer` has the trees of the variables bound outside it, innermost first.
    pub fn import(&mut self, heap: &mut Heap, store: &Store, term: Term, outer: &[Tree]) -> Tree {
        let renamed = self.renamed.len();
        let mut tree = self.tree(heap, store, term, outer);
        if self.renamed.len() > renamed {
            self.closed.clear();
            tree = self.tree(heap, store, term, outer);
        }
        heap.settle(tree)
    }

    fn tree(&mut self, heap: &mut Heap, store: &Store, term: Term, outer: &[Tree]) -> Tree {
        let is_closed = store.reach(term) == 0;
        if let Some(&tree) = self.closed.get(&term) {
            return tree;
        }
        let tree = deeper(|| self.build(heap, store, term, outer));
        if is_closed {
            self.closed.insert(term, tree);
            let spelled = |name| (tree, store.spelling(name).into());
            heap.definitions.extend(store.definition_name(term).map(spelled));
            heap.recursive.extend(store.recursive_name(term).map(spelled));
        }
        if let Some(log) = &mut self.log {
            log.push((term, tree));
        }
        tree
    }

    fn build(&mut self, heap: &mut Heap, store: &Store, term: Term, outer: &[Tree]) -> Tree {
        let (head, parts) = match (store.extension(term), store.view(term)) {
            (Some(Extension::Word(word)), _) => return heap.word(word),
            (Some(Extension::Form(parts)), _) => (None, parts),
            (_, View::Int(number)) => return heap.big_integer(store.integer(number).into_owned()),
            (_, View::Free(name)) => {
                self.has_met_free = true;
                return heap.variable(store.spelling(name));
            }
            (_, View::Var(index)) => return self.variable(heap, index as usize, outer),
            (_, View::Lam(name, body)) => {
                let (spelling, depth) = (store.spelling(name), self.binders.len());
                let variable = if self.renamed.contains(&term) {
                    heap.variable(&format!("{spelling}'{depth}"))
                } else {
                    heap.variable(spelling)
                };
                self.holders.entry(name).or_default().push(depth);
                self.binders.push((term, name, variable));
                let body = self.tree(heap, store, body, outer);
                self.binders.pop();
                self.holders.entry(name).or_default().pop();
                let is_closed = store.reach(term) == 0 && !self.has_met_free;
                return heap.lambda_within(
                    variable,
                    body,
                    if is_closed { 0 } else { !0 },
                    store.sugar(term).map_or(0, |sugar| sugar as u8),
                );
            }
            (_, view @ View::Prim(op, ..)) => {
                (Some(heap.word(op.symbol())), view.children().collect())
            }
            (_, view) => (None, view.children().collect()),
        };
        let parts = parts.into_iter().map(|part| self.tree(heap, store, part, outer));
        let parts: Vec<Tree> = head.into_iter().chain(parts).collect();
        heap.list(Bracket::Form, &parts, false)
    }

    fn variable(&mut self, heap: &mut Heap, index: usize, outer: &[Tree]) -> Tree {
        let Some(depth) = self.binders.len().checked_sub(index + 1) else {
            let known = outer.get(index - self.binders.len()).copied();
            return known.unwrap_or_else(|| heap.variable("…"));
        };
        let (_, name, variable) = self.binders[depth];
        let nearer = self.holders[&name].iter().rev().take_while(|&&place| place > depth);
        self.renamed.extend(nearer.map(|&place| self.binders[place].0));
        variable
    }
}

impl Heap {
    /// The term of a tree. What ISWIM lacks is made of applications and free variables.
    /// Only closed parts stay shared, so where open ones would grow far past the heap, the rest is `…`.
    pub fn export(&self, store: &mut Store, tree: Tree) -> Term {
        let nodes_left = (1 << 20) + 16 * self.size();
        Exporter {
            heap: self,
            store,
            binders: Vec::new(),
            closed: FxHashMap::default(),
            nodes_left,
        }
        .term(tree)
    }
}

struct Exporter<'a> {
    heap: &'a Heap,
    store: &'a mut Store,
    /// The keys of the variables in scope, innermost last.
    binders: Vec<u64>,
    closed: FxHashMap<Tree, Term>,
    nodes_left: usize,
}

impl Exporter<'_> {
    fn term(&mut self, tree: Tree) -> Term {
        self.closed.get(&tree).copied().unwrap_or_else(|| {
            let term = deeper(|| self.build(tree));
            if self.heap.is_closed(tree) {
                self.closed.insert(tree, term);
            }
            term
        })
    }

    fn build(&mut self, tree: Tree) -> Term {
        let (heap, (head, tail)) = (self.heap, self.heap.parts(tree));
        let binder = || self.binders.iter().rev().position(|&key| key == heap.key(tree));
        self.nodes_left = self.nodes_left.saturating_sub(1);
        match heap.kind(tree) {
            _ if self.nodes_left == 0 => Term::free(self.store.name("…")),
            _ if let Some(value) = heap.value(tree) => self.store.number(value).into(),
            Kind::Variable if let Some(index) = binder() => Term::var(index as u32),
            Kind::Variable | Kind::Word => Term::free(self.store.name(&heap.spelling(tree))),
            Kind::Lambda => {
                self.binders.push(heap.key(head));
                let (body, name) = (self.term(tail), self.store.name(&heap.spelling(head)));
                self.binders.pop();
                self.store.lam(name, body)
            }
            Kind::Form => {
                let (first, rest) =
                    (self.term(head), heap.elements(tail).map(|part| self.term(part)));
                let rest: Vec<Term> = rest.collect();
                match heap.primitive(head) {
                    Some(op) if op.arity() == rest.len() => {
                        self.store.prim(op, rest[0], rest.get(1).copied())
                    }
                    _ => rest.into_iter().fold(first, |m, n| self.store.app(m, n)),
                }
            }
            _ => Term::free(self.store.name("…")),
        }
    }
}
