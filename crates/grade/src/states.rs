//! From a state's text to a tree of the machine's grammar.
//!
//! `brackets` only say where the `elements` are. The grammar says what is `allowed` in each, and so
//! whether `[]` is a hole, an empty list or an empty map. `tuples` and `maps` are read by that, and `terms` by
//! the parser of programs, once any `working` in them is done. A language of one's own, and the
//! spellings of `read` lines, go to the file's own reader (`formal`).

mod abbreviations;
mod allowed;
mod brackets;
mod elements;
mod flaws;
mod formal;
mod maps;
mod terms;
mod tuples;
mod working;

pub use brackets::lexer;

use crate::compare::DOTS;
use crate::script::{Parsed, Script, term_words};
use abbreviations::Meanings;
use allowed::Allowed;
use formal::Manner;
use iswim_notation::{Heap, Item, Items, Symbol, Tree};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::mem::take;
use std::ops::Range;
use std::rc::Rc;
use terms::Terms;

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
        let tree = match self.manner {
            Manner::Free => self.bracketed_state(columns, span),
            Manner::Formal | Manner::Open => self.formal_state(columns, span),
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
        if let Some(unknown) = written.unbound.iter().find(|(name, _)| !self.may_be_variable(name))
        {
            return Err(self.unbound(unknown).with_note(&script.shape));
        }
        self.met.extend(term_words(text));
        Ok(written)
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

/// Whether one of some trees is a map that has a variable as a key.
fn binds(heap: &Heap, maps: &[Tree], variable: &str) -> bool {
    let is_key = |key| maps.iter().any(|&map| heap.lookup(map, key).is_some());
    heap.key_of_variable(variable).is_some_and(is_key)
}

fn only(mut items: Items) -> Option<Item> {
    items.next().filter(|_| items.peek().is_none())
}

fn is_comma(item: Item) -> bool {
    item.symbol == Symbol::Comma
}
