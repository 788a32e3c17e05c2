//! The calculus λv. It contracts the same two redexes as standard reduction, but anywhere: under
//! a λ, and in an open term, where a variable is a value. The calculi λβ and λβη are here
//! too, to compare it with.
//!
//! ```
//! use iswim_reduction::calculus::{Calculus, Equality, equal};
//! use iswim_syntax::{Program, Source};
//!
//! let open = |text| Program::parse_open(&Source::new("term", text));
//! let (m, n) = (open("(λx.λy.x y) y")?, open("λz.y z")?);
//! assert!(matches!(equal([m, n], Calculus::Value, 1000, || false), Equality::Equal(_)));
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod clashes;
mod dot;
mod equality;
mod graph;
mod identities;
mod redexes;

pub use dot::{Node, dot};
pub use equality::{Doubt, Equality, Reductions, equal, next_to_equate};
pub use graph::{Bound, Graph};

/// Which redexes there are. Each calculus has δ, and all the equations of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calculus {
    /// λv: `((λX.M) V)`
    Value,
    /// λβ: `((λX.M) N)`
    Beta,
    /// λβη: also `(λX.(M X))`, where X is not free in M
    BetaEta,
}

/// The rule that contracts a redex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`symbol` spells each one")]
pub enum Reduction {
    Beta,
    Delta,
    Eta,
}

/// `β`, `δ` or `η`
pub fn symbol(reduction: Reduction) -> &'static str {
    match reduction {
        Reduction::Beta => "β",
        Reduction::Delta => "δ",
        Reduction::Eta => "η",
    }
}
