//! A text's tokens, with brackets matched, so that a range of them can serve as a tree.

use super::dialect::Dialect;
use super::lexer::{self, Keyword, Kind, Token};
use super::{Parsed, layout, liberal};
use crate::{Diagnostic, Source, Span};
use std::ops::Range;
use std::sync::Arc;

/// A run of whole items, as indices of tokens. An item is a token, or a bracket with its contents.
#[derive(Clone, Copy, Debug)]
pub struct Items {
    pub start: usize,
    pub end: usize,
}

impl Items {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// What follows `item`, which is one of these.
    pub fn after(self, item: Items) -> Items {
        Items { start: item.end, end: self.end }
    }
}

/// Which spellings are read. See [the parser](super).
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Strict,
    Liberal,
}

pub struct Tokens {
    pub source: Source,
    pub reading: Reading,
    /// See [`liberal::Scanned::code`].
    code: Option<String>,
    pub dialect: Arc<Dialect>,
    tokens: Vec<Token>,
}

impl Tokens {
    /// The tokens of a source that has been [retyped](Source::retyped).
    pub fn new(source: &Source, dialect: Arc<Dialect>, reading: Reading) -> Parsed<Tokens> {
        let mut all =
            Tokens { source: source.clone(), reading, code: None, dialect, tokens: vec![] };
        if reading == Reading::Strict {
            all.tokens = lexer::scan(source.text())
                .map_err(|offset| lexer::stray_character(source, offset))?;
            for token in &mut all.tokens {
                token.kind =
                    lexer::reserve(&all.dialect, token.kind, &source.text()[token.span.range()]);
            }
        } else {
            let scanned = liberal::scan(source, &all.dialect)?;
            all.tokens.clone_from(&scanned.tokens);
            all.match_brackets()?;
            all.tokens = layout::bracketed(source, &scanned)?;
            all.code = Some(scanned.code);
        }
        all.match_brackets()?;
        Ok(all)
    }

    fn match_brackets(&mut self) -> Parsed<()> {
        let mut unclosed = Vec::new();
        for index in 0..self.tokens.len() {
            let here = Items { start: index, end: index + 1 };
            match self.kind(here) {
                Kind::Open(_) => unclosed.push(here),
                Kind::Close => match unclosed.pop() {
                    Some(open) if [self.closer(open), ""].contains(&self.text(here)) => {
                        self.tokens[open.start].kind = Kind::Open(index as u32);
                    }
                    Some(open) => return Err(self.mismatched_bracket(open, here)),
                    None => return Err(self.unopened_bracket(here)),
                },
                Kind::Dot => self.refuse_fraction(index)?,
                _ => {}
            }
        }
        unclosed.last().map_or(Ok(()), |&open| Err(self.unclosed_bracket(open, unclosed.len())))
    }

    fn refuse_fraction(&self, dot: usize) -> Parsed<()> {
        match &self.tokens[dot.saturating_sub(1)..] {
            [whole, _, part, ..] if dot > 0 && [whole.kind, part.kind] == [Kind::Integer; 2] => {
                let error = self.source.error(whole.span.to(part.span), "ISWIM has only integers");
                Err(error.with_help("scale the numbers up, or use `/` and `%`"))
            }
            _ => Ok(()),
        }
    }

    fn unopened_bracket(&self, close: Items) -> Diagnostic {
        self.error(close, format!("this `{}` closes nothing", self.text(close)))
            .with_help("remove it, or add the bracket that it should close")
    }

    fn mismatched_bracket(&self, open: Items, close: Items) -> Diagnostic {
        let place = self.source.place(self.span(open));
        let (opener, line, column) = (self.text(open), place.line(), place.column());
        self.error(close, format!("this `{}` does not match its opening bracket", self.text(close)))
            .with_help(format!("the `{opener}` at {line}:{column} needs a `{}`", self.closer(open)))
    }

    fn unclosed_bracket(&self, open: Items, unclosed: usize) -> Diagnostic {
        let error = self.error(open, format!("this `{}` is never closed", self.text(open)));
        error.with_help(match unclosed {
            1 => format!("add a `{}` where it should end", self.closer(open)),
            _ => format!("add a `{}` where it should end; {unclosed} are open", self.closer(open)),
        })
    }

    fn closer(&self, open: Items) -> &'static str {
        if self.text(open) == "(" { ")" } else { "]" }
    }

    pub fn all(&self) -> Items {
        Items { start: 0, end: self.tokens.len() }
    }

    /// The kind of the first token.
    pub fn kind(&self, items: Items) -> Kind {
        self.tokens[items.start].kind
    }

    pub fn span(&self, items: Items) -> Span {
        self.tokens[items.start].span.to(self.tokens[items.end - 1].span)
    }

    pub fn text(&self, items: Items) -> &str {
        &self.source.text()[self.span(items).range()]
    }

    /// The items one at a time.
    pub fn each(&self, mut items: Items) -> impl Iterator<Item = Items> + Clone {
        std::iter::from_fn(move || {
            let item = self.first(items)?;
            items = items.after(item);
            Some(item)
        })
    }

    pub fn first(&self, items: Items) -> Option<Items> {
        (!items.is_empty()).then(|| match self.kind(items) {
            Kind::Open(close) => Items { start: items.start, end: close as usize + 1 },
            _ => Items { start: items.start, end: items.start + 1 },
        })
    }

    /// The contents of `item`, if it is a bracket.
    pub fn inside(&self, item: Items) -> Option<Items> {
        matches!(self.kind(item), Kind::Open(close) if close as usize + 1 == item.end)
            .then(|| Items { start: item.start + 1, end: item.end - 1 })
    }

    /// The terms in a run: one for each item, except that a λ reaches to the end.
    pub fn terms(&self, mut items: Items) -> impl Iterator<Item = Items> {
        std::iter::from_fn(move || {
            let item = self.first(items)?;
            let term = if self.kind(item) == Kind::Lambda { items } else { item };
            items = items.after(term);
            Some(term)
        })
    }

    /// Whether a run that is not empty can only be one term, and not a sequence of them.
    pub fn is_one_term(&self, items: Items) -> bool {
        matches!(self.kind(items), Kind::Primitive(_) | Kind::Keyword(_) | Kind::Reserved)
            || self.terms(items).nth(1).is_none()
    }

    /// What follows the keyword, if `item` is a definition.
    pub fn definition(&self, item: Items) -> Option<Items> {
        let inside = self.inside(item)?;
        let head = self.first(inside)?;
        (self.kind(head) == Kind::Keyword(Keyword::Define)).then(|| inside.after(head))
    }

    /// The name in `x M` or `(f x) M`.
    pub fn defined_name(&self, definition: Items) -> Option<Items> {
        let header = self.first(definition)?;
        self.inside(header).map_or(Some(header), |inside| self.first(inside))
    }

    /// Every token, brackets too.
    pub fn singly(&self) -> impl Iterator<Item = Items> {
        (0..self.tokens.len()).map(|start| Items { start, end: start + 1 })
    }

    /// Whether the first token was written, and not added by [`layout`].
    pub fn is_written(&self, items: Items) -> bool {
        !self.tokens[items.start].span.range().is_empty()
    }

    /// A piece of the text, in a form that can be put in another program.
    pub fn code(&self, range: Range<usize>) -> String {
        let Some(code) = &self.code else { return self.source.text()[range].into() };
        let lines = code[range].lines().map(str::trim_end).filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    }

    /// The spellings of all the names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.tokens.iter().filter(|token| token.kind == Kind::Name);
        names.map(|token| &self.source.text()[token.span.range()])
    }

    pub fn error(&self, items: Items, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span(items), message)
    }
}
