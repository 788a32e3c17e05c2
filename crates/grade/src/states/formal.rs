//! What the file's own reader reads: a language of one's own, and the spellings of `read` lines.

use super::{Expected, Position, States};
use crate::script::Parsed;
use iswim_notation::{Bracket, Group, Item, Items, Pattern, SortId, Symbol, Tree, deeper, sort};
use iswim_syntax::{Source, Span};

/// Stands for `...`, which is no word to that reader.
const BLANK: &str = "___";
/// A metavariable such as `τ1` is read as a nest this deep, and one level more for each other.
const UNWRITABLE_DEPTH: usize = 12;

impl States<'_> {
    /// A text as a tree of a sort, in which `names` and the abbreviations stand for trees. An error is
    /// put at `span`, which is where the text comes from.
    pub fn formal(
        &mut self,
        text: &str,
        span: Span,
        sort: SortId,
        mut names: Vec<(String, Tree)>,
    ) -> Parsed<Tree> {
        if sort == sort::JUDGMENT {
            (self.end, self.is_formal) = (span.range().end, true);
        }
        let marked = text.replace("...", BLANK).replace('…', BLANK);
        for word in marked.split(|c: char| c == 'λ' || !(c.is_alphanumeric() || "_'".contains(c)))
        {
            if word == BLANK {
                names.push((word.into(), self.dots(span)));
            } else if self.is_named(word) {
                names.push((word.into(), self.named(word, span, &Expected::none(self.rules))?));
            } else if self.is_formal {
                names.extend(self.any_tree(word).map(|tree| (word.into(), tree)));
            }
        }
        let meaning =
            |word: &str| names.iter().find(|(name, _)| name == word).map(|&(_, tree)| tree);
        let source = self.engine.retyped(&Source::new("", &marked));
        let (whole, is_name) = (0..source.text().len(), |word: &str| meaning(word).is_some());
        let read = self.engine.read_as(&source, whole, sort, &is_name, &mut |_, word| {
            meaning(word).unwrap_or_default()
        });
        read.map(|(tree, _)| tree).map_err(|error| {
            let is_verbatim = self.script.text.get(span.range()) == Some(source.text());
            let within = error.place().filter(|_| is_verbatim).map(|place| {
                let (range, start) =
                    (source.span_at(place.line(), place.column()).range(), span.range().start);
                Span::new(start + range.start..start + range.end)
            });
            error.at(self.script.source.place(within.unwrap_or(span)))
        })
    }

    /// What holds of a tree that nobody would write holds of any, so one can stand for a type `τ1`
    /// that is left open. A sort that has variables needs none.
    fn any_tree(&mut self, word: &str) -> Option<Tree> {
        let grammar = &self.rules.grammar;
        let (sort, _) =
            grammar.metavariable(word).filter(|_| !self.script.vocabulary.knows(word))?;
        let is_own =
            |part: &Pattern| grammar.sort_of(part).is_some_and(|known| known.shape == sort.shape);
        let forms = sort.alternatives.iter().map(|(form, _)| form);
        let leaf =
            forms.clone().find(|form| form.word().is_some() && grammar.sort_of(form).is_none())?;
        let is_known = |part: &Pattern| {
            is_own(part) || (part.word().is_some() && grammar.sort_of(part).is_none())
        };
        let nest = forms.map(Pattern::parts).find(|parts| {
            parts.iter().all(|part| is_known(part)) && parts.iter().any(|part| is_own(part))
        })?;
        let variable = self.heap().variable(word);
        if self.heap().is(variable, sort.shape) {
            return None;
        }
        let known = self.open.iter().position(|open| open == word);
        let place = known.unwrap_or(self.open.len());
        self.open.extend(known.is_none().then(|| word.into()));
        let (heap, leaf) = (self.engine.heap_mut(), leaf.word()?);
        let leaf = heap.word(leaf);
        let mut tree = leaf;
        for _ in 0..UNWRITABLE_DEPTH + place {
            let mut part = |part: &&Pattern| {
                if is_own(part) {
                    std::mem::replace(&mut tree, leaf)
                } else {
                    heap.word(part.word().unwrap_or_default())
                }
            };
            let parts = Vec::from_iter(nest.iter().map(&mut part));
            tree = heap.list(Bracket::Form, &parts, false);
        }
        Some(tree)
    }

    /// An element that has a sign or a word of some `read` line. What stands between those is read as
    /// freely as anywhere else.
    pub(super) fn spelled(&mut self, items: Items, span: Span) -> Option<Parsed<Tree>> {
        let leads = |item: Item| {
            self.is_spelling(item)
                || item.inside.peek().is_some_and(|first| self.is_spelling(first))
        };
        let only = items.peek().filter(|_| items.count() == 1);
        if !items.clone().any(|item| self.is_spelling(item)) && !only.is_some_and(leads) {
            return None;
        }
        let mut names = Vec::new();
        let text = deeper(|| self.masked(items, only.is_some(), &mut names));
        Some(text.and_then(|text| self.formal(&text, span, sort::ANY, names)))
    }

    fn is_spelling(&self, item: Item) -> bool {
        item.symbol == Symbol::Word
            && !self.keywords.contains(item.text())
            && !self.is_in_scope(item.text())
            && self.rules.grammar.syntax.own_tokens().any(|token| token == item.text())
    }

    /// Some items, with a new name in place of each part. A group is entered if it touches a spelling.
    fn masked(
        &mut self,
        mut items: Items,
        mut enters: bool,
        names: &mut Vec<(String, Tree)>,
    ) -> Parsed<String> {
        let has_commas = items.clone().any(|item| item.symbol == Symbol::Comma);
        let mut text = String::new();
        while let (start, Some(item)) = (items, items.next()) {
            let is_mark = |item: Item| item.symbol == Symbol::Comma || self.is_spelling(item);
            match item.symbol {
                Symbol::Group(group) if enters => {
                    let (open, close) = if group == Group::Angle {
                        ("⟨", "⟩")
                    } else {
                        item.text().split_at(1)
                    };
                    let close =
                        if group == Group::Angle { close } else { &close[close.len() - 1..] };
                    text += &format!("{open}{}{close}", self.masked(item.inside, false, names)?);
                }
                _ if is_mark(item) => text += &format!(" {}", item.text()),
                _ => {
                    let goes_on = |next: Item| {
                        !is_mark(next)
                            && (has_commas
                                || next.touches(item.span)
                                || item.symbol == Symbol::Lambda)
                    };
                    while items.take_if(goes_on).is_some() {}
                    let tree = self.element(
                        start.before(items),
                        item.span,
                        Position::Other,
                        &Expected::none(self.rules),
                    )?;
                    text += &format!(" {}", names.push_mut((format!("_{}", names.len()), tree)).0);
                }
            }
            enters =
                self.is_spelling(item) && items.peek().is_some_and(|next| next.touches(item.span));
        }
        Ok(text)
    }
}
