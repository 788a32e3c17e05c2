//! Equality up to renaming of bound variables, in time linear in the size of the shared graph.

use crate::{Store, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Small comparisons are over before it pays to remember which pairs were seen.
const PAIRS_BEFORE_REMEMBERING: usize = 512;

impl Store {
    /// Whether two terms are the same up to the names of bound variables.
    #[inline]
    pub fn equal(&self, a: Term, b: Term) -> bool {
        a == b || self.compare(a, b, false)
    }

    /// Whether they are the same, to the names of their bound variables.
    #[doc(hidden)]
    pub fn spelled_alike(&self, a: Term, b: Term) -> bool {
        self.compare(a, b, true)
    }

    fn compare(&self, a: Term, b: Term, names_matter: bool) -> bool {
        let mut pending = Vec::new();
        let mut seen = FxHashSet::default();
        let mut compared = 0;
        let mut next = Some((a, b));
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            compared += 1;
            if a == b || (compared > PAIRS_BEFORE_REMEMBERING && !seen.insert((a, b))) {
                continue;
            }
            if a.tag() != b.tag() || !a.is_compound() {
                match a.as_number().zip(b.as_number()) {
                    Some((a, b)) if self.integer(a) == self.integer(b) => continue,
                    _ => return false,
                }
            }
            let (m, n) = (&self.nodes[a.key()], &self.nodes[b.key()]);
            let differs =
                if a.is_lambda() { names_matter && m.right != n.right } else { m.op != n.op };
            if differs {
                return false;
            }
            let (left, right) = ((m.left, n.left), (m.right, n.right));
            next = Some(left);
            if !a.is_lambda() && right.0 != right.1 {
                pending.extend(next.replace(right).filter(|(a, b)| a != b));
            }
        }
        true
    }
}

/// Hashes terms so that [equal](Store::equal) ones hash alike, and remembers what it has hashed.
#[derive(Default)]
pub struct Fingerprints(FxHashMap<Term, u64>);

impl Fingerprints {
    /// The hash of `term`.
    pub fn of(&mut self, store: &Store, term: Term) -> u64 {
        let mut pending = vec![term];
        while let Some(&term) = pending.last() {
            let (view, waiting) = (store.view(term), pending.len());
            pending.extend(view.children().filter(|child| !self.0.contains_key(child)));
            if pending.len() == waiting {
                let mut hasher = DefaultHasher::new();
                std::mem::discriminant(&view).hash(&mut hasher);
                match view {
                    View::Var(_) | View::Free(_) => term.hash(&mut hasher),
                    View::Int(number) => store.integer(number).hash(&mut hasher),
                    View::Prim(op, ..) => op.hash(&mut hasher),
                    View::Lam(..) | View::App(..) => {}
                }
                view.children().for_each(|child| self.0[&child].hash(&mut hasher));
                self.0.insert(term, hasher.finish());
                pending.pop();
            }
        }
        self.0[&term]
    }
}
