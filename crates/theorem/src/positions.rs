//! A term as a tree of numbered positions, to be taken apart and put together.

use iswim_syntax::{Name, Store, Term, View};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub struct Position {
    pub term: Term,
    /// The number of its nodes. Its subterms are the positions that follow it.
    pub size: usize,
    /// The λs around it.
    pub binders: u32,
    /// The nodes around it.
    pub depth: usize,
    parent: usize,
}

/// Every position of `term` in prefix order, unless there are more than `most`.
pub fn positions(store: &Store, term: Term, most: usize) -> Option<Vec<Position>> {
    let mut all: Vec<Position> = Vec::new();
    let mut pending = vec![Position { term, size: 1, binders: 0, depth: 0, parent: 0 }];
    while let Some(position) = pending.pop() {
        if all.len() == most {
            return None;
        }
        let binders = position.binders + u32::from(position.term.is_lambda());
        let (depth, parent) = (position.depth + 1, all.len());
        let children = store.view(position.term).children().rev();
        pending.extend(children.map(|term| Position { term, size: 1, binders, depth, parent }));
        all.push(position);
    }
    for at in (1..all.len()).rev() {
        let Position { parent, size, .. } = all[at];
        all[parent].size += size;
    }
    Some(all)
}

/// The whole term, with `term` at position `at`.
pub fn replace(store: &mut Store, all: &[Position], mut at: usize, mut term: Term) -> Term {
    while at > 0 {
        let parent = all[at].parent;
        let is_first = at == parent + 1;
        term = match store.view(all[parent].term) {
            View::Lam(name, _) => store.lam(name, term),
            View::App(_, n) if is_first => store.app(term, n),
            View::App(m, _) => store.app(m, term),
            View::Prim(op, _, n) if is_first => store.prim(op, term, n),
            View::Prim(op, m, _) => store.prim(op, m, Some(term)),
            _ => unreachable!("a leaf is no parent"),
        };
        at = parent;
    }
    term
}

/// The same term with the names x, y, z and so on. Whatever shadowed still does.
pub fn with_plain_names(store: &mut Store, all: &[Position]) -> Term {
    let mut numbers: HashMap<Name, usize> = HashMap::new();
    for position in all {
        if let View::Lam(name, _) = store.view(position.term) {
            let next = numbers.len();
            numbers.entry(name).or_insert(next);
        }
    }
    rebuild(store, all, |store, term| match store.view(term) {
        View::Lam(name, body) => {
            let name = store.name(&plain_name(numbers[&name]));
            store.lam(name, body)
        }
        _ => term,
    })
}

/// Builds the term again from its leaves up, with `change` applied to each subterm as it is made.
pub fn rebuild(
    store: &mut Store,
    all: &[Position],
    mut change: impl FnMut(&mut Store, Term) -> Term,
) -> Term {
    let mut built: Vec<Term> = Vec::new();
    for position in all.iter().rev() {
        let mut child = || built.pop().expect("subterms come after their term");
        let term = match store.view(position.term) {
            View::Lam(name, _) => store.lam(name, child()),
            View::App(..) => store.app(child(), child()),
            View::Prim(op, _, n) => store.prim(op, child(), n.map(|_| child())),
            _ => position.term,
        };
        built.push(change(store, term));
    }
    built[0]
}

/// Names for binders, which a machine in any language can read.
pub fn plain_name(number: usize) -> String {
    const FIRST: [&str; 8] = ["x", "y", "z", "f", "g", "h", "a", "b"];
    FIRST.get(number).map_or_else(|| format!("x{number}"), |&name| name.into())
}
