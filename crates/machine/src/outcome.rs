//! How a run ends.

use crate::{Answer, Limits};
use iswim_reduction::Reason;
use iswim_rewrite::Exceeded;
use iswim_syntax::{MAX_INTEGER_BITS, Term};
use std::fmt;

/// How a run ends. Reaching a limit is an outcome, not an error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached a final state.
    Value(Answer),
    /// No rule applies.
    Stuck(Stuck),
    /// The next step would be one reduction too many.
    OutOfFuel,
    /// It needs more than it may have.
    Limit(Limit),
}

/// A stuck run. Its terms are in the run's store.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stuck {
    /// Why.
    pub reason: Reason,
    /// The application or primitive of values that cannot be contracted.
    pub redex: Term,
    /// The subterm of the program that it came from, if the machine knows.
    pub origin: Option<Term>,
}

/// A limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The size of an integer.
    Integer,
    /// This many bytes of memory.
    Memory(usize),
    /// The size of a program that a machine compiles.
    Code,
    /// The search that standard reduction makes from the root, in very deep contexts.
    Search,
    /// The steps that a rule file may take without a reduction.
    Idle,
    /// The calls and searches that one step of a rule file may make.
    Effort,
    /// What a search can find out: a condition of an inference rule never learned enough to tell.
    Unknown,
}

impl Outcome {
    /// How a run within `limits` ends if a rule file needs too much. To be interrupted is to have no more fuel.
    #[doc(hidden)]
    pub fn of_exceeded(exceeded: Exceeded, limits: Limits) -> Outcome {
        Outcome::Limit(match exceeded {
            Exceeded::Fuel | Exceeded::Interrupted => return Outcome::OutOfFuel,
            Exceeded::Integer => Limit::Integer,
            Exceeded::Memory => Limit::Memory(limits.memory),
            Exceeded::Effort => Limit::Effort,
            Exceeded::Unknown => Limit::Unknown,
        })
    }

    /// `value`, `stuck`, `out-of-fuel` or `limit`.
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Value(_) => "value",
            Outcome::Stuck(_) => "stuck",
            Outcome::OutOfFuel => "out-of-fuel",
            Outcome::Limit(_) => "limit",
        }
    }

    /// The answer, if there is a value.
    pub fn answer(&self) -> Option<&Answer> {
        if let Outcome::Value(answer) = self { Some(answer) } else { None }
    }

    /// Whether the run came to its own end: a value, or stuck.
    pub fn is_decided(&self) -> bool {
        matches!(self, Outcome::Value(_) | Outcome::Stuck(_))
    }

    /// Whether two runs have the same outcome and answer.
    pub fn agrees_with(&self, other: &Outcome) -> bool {
        self.name() == other.name() && self.answer() == other.answer()
    }
}

/// The answer, or else the outcome's name.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Outcome::Value(answer) => answer.fmt(f),
            _ => f.write_str(self.name()),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Limit::Integer => write!(f, "an integer would have more than {MAX_INTEGER_BITS} bits"),
            Limit::Code => write!(f, "the program is too large to compile"),
            Limit::Idle => write!(f, "the rules go on and on without a reduction"),
            Limit::Effort => write!(f, "a function of the rules goes on and on within one step"),
            Limit::Unknown => write!(f, "a condition of the rules never learns enough to tell"),
            Limit::Search => {
                write!(f, "the context is too deep to search from the root at every step")
            }
            Limit::Memory(bytes) if bytes % (1 << 20) == 0 => {
                write!(f, "the run needs more than {} MiB of memory", bytes >> 20)
            }
            Limit::Memory(bytes) => write!(f, "the run needs more than {bytes} bytes of memory"),
        }
    }
}
