//! The one reader that every language uses: bytes → text, places in it, and errors at those places.

mod decode;
mod diagnostic;
mod pasted;
pub mod signs;
mod source;

pub(crate) use diagnostic::is_unprintable;
pub use diagnostic::{Diagnostic, Place, nearest, printable};
pub use source::{MAX_INPUT_BYTES, Source, Span};
