//! What the parser finds: ways to read stretches of tokens, which share their parts.

use super::{Reader, Token};
use crate::SortId;
use crate::concrete::Production;
use iswim_syntax::Span;
use std::ops::Range;

pub type ReadingId = u32;

/// One way to read some tokens.
#[derive(Clone, Debug)]
pub struct Reading {
    pub production: u32,
    pub sort: u32,
    pub tokens: Range<u32>,
    /// Where the readings of its parts are listed.
    pub parts: Range<u32>,
    /// Equal for two readings just when they are of one tree.
    pub hash: u64,
    pub cost: u32,
    /// Another reading of the same tokens, which is just as good.
    pub rival: Option<ReadingId>,
}

/// Readings, of which the last is that of the whole text.
pub struct Parse<'a> {
    pub reader: Reader<'a>,
    pub tokens: Vec<Token>,
    pub readings: Vec<Reading>,
    pub parts: Vec<ReadingId>,
}

impl std::ops::Index<ReadingId> for Parse<'_> {
    type Output = Reading;

    fn index(&self, id: ReadingId) -> &Reading {
        &self.readings[id as usize]
    }
}

impl<'a> Parse<'a> {
    pub fn add(&mut self, reading: Reading) -> ReadingId {
        self.readings.push(reading);
        self.whole()
    }

    pub fn whole(&self) -> ReadingId {
        self.readings.len() as ReadingId - 1
    }

    pub fn production(&self, id: ReadingId) -> &'a Production {
        &self.reader.syntax.productions[self[id].production as usize]
    }

    pub fn sort(&self, id: ReadingId) -> SortId {
        self[id].sort as SortId
    }

    pub fn end(&self, id: ReadingId) -> u32 {
        self[id].tokens.end
    }

    pub fn parts(&self, id: ReadingId) -> &[ReadingId] {
        &self.parts[self[id].parts.start as usize..self[id].parts.end as usize]
    }

    pub fn span(&self, id: ReadingId) -> Span {
        self.span_of(self[id].tokens.clone())
    }

    fn span_of(&self, tokens: Range<u32>) -> Span {
        let start = self.tokens[tokens.start as usize].span.range().start;
        let last = self.tokens[tokens.start as usize..tokens.end as usize].last();
        Span::new(start..last.map_or(start, |last| last.span.range().end))
    }

    pub fn text(&self, tokens: Range<u32>) -> &'a str {
        &self.reader.source.text()[self.span_of(tokens).range()]
    }

    /// The reading of the whole, and then all that is within it, outermost first.
    pub fn all(&self) -> impl Iterator<Item = ReadingId> {
        let mut pending = vec![self.whole()];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self.parts(id).iter().rev());
            Some(id)
        })
    }

    /// The shortest part of the reading that has a rival, and that rival.
    pub fn ambiguity(&self) -> Option<[ReadingId; 2]> {
        let rivals = self.all().filter_map(|id| Some([id, self[id].rival?]));
        rivals.min_by_key(|&[id, _]| self[id].tokens.len())
    }
}
