//! When to use colour. There is one choice, which results, diagnostics and the help all follow.

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use std::ffi::OsStr;

/// Runs `command` under the last `--color` among its `words`. That is found before they are
/// parsed, so that it holds for an error in them too.
pub fn as_asked<T>(words: &[impl AsRef<OsStr>], command: impl FnOnce() -> T) -> T {
    let before = ColorChoice::global();
    let words = words.iter().map(|word| word.as_ref().to_str().unwrap_or_default());
    let pieces: Vec<&str> = words.flat_map(|word| word.splitn(2, '=')).collect();
    for pair in pieces.windows(2) {
        match pair {
            ["--color", "always"] => ColorChoice::Always.write_global(),
            ["--color", "never"] => ColorChoice::Never.write_global(),
            ["--color", "auto"] => ColorChoice::Auto.write_global(),
            _ => {}
        }
    }
    let result = command();
    before.write_global();
    result
}

/// Whether the user has asked for colour even in a file.
pub fn is_demanded() -> bool {
    ColorChoice::global() == ColorChoice::Always
}

/// Whether to colour standard output or error, by `--color`, `NO_COLOR`, `CLICOLOR` and the rest.
pub fn suits(stream: &impl RawStream) -> bool {
    let is_wanted = AutoStream::choice(stream) != ColorChoice::Never;
    // A console shows escapes as text until this turns them on.
    #[cfg(windows)]
    let is_wanted = is_wanted
        && (!stream.is_terminal() || crossterm::ansi_support::supports_ansi() || is_demanded());
    is_wanted
}
