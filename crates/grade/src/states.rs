//! From an entry's text to a tree of the machine's grammar.

mod expected;
mod maps;
mod tuples;
mod written_out;

use crate::cursor::Parsed;
use crate::script::{Entry, Script};
use crate::terms::Terms;
use expected::Expected;
use iswim_notation::{Group, Heap, Items, Symbol, Tree, deeper};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Op, Program, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What other books call the frames, and the empty continuation.
const SYNONYMS: [(&str, &[&str]); 4] = [
    ("ar", &["arg"]),
    ("fn", &["fun"]),
    ("op", &["opd", "narg"]),
    ("mt", &["halt", "ret", "stop", "done"]),
];

/// A state as it was written.
#[derive(Default)]
pub struct Written {
    pub tree: Tree,
    /// The names in it that nothing binds, each with the term that it is in.
    pub unbound: Vec<(String, Span)>,
    /// Whether it has a substitution or a δ that is yet to be carried out.
    pub is_written_out: bool,
    /// A mistake within it, such as an `=` whose sides differ.
    pub slip: Option<Diagnostic>,
}

pub struct States<'a> {
    /// The machine that the trace is held against, in whose heap its states are built.
    pub engine: Engine,
    rules: &'a Rules,
    script: &'a Script,
    terms: Terms<'a>,
    keywords: FxHashSet<String>,
    /// What each `where` has named.
    named: FxHashMap<&'a str, Tree>,
    /// The entry's definitions that are yet to be read. They may be in any order.
    pending: FxHashMap<&'a str, Span>,
    /// The first definition of each name, for a state that uses it before its `where` has come.
    later: FxHashMap<&'a str, Span>,
    /// The maps of the tuples around the part in hand, which bind its variables.
    scope: Vec<Tree>,
    /// The variables of the substitutions around the part in hand.
    substituted: Vec<String>,
    /// Whether the state in hand is an S-expression, whose tuples have round brackets too.
    is_round: bool,
    /// What has been noticed of the state in hand.
    written: Written,
}

/// Where in a tuple an element is.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Whole,
    Tag,
    Last,
    Other,
}

