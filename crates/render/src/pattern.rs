//! The left side of a rule, read as a pattern.

/// A part of a left side. Commas, dots and the kind of a bracket carry no meaning.
#[derive(Debug)]
pub enum Pattern {
    /// A metavariable, or one of `λ □ ar fn op`.
    Word(&'static str),
    /// `V ...` or `... b1`: any number of things, under this label.
    Many(String),
    /// `(…)` or `⟨…⟩`
    Group(Vec<Pattern>),
    /// `E[…]`
    Plug(&'static str, Box<Pattern>),
}

const DOTS: &str = "...";

impl Pattern {
    pub fn of(mut left: &'static str) -> Option<Pattern> {
        sequence(&mut left).pop()
    }
}

/// Reads up to and including the bracket that closes the current one.
fn sequence(rest: &mut &'static str) -> Vec<Pattern> {
    let mut items = Vec::new();
    while let Some(token) = token(rest) {
        let item = match token {
            ")" | "⟩" | "]" => break,
            "," | "." => continue,
            "(" | "⟨" => Pattern::Group(sequence(rest)),
            "[" => match (items.pop(), sequence(rest).pop()) {
                (Some(Pattern::Word(context)), Some(inner)) => Pattern::Plug(context, inner.into()),
                _ => break,
            },
            DOTS => Pattern::Many(match items.pop() {
                Some(Pattern::Word(word)) => format!("{word} {DOTS}"),
                _ => format!("{DOTS} {}", self::token(rest).unwrap_or_default()),
            }),
            word => Pattern::Word(word),
        };
        items.push(item);
    }
    items
}

fn token(rest: &mut &'static str) -> Option<&'static str> {
    let text = rest.trim_start();
    let word = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '\'').unwrap_or(text.len());
    let length = match word {
        0 if text.starts_with(DOTS) => DOTS.len(),
        0 => text.chars().next()?.len_utf8(),
        _ => word,
    };
    let token;
    (token, *rest) = text.split_at(length);
    Some(token)
}
