//! Replacing variables. Whatever a replacement does not touch is shared, not copied.

use crate::store::Node;
use crate::term::tag;
use crate::{Store, Term};

/// How far [`Store::instantiate`] recurses before it changes to an explicit stack. Until then no
/// variable reaches further than this and one, so reaches fit in a byte.
const NATIVE_DEPTH: u8 = 200;

enum Task {
    Visit { term: Term, binders: u32 },
    Rebuild(Term),
}

impl Store {
    /// `M[X←V]`, where `body` is the M of a closed `(λX.M)` and `value` is closed.
    ///
    /// Nothing can be captured, and X is the outermost variable of M: so it occurs in a subterm
    /// exactly when that subterm reaches out of M.
    #[inline(always)]
    pub fn instantiate(&mut self, body: Term, value: Term) -> Term {
        match self.reach(body) {
            0 => body,
            _ => self.instantiate_in(body, value, 0, 0).0,
        }
    }

    /// For a term that has X, under `binders` λs and `depth` nodes: the new term and its reach.
    #[inline(always)]
    fn instantiate_in(&mut self, term: Term, value: Term, binders: u8, depth: u8) -> (Term, u8) {
        if term.tag() == tag::VAR {
            return (value, 0);
        }
        self.instantiate_node(term, value, binders, depth)
    }

    fn instantiate_node(&mut self, term: Term, value: Term, binders: u8, depth: u8) -> (Term, u8) {
        if depth == NATIVE_DEPTH {
            return self.instantiate_deep(term, value, binders);
        }
        let mut node = self.nodes[term.key()];
        let ([left, right], binds) = (&mut node.near_reaches, u8::from(term.is_lambda()));
        if *left > binders + binds {
            (node.left, *left) = self.instantiate_in(node.left, value, binders + binds, depth + 1);
        }
        if *right > binders {
            (node.right, *right) = self.instantiate_in(node.right, value, binders, depth + 1);
        }
        let reach = left.saturating_sub(binds).max(*right);
        (self.insert(term.tag(), Node { reach: reach.into(), mark: 0, ..node }), reach)
    }

    #[cold]
    fn instantiate_deep(&mut self, term: Term, value: Term, binders: u8) -> (Term, u8) {
        let result = self.rewrite(term, binders.into(), |_, _, _| value, |_, _| {});
        (result, self.reach(result) as u8)
    }

    /// Replaces each variable that is bound outside `term`. `replace` gets its index as seen from
    /// the root of `term`, and the number of λs of `term` that enclose it.
    #[doc(hidden)]
    pub fn replace_outer(
        &mut self,
        term: Term,
        replace: impl FnMut(&mut Store, u32, u32) -> Term,
    ) -> Term {
        self.rewrite(term, 0, replace, |_, _| {})
    }

    /// `term`, as it must be written under `extra` more λs.
    #[doc(hidden)]
    pub fn shift(&mut self, term: Term, extra: u32) -> Term {
        self.replace_outer(term, |_, index, binders| Term::var(index + binders + extra))
    }

    /// The general case, which also tells `copied` of each node and its copy.
    pub(crate) fn rewrite(
        &mut self,
        term: Term,
        binders: u32,
        mut replace: impl FnMut(&mut Store, u32, u32) -> Term,
        mut copied: impl FnMut(Term, Term),
    ) -> Term {
        if self.reach(term) <= binders {
            return term;
        }
        let mut tasks = vec![Task::Visit { term, binders }];
        let mut done: Vec<Term> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit { term, binders } if self.reach(term) <= binders => done.push(term),
                Task::Visit { term, binders } if term.tag() == tag::VAR => {
                    done.push(replace(self, term.payload() - binders, binders));
                }
                Task::Visit { term, binders } => {
                    let Node { left, right, .. } = self.nodes[term.key()];
                    let inner = binders + u32::from(term.is_lambda());
                    tasks.push(Task::Rebuild(term));
                    tasks.push(Task::Visit { term: right, binders });
                    tasks.push(Task::Visit { term: left, binders: inner });
                }
                Task::Rebuild(term) => {
                    let (left, right) = (done[done.len() - 2], done[done.len() - 1]);
                    done.truncate(done.len() - 2);
                    let copy = self.node(term.tag(), self.nodes[term.key()].op, left, right);
                    copied(term, copy);
                    done.push(copy);
                }
            }
        }
        done[0]
    }
}
