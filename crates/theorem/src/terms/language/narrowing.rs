//! A random term, brought within a course's primitives and integers. It keeps its types, and where
//! it can its meaning, so that a recursion still ends.

use super::Language;
use crate::positions::{positions, rebuild};
use iswim_syntax::{IBig, Number, Op, Store, Term, View};

const MOST_NODES: usize = 100_000;

impl Language {
    pub fn narrowed(&self, store: &mut Store, term: Term) -> Option<Term> {
        let all = positions(store, term, MOST_NODES)?;
        Some(rebuild(store, &all, |store, term| match store.view(term) {
            View::Prim(op, m, n) if !self.has(op) => self.in_place_of(store, op, m, n),
            View::Int(number) if let Some(most) = self.restrictions.largest_integer => {
                let value = store.integer(number).into_owned();
                let fits = -IBig::from(most) <= value && value <= most.into();
                if fits { term } else { store.number(value % IBig::from(most.min(20) + 1)).into() }
            }
            _ => term,
        }))
    }

    fn in_place_of(&self, store: &mut Store, op: Op, m: Term, n: Option<Term>) -> Term {
        let (same, n) = match op {
            Op::Add1 => (Op::Add, Number::ONE.into()),
            Op::Sub1 => (Op::Sub, Number::ONE.into()),
            Op::IsZero => (Op::Eq, Number::ZERO.into()),
            _ => (op, n.unwrap_or(m)),
        };
        let mut alike = Vec::from_iter(
            Op::ALL
                .iter()
                .copied()
                .filter(|&other| other.is_test() == op.is_test() && self.has(other)),
        );
        // Each missing primitive has a stand-in of its own, so that all that are left get used.
        let turn = op as usize % alike.len().max(1);
        alike.rotate_left(turn);
        alike.sort_by_key(|&other| (other != same, other == Op::Pow, other.arity() == 1));
        match alike.first() {
            Some(&other) => store.prim(other, m, (other.arity() == 2).then_some(n)),
            None if op.is_test() => store.truth(true),
            None => m,
        }
    }
}
