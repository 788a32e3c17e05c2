//! Replacing variables. Whatever a replacement does not touch is shared, not copied.

use crate::store::Node;
use crate::term::tag;
use crate::{Store, Term};

/// How far [`Store::instantiate`] recurses before it changes to an explicit stack.
const NATIVE_DEPTH: u32 = 200;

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
        self.instantiate_under(body, value, 0, NATIVE_DEPTH).0
    }

    /// Gives the new term and its reach.
    #[inline(always)]
    fn instantiate_under(
        &mut self,
        term: Term,
        value: Term,
        binders: u32,
        room: u32,
    ) -> (Term, u32) {
        match self.reach(term) {
            reach if reach <= binders => (term, reach),
            _ if term.tag() == tag::VAR => (value, 0),
            _ => self.instantiate_node(term, value, binders, room),
        }
    }

    fn instantiate_node(
        &mut self,
        term: Term,
        value: Term,
        binders: u32,
        room: u32,
    ) -> (Term, u32) {
        if room == 0 {
            return self.instantiate_deep(term, value, binders);
        }
        let Node { left, right, op, .. } = self.nodes[term.key()];
        let binds = u32::from(term.is_lambda());
        let (left, left_reach) = self.instantiate_under(left, value, binders + binds, room - 1);
        let (right, right_reach) = self.instantiate_under(right, value, binders, room - 1);
        let reach = left_reach.saturating_sub(binds).max(right_reach);
        (self.insert(term.tag(), op, left, right, reach), reach)
    }

    #[cold]
    fn instantiate_deep(&mut self, term: Term, value: Term, binders: u32) -> (Term, u32) {
        let result = self.rewrite(term, binders, |_, _, _| value, |_, _| {});
        (result, self.reach(result))
    }

    /// Replaces each variable that is bound outside `term`. `replace` gets its index as seen from
    /// the root of `term`, and the number of λs of `term` that enclose it.
    pub fn replace_outer(
        &mut self,
        term: Term,
        replace: impl FnMut(&mut Store, u32, u32) -> Term,
    ) -> Term {
        self.rewrite(term, 0, replace, |_, _| {})
    }

    /// `term`, as it must be written under `extra` more λs.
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
                    let left_reach = self.reach(left).saturating_sub(term.is_lambda().into());
                    let reach = left_reach.max(self.reach(right));
                    let op = self.nodes[term.key()].op;
                    let copy = self.insert(term.tag(), op, left, right, reach);
                    copied(term, copy);
                    done.push(copy);
                }
            }
        }
        done[0]
    }
}
