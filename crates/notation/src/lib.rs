//! The notation of states: trees such as `⟨⟨(λx.x), ρ1⟩, ⟨ar, 3, mt⟩⟩`, whatever the machine.
//!
//! Text becomes [`Tokens`], and those a [`Pattern`] in a rule file or a [`Tree`] in a trace. A
//! [`Heap`] holds trees, and knows as it builds each one which [`Shapes`] of a grammar it has.
//! A [`Printer`] writes them out again.

mod classes;
mod heap;
mod pattern;
mod print;
mod shapes;
mod terms;
mod tokens;
mod tree;

pub use heap::{Fingerprints, GivenNames, Heap, Likeness};
pub use pattern::{Element, MOST_NESTED, Node, Pattern};
pub use print::Printer;
pub use shapes::{MOST_SHAPES, Shape, ShapeId, ShapeSet, Shapes};
pub use terms::Importer;
pub use tokens::{Group, Item, Items, Lexer, Symbol, Tokens};
pub use tree::{Bracket, Class, Kind, Tree};

/// Runs `work` with room to recurse. Trees may be as deep as memory allows.
#[inline(always)]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}
