//! States as two terms that are equal just when the states are the same up to renaming.
//!
//! A closure becomes its term with `(← v)` for each variable that its environment binds to v. So
//! it differs from the term with v put in, but not from a closure that has further bindings.

use iswim_machine::{Binding, Closure};
use iswim_reduction::Frame;
use iswim_syntax::{Store, Term};

#[derive(Clone, Copy)]
pub struct Canonical {
    pub control: Term,
    pub context: Term,
}

impl Canonical {
    pub fn equals(self, store: &Store, other: Canonical) -> bool {
        store.equal(self.control, other.control) && store.equal(self.context, other.context)
    }

    pub fn pin(self, store: &mut Store) {
        store.pin(self.control);
        store.pin(self.context);
    }
}

/// The `(← v)` of each binding in a list.
#[derive(Default)]
pub struct Values(Vec<Term>);

impl Values {
    /// Catches up with `bindings`, and gives the values that are new.
    pub fn extend(&mut self, store: &mut Store, bindings: &[Binding]) -> &[Term] {
        let (known, bound) = (self.0.len(), Term::free(store.name("←")));
        for binding in &bindings[known..] {
            let value = self.closure(store, bindings, binding.value);
            self.0.push(store.app(bound, value));
        }
        &self.0[known..]
    }

    pub fn state(
        &self,
        store: &mut Store,
        bindings: &[Binding],
        control: Closure,
        frames: &[Frame<Closure>],
    ) -> Canonical {
        let hole = Term::free(store.name("□"));
        let context = frames.iter().fold(hole, |inner, frame| {
            frame.map(|it| self.closure(store, bindings, it)).plug(store, inner)
        });
        Canonical { control: self.closure(store, bindings, control), context }
    }

    fn closure(&self, store: &mut Store, bindings: &[Binding], closure: Closure) -> Term {
        let reached = reached(store, bindings, closure);
        store.replace_outer(closure.term, |_, index, _| self.0[reached[index as usize]])
    }
}

/// The binding of each variable that a closure's term can refer to, innermost first.
pub fn reached(store: &Store, bindings: &[Binding], closure: Closure) -> Vec<usize> {
    let chain = std::iter::successors(closure.env, |&index| bindings[index].rest);
    chain.take(store.reach(closure.term) as usize).collect()
}
