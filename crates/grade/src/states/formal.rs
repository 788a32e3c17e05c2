//! What the file's own reader reads: judgments, a language of one's own, and the spellings of `read` lines.

use super::{States, is_comma, only};
use crate::script::Parsed;
use iswim_notation::{Group, Item, Items, SortId, Symbol, Tree, deeper, sort};
use iswim_syntax::{Diagnostic, Source, Span};

/// Stands for `...`, which is no word to that reader.
const BLANK: &str = "___";

/// Words, each with the tree that it stands for.
type Names = Vec<(String, Tree)>;

impl States<'_> {
    /// A judgment that was written at `span`. Its tree is kept through every collection.
    pub fn judgment(&mut self, text: &str, span: Span) -> Parsed<Tree> {
        self.meanings.go_to(span.range().end);
        self.is_formal = true;
        let tree = self.formal(text, span, sort::JUDGMENT, Vec::new());
        self.heap().pin();
        tree
    }

    pub(super) fn formal_state(&mut self, columns: &[Span], span: Span) -> Parsed<Tree> {
        let cells = Vec::from_iter(columns.iter().map(|&cell| self.script.text(cell))).join(", ");
        let text = if columns.len() > 1 { format!("⟨{cells}⟩") } else { cells };
        self.formal(&text, span, sort::ANY, Vec::new())
    }

    /// A text that comes from `span` as a tree of a sort. It may use `names` and the abbreviations.
    pub(super) fn formal(
        &mut self,
        text: &str,
        span: Span,
        sort: SortId,
        mut names: Names,
    ) -> Parsed<Tree> {
        let text = text.replace("...", BLANK).replace('…', BLANK);
        for word in text.split(|c: char| c == 'λ' || !(c.is_alphanumeric() || "_'".contains(c))) {
            let tree = match self.any_abbreviation(word) {
                Some(tree) => Some(tree?),
                None if word == BLANK => Some(self.dots(span)),
                None if self.is_formal && !self.script.vocabulary.knows(word) => {
                    self.placeholders.tree(&self.rules.grammar, self.engine.heap_mut(), word)
                }
                None => None,
            };
            names.extend(tree.map(|tree| (word.into(), tree)));
        }
        let meaning = |word: &str| Some(names.iter().find(|(name, _)| name == word)?.1);
        let source = self.engine.retyped(&Source::new("", &text));
        let read = self.engine.read_as(
            &source,
            0..source.text().len(),
            sort,
            &|word| meaning(word).is_some(),
            &mut |_, word| meaning(word).unwrap_or_default(),
        );
        read.map(|(tree, _)| tree).map_err(|error| self.moved(error, &source, span))
    }

    /// Moves an error from a copy of the text at `span` into the script. It keeps its place within
    /// that only if the copy is exact.
    fn moved(&self, error: Diagnostic, copy: &Source, mut span: Span) -> Diagnostic {
        let is_exact = self.script.text.get(span.range()) == Some(copy.text());
        if let Some(place) = error.place().filter(|_| is_exact) {
            let within = copy.span_at(place.line(), place.column()).range();
            span = Span::new(span.range().start + within.start..span.range().start + within.end);
        }
        error.at(self.script.source.place(span))
    }

    /// Whether an element has a sign or a word of some `read` line, or is a group that starts with one.
    pub(super) fn is_spelled(&self, items: Items) -> bool {
        let head = only(items).and_then(|group| group.inside.peek());
        items.chain(head).any(|item| self.is_spelling(item))
    }

    fn is_spelling(&self, item: Item) -> bool {
        item.symbol == Symbol::Word
            && self.rules.grammar.syntax.own_tokens().any(|token| token == item.text())
            && !self.keywords.contains(item.text())
            && !self.is_in_scope(item.text())
    }

    /// Such an element. What stands between those signs is read as freely as anywhere else.
    pub(super) fn spelled(&mut self, items: Items, span: Span) -> Parsed<Tree> {
        let mut names = Vec::new();
        let text = self.masked(items, only(items).is_some(), &mut names)?;
        self.formal(&text, span, sort::ANY, names)
    }

    /// `Arg(_0, _1) :: _2` for `Arg(add1 1, {}) :: mt`, with a tree for each of those names. A group
    /// `is_opened` if it touches a spelling.
    fn masked(
        &mut self,
        mut items: Items,
        mut is_opened: bool,
        names: &mut Names,
    ) -> Parsed<String> {
        let has_commas = items.clone().any(is_comma);
        let mut text = String::new();
        while let (start, Some(item)) = (items, items.next()) {
            let is_sign = |item: Item| is_comma(item) || self.is_spelling(item);
            match item.symbol {
                Symbol::Group(group) if is_opened => {
                    let inside = deeper(|| self.masked(item.inside, false, names))?;
                    text += &match group {
                        Group::Round => format!("({inside})"),
                        Group::Square => format!("[{inside}]"),
                        Group::Curly => format!("{{{inside}}}"),
                        Group::Angle => format!("⟨{inside}⟩"),
                    };
                }
                _ if is_sign(item) => text += &format!(" {}", item.text()),
                _ => {
                    let reaches_on = has_commas || item.symbol == Symbol::Lambda;
                    let goes_on =
                        |next: Item| !is_sign(next) && (reaches_on || next.touches(item.span));
                    while items.take_if(goes_on).is_some() {}
                    let tree =
                        self.element(start.before(items), item.span, &self.anything.clone())?;
                    text += &format!(" _{}", names.len());
                    names.push((format!("_{}", names.len()), tree));
                }
            }
            is_opened =
                self.is_spelling(item) && items.peek().is_some_and(|next| next.touches(item.span));
        }
        Ok(text)
    }
}
