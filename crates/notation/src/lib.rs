//! The notation of states: trees such as `⟨⟨(λx.x), ρ1⟩, ⟨ar, 3, mt⟩⟩`, whatever the machine.
//!
//! A rule file's [`ConcreteSyntax`] says how they are written. By that, a [`Reader`] makes text into a
//! [`Pattern`] of a rule or a [`Tree`] of a run, and a [`Printer`] writes trees out again. A [`Heap`]
//! holds trees, and knows as it builds each one which [`Shapes`] of the grammar it has.

mod binder;
mod classes;
mod concrete;
mod heap;
mod pattern;
mod print;
mod read;
mod shapes;
mod terms;
mod tokens;
mod tree;

pub use binder::{Binder, Part, Role};
pub use concrete::{Associativity, ConcreteSyntax, Level, Mode, Piece, Row, SortId, sort};
pub use heap::{Fingerprints, GivenNames, Heap, Likeness, Path, Scope, bytes_of};
pub use pattern::{Element, MOST_NESTED, Node, Pattern, SLOT, is_tag, list_tag, stems};
pub use print::Printer;
pub use read::{Mistake, Places, Reader};
pub use shapes::{MOST_SHAPES, Shape, ShapeId, ShapeSet, Shapes};
pub use terms::Importer;
pub use tokens::{Group, Item, Items, Lexer, Symbol, Tokens};
pub use tree::{Bracket, Class, Kind, Tree, Trees};

/// Runs `work` with room to recurse. Trees may be as deep as memory allows.
#[inline(always)]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}
