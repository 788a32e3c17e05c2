//! Data, read from the shape of an ISWIM value.

use iswim_syntax::{IBig, Store, Term, View};

/// A closed value. Each method gives `None` if it has some other shape.
#[derive(Clone, Copy)]
pub struct Datum<'a> {
    store: &'a Store,
    term: Term,
}

impl<'a> Datum<'a> {
    pub(crate) fn new(store: &'a Store, term: Term) -> Datum<'a> {
        Datum { store, term }
    }

    /// `b`
    pub fn integer(self) -> Option<IBig> {
        Some(self.store.integer(self.term.as_number()?).into_owned())
    }

    /// `b`, if it is small.
    pub fn small(self) -> Option<i64> {
        self.term.as_number()?.as_small()
    }

    /// `(λx y.x)` or `(λx y.y)`
    pub fn truth(self) -> Option<bool> {
        match self.store.view(self.body()?.body()?.term) {
            View::Var(index) => Some(index == 1),
            _ => None,
        }
    }

    /// `(λs.s a b ...)`
    pub fn tuple<const N: usize>(self) -> Option<[Datum<'a>; N]> {
        let (mut fields, mut call) = ([self; N], self.body()?.term);
        for field in fields.iter_mut().rev() {
            let View::App(function, argument) = self.store.view(call) else { return None };
            (field.term, call) = (argument, function);
        }
        (call == Term::var(0)).then_some(fields)
    }

    /// The head and tail of `(λn c.c h t)`, or nothing for `(λn c.n 0)`.
    pub fn uncons(self) -> Option<Option<[Datum<'a>; 2]>> {
        match self.store.view(self.body()?.body()?.term) {
            View::App(case, _) if case == Term::var(1) => Some(None),
            _ => self.body()?.tuple().map(Some),
        }
    }

    /// The items of a list.
    pub fn list(mut self) -> Option<Vec<Datum<'a>>> {
        let mut items = Vec::new();
        while let Some([head, tail]) = self.uncons()? {
            items.push(head);
            self = tail;
        }
        Some(items)
    }

    /// What `read` makes of the value in `(just v)`, or nothing for `unset`.
    pub fn cell<T>(self, read: impl FnOnce(Datum<'a>) -> Option<T>) -> Option<Option<T>> {
        self.uncons()?.map_or(Some(None), |[value, _]| read(value).map(Some))
    }

    /// The leaves of a state of `count` variables, in order.
    pub fn leaves(self, count: usize) -> Option<Vec<Datum<'a>>> {
        if count <= 1 {
            return Some(vec![self; count]);
        }
        let [left, right] = self.tuple()?;
        let mut leaves = left.leaves(count / 2)?;
        leaves.extend(right.leaves(count - count / 2)?);
        Some(leaves)
    }

    fn body(self) -> Option<Datum<'a>> {
        Some(Datum { term: self.store.body(self.term)?, ..self })
    }
}
