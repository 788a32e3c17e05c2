//! The one-step relation: `C[((λX.M) V)] ⟶ C[M[X←V]]` and `C[(o b ...)] ⟶ C[δ(o, b ...)]`.
//! λβ takes any N for that V, and λβη adds `C[(λX.(M X))] ⟶ C[M]`.

use crate::{Calculus, Reduction};
use iswim_reduction::{Halt, delta};
use iswim_syntax::{Store, Term, View};

/// The most nodes of a term that is searched for redexes, with shared ones counted each time.
pub const MOST_NODES: usize = 100_000;

/// A term has more than [`MOST_NODES`], or an integer is past its limit.
pub struct TooLarge;

/// A subterm, and the way back to the root.
struct Position {
    term: Term,
    /// The position around it, and whether it is the second subterm there.
    parent: Option<(usize, bool)>,
    /// The number of λs around it.
    binders: u32,
}

/// Every position of one term, from left to right.
pub struct Positions(Vec<Position>);

impl Positions {
    pub fn of(store: &Store, term: Term) -> Result<Positions, TooLarge> {
        let (mut all, mut pending) =
            (Vec::new(), vec![Position { term, parent: None, binders: 0 }]);
        while let Some(position) = pending.pop() {
            if all.len() == MOST_NODES {
                return Err(TooLarge);
            }
            let binders = position.binders + u32::from(position.term.is_lambda());
            let mut children = store.view(position.term).children();
            for (child, is_second) in
                [(children.next(), false), (children.next(), true)].into_iter().rev()
            {
                pending.extend(child.map(|term| Position {
                    term,
                    parent: Some((all.len(), is_second)),
                    binders,
                }));
            }
            all.push(position);
        }
        Ok(Positions(all))
    }

    /// The applications and primitives of values: the redexes, and whatever is stuck. Those under
    /// the fewest λs come first, so the very first is the L of `E[L]`.
    ///
    /// No reduction can discard a redex that is under no λ, as it is in no value. So always
    /// taking the first redex reaches the normal form, if there is one.
    ///
    /// In λβ and λβη it is the leftmost, outermost redex that does so, and that comes first.
    pub fn candidates(&self, store: &Store, calculus: Calculus) -> Vec<usize> {
        let is_candidate = |term: Term| match store.view(term) {
            View::Lam(..) => calculus == Calculus::BetaEta,
            View::App(f, _) if calculus != Calculus::Value => f.is_lambda(),
            view => !term.is_value() && view.children().all(Term::is_value),
        };
        let mut found: Vec<usize> =
            (0..self.0.len()).filter(|&at| is_candidate(self.0[at].term)).collect();
        if calculus == Calculus::Value {
            found.sort_by_key(|&at| self.0[at].binders);
        }
        found
    }

    /// The whole term with a candidate contracted, unless it is no redex.
    pub fn contract(
        &self,
        store: &mut Store,
        at: usize,
    ) -> Result<Option<(Reduction, Term)>, TooLarge> {
        let (reduction, contractum) = match store.view(self.0[at].term) {
            // [β]  ((λX.M) V) ⟶ M[X←V]
            View::App(f, v) if let View::Lam(_, m) = store.view(f) => {
                (Reduction::Beta, substitute(store, m, v)?)
            }
            // [δ]  (o b ...) ⟶ δ(o, b ...)
            View::Prim(o, a, b) => match delta(store, o, a, b) {
                Ok(result) => (Reduction::Delta, result),
                Err(Halt::Stuck) => return Ok(None),
                Err(_) => return Err(TooLarge),
            },
            // [η]  (λX.(M X)) ⟶ M, if X is not free in M
            View::Lam(_, body)
                if let View::App(m, x) = store.view(body)
                    && x == Term::var(0)
                    && !has_parameter(store, m) =>
            {
                (Reduction::Eta, substitute(store, m, x)?)
            }
            _ => return Ok(None),
        };
        Ok(Some((reduction, self.replace(store, at, contractum))))
    }

    fn replace(&self, store: &mut Store, mut at: usize, mut term: Term) -> Term {
        while let Some((parent, is_second)) = self.0[at].parent {
            term = match (store.view(self.0[parent].term), is_second) {
                (View::Lam(x, _), _) => store.lam(x, term),
                (View::App(_, n), false) => store.app(term, n),
                (View::App(m, _), true) => store.app(m, term),
                (View::Prim(o, _, n), false) => store.prim(o, term, n),
                (View::Prim(o, m, _), true) => store.prim(o, m, Some(term)),
                _ => unreachable!("a parent has subterms"),
            };
            at = parent;
        }
        term
    }
}

/// Whether the X of a `(λX.…)` is free in a part of its body that is under no other λ.
fn has_parameter(store: &Store, part: Term) -> bool {
    let mut pending = vec![(part, 0)];
    while let Some((term, binders)) = pending.pop() {
        if store.reach(term) == binders + 1 {
            return true;
        } else if store.reach(term) > binders {
            let inner = binders + u32::from(term.is_lambda());
            pending.extend(store.view(term).children().map(|child| (child, inner)));
        }
    }
    false
}

/// `M[X←V]`, for the M of any `(λX.M)`. A bound variable is an index, so nothing is captured as
/// long as V's indices skip the λs that it is put under; the printer renames where it must.
fn substitute(store: &mut Store, body: Term, value: Term) -> Result<Term, TooLarge> {
    // A V with indices of its own is copied each time, and the copies could fill the memory.
    let (before, mut is_too_large) = (store.bytes(), false);
    let result = store.replace_outer(body, |store, index, binders| {
        is_too_large |= store.bytes() - before > MOST_NODES * 64;
        match index {
            _ if is_too_large => value,
            0 => store.shift(value, binders),
            _ => Term::var(index - 1 + binders),
        }
    });
    if is_too_large { Err(TooLarge) } else { Ok(result) }
}
