//! Terms: `M, N ::= X | (λX.M) | (M N) | b | (o M ...)`.

use crate::{Name, Number, Op, tag};
use slotmap::{DefaultKey, Key, KeyData};

/// A term, as a one-word handle. [`Store::view`](crate::Store::view) opens it.
///
/// Integers and variables are held in the word itself. The other forms are slotmap keys,
/// tagged with their form, so that asking "is this a value?" reads no memory.
/// `==` is identity; [`Store::equal`](crate::Store::equal) is equality up to renaming.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub(crate) u64);

/// The outermost form of a term.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[repr(u8)]
pub enum View {
    /// A bound variable, as the number of λs between it and its binder (its de Bruijn index).
    Var(u32),
    /// A free variable. Programs have none.
    Free(Name),
    /// `b`
    Int(Number),
    /// `(λX.M)`
    Lam(Name, Term),
    /// `(M N)`
    App(Term, Term),
    /// `(o M)` or `(o M N)`
    Prim(Op, Term, Option<Term>),
}

/// A closed term, as a machine's rules tell one from another.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
// With a tag of its own, and none hidden in a field, making one and matching it compile to nothing.
#[repr(u8)]
pub enum Form {
    /// `V`
    Value,
    /// `(M N)`
    App(Term, Term),
    /// `(o M)` or `(o M N)`
    Prim(Op, Term, Option<Term>),
    /// A free variable, for which there is no rule.
    Free,
}

const HIGH_HALF: u64 = !0 << 32;

impl Term {
    /// The bound variable with this de Bruijn index.
    #[inline(always)]
    pub fn var(index: u32) -> Term {
        Term(u64::from(index) << 32 | tag::VAR)
    }

    /// The free variable with this name.
    #[inline]
    pub fn free(name: Name) -> Term {
        Term(u64::from(name.0) << 32 | tag::FREE)
    }

    /// Whether it is an integer, a λ or a variable: anything but an application or primitive.
    #[inline(always)]
    pub fn is_value(self) -> bool {
        self.0 & 0b11 != 0b01
    }

    /// Whether it is a λ.
    #[inline(always)]
    pub fn is_lambda(self) -> bool {
        self.tag() == tag::LAM
    }

    /// The integer that it is, if it is one.
    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        Number::from_word(self.0)
    }

    /// Whether it has subterms, and so a node in the store.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_compound(self) -> bool {
        const COMPOUND: u32 = 1 << tag::LAM | 1 << tag::APP | 1 << tag::UNARY | 1 << tag::BINARY;
        COMPOUND >> self.tag() & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> u64 {
        self.0 & tag::MASK
    }

    /// A variable's index or name.
    #[inline(always)]
    pub(crate) fn payload(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The tag displaces four bits of the slot's index, which leaves room for 8 GiB of nodes.
    #[inline(always)]
    pub(crate) fn from_key(key: DefaultKey, tag: u64) -> Term {
        let word = key.data().as_ffi();
        Term(word & HIGH_HALF | u64::from((word as u32) << tag::BITS) | tag)
    }

    #[inline(always)]
    pub(crate) fn key(self) -> DefaultKey {
        KeyData::from_ffi(self.0 & HIGH_HALF | u64::from(self.0 as u32 >> tag::BITS)).into()
    }
}

impl View {
    /// The immediate subterms, from left to right.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Term> {
        let (first, second) = match self {
            View::Var(_) | View::Free(_) | View::Int(_) => (None, None),
            View::Lam(_, body) => (Some(body), None),
            View::App(m, n) => (Some(m), Some(n)),
            View::Prim(_, m, n) => (Some(m), n),
        };
        first.into_iter().chain(second)
    }
}

impl From<Number> for Term {
    #[inline(always)]
    fn from(number: Number) -> Term {
        Term(number.0)
    }
}
