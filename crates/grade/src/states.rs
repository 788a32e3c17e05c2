//! From a state's text to a tree of the machine's grammar.
//!
//! Brackets only say where the parts are. The grammar says what is `allowed` in each, and so whether
//! `[]` is a hole, an empty list or an empty map. `tuples` and `maps` are read by that, and `terms` by
//! the parser of programs, once any `working` in them is done. A language of one's own, and the
//! spellings of `read` lines, go to the file's own reader (`formal`).

mod abbreviations;
mod allowed;
mod formal;
mod maps;
mod terms;
mod tuples;
mod working;

use crate::compare::{DOTS, missorted};
use crate::script::{Parsed, Script, term_words};
use abbreviations::Meanings;
use allowed::Allowed;
use formal::Manner;
use iswim_notation::{Bracket, Heap, Item, Items, Lexer, Symbol, Tree, deeper, sort};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Op, Span};
use rustc_hash::FxHashSet;
use std::mem::take;
use std::ops::Range;
use std::rc::Rc;
use terms::Terms;
use tuples::Tuple;

/// What says, like `...`, that a part is as it was.
const DITTOS: [&str; 4] = ["\"", "''", "〃", "same"];

/// A state as it was written.
#[derive(Clone, Default)]
pub struct Written {
    pub tree: Tree,
    /// The names in it that nothing binds, each with the term that it is in.
    unbound: Vec<(String, Span)>,
    /// Whether it has a substitution or a δ that is yet to be carried out.
    pub has_working: bool,
    /// Its first `...`.
    pub elision: Option<Span>,
    /// A mistake within it, such as an `=` whose sides differ.
    pub slip: Option<Diagnostic>,
}

/// What binds variables around the part in hand.
#[derive(Default)]
struct Scope {
    maps: Vec<Tree>,
    /// Those of substitutions, and of frames such as `⟨let, X, c, κ⟩`.
    variables: Vec<String>,
}

pub struct States<'a> {
    /// The machine that the trace is held against, in whose heap its states are built.
    pub engine: Engine,
    rules: &'a Rules,
    script: &'a Script,
    terms: Terms<'a>,
    keywords: FxHashSet<&'a str>,
    anything: Rc<Allowed<'a>>,
    meanings: Meanings,
    manner: Manner,
    /// The words of the states so far.
    met: FxHashSet<&'a str>,

    /// Whether the state in hand is an S-expression, whose tuples have round brackets too.
    is_round: bool,
    scope: Scope,
    written: Written,
}

impl<'a> States<'a> {
    /// A reader of the states in a range of a script.
    pub fn new(script: &'a Script, range: Range<usize>) -> Parsed<States<'a>> {
        let (rules, mut engine) = (script.rules, Engine::new(script.rules.clone()));
        let keywords = allowed::patterns(rules).flat_map(|whole| rules.grammar.keywords(whole));
        let mut meanings = Meanings::default();
        meanings.range = range;
        Ok(States {
            terms: Terms::new(script, &mut engine)?,
            engine,
            rules,
            script,
            keywords: keywords.filter_map(|keyword| keyword.word()).collect(),
            anything: Allowed::anything(rules).into(),
            meanings,
            manner: if script.vocabulary.is_own { Manner::Formal } else { Manner::Free },
            met: FxHashSet::default(),
            is_round: false,
            scope: Scope::default(),
            written: Written::default(),
        })
    }

    /// Reads a state, whole or from its columns. Its tree is kept through every collection.
    pub fn read(&mut self, columns: &[Span]) -> Parsed<Written> {
        let (script, span) = (self.script, columns[0].to(columns[columns.len() - 1]));
        (self.written, self.scope) = (Written::default(), Scope::default());
        let text = script.text(span);
        self.is_round = !script.vocabulary.is_bare && columns.len() == 1 && text.starts_with('(');
        self.meanings.go_to(span.range().end);
        let is_own = self.manner != Manner::Free;
        let tree = if is_own {
            self.formal_state(columns, span)
        } else {
            self.bracketed_state(columns, span)
        };
        let heap = self.engine.heap_mut();
        heap.pin();
        let mut written = Written { tree: tree?, ..take(&mut self.written) };
        // A store binds its places in the whole state, and a λ may bind what was free in its working.
        let stores = Vec::from_iter(heap.elements(written.tree));
        written.unbound.retain(|(name, _)| {
            let variable = heap.variable(name);
            !binds(heap, &stores, name) && heap.mentions(written.tree, variable, true)
        });
        // A new word that is no letter is more likely a notation that is not known here than a mistake.
        let is_variable = |name: &str| {
            let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '\'');
            let is_letter = stem.chars().count() == 1 && stem.starts_with(char::is_lowercase);
            (is_letter && !["β", "δ"].contains(&name))
                || self.met.contains(name)
                || script.vocabulary.knows(name)
        };
        if let Some(unknown) = written.unbound.iter().find(|(name, _)| !is_variable(name)) {
            return Err(self.unbound(unknown).with_note(&script.shape));
        }
        self.met.extend(term_words(text));
        Ok(written)
    }

