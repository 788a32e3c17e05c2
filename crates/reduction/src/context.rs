//! Evaluation contexts: `E ::= □ | (E N) | (V E) | (o V ... E N ...)`.

use iswim_syntax::{Op, Roots, Store, Term};

/// One layer of a context. `T` is a term, or whatever a machine keeps in a term's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Frame<T = Term> {
    /// `(□ N)`, or `⟨ar, N, κ⟩`
    Arg(T),
    /// `(V □)`, or `⟨fn, V, κ⟩`
    Fun(T),
    /// `(o □)`, or `⟨op, ⟨o⟩, ⟨⟩, κ⟩`
    Only(Op),
    /// `(o □ N)`, or `⟨op, ⟨o⟩, ⟨N⟩, κ⟩`
    Left(Op, T),
    /// `(o V □)`, or `⟨op, ⟨V o⟩, ⟨⟩, κ⟩`
    Right(Op, T),
}

impl<T> Frame<T> {
    /// `(o □ N ...)`
    #[inline(always)]
    pub fn first_operand(op: Op, rest: Option<T>) -> Frame<T> {
        rest.map_or(Frame::Only(op), |n| Frame::Left(op, n))
    }

    /// For `(o V ... □)` with `last` in its hole: the primitive and its operands.
    #[inline(always)]
    pub fn last_operand(self, last: T) -> Option<(Op, T, Option<T>)> {
        match self {
            Frame::Only(op) => Some((op, last, None)),
            Frame::Right(op, first) => Some((op, first, Some(last))),
            _ => None,
        }
    }

    /// The N or V beside the hole.
    #[inline(always)]
    pub fn sibling(self) -> Option<T> {
        match self {
            Frame::Arg(part) | Frame::Fun(part) | Frame::Left(_, part) | Frame::Right(_, part) => {
                Some(part)
            }
            Frame::Only(_) => None,
        }
    }

    /// Whether the hole is last, so that a value in it makes a redex.
    #[doc(hidden)]
    pub fn hole_is_last(&self) -> bool {
        !matches!(self, Frame::Arg(_) | Frame::Left(..))
    }

    /// The same frame around something else.
    #[inline(always)]
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Frame<U> {
        // With one call of `change`, what is left compiles to a copy and has no branch.
        let (shape, part) = match self {
            Frame::Only(op) => return Frame::Only(op),
            Frame::Arg(n) => (Frame::Arg(()), n),
            Frame::Fun(v) => (Frame::Fun(()), v),
            Frame::Left(op, n) => (Frame::Left(op, ()), n),
            Frame::Right(op, v) => (Frame::Right(op, ()), v),
        };
        let part = change(part);
        match shape {
            Frame::Only(op) => Frame::Only(op),
            Frame::Arg(()) => Frame::Arg(part),
            Frame::Fun(()) => Frame::Fun(part),
            Frame::Left(op, ()) => Frame::Left(op, part),
            Frame::Right(op, ()) => Frame::Right(op, part),
        }
    }
}

impl Frame {
    /// Splits `(o V ... M N ...)` at M, its first operand that is not a value.
    #[inline(always)]
    pub fn unfinished_operand(op: Op, first: Term, second: Option<Term>) -> Option<(Frame, Term)> {
        match second {
            _ if !first.is_value() => Some((Frame::first_operand(op, second), first)),
            Some(second) if !second.is_value() => Some((Frame::Right(op, first), second)),
            _ => None,
        }
    }

    /// Puts `term` in the hole.
    #[inline(always)]
    pub fn plug(self, store: &mut Store, term: Term) -> Term {
        match self {
            Frame::Arg(n) => store.app(term, n),
            Frame::Fun(v) => store.app(v, term),
            Frame::Only(op) => store.prim(op, term, None),
            Frame::Left(op, n) => store.prim(op, term, Some(n)),
            Frame::Right(op, v) => store.prim(op, v, Some(term)),
        }
    }
}

/// A context, as a stack of frames with the hole on top. So `E[(□ N)]` is a push, and no
/// machine's step depends on how deep E is.
#[derive(Clone, Debug)]
pub struct Context<T = Term>(Vec<Frame<T>>);

impl<T> Default for Context<T> {
    fn default() -> Self {
        Context(Vec::new())
    }
}

/// From the outermost frame to the innermost.
impl<T> FromIterator<Frame<T>> for Context<T> {
    fn from_iter<I: IntoIterator<Item = Frame<T>>>(frames: I) -> Self {
        Context(frames.into_iter().collect())
    }
}

impl<T: Copy> Context<T> {
    /// The frame around the hole, unless the context is `□`.
    #[inline(always)]
    pub fn innermost(&self) -> Option<Frame<T>> {
        self.0.last().copied()
    }

    /// From E to `E[frame]`.
    #[inline(always)]
    pub fn push(&mut self, frame: Frame<T>) {
        self.0.push(frame);
    }

    /// From `E[frame]` to E.
    #[inline(always)]
    pub fn pop(&mut self) {
        self.0.pop();
    }

    /// From `E[old]` to `E[frame]`.
    #[inline(always)]
    pub fn replace(&mut self, frame: Frame<T>) {
        if let Some(innermost) = self.0.last_mut() {
            *innermost = frame;
        }
    }

    /// Whether the next push needs more memory.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.0.len() == self.0.capacity()
    }

    /// Makes sure that it is not [full](Context::is_full).
    #[doc(hidden)]
    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.is_full() {
            // Most contexts stay within this, and so are never moved.
            self.0.reserve(24);
        }
    }

    /// The same frames around other things, in the same memory where they fit.
    #[doc(hidden)]
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Context<U> {
        Context(self.0.into_iter().map(|frame| frame.map(&mut change)).collect())
    }

    /// Replaces all its frames, outermost first, and keeps its memory.
    #[doc(hidden)]
    pub fn refill(&mut self, frames: impl Iterator<Item = Frame<T>>) {
        self.0.clear();
        self.0.extend(frames);
    }

    /// The frames, outermost first.
    pub fn frames(&self) -> &[Frame<T>] {
        &self.0
    }

    /// Changes each frame's sibling in place, as a moving collector must.
    pub fn update(&mut self, mut change: impl FnMut(T) -> T) {
        self.0.iter_mut().for_each(|frame| *frame = frame.map(&mut change));
    }

    /// The number of frames.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// The memory that the frames take.
    pub fn bytes(&self) -> usize {
        size_of_val(self.frames())
    }
}

impl Context {
    /// `E[M]`
    pub fn plug(&self, store: &mut Store, term: Term) -> Term {
        self.plug_inside(0, store, term)
    }

    /// `E′[M]`, where E′ is what is left of E without its `outer` outermost frames.
    #[doc(hidden)]
    pub fn plug_inside(&self, outer: usize, store: &mut Store, term: Term) -> Term {
        self.0[outer..].iter().rev().fold(term, |inner, frame| frame.plug(store, inner))
    }

    /// Keeps its terms through a collection.
    pub fn keep(&self, roots: &mut Roots) {
        self.0.iter().filter_map(|frame| frame.sibling()).for_each(|term| roots.keep(term));
    }
}
