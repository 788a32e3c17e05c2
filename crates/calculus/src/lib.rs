//! The calculus λv. It contracts the same two redexes as standard reduction, but anywhere: under
//! a λ, and in an open term, where a variable is a value.
//!
//! ```
//! use iswim_calculus::{Equality, equal};
//! use iswim_syntax::{Program, Source};
//!
//! let open = |text| Program::parse_open(&Source::new("term", text));
//! let (m, n) = (open("(λx.λy.x y) y")?, open("λz.y z")?);
//! assert!(matches!(equal([m, n], 1000, || false), Equality::Equal(_)));
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod dot;
mod equality;
mod graph;
mod redexes;
mod shapes;

pub use equality::{Derivation, Doubt, Equality, equal};
pub use graph::{Bound, Graph};
pub use iswim_reduction::standard::Reduction;

/// `β` or `δ`
pub fn symbol(reduction: Reduction) -> &'static str {
    match reduction {
        Reduction::Beta => "β",
        Reduction::Delta => "δ",
    }
}
