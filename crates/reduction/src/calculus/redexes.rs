//! The one-step relation: `C[((λX.M) V)] ⟶ C[M[X←V]]` and `C[(o b ...)] ⟶ C[δ(o, b ...)]`.
//! λβ takes any N for that V, and λβη adds `C[(λX.(M X))] ⟶ C[M]`.

use super::{Calculus, Reduction};
use crate::{Halt, delta};
use iswim_syntax::{Store, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most positions of a term that lead to its redexes, when all of those are wanted.
pub const MOST_POSITIONS: usize = 100_000;
/// The most bytes that one substitution may add.
const MOST_COPIED_BYTES: usize = 8 << 20;

/// A term has more than [`MOST_POSITIONS`], or a contractum is past a limit.
pub struct TooLarge;

/// Where the redexes of a store's terms are. A subterm is searched once, however often it is shared.
pub struct Redexes {
    calculus: Calculus,
    /// The least [rank](Redexes::rank_of_body) of a redex in each term. A normal form has none.
    least_rank: FxHashMap<Term, Option<u32>>,
}

impl Redexes {
    pub fn new(calculus: Calculus) -> Redexes {
        Redexes { calculus, least_rank: FxHashMap::default() }
    }

    /// Redexes are taken in order of rank, and then from left to right.
    ///
    /// In λv the rank is the number of λs around a redex. No reduction can discard one that is under
    /// no λ, as it is in no value, so always taking the first reaches the normal form if there is
    /// one. In λβ and λβη it is the leftmost, outermost redex that does so, and all ranks are 0.
    fn rank_of_body(&self, term: Term) -> u32 {
        u32::from(self.calculus == Calculus::Value && term.is_lambda())
    }

    fn is_redex(&self, store: &mut Store, term: Term) -> bool {
        match store.view(term) {
            View::App(f, n) => f.is_lambda() && (n.is_value() || self.calculus != Calculus::Value),
            view @ View::Prim(o, a, b) => {
                view.children().all(Term::is_value) && delta(store, o, a, b) != Err(Halt::Stuck)
            }
            View::Lam(_, body) if let View::App(m, x) = store.view(body) => {
                self.calculus == Calculus::BetaEta && x == Term::var(0) && !has_parameter(store, m)
            }
            _ => false,
        }
    }

    /// Works out the least rank of `term`, and of all its subterms.
    fn search(&mut self, store: &mut Store, term: Term) {
        let mut pending = vec![term];
        while let Some(&term) = pending.last() {
            let children = || store.view(term).children();
            if let Some(child) = children().find(|child| !self.least_rank.contains_key(child)) {
                pending.push(child);
                continue;
            }
            let within = children().filter_map(|child| self.least_rank[&child]).min();
            let within = within.map(|rank| rank + self.rank_of_body(term));
            let least = if self.is_redex(store, term) { Some(0) } else { within };
            self.least_rank.insert(term, least);
            pending.pop();
        }
    }

    /// The positions that lead to the redexes of `term`, or with `first_only` to the first of them.
    pub fn of(
        &mut self,
        store: &mut Store,
        term: Term,
        first_only: bool,
    ) -> Result<Positions, TooLarge> {
        self.search(store, term);
        let mut positions = Positions { all: Vec::new(), redexes: Vec::new() };
        let mut pending = vec![Position { term, parent: None, rank: 0 }];
        while let Some(position) = pending.pop() {
            let (at, Position { term: here, rank, .. }) = (positions.all.len(), position);
            let Some(least) = self.least_rank[&here] else { continue };
            if first_only && Some(rank + least) != self.least_rank[&term] {
                continue;
            }
            if !first_only && at == MOST_POSITIONS {
                return Err(TooLarge);
            }
            positions.all.push(position);
            if self.is_redex(store, here) {
                positions.redexes.push(at);
                if first_only {
                    break;
                }
            }
            let rank = rank + self.rank_of_body(here);
            let children = Vec::from_iter(store.view(here).children());
            for (index, &term) in children.iter().enumerate().rev() {
                pending.push(Position { term, parent: Some((at, index == 1)), rank });
            }
        }
        positions.redexes.sort_by_key(|&at| positions.all[at].rank);
        Ok(positions)
    }
}

/// A subterm, and the way back to the root.
#[derive(Clone, Copy)]
struct Position {
    term: Term,
    /// The position around it, and whether it is the second subterm there.
    parent: Option<(usize, bool)>,
    rank: u32,
}

/// Some positions of one term.
pub struct Positions {
    all: Vec<Position>,
    /// Which of them are redexes, in the order in which they are taken.
    pub redexes: Vec<usize>,
}

impl Positions {
    /// Whether a position is the hole of an evaluation context.
    pub fn is_in_evaluation_context(&self, store: &Store, mut at: usize) -> bool {
        while let Some((parent, is_second)) = self.all[at].parent {
            let around = self.all[parent].term;
            let follows_value = store.view(around).children().take(1).all(Term::is_value);
            if around.is_lambda() || (is_second && !follows_value) {
                return false;
            }
            at = parent;
        }
        true
    }

    /// The whole term, with one of its redexes contracted.
    pub fn contract(&self, store: &mut Store, at: usize) -> Result<(Reduction, Term), TooLarge> {
        let (reduction, contractum) = match store.view(self.all[at].term) {
            // [β]  ((λX.M) V) ⟶ M[X←V]
            View::App(f, v) if let View::Lam(_, m) = store.view(f) => {
                (Reduction::Beta, substitute(store, m, v)?)
            }
            // [δ]  (o b ...) ⟶ δ(o, b ...)
            View::Prim(o, a, b) => (Reduction::Delta, delta(store, o, a, b).map_err(|_| TooLarge)?),
            // [η]  (λX.(M X)) ⟶ M, if X is not free in M
            View::Lam(_, body) if let View::App(m, x) = store.view(body) => {
                (Reduction::Eta, substitute(store, m, x)?)
            }
            _ => unreachable!("there is no other redex"),
        };
        Ok((reduction, self.replace(store, at, contractum)))
    }

    fn replace(&self, store: &mut Store, mut at: usize, mut term: Term) -> Term {
        while let Some((parent, is_second)) = self.all[at].parent {
            term = match (store.view(self.all[parent].term), is_second) {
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
    let (mut pending, mut seen) = (vec![(part, 0)], FxHashSet::default());
    while let Some((term, binders)) = pending.pop() {
        if store.reach(term) == binders + 1 {
            return true;
        } else if store.reach(term) > binders && seen.insert((term, binders)) {
            let inner = binders + u32::from(term.is_lambda());
            pending.extend(store.view(term).children().map(|child| (child, inner)));
        }
    }
    false
}

/// `M[X←V]`, for the M of any `(λX.M)`. A bound variable is an index, so nothing is captured as
/// long as V's indices skip the λs that it is put under; the printer renames where it must.
fn substitute(store: &mut Store, body: Term, value: Term) -> Result<Term, TooLarge> {
    // A V with indices of its own is copied for each depth, and the copies could fill the memory.
    let (before, mut is_too_large) = (store.bytes(), false);
    let mut copies = FxHashMap::default();
    let result = store.replace_outer(body, |store, index, binders| {
        is_too_large |= store.bytes() - before > MOST_COPIED_BYTES;
        match index {
            _ if is_too_large => value,
            0 => *copies.entry(binders).or_insert_with(|| store.shift(value, binders)),
            _ => Term::var(index - 1 + binders),
        }
    });
    if is_too_large { Err(TooLarge) } else { Ok(result) }
}
