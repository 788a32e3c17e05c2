//! Stretches of a file's text, and how a file is cut into them.

use super::Word;
use crate::Parsed;
use iswim_syntax::{Diagnostic, Source, Span};
use std::ops::Range;

/// A stretch of a file, with no blanks at its ends.
#[derive(Clone, Debug)]
pub struct Text {
    pub source: Source,
    pub range: Range<usize>,
}

impl Text {
    pub fn new(source: &Source, range: Range<usize>) -> Text {
        let start = range.end - source.text()[range.clone()].trim_start().len();
        let end = start + source.text()[start..range.end].trim_end().len();
        Text { source: source.clone(), range: start..end }
    }

    pub fn as_str(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    pub fn span(&self) -> Span {
        Span::new(self.range.clone())
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span(), message)
    }

    /// What is before a place in the file.
    pub fn before(&self, end: usize) -> Text {
        Text::new(&self.source, self.range.start..end)
    }

    /// What is from a place in the file on.
    pub fn from(&self, start: usize) -> Text {
        Text::new(&self.source, start..self.range.end)
    }

    /// What is before and after the last place where this word stands alone.
    pub fn word(&self, word: &str) -> Option<(Text, Text)> {
        let found = words_between(self, &[' ', '\t', '\n'])
            .into_iter()
            .rfind(|found| found.text == word)?;
        Some((self.before(found.span.range().start), self.from(found.span.range().end)))
    }

    /// Its lines. One with a bracket open goes on to the next.
    pub fn lines(&self) -> Vec<Text> {
        self.split(|_, rest| rest.starts_with('\n').then_some(1))
    }

    /// Its parts between the ranges that `gap` finds, outside brackets. It is given the text before
    /// and from each place, and says how long a gap starts there.
    pub fn split(&self, gap: impl Fn(&str, &str) -> Option<usize>) -> Vec<Text> {
        let text = self.as_str();
        let mut parts = Vec::new();
        let mut start = 0;
        for at in top_level(text) {
            if let Some(length) = gap(&text[..at], &text[at..]).filter(|_| at >= start) {
                parts
                    .push(Text::new(&self.source, self.range.start + start..self.range.start + at));
                start = at + length;
            }
        }
        parts.push(self.from(self.range.start + start));
        parts
    }
}

/// The places in a text that are within no brackets.
fn top_level(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    text.char_indices().filter_map(move |(at, c)| {
        let is_outside = depth == 0;
        match c {
            '(' | '[' | '{' | '⟨' => depth += 1,
            ')' | ']' | '}' | '⟩' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_outside.then_some(at)
    })
}

/// The first of some signs that is within no brackets; or if a bracket is left open, the first of all.
pub fn outside_brackets(text: &Text, signs: &[&str]) -> Option<Range<usize>> {
    let (whole, start) = (text.as_str(), text.range.start);
    let sign_at = |at: usize| {
        let sign = signs.iter().find(|sign| whole[at..].starts_with(**sign))?;
        Some(start + at..start + at + sign.len())
    };
    let count = |brackets: &str| whole.chars().filter(|&c| brackets.contains(c)).count();
    let is_unbalanced = count("([{⟨") != count(")]}⟩");
    let mut anywhere = whole.char_indices().map(|(at, _)| at).filter(|_| is_unbalanced);
    top_level(whole).find_map(sign_at).or_else(|| anywhere.find_map(sign_at))
}

/// The parts of a text that stand on lines of their own, or have two spaces between them.
pub fn columns(text: &Text) -> Vec<Text> {
    let gap = |before: &str, rest: &str| {
        let after = if before.ends_with(char::is_whitespace) { rest } else { rest.trim_start() };
        let blanks = &rest[..rest.len() - after.len()];
        let is_wide = blanks.len() > 1 || blanks.contains(['\n', '\t']);
        // However far away, `...` belongs to what it repeats.
        let repeats =
            after.starts_with('…') || (after.starts_with("...") && !after.starts_with("...."));
        (is_wide && !repeats).then_some(blanks.len())
    };
    text.split(gap).into_iter().filter(|part| !part.range.is_empty()).collect()
}

/// What a comment starts with once it has been blanked. To all else it is a space.
pub const BLANKED: &str = "\u{c}";

/// The text with spaces in the place of each line that starts with `;`.
pub fn without_comments(source: &Source) -> Source {
    let blanked = source.text().split_inclusive('\n').map(|line| {
        let is_comment = line.trim_start().starts_with(';');
        let (text, end) = line.split_at(line.trim_end().len());
        if is_comment {
            format!("{BLANKED}{}{end}", " ".repeat(text.len() - 1))
        } else {
            line.into()
        }
    });
    Source::new(source.name(), &String::from_iter(blanked))
}

/// Each line, up to any comment at its end if `has_comments`.
pub fn ranges(source: &Source, has_comments: bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let range = |line: &str| {
        let code = if has_comments { line.split(';').next().unwrap_or_default() } else { line };
        let range = start..start + code.trim_end().len();
        start += line.len();
        range
    };
    source.text().split_inclusive('\n').map(range).collect()
}

/// The lines that have something on them.
pub fn each(source: &Source) -> Vec<Text> {
    let lines = ranges(source, true).into_iter().filter(|line| !line.is_empty());
    lines.map(|line| Text::new(source, line)).collect()
}

/// Each starts in the first column, and takes in the indented lines after it. Lines that are `taken`
/// are no part of any.
pub fn declarations(
    source: &Source,
    taken: &[Range<usize>],
    has_comments: bool,
) -> Parsed<Vec<Text>> {
    let mut found: Vec<Text> = Vec::new();
    let mut is_open = false;
    for line in ranges(source, has_comments).into_iter().filter(|line| !line.is_empty()) {
        let text = Text::new(source, line.clone());
        if taken.iter().any(|taken| taken.contains(&text.range.start)) {
            is_open = false;
        } else if text.range.start == line.start {
            found.push(text);
            is_open = true;
        } else if let Some(last) = found.last_mut().filter(|_| is_open) {
            last.range.end = line.end;
        } else {
            let error = text.error("this line is indented, but continues nothing");
            return Err(error.with_help("a declaration starts in the first column"));
        }
    }
    Ok(found)
}

/// What stands between spaces, outside comments and without a comma at its end. A declaration has
/// at least one.
pub fn words(text: &Text) -> Vec<Word> {
    let (mut found, mut start) = (Vec::new(), text.range.start);
    for line in text.as_str().split_inclusive('\n') {
        let code = Text::new(
            &text.source,
            start..start + line.split(';').next().unwrap_or_default().len(),
        );
        for mut word in words_between(&code, &[' ', '\t']) {
            word.text.truncate(word.text.trim_end_matches(',').len());
            word.span =
                Span::new(word.span.range().start..word.span.range().start + word.text.len());
            if !word.text.is_empty() || found.is_empty() {
                found.push(word);
            }
        }
        start += line.len();
    }
    found
}

/// What stands between any of some ASCII characters.
pub fn words_between(text: &Text, gaps: &[char]) -> Vec<Word> {
    let (mut found, mut at) = (Vec::new(), text.range.start);
    for word in text.as_str().split(gaps) {
        if !word.is_empty() {
            let span = Span::new(at..at + word.len());
            found.push(Word { text: word.into(), source: text.source.clone(), span });
        }
        at += word.len() + 1;
    }
    found
}
