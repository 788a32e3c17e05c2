//! A form as a declaration writes it: a row of tokens, sorts and lists.

use super::{is_greek, is_word_character, latex_sign, length_of_subscript};
use crate::{MOST_NESTED, SLOT};
use iswim_syntax::{Diagnostic, Source, Span};
use std::ops::Range;

const OPENERS: [&str; 6] = ["(", "[", "{", "⟨", "⟦", "⌊"];
const CLOSERS: [&str; 6] = [")", "]", "}", "⟩", "⟧", "⌋"];
/// The most tokens in one form.
const LONGEST: usize = 4 * MOST_NESTED;

/// A part of a [`Row`].
#[derive(Clone, Debug)]
pub enum Piece {
    /// A keyword or a sign.
    Token(String),
    /// A metavariable, or `□`.
    Slot(String),
    /// `t ...` or `x = t, ...`: what repeats, and the sign between, if there is one.
    List(Row, Option<String>),
}

/// A form, with the place of each piece.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Its pieces.
    pub pieces: Vec<(Piece, Span)>,
}

impl Piece {
    /// Whether it is one of these tokens.
    pub fn is(&self, tokens: &[&str]) -> bool {
        matches!(self, Piece::Token(token) if tokens.contains(&token.as_str()))
    }

    /// How it changes the number of brackets that are open.
    fn nesting(&self) -> i32 {
        i32::from(self.is(&OPENERS)) - i32::from(self.is(&CLOSERS))
    }

    fn is_word(&self) -> bool {
        matches!(self, Piece::Token(token) if token.starts_with(char::is_alphabetic))
    }
}

impl Row {
    /// Reads a form. A word is a slot if `is_metavariable` says so.
    pub fn read(
        source: &Source,
        range: Range<usize>,
        is_metavariable: &dyn Fn(&str) -> bool,
    ) -> Result<Row, Diagnostic> {
        let (mut row, mut at) = (Row::default(), range.start);
        for count in 0.. {
            let rest = source.text()[at..range.end].trim_start();
            if rest.is_empty() {
                break;
            }
            let (text, length) = first_token(rest);
            let span = Span::new(range.end - rest.len()..range.end - rest.len() + length);
            at = span.range().end;
            if count == LONGEST {
                return Err(source.error(span, format!("a form has at most {LONGEST} tokens")));
            } else if text == "..." || text == "…" {
                row.repeat(span).ok_or_else(|| {
                    source.error(span, "this `...` follows no sort that it could repeat")
                })?;
            } else if text == "□" || is_metavariable(&text) && !rest.starts_with('\'') {
                row.pieces.push((Piece::Slot(text), span));
            } else {
                row.pieces.push((Piece::Token(text), span));
            }
        }
        if row.pieces.is_empty() {
            return Err(source.error(Span::new(range), "something is missing here"));
        }
        Ok(row.with_angles())
    }

    /// In ASCII, a form that is all within `<` and `>` is a tuple.
    fn with_angles(mut self) -> Row {
        if let [(first, _), .., (last, _)] = &mut self.pieces[..]
            && first.is(&["<"])
            && last.is(&[">"])
        {
            (*first, *last) = (Piece::Token("⟨".into()), Piece::Token("⟩".into()));
        }
        self
    }

    /// Makes a list of what comes before `...`.
    fn repeat(&mut self, dots: Span) -> Option<()> {
        let separator = match &self.pieces.last()?.0 {
            last @ Piece::Token(sign) if last.nesting() == 0 && !last.is_word() => {
                Some(sign.clone())
            }
            _ => None,
        };
        let start = if separator.is_some() {
            self.pieces.pop();
            self.start_of_run(separator.as_deref()?)
        } else {
            self.start_of_group(self.pieces.len() - 1)
        };
        let each = Row { pieces: self.pieces.split_off(start) };
        if !each.has_parts() {
            return None;
        }
        let span = each.span().to(dots);
        self.pieces.push((Piece::List(each, separator), span));
        Some(())
    }

    /// The place of the bracket that the piece at `end` closes, or else `end` itself.
    fn start_of_group(&self, end: usize) -> usize {
        let mut depth = 0;
        let start = (0..=end).rev().find(|&index| {
            depth += self.pieces[index].0.nesting();
            depth >= 0
        });
        start.unwrap_or(end)
    }