    /// Why no run has a state that was written at `span`.
    pub fn flaw(&self, written: &Written, span: Span) -> Option<Diagnostic> {
        let free = written.unbound.first().filter(|_| written.elision.is_none());
        let missorted = || Some(self.script.error(span, missorted(&self.engine, written)?));
        free.map(|name| self.unbound(name)).or_else(missorted)
    }

    fn unbound(&self, (name, span): &(String, Span)) -> Diagnostic {
        self.script.error(*span, format!("`{name}` is not bound"))
    }

    /// What `read` makes of the items in some columns. In ASCII, a `<` within a form is a bracket if nothing
    /// else will do.
    fn with_items(
        &mut self,
        columns: &[Span],
        read: impl Fn(&mut Self, Vec<Items>) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let script = self.script;
        let mut attempt = |is_bracket| {
            let cells = lexer(script, script.vocabulary.is_bare, |mut lexer| {
                lexer.has_tuples_in_forms |= is_bracket;
                columns.iter().map(|column| lexer.read(column.range())).collect::<Parsed<Vec<_>>>()
            })?;
            read(self, cells.iter().map(|cell| cell.items()).collect())
        };
        let has_angles = columns.iter().any(|&column| script.text(column).contains('<'));
        match attempt(false) {
            Err(error) if has_angles => attempt(true).map_err(|_| error),
            tree => tree,
        }
    }

    fn bracketed_state(&mut self, columns: &[Span], span: Span) -> Parsed<Tree> {
        let allowed = Allowed::state(self.rules);
        let read = |states: &mut Self, parts: Vec<Items>| match parts[..] {
            [only] => states.element(only, span, &allowed),
            _ => states.tuple(Tuple { span, parts, has_commas: true }, &allowed),
        };
        let mut tree = self.with_items(columns, read);
        // With commas in them, round brackets around a state need not make it an S-expression.
        if tree.is_err() && take(&mut self.is_round) && self.script.text(span).contains(',') {
            (self.written, self.scope) = (Written::default(), Scope::default());
            tree = self.with_items(columns, read).or(tree);
        }
        // Only the file's own reader knows a form that no program has, or a spelling with no word of its own.
        let has_spellings = self.rules.grammar.syntax.own_tokens().next().is_some();
        let is_keyword = |(name, _): &(String, Span)| self.keywords.contains(name.as_str());
        if (tree.is_err() && has_spellings) || self.written.unbound.iter().any(is_keyword) {
            let noticed = take(&mut self.written);
            match self.formal_state(columns, span) {
                Ok(tree)
                    if missorted(&self.engine, &Written { tree, ..self.written.clone() })
                        .is_none() =>
                {
                    return Ok(tree);
                }
                _ => self.written = noticed,
            }
        }
        tree
    }

    /// What stands between two commas. Only an empty map may be nothing, or else the error is at `near`.
    fn element(&mut self, items: Items, near: Span, allowed: &Allowed) -> Parsed<Tree> {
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
    fn keyword(&self, word: &str) -> Option<&'a str> {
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

    /// Whether a word is the name of a definition or of a variable, here.
    fn is_bound(&self, name: &str) -> bool {
        self.terms.is_defined(name) || self.is_in_scope(name)
    }

    fn is_in_scope(&self, name: &str) -> bool {
        self.scope.variables.iter().any(|variable| variable == name)
            || binds(self.engine.heap(), &self.scope.maps, name)
    }

    fn dots(&mut self, span: Span) -> Tree {
        self.written.elision.get_or_insert(span);
        self.heap().word(DOTS)
    }

    fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }
}

/// What `read` does with a lexer for a script's states, or for a term within one.
pub fn lexer<'a, T>(script: &'a Script, is_term: bool, read: impl FnOnce(Lexer<'a, '_>) -> T) -> T {
    let is_name = &|word: &str| {
        word.starts_with('<')
            && word.contains(char::is_alphanumeric)
            && script.vocabulary.knows(word)
    };
    let has_tuples_in_forms = Allowed::terms(script.rules).has_any_tuples();
    let has_closures = allowed::has_closures(script.rules);
    read(Lexer { source: &script.source, has_tuples_in_forms, has_closures, is_term, is_name })
}

/// Whether one of some trees is a map that has a variable as a key.
fn binds(heap: &Heap, maps: &[Tree], variable: &str) -> bool {
    let is_key = |key| maps.iter().any(|&map| heap.lookup(map, key).is_some());
    heap.key_of_variable(variable).is_some_and(is_key)
}

fn is_ditto(item: Item) -> bool {
    item.symbol == Symbol::Dots || item.is(&DITTOS)
}

fn only(mut items: Items) -> Option<Item> {
    items.next().filter(|_| items.peek().is_none())
}

fn is_comma(item: Item) -> bool {
    item.symbol == Symbol::Comma
}
