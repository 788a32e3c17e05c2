//! Work as it would have been typed, line for line, whatever it was written or printed with.

use super::printed::{from_json, from_page};
use iswim_render::latex;
use iswim_syntax::Source;
use std::ops::Range;

/// What Word puts in for `-->`, `==>`, `<--` and its Symbol font's signs, and what each means.
const WORD: [(&str, char); 6] = [
    ("\u{f0e0}\u{f0ae}🡪🡒➔➝➞", '→'),
    ("\u{f0e8}\u{f0de}🡺", '⇒'),
    ("\u{f0df}\u{f0ac}🡨🡐", '←'),
    ("\u{f06c}", 'λ'),
    ("\u{f0c6}", '∅'),
    ("⋯", '…'),
];

/// A source without colours, HTML, JSON, LaTeX or a word processor's signs.
pub fn plain(source: &Source) -> Source {
    let meant = |c: char| WORD.iter().find(|(signs, _)| signs.contains(c)).map_or(c, |sign| sign.1);
    let text = from_page(source.text()).unwrap_or_else(|| uncoloured(source.text()));
    let lines =
        Vec::from_iter(text.split('\n').map(|line| from_json(line).unwrap_or_else(|| line.into())));
    let text = latex::unset(&lines.join("\n"));
    // Without its font, Word's arrow is the letter à.
    let words = text.split_inclusive(char::is_whitespace);
    let words =
        words.map(|word| if word.trim() == "à" { word.replace('à', "→") } else { word.into() });
    Source::new(source.name(), &String::from_iter(words).chars().map(meant).collect::<String>())
}

/// A text without the escape sequences that colour it in a terminal.
fn uncoloured(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let after_codes = part.trim_start_matches(|c: char| c.is_ascii_digit() || ";:".contains(c));
        plain += after_codes.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(part);
    }
    plain
}

/// The `a)` or `iv.` that a line starts with; and `with_numbers`, the `2.1` or `(3)`.
pub fn item_labels(text: &str, with_numbers: bool) -> Vec<Range<usize>> {
    let (mut labels, mut at) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let (label, rest) = line.trim_start().split_once([' ', '\t']).unwrap_or_default();
        let inside =
            label.strip_prefix(['(', '[']).unwrap_or(label).trim_end_matches([')', ']', '.', ':']);
        let is_set_off = label.contains('.') || label.ends_with([')', ']', ':']);
        let is_number = inside.split('.').all(|part| part.parse::<u16>().is_ok());
        let is_letter = inside.len() == 1 && inside.starts_with(char::is_lowercase);
        let is_roman = !inside.is_empty() && inside.chars().all(|c| "ivx".contains(c));
        let is_lettered = (is_letter || is_roman) && label.ends_with([')', '.']);
        if is_set_off && !rest.trim().is_empty() && (is_lettered || is_number && with_numbers) {
            labels.push(at..at + line.len() - rest.len());
        }
        at += line.len();
    }
    labels
}
