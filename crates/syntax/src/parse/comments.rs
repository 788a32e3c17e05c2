//! The comments of other languages. Most of their markers are names too, so each is known by where
//! it stands.

use std::ops::Range;

const BLOCKS: [(&str, &str); 3] = [("#|", "|#"), ("/*", "*/"), ("{-", "-}")];

/// A comment, by offsets from its start.
pub struct Comment {
    pub length: usize,
    /// What it says, without its markers.
    pub text: Range<usize>,
}

/// Whether a comment may start with this word.
pub fn may_open(word: &str) -> bool {
    ["#", "--", "//", "/*"].iter().any(|marker| word.starts_with(marker))
}

/// The comment in brackets that `rest` starts with. They nest. The error is the missing closer.
pub fn block(rest: &str) -> Result<Option<Comment>, &'static str> {
    let Some(&(opener, closer)) = BLOCKS.iter().find(|(opener, _)| rest.starts_with(opener)) else {
        return Ok(starred(rest));
    };
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let pair = rest.as_bytes().get(at..at + 2).ok_or(closer)?;
        let change = i32::from(pair == opener.as_bytes()) - i32::from(pair == closer.as_bytes());
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Ok(Some(Comment { length: at, text: 2..at - 2 }))
}

/// `(* … *)`, which is told from a product by the star before its closing bracket.
fn starred(rest: &str) -> Option<Comment> {
    let inside = rest.strip_prefix("(*")?;
    let mut depth = 0;
    for (at, bracket) in inside.match_indices(['(', ')']) {
        match bracket {
            "(" if inside[at..].starts_with("(*") => return None,
            "(" => depth += 1,
            _ if depth > 0 => depth -= 1,
            _ if inside[..at].ends_with('*') => {
                return Some(Comment { length: at + 3, text: 2..at + 1 });
            }
            _ => return None,
        }
    }
    None
}

/// The comment to the end of the line that `rest` starts with, after the text `before`.
pub fn line(before: &str, rest: &str, starts_line: bool) -> Option<Comment> {
    let marker = ["#", "--", "//"].into_iter().find(|marker| rest.starts_with(marker))?;
    let text = rest.trim_start_matches(|c| marker.contains(c));
    let is_apart = text.chars().next().is_none_or(char::is_whitespace);
    let word = text.trim_start_matches(' ').split(|c: char| !c.is_alphabetic()).next()?;
    let is_comment = match marker {
        "#" => is_apart || (starts_line && !["t", "f", "true", "false"].contains(&word)),
        "--" => is_apart || starts_line || !word.is_empty(),
        // `7 // 2` is somebody's division.
        _ => starts_line || before.ends_with("  ") || before.ends_with('\t') || word.len() > 2,
    };
    is_comment.then(|| {
        let length = rest.find('\n').unwrap_or(rest.len());
        Comment { length, text: rest.len() - text.len()..length }
    })
}
