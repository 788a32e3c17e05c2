//! What is said on standard error.

use crate::colour;
use iswim::Diagnostic;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::Instant;

/// When the output turned out to be a pipe which nobody reads any more.
pub static READER_LEFT: OnceLock<Instant> = OnceLock::new();

/// A line on standard error. If that is closed, there is nobody to tell.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A diagnostic on standard error. Whoever has closed the pipe wants to hear only of an error.
pub fn report(heading: &str, diagnostic: &Diagnostic) {
    if heading == "error" || READER_LEFT.get().is_none() {
        remark(&diagnostic.render(heading, colour::suits(&io::stderr())));
    }
}
