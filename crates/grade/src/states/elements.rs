//! One part of a state: which kind of thing it is, and what a single word or sign stands for there.

use super::{Allowed, States, only, working};
use crate::script::Parsed;
use iswim_notation::{Bracket, Item, Items, Symbol, Tree, deeper, sort};
use iswim_syntax::{Op, Span};

/// What says, like `...`, that a part is as it was.
const DITTOS: [&str; 4] = ["\"", "''", "〃", "same"];

impl<'a> States<'a> {
    /// What stands between two commas. Only an empty map may be nothing, or else the error is at `near`.
    pub(super) fn element(&mut self, items: Items, near: Span, allowed: &Allowed) -> Parsed<Tree> {
        let Some(span) = items.span() else {
            let missing = || self.script.error(near, "a part of this is missing");
            return allowed.has_only_maps().then_some(Tree::EMPTY_MAP).ok_or_else(missing);
        };
        deeper(|| {
            if let Some(sides) = working::equation(items) {
                self.equated(sides, span, allowed)
            } else if self.is_spelled(items) {
                self.spelled(items, span, sort::ANY)
            } else if self.is_map(items, allowed) {
                self.map(items, allowed)
            } else if let Some(tuple) = self.as_tuple(items, allowed) {
                self.tuple(tuple, allowed)
            } else if let Some(tree) = only(items).and_then(|item| self.atom(item, allowed)) {
                tree
            } else {
                self.term(items, span)
            }
        })
    }

    /// An item by itself, unless it is a term.
    fn atom(&mut self, item: Item, allowed: &Allowed) -> Option<Parsed<Tree>> {
        let is_list = allowed.has_only_tuples() && !allowed.has_closures();
        let is_empty = item.symbol == Symbol::Hole || (is_list && item.is(&["nil", "ε"]));
        let word = if is_empty { "□" } else { item.text() };
        let keyword = self.keyword(word);
        let wanted = keyword.filter(|keyword| allowed.has_keyword(keyword) && !allowed.has_forms());
        Some(Ok(match item.symbol {
            _ if is_ditto(item) => self.dots(item.span),
            _ if let Some(keyword) = wanted => self.heap().word(keyword),
            _ if is_empty && allowed.has_only_tuples() => Tree::end(Bracket::Tuple),
            Symbol::Hole if allowed.has_maps() => Tree::EMPTY_MAP,
            Symbol::Word if allowed.has_only_variables() => self.heap().variable(word),
            Symbol::Word if let Some(op) = Op::from_symbol(word) => self.heap().word(op.symbol()),
            Symbol::Word if self.is_bound(word) => return None,
            Symbol::Word if let Some(keyword) = keyword => self.heap().word(keyword),
            Symbol::Word => return self.abbreviation(word, allowed),
            _ => return None,
        }))
    }

    /// The keyword that a word is, or is another name for. Racket's have `#:` before them, and
    /// Haskell's a capital.
    pub(super) fn keyword(&self, word: &str) -> Option<&'a str> {
        let word = word.strip_prefix("#:").unwrap_or(word);
        if let Some(keyword) = self.keywords.get(word) {
            return Some(keyword);
        }
        let is_free = !self.script.definitions.abbreviations.contains_key(word);
        let word = is_free.then(|| word.to_ascii_lowercase())?;
        let synonyms =
            self.rules.synonyms.iter().filter(|(other, _)| other.eq_ignore_ascii_case(&word));
        let mut meanings = [&word].into_iter().chain(synonyms.map(|(_, meant)| meant));
        meanings.find_map(|meant| self.keywords.get(meant.as_str()).copied())
    }
}

pub fn is_ditto(item: Item) -> bool {
    item.symbol == Symbol::Dots || item.is(&DITTOS)
}