    /// Just after the last open bracket or separator; or if there is none, the last keyword.
    fn start_of_run(&self, separator: &str) -> usize {
        let (mut start, mut after_keyword) = (self.pieces.len(), None);
        while let Some(last) = start.checked_sub(1) {
            let piece = &self.pieces[last].0;
            if piece.nesting() > 0 || piece.is(&[separator, ","]) {
                return start;
            } else if piece.is_word() {
                after_keyword = after_keyword.or(Some(start));
            }
            start = self.start_of_group(last);
        }
        after_keyword.unwrap_or(0)
    }

    /// Where it is. It must have a piece.
    pub fn span(&self) -> Span {
        self.pieces[0].1.to(self.pieces[self.pieces.len() - 1].1)
    }

    /// Whether it has a slot or a list.
    pub fn has_parts(&self) -> bool {
        self.pieces.iter().any(|(piece, _)| !matches!(piece, Piece::Token(_)))
    }

    /// Whether a space was written before the piece at `index`.
    pub(super) fn is_spaced(&self, index: usize) -> bool {
        index > 0 && self.pieces[index - 1].1.range().end < self.pieces[index].1.range().start
    }

    /// The word by which its form is known. It depends on the tokens alone.
    pub fn tag(&self) -> String {
        let mut words = Vec::new();
        for (piece, _) in &self.pieces {
            words.push(match piece {
                Piece::Token(token) => token.clone(),
                Piece::Slot(_) => SLOT.into(),
                Piece::List(each, between) => {
                    format!("{}{} ...", each.tag(), between.as_deref().unwrap_or_default())
                }
            });
        }
        // One with no parts, such as `()` or `zero?`, is a keyword, and is printed as its tag.
        let is_tight = !self.has_parts() && (1..words.len()).all(|index| !self.is_spaced(index));
        words.join(if is_tight { "" } else { " " })
    }

    /// What is between its first piece and its last, if those are a pair of these brackets.
    pub fn within(&self, opener: &str, closer: &str) -> Option<Row> {
        let [(first, _), inside @ .., (last, _)] = &self.pieces[..] else { return None };
        let is_whole = self.start_of_group(self.pieces.len() - 1) == 0;
        (is_whole && first.is(&[opener]) && last.is(&[closer]))
            .then(|| Row { pieces: inside.to_vec() })
    }

    /// The runs between these tokens, outside brackets.
    pub fn split(&self, tokens: &[&str]) -> Vec<Row> {
        let mut depth = 0;
        let runs = self.pieces.split(|(piece, _)| {
            depth += piece.nesting();
            depth == 0 && piece.is(tokens)
        });
        runs.map(|run| Row { pieces: run.to_vec() }).collect()
    }
}

/// The token that a declaration's text starts with, and its length there.
fn first_token(text: &str) -> (String, usize) {
    let first = text.chars().next().unwrap_or_default();
    let end = |from: usize, goes_on: &dyn Fn(char) -> bool| {
        text[from..].find(|c| !goes_on(c)).map_or(text.len(), |length| from + length)
    };
    if first == '\''
        && let Some((quoted, _)) = text[1..].split_once('\'')
        && !quoted.is_empty()
        && !quoted.contains(char::is_whitespace)
    {
        return (quoted.into(), quoted.len() + 2);
    } else if let Some((sign, length)) = latex_sign(text) {
        let rest = &text[length..];
        let subscript = &rest[..if is_greek(sign) { length_of_subscript(rest) } else { 0 }];
        return (format!("{sign}{subscript}"), length + subscript.len());
    }
    let stands_alone = |c: char| {
        let mut buffer = [0; 4];
        let sign = &*c.encode_utf8(&mut buffer);
        OPENERS.contains(&sign) || CLOSERS.contains(&sign) || ",;□∅…".contains(c)
    };
    let is_sign = |c: char| !(c.is_alphanumeric() || c.is_whitespace() || stands_alone(c));
    let length = if text.starts_with("...") {
        3
    } else if is_greek(first) {
        first.len_utf8() + length_of_subscript(&text[first.len_utf8()..])
    } else if first.is_ascii_digit() {
        end(0, &|c| c.is_ascii_digit())
    } else if first.is_alphanumeric() {
        end(0, &is_word_character)
    } else if stands_alone(first) {
        first.len_utf8()
    } else {
        let run = end(0, &is_sign);
        text[..run].find("...").unwrap_or(run)
    };
    (text[..length].into(), length)
}
