//! The reasons for which there is no next step.

use iswim_syntax::{Op, Store, Term, View};
use std::fmt;

/// Why a machine took no step. Its state is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The state is final.
    Final,
    /// No rule applies, and the state is not final.
    Stuck,
    /// δ's result would be past [`MAX_INTEGER_BITS`](iswim_syntax::MAX_INTEGER_BITS).
    IntegerLimit,
    /// The machine needs more memory than it may have.
    MemoryLimit,
    /// The program is too large for the machine to compile.
    CodeLimit,
    /// A function of a rule file goes on and on.
    EffortLimit,
}

/// Leaves an inner loop that calls no function, for a step that may. Outside such a loop, this is
/// being stuck.
#[inline(always)]
pub fn rare<T>() -> Result<T, Halt> {
    std::hint::cold_path();
    Err(Halt::Stuck)
}

/// Why a redex is stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// `(b V)`
    NotAFunction,
    /// A primitive was given a function.
    NotAnInteger(Op),
    /// `(/ b 0)` or `(% b 0)`
    DivisionByZero,
    /// `(^ b -1)`
    NegativeExponent,
    /// The term is a free variable, or a machine has no rule where the semantics has one.
    NoRule,
}

impl Reason {
    /// Why `redex` cannot be contracted.
    pub fn of(store: &Store, redex: Term) -> Reason {
        let sign = |term: Term| term.as_number().map(|n| store.integer(n).signum());
        match store.view(redex) {
            View::App(m, _) if m.as_number().is_some() => Reason::NotAFunction,
            View::Prim(op, m, n) if m.is_lambda() || n.is_some_and(Term::is_lambda) => {
                Reason::NotAnInteger(op)
            }
            View::Prim(Op::Div | Op::Mod, _, Some(n)) if sign(n) == Some(0.into()) => {
                Reason::DivisionByZero
            }
            View::Prim(Op::Pow, _, Some(n)) if sign(n) == Some((-1).into()) => {
                Reason::NegativeExponent
            }
            _ => Reason::NoRule,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::NotAFunction => write!(f, "an integer is applied, but only a function can be"),
            Reason::NotAnInteger(op) => {
                write!(f, "`{}` needs integers, but got a function", op.symbol())
            }
            Reason::DivisionByZero => write!(f, "division by zero"),
            Reason::NegativeExponent => write!(f, "a negative exponent gives no integer"),
            Reason::NoRule => write!(f, "no rule applies"),
        }
    }
}
