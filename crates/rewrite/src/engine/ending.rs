//! The ways for a step not to be taken.

use iswim_notation::Tree;

/// Why an engine took no step. Its state is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// `answer` is defined, and gives this.
    Final(Tree),
    /// No rule applies.
    Stuck,
    /// The step needs more than it may have.
    Exceeded(Exceeded),
}

/// What a step needed too much of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    /// δ's result is too large.
    Integer,
    /// A function or a search goes on, past what the limit on memory would hold.
    Effort,
    /// What it builds outside any function is more than that limit.
    Memory,
    /// A search has applied as many rules as it may.
    Fuel,
    /// A condition never learned enough to tell.
    Unknown,
    /// Whoever was waiting for it has given up.
    Interrupted,
}

impl From<Exceeded> for Ending {
    fn from(exceeded: Exceeded) -> Ending {
        Ending::Exceeded(exceeded)
    }
}
