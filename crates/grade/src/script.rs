//! A piece of work as text: its definitions, and what its words mean.

mod definitions;
mod plain;
mod printed;
mod tokens;
mod vocabulary;

pub use definitions::Definitions;
pub use tokens::{Sense, Token, count_of, term_words};
pub use vocabulary::{Vocabulary, names};

use iswim_machine::Semantics;
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Program, Source, Span};
use std::ops::Range;
use std::sync::Arc;

pub type Parsed<T> = Result<T, Diagnostic>;

/// A bracket that is still open after this many lines was left so by mistake.
const MOST_LINES: usize = 2000;

pub struct Script {
    pub rules: &'static Arc<Rules>,
    pub source: Source,
    /// The source's text, with spaces in place of its comments. States are read from this.
    pub text: String,
    /// The source's text, with spaces in place of its definitions and of the labels of a list's items.
    pub page: String,
    pub definitions: Definitions,
    pub vocabulary: Vocabulary,
    /// How a state is written, as a remark.
    pub shape: String,
}

impl Script {
    pub fn of(
        work: &Source,
        machine: Semantics,
        rules: &'static Arc<Rules>,
        set: &[&Program],
    ) -> Script {
        let source = rules.grammar.syntax.retyped(&plain::plain(work));
        let (whole, mut vocabulary) = (source.text(), Vocabulary::of(machine, rules));
        let semicolons = whole.match_indices(';').map(|(at, _)| at);
        // A semicolon may also part the columns of `C = …; E = …`.
        let parts_columns = |at: usize| {
            whole[at + 1..line_end(whole, at)]
                .split_once('=')
                .is_some_and(|(name, _)| is_initial(name.trim()))
        };
        let is_comment =
            |&at: &usize| is_line_start(whole, at) || !(vocabulary.knows(";") || parts_columns(at));
        let comments = semicolons.filter(is_comment);
        let text = blanked(whole, comments.map(|at| at..line_end(whole, at)));
        let definitions = Definitions::of(&text, set, &mut vocabulary);
        let page = blanked(whole, definitions.places.iter().cloned());
        // A number is left if it may name a rule, or may be a list of a state.
        let has_counts = vocabulary.is_bare && !vocabulary.has_numbered_rules;
        let page = blanked(&page, plain::item_labels(&page, has_counts));
        let shape = format!("the first state of {} is `{}`", machine.name, rules.first_state());
        Script { rules, source, text, page, definitions, vocabulary, shape }
    }

    /// The tokens of a margin, or of a line that may have one.
    pub fn tokens(&self, range: Range<usize>) -> Vec<Token<'_>> {
        self.vocabulary.tokens(&self.page, range)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.error(span, message)
    }

    /// Whether an empty line is between two places.
    pub fn is_apart(&self, before: usize, after: usize) -> bool {
        let mut lines = self.source.text()[before..after].split_inclusive('\n').skip(1);
        lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
    }
}

/// Whether a word is a letter by which books call a register.
pub fn is_initial(word: &str) -> bool {
    word.parse().is_ok_and(|letter: char| letter.is_uppercase() || "ρκσ".contains(letter))
}

/// The bytes of some lines, which are counted from 0.
pub fn range_of(text: &str, lines: Range<usize>) -> Range<usize> {
    let start = |line| text.split_inclusive('\n').take(line).map(str::len).sum();
    start(lines.start)..start(lines.end)
}

pub fn is_line_start(text: &str, at: usize) -> bool {
    at == 0 || text[..at].ends_with('\n')
}

pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Where the line at `at` ends, with the lines that its open brackets take in.
pub fn logical_line(text: &str, at: usize) -> usize {
    let (mut end, mut depth) = (at, 0);
    for line in text[at..].split('\n').take(MOST_LINES) {
        depth += line.matches(['(', '[', '{', '⟨']).count();
        depth = depth.saturating_sub(line.matches([')', ']', '}', '⟩']).count());
        if depth == 0 {
            return end + line.len();
        }
        end += line.len() + 1;
    }
    line_end(text, at)
}

/// A text with spaces in place of some parts, which are in order. Its lines stay where they are.
fn blanked(text: &str, parts: impl IntoIterator<Item = Range<usize>>) -> String {
    let mut kept = String::with_capacity(text.len());
    for part in parts {
        if part.start >= kept.len() {
            kept += &text[kept.len()..part.start];
            kept.extend(text[part].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }
    let rest = &text[kept.len()..];
    kept + rest
}
