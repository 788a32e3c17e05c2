//! Replacing variables. Whatever a replacement does not touch is shared, not copied.

use super::Node;
use crate::tag;
use crate::{Number, Store, Term};
use rustc_hash::FxHashMap;

/// How far [`Store::instantiate`] recurses before it changes to an explicit stack. Until then no
/// variable reaches further than this and one, so reaches fit in a byte.
const NATIVE_DEPTH: u32 = 200;

/// Most replacements are over before it pays to remember shared parts.
const COPIES_BEFORE_REMEMBERING: usize = 1 << 10;

/// A recursion substitutes the same values into the same bodies each time round, so the latest
/// substitutions are remembered, until the next collection. Each is `[M, V, M[X←V]]`.
#[derive(Clone)]
pub(crate) struct Recent([[Term; 3]; 1 << Recent::BITS]);

impl Recent {
    const BITS: u32 = 7;

    /// Each body has one place, whatever the value.
    #[inline(always)]
    fn place(&mut self, body: Term) -> &mut [Term; 3] {
        &mut self.0[(body.0 >> tag::BITS) as usize % (1 << Recent::BITS)]
    }
}

impl Default for Recent {
    fn default() -> Recent {
        Recent([[Number::ZERO.into(); 3]; 1 << Recent::BITS])
    }
}

/// How many nodes a subterm is under, and in the low byte how many of those are λs.
#[derive(Clone, Copy)]
struct Position(u32);

impl Position {
    const ROOT: Position = Position(0);

    fn in_operand(self) -> Position {
        Position(self.0 + 0x100)
    }

    fn in_body(self) -> Position {
        Position(self.0 + 0x101)
    }

    fn binders(self) -> u8 {
        self.0 as u8
    }

    fn is_too_deep(self) -> bool {
        self.0 >> 8 >= NATIVE_DEPTH
    }
}

enum Task {
    Visit { term: Term, binders: u32 },
    Rebuild { term: Term, binders: u32 },
}

impl Store {
    /// `M[X←V]`, where `body` is the M of a closed `(λX.M)` and `value` is closed.
    ///
    /// Nothing can be captured, and X is the outermost variable of M: so it occurs in a subterm
    /// exactly when that subterm reaches out of M.
    #[inline(always)]
    pub fn instantiate(&mut self, body: Term, value: Term) -> Term {
        if !body.is_compound() {
            return if body.tag() == tag::VAR { value } else { body };
        }
        if let [m, v, result] = *self.recent.place(body)
            && (m, v) == (body, value)
        {
            return result;
        }
        if self.nodes[body.key()].reach == 0 {
            return body;
        }
        let result = self.instantiate_node(body, value, Position::ROOT).0;
        *self.recent.place(body) = [body, value, result];
        result
    }

    /// For a term that has X: the new term and its reach.
    #[inline(always)]
    fn instantiate_in(&mut self, term: Term, value: Term, at: Position) -> (Term, u8) {
        if term.tag() == tag::VAR {
            return (value, 0);
        }
        self.instantiate_node(term, value, at)
    }

    fn instantiate_node(&mut self, term: Term, value: Term, at: Position) -> (Term, u8) {
        if at.is_too_deep() {
            return self.instantiate_deep(term, value, at.binders());
        }
        let Node { mut left, mut right, near_reaches: [mut m, mut n], op, .. } =
            self.nodes[term.key()];
        let reach = if term.is_lambda() {
            (left, m) = self.instantiate_in(left, value, at.in_body());
            m.saturating_sub(1)
        } else {
            if m > at.binders() {
                (left, m) = self.instantiate_in(left, value, at.in_operand());
            }
            if n > at.binders() {
                (right, n) = self.instantiate_in(right, value, at.in_operand());
            }
            m.max(n)
        };
        let node = Node { left, right, reach: reach.into(), near_reaches: [m, n], op, mark: 0 };
        (self.insert(term.tag(), node), reach)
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
        let (mut tasks, mut done) = (Vec::with_capacity(32), Vec::with_capacity(32));
        let (mut copies, mut remembered) = (0, FxHashMap::default());
        tasks.push(Task::Visit { term, binders });
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit { term, binders } if self.reach(term) <= binders => done.push(term),
                Task::Visit { term, binders } if term.tag() == tag::VAR => {
                    done.push(replace(self, term.payload() - binders, binders));
                }
                Task::Visit { term, binders }
                    if let Some(&copy) = remembered.get(&(term, binders)) =>
                {
                    done.push(copy)
                }
                Task::Visit { term, binders } => {
                    let Node { left, right, .. } = self.nodes[term.key()];
                    let inner = binders + u32::from(term.is_lambda());
                    tasks.push(Task::Rebuild { term, binders });
                    tasks.push(Task::Visit { term: right, binders });
                    tasks.push(Task::Visit { term: left, binders: inner });
                }
                Task::Rebuild { term, binders } => {
                    let (left, right) = (done[done.len() - 2], done[done.len() - 1]);
                    done.truncate(done.len() - 2);
                    let copy = self.node(term.tag(), self.nodes[term.key()].op, left, right);
                    copied(term, copy);
                    copies += 1;
                    if copies > COPIES_BEFORE_REMEMBERING {
                        remembered.insert((term, binders), copy);
                    }
                    done.push(copy);
                }
            }
        }
        done[0]
    }
}
