//! What the file's own reader reads: judgments, a language of one's own, and the spellings of `read` lines.

use super::{States, is_comma, only};
use crate::script::Parsed;
use iswim_notation::{Group, Item, Items, Mode, Reader, SortId, Symbol, Tree, deeper, sort};
use iswim_rewrite::Chance;
use iswim_syntax::{Source, Span};
use std::hash::BuildHasher;

/// Stands for `...`, which is no word to that reader.
const BLANK: &str = "___";
/// A tree that nobody would write has so many parts.
const UNHEARD_OF: usize = 30;

/// Words, each with the tree that it stands for.
type Names = Vec<(String, Tree)>;

/// How a text is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Manner {
    /// By the parser of programs, and the brackets around its terms.
    Free,
    /// By the file's own reader.
    Formal,
    /// Likewise, but a metavariable stands for any tree of its sort.
    Open,
}

impl States<'_> {
    /// A judgment that was written at `span`. Its tree is kept through every collection.
    pub fn judgment(&mut self, text: &str, span: Span) -> Parsed<Tree> {
        self.meanings.go_to(span.range().end);
        let is_verbatim = self.script.text.get(span.range()) == Some(text);
        let span = if is_verbatim { span } else { Span::default() };
        let mut readings = Vec::new();
        for manner in [Manner::Formal, Manner::Open, Manner::Free] {
            self.manner = manner;
            let tree = match manner {
                Manner::Free if self.script.vocabulary.is_own || !is_verbatim => break,
                Manner::Free => self.with_items(&[span], |states, items| {
                    states.spelled(items[0], span, sort::JUDGMENT)
                }),
                _ => self.formal(text, span, sort::JUDGMENT, Vec::new()),
            };
            if self.is_well_sorted(readings.push_mut(tree)) {
                break;
            }
        }
        self.heap().pin();
        readings.iter().find(|tree| self.is_well_sorted(tree)).unwrap_or(&readings[0]).clone()
    }

    fn is_well_sorted(&self, judgment: &Parsed<Tree>) -> bool {
        let (rules, heap) = (self.script.rules, self.engine.heap());
        let Ok(&judgment) = judgment.as_ref() else { return false };
        let slots = self.engine.relation_of(judgment).map(|at| rules.judgments[at].parts());
        let mut parts = heap.elements(judgment).zip(slots.unwrap_or_default());
        parts.all(|(part, slot)| {
            rules.grammar.sort_of(slot).is_none_or(|sort| heap.is(part, sort.shape))
        })
    }

    /// What holds of a tree that nobody would write holds of any. So such a tree stands for a metavariable
    /// that a judgment leaves open, as it may the type `τ1`.
    fn placeholder(&mut self, word: &str) -> Option<Tree> {
        let (rules, heap) = (self.script.rules, self.engine.heap_mut());
        let (sort, _) = rules.grammar.metavariable(word).filter(|_| self.manner == Manner::Open)?;
        let (variable, seed) = (heap.variable(word), rustc_hash::FxBuildHasher.hash_one(word));
        let mut chance =
            (!sort.is_map && !heap.is(variable, sort.shape)).then(|| Chance::new(rules, seed))?;
        (0..UNHEARD_OF).find_map(|_| {
            chance.renew(1);
            let tree = chance.tree(heap, sort.shape, 4 * UNHEARD_OF as u32);
            (heap.positions(tree).len() > UNHEARD_OF).then_some(tree)
        })
    }

    pub(super) fn formal_state(&mut self, columns: &[Span], span: Span) -> Parsed<Tree> {
        let cells = Vec::from_iter(columns.iter().map(|&cell| self.script.text(cell))).join(", ");
        let text = if columns.len() > 1 { format!("⟨{cells}⟩") } else { cells };
        let mut read = |sort| self.formal(&text, span, sort, Vec::new());
        // Only a sort says that `[]` is an empty map, and not a hole.
        read(sort::DECLARED).or_else(|_| read(sort::ANY))
    }

    /// A text that comes from `span` as a tree of a sort. It may use `names` and the abbreviations.
    pub(super) fn formal(
        &mut self,
        text: &str,
        span: Span,
        sort: SortId,
        mut names: Names,
    ) -> Parsed<Tree> {
        let (script, text) = (self.script, text.replace("...", BLANK).replace('…', BLANK));
        for word in words(&text) {
            let dots = (word == BLANK).then(|| Ok(self.dots(span)));
            let tree = dots.or_else(|| self.any_abbreviation(word)).transpose()?;
            let tree = tree.or_else(|| self.placeholder(word));
            names.extend(tree.map(|tree| (word.into(), tree)));
        }
        let meaning = |word: &str| Some(names.iter().find(|(name, _)| name == word)?.1);
        let source = self.engine.retyped(&Source::new("", &text));
        let mut read = |mode| {
            let mut reader = Reader::new(&script.rules.grammar.syntax, &source, mode);
            let is_name = |word: &str| meaning(word).is_some();
            reader.is_wild = &is_name;
            let (whole, heap) = (0..source.text().len(), self.engine.heap_mut());
            Parsed::Ok(
                reader.tree(whole, sort, heap, &mut |_, word| meaning(word).unwrap_or_default())?.0,
            )
        };
        read(Mode::Tree).or_else(|error| read(Mode::Handwritten).map_err(|_| error)).map_err(
            |error| {
                // An error keeps its place within the text only if that is an exact copy.
                let place =
                    error.place().filter(|_| script.text.get(span.range()) == Some(source.text()));
                let within =
                    place.map(|place| source.span_at(place.line(), place.column()).range());
                let start = span.range().start;
                let within =
                    within.map(|within| Span::new(start + within.start..start + within.end));
                error.at(script.source.place(within.unwrap_or(span)))
            },
        )
    }

    /// Whether an element has a sign or a word of some `read` line, or is a group that starts with one.
    pub(super) fn is_spelled(&self, items: Items) -> bool {
        let head = only(items).and_then(|group| group.inside.peek());
        items.chain(head).any(|item| self.is_spelling(item))
    }

    fn is_spelling(&self, item: Item) -> bool {
        let (syntax, word) = (&self.script.rules.grammar.syntax, item.text());
        item.symbol == Symbol::Word
            && syntax.own_tokens().any(|token| syntax.is_typed_as(token, word))
            && !self.keywords.contains(word)
            && !self.is_in_scope(word)
    }

    /// Such an element. What stands between those signs is read as freely as anywhere else.
    pub(super) fn spelled(&mut self, items: Items, span: Span, sort: SortId) -> Parsed<Tree> {
        let mut names = Vec::new();
        let text = self.masked(items, only(items).is_some(), true, &mut names)?;
        self.formal(&text, span, sort, names)
    }

    /// `Arg(_0, _1) :: _2` for `Arg(add1 1, {}) :: mt`, with a tree for each of those names. A group
    /// `is_opened` if it touches a spelling. If `spaces_join`, all that is between two signs is one element.
    fn masked(
        &mut self,
        mut items: Items,
        mut is_opened: bool,
        spaces_join: bool,
        names: &mut Names,
    ) -> Parsed<String> {
        let mut text = String::new();
        while let (start, Some(item)) = (items, items.next()) {
            let is_sign = |item: Item| is_comma(item) || self.is_spelling(item);
            match item.symbol {
                Symbol::Group(group) if is_opened => {
                    let has_commas = item.inside.clone().any(is_comma);
                    let inside = deeper(|| self.masked(item.inside, false, has_commas, names))?;
                    text += &match group {
                        Group::Round => format!("({inside})"),
                        Group::Square => format!("[{inside}]"),
                        Group::Curly => format!("{{{inside}}}"),
                        Group::Angle => format!("⟨{inside}⟩"),
                    };
                }
                _ if is_sign(item) => text += &format!(" {}", item.text()),
                _ => {
                    let reaches_on = spaces_join || item.symbol == Symbol::Lambda;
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

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c == 'λ' || !(c.is_alphanumeric() || "_'".contains(c)))
}
