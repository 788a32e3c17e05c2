//! What is between quotes.

use std::ops::Range;

const SINGLE: &[char] = &['\'', '‘', '’', '′'];
const DOUBLE: &[char] = &['"', '“', '”', '„'];

/// The stretches of `text` that are within quotes, and so must stay as they were pasted. Only a
/// straight quote closes a straight one, so `'it’s'` keeps its apostrophe.
pub fn contents(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut chars, mut previous) = (Vec::new(), text.char_indices(), '\n');
    while let Some((start, c)) = chars.next() {
        let follows_value = previous.is_ascii_alphanumeric() || matches!(previous, ')' | ']' | '_');
        previous = c;
        if c == '%' {
            previous = chars.find(|&(_, next)| next == '\n').map_or(c, |(_, line_end)| line_end);
        } else if DOUBLE.contains(&c) || (SINGLE.contains(&c) && !follows_value) {
            let family = if DOUBLE.contains(&c) { DOUBLE } else { SINGLE };
            let closers = if c.is_ascii() { &family[..1] } else { family };
            while let Some((end, inner)) = chars.next() {
                if inner == '\\' && family == DOUBLE {
                    chars.next();
                } else if inner == '\n' || closers.contains(&inner) {
                    found.push(start + c.len_utf8()..end);
                    break;
                }
            }
        }
    }
    found
}

/// The bytes of a literal. The error is an escape that the core lacks.
pub fn unquote(literal: &str) -> Result<Box<[u8]>, char> {
    let inside = &literal[1..literal.len() - 1];
    if literal.starts_with('\'') {
        return Ok(inside.replace("''", "'").into_bytes().into());
    }
    let (mut text, mut chars) = (String::new(), inside.chars());
    while let Some(c) = chars.next() {
        text.push(match c {
            '"' => chars.next().unwrap_or(c),
            '\\' => match chars.next().unwrap_or(c) {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                itself @ ('\\' | '"' | '\'') => itself,
                other => return Err(other),
            },
            _ => c,
        });
    }
    Ok(text.into_bytes().into())
}
