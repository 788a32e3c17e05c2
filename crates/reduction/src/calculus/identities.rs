//! A number for each term, the same just for terms that are equal up to renaming, even where they
//! are in different stores.

use iswim_syntax::{IBig, Op, Store, Term, View};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(u32);

#[derive(PartialEq, Eq, Hash)]
enum Form {
    Var(u32),
    Free(Box<str>),
    Int(IBig),
    Lam(Identity),
    App(Identity, Identity),
    Prim(Op, Identity, Option<Identity>),
}

#[derive(Default)]
pub struct Identities(FxHashMap<Form, Identity>);

impl Identities {
    /// The identity of `term`. `known` remembers those of its store's terms.
    pub fn of(
        &mut self,
        store: &Store,
        known: &mut FxHashMap<Term, Identity>,
        term: Term,
    ) -> Identity {
        let mut pending = vec![term];
        while let Some(&term) = pending.last() {
            let view = store.view(term);
            if let Some(child) = view.children().find(|child| !known.contains_key(child)) {
                pending.push(child);
                continue;
            }
            let form = match view {
                View::Var(index) => Form::Var(index),
                View::Free(name) => Form::Free(store.spelling(name).into()),
                View::Int(number) => Form::Int(store.integer(number).into_owned()),
                View::Lam(_, m) => Form::Lam(known[&m]),
                View::App(m, n) => Form::App(known[&m], known[&n]),
                View::Prim(op, m, n) => Form::Prim(op, known[&m], n.map(|n| known[&n])),
                _ => unreachable!("the parser makes no other form"),
            };
            let fresh = Identity(self.0.len() as u32);
            known.insert(term, *self.0.entry(form).or_insert(fresh));
            pending.pop();
        }
        known[&term]
    }
}
