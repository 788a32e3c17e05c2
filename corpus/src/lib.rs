//! Programs with their expected outcomes, embedded so that an installed binary has them.
//!
//! A program states its outcome in a comment, in its own language's comment syntax:
//!
//! ```
//! let source = iswim_syntax::Source::new("seven.iswim", "; expect: 7\n(+ 3 4)");
//! assert_eq!(iswim_corpus::expected_outcome(&source)?.as_deref(), Some("7"));
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod expectation;
mod semantics;

pub use expectation::{Expectation, expectations, expected_outcome};
pub use semantics::stated_semantics;

use iswim_syntax::Source;

/// A file of the corpus.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its path within the corpus, such as `church/plus.iswim`. The extension gives the language.
    pub path: &'static str,
    /// Its text.
    pub text: &'static str,
}

impl Entry {
    /// Its text, ready to parse.
    pub fn source(&self) -> Source {
        Source::new(&format!("corpus/{}", self.path), self.text)
    }
}

/// Every file of the corpus, in order of path.
pub const ENTRIES: &[Entry] = include!(concat!(env!("OUT_DIR"), "/entries.rs"));