impl<'a> States<'a> {
    pub fn new(
        rules: &'a Arc<Rules>,
        script: &'a Script,
        set: Option<&Program>,
    ) -> Parsed<States<'a>> {
        let mut engine = Engine::new(rules.clone());
        let terms = Terms::new(script, set, &mut engine)?;
        let patterns = expected::all_patterns(rules);
        let keywords = patterns.flat_map(|it| rules.grammar.keywords(it)).map(ToString::to_string);
        let definitions = script.entries.iter().flat_map(|it| &it.environments).rev();
        Ok(States {
            later: definitions.map(|&(name, it)| (script.text(name), it)).collect(),
            engine,
            rules,
            script,
            terms,
            keywords: keywords.collect(),
            named: FxHashMap::default(),
            pending: FxHashMap::default(),
            scope: Vec::new(),
            substituted: Vec::new(),
            is_round: false,
            written: Written::default(),
        })
    }

    /// Reads an entry. Its tree is kept through every collection.
    pub fn read(&mut self, entry: &Entry) -> Parsed<Written> {
        let script = self.script;
        (self.written, self.scope, self.substituted) = Default::default();
        self.is_round = !script.is_bare && script.text(entry.span).starts_with('(');
        self.pending =
            entry.environments.iter().map(|&(name, it)| (script.text(name), it)).collect();
        let defined =
            entry.environments.iter().try_for_each(|&(name, _)| self.named(name).map(drop));
        let (expected, mut last) = (Expected::state(self.rules), None);
        let read = entry.forms.clone().and_then(|forms| {
            defined?;
            forms.into_iter().try_for_each(|span| {
                let tree =
                    self.element(script.read(span)?.items(), span, Position::Whole, &expected)?;
                last = Some(self.equated(last, tree, span));
                Ok(())
            })
        });
        self.heap().pin();
        read.map(|()| Written {
            tree: last.unwrap_or_default(),
            ..std::mem::take(&mut self.written)
        })
    }

    fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// The keyword that a word is, or is another name for. Racket's have `#:` before them.
    fn keyword<'w>(&self, word: &'w str) -> Option<&'w str> {
        let word = word.strip_prefix("#:").unwrap_or(word);
        let meant = SYNONYMS.iter().find(|it| it.1.contains(&word)).map(|it| it.0);
        [word].into_iter().chain(meant).find(|it| self.keywords.contains(*it))
    }

    /// Whether a word is the name of a definition or of a variable, here.
    fn is_bound(&self, name: &str) -> bool {
        self.terms.is_defined(name) || self.is_in_scope(name)
    }

    fn is_in_scope(&self, name: &str) -> bool {
        let heap = self.engine.heap();
        let is_key = |key| self.scope.iter().any(|&map| heap.lookup(map, key).is_some());
        self.substituted.iter().any(|it| it == name)
            || heap.key_of_variable(name).is_some_and(is_key)
    }

    /// What stands between two commas. If that is nothing, the error is at `near`.
    fn element(
        &mut self,
        items: Items,
        near: Span,
        position: Position,
        expected: &Expected,
    ) -> Parsed<Tree> {
        let missing = || self.script.error(near, "a part of this is missing");
        let (first, span) = items.peek().zip(items.span()).ok_or_else(missing)?;
        if let sides @ [_, _, ..] = &written_out::sides(items)[..] {
            let mut last = None;
            for &side in sides {
                let tree = self.element(side, span, position, expected)?;
                last = Some(self.equated(last, tree, span));
            }
            return last.ok_or_else(missing);
        } else if let Some(tuple) = self.as_tuple(items, position, expected) {
            return deeper(|| self.tuple(tuple, position, expected));
        }
        let name = if first.symbol == Symbol::Word { first.text() } else { "" };
        let is_free = !self.is_bound(name);
        let keyword = self.keyword(name).filter(|&it| {
            is_free || (position != Position::Other && it == name) || position == Position::Tag
        });
        let has_mt = self.keywords.contains("mt")
            && self.rules.grammar.sorts.iter().any(|it| it.is_continuation);
        match first.symbol {
            _ if first.span != span => {}
            Symbol::Dots => {
                let error = first.error("part of this state was elided");
                return Err(error.with_help("print it with a larger `--max-size`"));
            }
            Symbol::Hole if position == Position::Last && has_mt => {
                return Ok(self.heap().word("mt"));
            }
            Symbol::Word if let Some(op) = Op::from_symbol(name) => {
                return Ok(self.heap().word(op.symbol()));
            }
            Symbol::Word if let Some(word) = keyword => return Ok(self.heap().word(word)),
            Symbol::Word if is_free && self.is_named(name) => return self.named(span),
            Symbol::Group(Group::Round) if self.is_round && expected.has_maps() => {
                return self.map(items, expected);
            }
            _ => {}
        }
        match self.is_map(items) && !self.is_in_scope(name) {
            true => self.map(items, expected),
            false => self.term(items, span),
        }
    }

    fn is_named(&self, name: &str) -> bool {
        self.named.contains_key(name)
            || self.pending.contains_key(name)
            || self.later.contains_key(name)
    }

    /// What a `where` has named: a map, or else any other part of a state.
    fn named(&mut self, name: Span) -> Parsed<Tree> {
        let (script, word) = (self.script, self.script.text(name));
        let first = self.later.remove(word);
        if let Some(span) = self.pending.remove(word).or(first) {
            let (tokens, scope) = (script.read(span)?, std::mem::take(&mut self.scope));
            let (items, anything) = (tokens.items(), Expected::anything(self.rules));
            let is_map = script.has_maps
                && self.as_tuple(items, Position::Last, &anything).is_none()
                && items.peek().is_none_or(|it| self.keyword(it.text()).is_none());
            let tree = deeper(|| match is_map {
                true => self.map(items, &anything),
                false => self.element(items, span, Position::Last, &anything),
            })?;
            self.named.insert(word, tree);
            self.scope = scope;
        }
        self.named.get(word).copied().ok_or_else(|| {
            let error = script.error(name, format!("the environment `{word}` is not defined"));
            error.with_help(format!("add a line such as `where {word} = ∅[x←⟨3, ∅⟩]`"))
        })
    }
}
