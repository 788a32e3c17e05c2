//! Work as it would have been typed, line for line, whatever it was written or printed with.

use iswim_render::latex;
use iswim_syntax::Source;
use serde_json::Value;

/// What Word puts in for `-->`, `==>`, `<--` and its Symbol font's signs, and what each means.
const WORD: [(&str, char); 6] = [
    ("\u{f0e0}\u{f0ae}🡪🡒➔➝➞", '→'),
    ("\u{f0e8}\u{f0de}🡺", '⇒'),
    ("\u{f0df}\u{f0ac}🡨🡐", '←'),
    ("\u{f06c}", 'λ'),
    ("\u{f0c6}", '∅'),
    ("⋯", '…'),
];

/// A source without colours, JSON, LaTeX or a word processor's signs.
pub fn plain(source: &Source) -> Source {
    let meant = |c: char| WORD.iter().find(|(signs, _)| signs.contains(c)).map_or(c, |sign| sign.1);
    let from_json = |line: &str| {
        serde_json::from_str(line).ok().filter(Value::is_object).map(|object| typed(&object))
    };
    let text = uncoloured(source.text());
    let lines =
        Vec::from_iter(text.split('\n').map(|line| from_json(line).unwrap_or_else(|| line.into())));
    let text = latex::unset(&lines.join("\n"));
    // Without its font, Word's arrow is the letter à.
    let words = text.split_inclusive(char::is_whitespace);
    let words =
        words.map(|word| if word.trim() == "à" { word.replace('à', "→") } else { word.into() });
    Source::new(source.name(), &String::from_iter(words).chars().map(meant).collect::<String>())
}

/// An object that `trace` or `derive` has printed, as a line of text.
fn typed(object: &Value) -> String {
    let text = |field: &str| object[field].as_str().unwrap_or_default();
    let list = |field: &str| object[field].as_array().into_iter().flatten();
    let names =
        Vec::from_iter(list("environments").chain(list("definitions")).filter_map(Value::as_str));
    let names = String::from_iter(names.iter().map(|definition| format!(" where {definition}")));
    if object["judgment"].is_string() {
        let premises = String::from_iter(list("premises").map(typed));
        format!("{} by {} {{ {premises} }} {names}", text("judgment"), text("rule"))
    } else if object["derivation"].is_object() {
        typed(&object["derivation"])
    } else {
        format!("{}  {}{names}", text("rule"), text("state"))
    }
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
