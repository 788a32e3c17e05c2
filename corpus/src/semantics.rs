//! The `semantics:` comment, by which a program says that it is not for ISWIM's own.

use iswim_syntax::Source;

/// The one word after `; semantics:` on a line of its own. It is prose unless it names a machine.
pub fn stated_semantics(source: &Source) -> Option<&str> {
    source.text().lines().find_map(|line| {
        let comment = line.trim().strip_prefix(';')?.trim_start_matches([';', ' ']);
        Some(comment.strip_prefix("semantics:")?.trim())
    })
}
