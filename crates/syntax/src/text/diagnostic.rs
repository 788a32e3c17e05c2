//! Errors as data, and their one rendering.

use super::{Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::ops::Range;

/// How much of a long line is shown on each side of a place's start, in characters.
const EXCERPT_REACH: usize = 60;

/// An error: its cause, its place if it has one, and what to do about it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    place: Option<Box<Place>>,
    notes: Vec<String>,
    help: Option<String>,
}

/// A place in a source, with enough of its line to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: Range<usize>,
}

impl Place {
    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The name of its source.
    #[doc(hidden)]
    pub fn file(&self) -> &str {
        &self.file
    }

    /// How many characters of its line are marked.
    #[doc(hidden)]
    pub fn length(&self) -> usize {
        self.excerpt[self.marked.clone()].chars().count().max(1)
    }
}

impl Source {
    /// Where `span` starts. This counts lines, so it is for errors and not for every node.
    pub fn place(&self, span: Span) -> Place {
        let text = self.text();
        let start = text.floor_char_boundary(span.range().start);
        let before = text[..start].rsplit('\n').next().unwrap_or_default();
        let after = text[start..].split('\n').next().unwrap_or_default();
        let shown_from = before.char_indices().rev().nth(EXCERPT_REACH).map_or(0, |(i, _)| i);
        let shown_to = after.char_indices().nth(EXCERPT_REACH).map_or(after.len(), |(i, _)| i);
        let marked_to = after.floor_char_boundary(span.range().len().min(shown_to));

        let mut excerpt = String::from(if shown_from > 0 { "…" } else { "" });
        excerpt += &printable(&before[shown_from..]);
        let marked_from = excerpt.len();
        excerpt += &printable(&after[..marked_to]);
        let marked = marked_from..excerpt.len();
        excerpt += &printable(&after[marked_to..shown_to]);
        excerpt += if shown_to < after.len() { "…" } else { "" };

        let line = 1 + text[..start].matches('\n').count();
        let column = 1 + before.chars().count();
        Place { file: printable(self.name()), line, column, excerpt, marked }
    }
}

impl Diagnostic {
    /// An error with no place.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: quotable(&message.into()),
            place: None,
            notes: Vec::new(),
            help: None,
        }
    }

    /// Gives it a place.
    pub fn at(self, place: Place) -> Diagnostic {
        Diagnostic { place: Some(Box::new(place)), ..self }
    }

    /// Adds a fact that explains it.
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(quotable(&note.into()));
        self
    }

    /// Says what to do about it.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(quotable(&help.into())), ..self }
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place, if it has one.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }

    /// The lines under its place: each `note: …`, and then any `help: …`.
    #[doc(hidden)]
    pub fn remarks(&self) -> Vec<String> {
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        notes.chain(self.help.iter().map(|help| format!("help: {help}"))).collect()
    }

    /// The whole report, under a heading such as `error` or `stuck`.
    pub fn render(&self, heading: &str, colour: bool) -> String {
        let title = Level::ERROR.with_name(heading).primary_title(&self.message);
        let mut group = Group::with_title(title);
        if let Some(place) = &self.place {
            let mark = AnnotationKind::Primary.span(place.marked.clone());
            let line = Snippet::source(&place.excerpt).path(&place.file).line_start(place.line);
            group = group.element(line.annotation(mark));
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // The excerpt is short already, and is not to be cut again.
        let report = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
        let Some(Place { file, line, column, excerpt, marked }) = self.place() else {
            return report;
        };
        // The renderer counts columns in the excerpt, which may start in the middle of the line.
        let counted = 1 + excerpt[..marked.start].chars().count();
        report.replacen(&format!("{file}:{line}:{counted}"), &format!("{file}:{line}:{column}"), 1)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render("error", false))
    }
}

impl std::error::Error for Diagnostic {}

/// Control characters, and those that reorder the text around them.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with nothing in it that a terminal would act on.
pub fn printable(text: &str) -> String {
    let shown = |c| match c {
        '\t' | '\n' => ' ',
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

/// Messages quote the user's words, which may be of any length.
fn quotable(text: &str) -> String {
    const KEPT: usize = 1000;
    if text.len() <= 2 * KEPT {
        return printable(text);
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.ceil_char_boundary(text.len() - 100));
    printable(&format!("{}…{}", &text[..head], &text[tail..]))
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > 64 {
        return None;
    }
    let lower = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 8)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance < length && distance <= length.div_ceil(3))
        .min()
        .map(|(_, candidate)| candidate)
}
