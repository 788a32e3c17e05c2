//! Whether a printed text reads as it was meant.
//!
//! That does not depend on which variables and integers the text has. The judgments of a derivation
//! and the states of a run often differ in nothing else, so each answer is remembered.

use super::parser::{Parser, Strictness};
use super::{Reader, Token, words};
use crate::SortId;
use crate::concrete::{Meaning, Meanings};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// When the texts that are remembered have this many tokens in all, they are forgotten.
const MOST_TOKENS: usize = 1 << 18;

/// All that matters of a text.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    sort: SortId,
    tokens: Vec<Meanings>,
    /// The tokens of each form that is meant.
    forms: Vec<Range<u32>>,
}

/// It is for the texts of one grammar.
#[derive(Default)]
pub struct Proofreader {
    known: FxHashMap<Outline, bool>,
    tokens_known: usize,
}

impl Proofreader {
    /// Whether the reader's text has just one reading, whose forms are at these ranges of bytes.
    pub fn approves(&mut self, reader: Reader, sort: SortId, forms: &[Range<usize>]) -> bool {
        let tokens = words::tokens(reader, 0..reader.source.text().len());
        let forms = forms.iter().map(|form| tokens_at(&tokens, form)).collect();
        let Some(forms) = forms else { return false };
        let meanings = tokens.iter().map(|token| token.meanings).collect();
        let outline = Outline { sort, tokens: meanings, forms };
        if let Some(&known) = self.known.get(&outline) {
            return known;
        }
        if self.tokens_known > MOST_TOKENS {
            *self = Proofreader::default();
        }
        let is_approved = reads_as(reader, &tokens, &outline);
        self.tokens_known += tokens.len();
        self.known.insert(outline, is_approved);
        is_approved
    }
}

/// The tokens that make up a range of bytes, unless it starts or ends elsewhere than they do.
fn tokens_at(tokens: &[Token], bytes: &Range<usize>) -> Option<Range<u32>> {
    if bytes.is_empty() {
        return Some(0..0);
    }
    let (_end, tokens) = tokens.split_last()?;
    let first = tokens.binary_search_by_key(&bytes.start, |token| token.span.range().start).ok()?;
    let last = tokens.binary_search_by_key(&bytes.end, |token| token.span.range().end).ok()?;
    Some(first as u32..last as u32 + 1)
}

fn reads_as(reader: Reader, tokens: &[Token], meant: &Outline) -> bool {
    let Ok(parse) = Parser::new(reader, tokens, Strictness::Strict).parse(meant.sort) else {
        return false;
    };
    let is_compound = |&id: &_| {
        matches!(parse.production(id).meaning, Meaning::Template(_)) && !parse.parts(id).is_empty()
    };
    let read = FxHashSet::from_iter(parse.all().map(|id| &parse[id].tokens));
    parse.ambiguity().is_none()
        && parse.all().filter(is_compound).count() <= meant.forms.len()
        && meant.forms.iter().all(|form| form.is_empty() || read.contains(form))
}
