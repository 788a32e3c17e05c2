//! The alternatives of a sort, from text to patterns.
//!
//! In the bracketed notation an alternative is a pattern like any other. In a language of one's own it
//! is a row of tokens, which declares a new form unless it can be read with the forms above it.

use crate::Parsed;
use crate::file::Text;
use iswim_notation::{
    Bracket, ConcreteSyntax, Element, Lexer, Mode, Node, Pattern, Piece, Reader, Row, SortId, sort,
};
use iswim_syntax::Source;
use std::sync::LazyLock;

/// What stands for the alternatives that a sort inherits.
pub const INHERITED: &str = "....";

/// What follows `::=`, cut at each `|`. One may come before the first alternative too.
pub fn split(text: &Text, is_bracketed: bool) -> Parsed<Vec<Text>> {
    let mut alternatives = Vec::new();
    if is_bracketed {
        let tokens = Lexer::new(&text.source).read(text.range.clone())?;
        for run in tokens.items().split(|item| item.is(&["|"])) {
            let range = run.span().map_or(text.range.start..text.range.start, |span| span.range());
            alternatives.push(Text::new(&text.source, range));
        }
    } else {
        alternatives = text.split(|before, rest| is_bar(before, rest).then_some(1));
    }
    if alternatives.len() > 1 && alternatives[0].range.is_empty() {
        alternatives.remove(0);
    }
    Ok(alternatives)
}

/// Whether a `|` is next that parts two alternatives, and is no part of a sign such as `||` or `'|'`.
fn is_bar(before: &str, rest: &str) -> bool {
    let Some(after) = rest.strip_prefix('|') else { return false };
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{}'".contains(c);
    let is_quoted = before.ends_with('\'') && after.starts_with('\'');
    !is_quoted && !before.ends_with(is_sign) && !after.starts_with(is_sign)
}

/// Reads an alternative in the bracketed notation, which is the same whatever a file declares.
pub fn bracketed(text: &Text) -> Parsed<Pattern> {
    static BRACKETS: LazyLock<ConcreteSyntax> =
        LazyLock::new(|| ConcreteSyntax::new(true).with_sorts(&[], &[]));
    Reader::new(&BRACKETS, &text.source, Mode::Rule).pattern(text.range.clone(), sort::ANY)
}

/// Reads an alternative of a language of one's own.
pub struct FormReader<'a> {
    /// The forms that are above it.
    pub syntax: &'a mut ConcreteSyntax,
    pub source: &'a Source,
    /// The sorts that are not yet known well enough to say where they fit.
    pub unfinished: &'a [SortId],
    /// The lengths of the tuples that a context goes into. Those are forms, and not tuples.
    pub pairs: &'a [usize],
}

impl FormReader<'_> {
    pub fn pattern(&mut self, row: &Row) -> Parsed<Pattern> {
        let (span, pattern) = (row.span(), self.meaning(row)?);
        let written = Vec::from_iter(self.source.text()[span.range()].split_whitespace()).join(" ");
        Ok(Pattern { span, written: Some(written.into()), ..pattern })
    }

    fn meaning(&mut self, row: &Row) -> Parsed<Pattern> {
        if self.syntax.has_tag(&row.tag()) || row.pieces.len() == 1 {
            return Ok(self.syntax.form(row));
        }
        if let Some(inside) = row.within("⟨", "⟩")
            && !self.pairs.contains(&inside.split(&[","]).len())
        {
            return self.tuple(&inside);
        }
        if let Some(inside) = row.within("{", "}")
            && let [key, value] = &inside.split(&["↦", "|->"])[..]
            && !key.pieces.is_empty()
            && !value.pieces.is_empty()
        {
            return Ok(Node::MapSort([self.pattern(key)?, self.pattern(value)?].into()).into());
        }
        Ok(self.nest(row)?.unwrap_or_else(|| self.syntax.form(row)))
    }

    fn tuple(&mut self, inside: &Row) -> Parsed<Pattern> {
        let mut elements = Vec::new();
        for part in inside.split(&[","]).into_iter().filter(|part| !part.pieces.is_empty()) {
            let element = match &part.pieces[..] {
                [(Piece::List(each, _), _)] => self.pattern(each)?.repeated(),
                _ => self.pattern(&part)?.into(),
            };
            elements.push(Element { comma: true, ..element });
        }
        Ok(Pattern::list(Bracket::Tuple, elements))
    }

    /// The nest of known forms that a row is, as `cons v v` is two applications.
    fn nest(&self, row: &Row) -> Parsed<Option<Pattern>> {
        let is_wild = |word: &str| {
            word == "□"
                || self.syntax.sort_of(word).is_some_and(|sort| {
                    self.unfinished.contains(&sort) || self.syntax.is_context(sort)
                })
        };
        let mut reader = Reader::new(self.syntax, self.source, Mode::Alternative);
        reader.is_wild = &is_wild;
        reader.pattern_if_any(row.span().range(), sort::DECLARED)
    }
}
