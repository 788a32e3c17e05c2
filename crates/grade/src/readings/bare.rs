//! Where a state may start and end that has no brackets of its own. A term may look like a label,
//! as `1` and `- 3` do, so there are often several places.

use crate::script::{Script, Sense, Token, is_margin, line_start};
use rustc_hash::FxHashMap;

const MOST_STARTS: usize = 16;
const MOST_ENDS: usize = 8;
const MOST_LINES: usize = 64;

/// Knows the labels that may stand before a state.
pub struct Labels<'a> {
    script: &'a Script,
    /// How many lines start with each word. A bullet or a count is one of several.
    leads: FxHashMap<&'a str, usize>,
}

impl<'a> Labels<'a> {
    pub fn of(script: &'a Script) -> Labels<'a> {
        let mut leads = FxHashMap::default();
        for line in script.page.lines() {
            if let Some((lead, _)) = line.trim().split_once([' ', '\t']) {
                *leads.entry(lead).or_default() += 1;
            }
        }
        Labels { script, leads }
    }

    /// The place of the first token and of that after each label, with whether that is a bullet.
    pub fn starts(&self, tokens: &[Token]) -> Vec<(usize, bool)> {
        let (mut starts, mut first, mut is_after_bullet) = (Vec::new(), 0, false);
        while let Some(token) = tokens.get(first).filter(|token| token.sense != Sense::Comment) {
            starts.push((first, is_after_bullet));
            match self.length(&tokens[..first], &tokens[first..]) {
                Some(length) if starts.len() < MOST_STARTS => first += length,
                _ => break,
            }
            is_after_bullet = token.sense == Sense::Formal;
        }
        starts
    }

    /// The number of tokens in the label that `rest` starts with, if it has one.
    fn length(&self, before: &[Token], rest: &[Token]) -> Option<usize> {
        let is_announced = before.last().is_some_and(|word| word.is("step state |"));
        match (rest[0].sense, rest) {
            (_, [sign, number, ..]) if sign.is("#") && number.sense == Sense::Number => Some(2),
            (Sense::Number, [_, after, ..]) if after.is(". ) :") => Some(2),
            (Sense::Number, [number, after, ..])
                if is_announced || self.is_count(number, after) =>
            {
                Some(1)
            }
            (Sense::Formal, [bullet, ..]) if bullet.is("- * >") && before.is_empty() => {
                self.leads.get(bullet.text).filter(|&&lines| lines > 1).map(|_| 1)
            }
            // The shaft of `-β->`
            (Sense::Formal, [shaft, _, head, ..])
                if shaft.is("-") && head.sense == Sense::Arrow =>
            {
                Some(1)
            }
            // `Exercise 2:` or `M =`
            (Sense::Word | Sense::Name, [word, ..]) if !self.script.vocabulary.knows(word.text) => {
                let end =
                    rest.iter().position(|sign| sign.is(": =") || sign.sense == Sense::Formal)?;
                rest[end].is(": =").then_some(end + 1)
            }
            // `(1)` or `[by β]`
            (Sense::Open, _) => {
                let close = rest.iter().position(|token| token.sense == Sense::Close)?;
                (close <= 3 && is_margin(&rest[1..close])).then_some(close + 1)
            }
            (Sense::Rule | Sense::Filler | Sense::Arrow | Sense::Punctuation, _) => Some(1),
            _ => None,
        }
    }

    /// Whether a number may count the lines: its neighbour starts another, or it is among the first.
    fn is_count(&self, number: &Token, after: &Token) -> bool {
        let number = number.text.parse::<u64>().unwrap_or(0);
        let neighbours = [number.wrapping_sub(1), number.wrapping_add(1)];
        neighbours.iter().any(|other| self.leads.contains_key(&*other.to_string()))
            || (number <= 2 && after.sense == Sense::Arrow)
    }
}

/// Where a state that starts with these tokens may end, each with the place where reading goes on.
pub fn ends(script: &Script, tokens: &[Token]) -> Vec<(usize, usize)> {
    let (mut ends, mut depth) = (Vec::new(), 0);
    let line_end = tokens.last().map_or(0, |last| last.end());
    for (index, &token) in tokens.iter().enumerate() {
        depth += i32::from(token.sense == Sense::Open) - i32::from(token.sense == Sense::Close);
        let rest = &tokens[index + 1..];
        let next = match rest.first() {
            None => line_end,
            Some(after) if depth != 0 || after.sense == Sense::Close => continue,
            Some(after) if after.sense == Sense::Comment => {
                ends.push((token.end(), line_end));
                break;
            }
            Some(_) if ends.len() >= MOST_ENDS => continue,
            Some(after) if after.sense == Sense::Arrow || after.is("= ≡") => token.end(),
            Some(_) if is_remark(script, token, rest) => line_end,
            Some(_) => continue,
        };
        ends.push((token.end(), next));
    }
    ends
}

/// Whether the rest of a line is labels, or words that are set apart from the `last` of a state.
fn is_remark(script: &Script, last: Token, rest: &[Token]) -> bool {
    if is_margin(rest) && rest.iter().all(|token| token.sense != Sense::Number) {
        return true;
    }
    let is_apart = rest[0].at > last.end() + 1 || rest[0].is(", ( | .");
    let first = rest.iter().find(|word| word.text.starts_with(char::is_alphanumeric));
    let is_english = |word: &Token| matches!(word.sense, Sense::Word | Sense::Filler | Sense::Rule);
    is_apart && first.is_some_and(is_english) && script.vocabulary.is_prose(rest)
}

/// Where the lines end that hang, further in, below the one that has these tokens and this end. A
/// language of one's own needs no brackets to go on in those.
pub fn hanging(script: &Script, tokens: &[Token], end: usize) -> Option<usize> {
    let first = tokens.first().filter(|_| script.vocabulary.is_own)?;
    let column = first.at - line_start(&script.page, first.at);
    let hangs =
        |line: &&str| !line.trim().is_empty() && line.len() - line.trim_start().len() > column;
    let below = script.page.get(end + 1..)?.split('\n').take(MOST_LINES).take_while(hangs);
    let length: usize = below.map(|line| line.len() + 1).sum();
    (length > 0).then_some(end + length)
}
