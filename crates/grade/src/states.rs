//! From a state's text to a tree of the machine's grammar.

mod expected;
mod formal;
mod maps;
mod tuples;
mod written_out;

use crate::compare::{DOTS, missorted};
use crate::script::{Abbreviation, Parsed, Script};
use crate::terms::Terms;
use expected::Expected;
use iswim_notation::{Bracket, Group, Heap, Items, Symbol, Tree, deeper, sort};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Op, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::sync::Arc;
use tuples::Tuple;

const SPELLINGS: &str = include_str!("states/spellings.txt");
/// What says, like `...`, that a part is as it was.
const DITTOS: [&str; 4] = ["\"", "''", "〃", "same"];

/// A state as it was written.
#[derive(Clone, Default)]
pub struct Written {
    pub tree: Tree,
    /// The names in it that nothing binds, each with the term that it is in.
    pub unbound: Vec<(String, Span)>,
    /// Whether it has a substitution or a δ that is yet to be carried out.
    pub is_written_out: bool,
    /// Its first `...`.
    pub elision: Option<Span>,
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
    /// Other words for some of those.
    synonyms: FxHashMap<&'static str, &'static str>,
    /// Whether all is left to the file's own reader, as judgments and a language of one's own are.
    is_formal: bool,
    /// The metavariables that judgments have left open.
    open: Vec<String>,
    /// The part of the script that is marked, and where the state in hand ends.
    range: Range<usize>,
    end: usize,
    /// What each abbreviation stands for, by its place in the script's list; nothing while it is read.
    named: FxHashMap<usize, Option<Tree>>,
    /// The maps of the tuples around the part in hand, which bind its variables.
    scope: Vec<Tree>,
    /// The variables of the substitutions and the frames around the part in hand.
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
        range: Range<usize>,
    ) -> Parsed<States<'a>> {
        let mut engine = Engine::new(rules.clone());
        let terms = Terms::new(script, &mut engine)?;
        let patterns = expected::all_patterns(rules);
        let keywords = patterns.flat_map(|pattern| rules.grammar.keywords(pattern));
        let keywords = FxHashSet::from_iter(keywords.map(ToString::to_string));
        let spellings =
            SPELLINGS.lines().filter_map(|line| line.strip_prefix("read ")?.split_once(" as "));
        Ok(States {
            synonyms: spellings.filter(|(_, meant)| keywords.contains(*meant)).collect(),
            is_formal: !rules.grammar.syntax.is_bracketed,
            open: Vec::new(),
            range,
            end: 0,
            engine,
            rules,
            script,
            terms,
            keywords,
            named: FxHashMap::default(),
            scope: Vec::new(),
            substituted: Vec::new(),
            is_round: false,
            written: Written::default(),
        })
    }

    /// Reads a state, whole or from its columns. Its tree is kept through every collection.
    pub fn read(&mut self, parts: &[Span]) -> Parsed<Written> {
        let (script, span) = (self.script, parts[0].to(parts[parts.len() - 1]));
        (self.written, self.scope, self.substituted) = Default::default();
        self.is_round = !script.is_bare && parts.len() == 1 && script.text(span).starts_with('(');
        self.end = span.range().end;
        let cells = Vec::from_iter(parts.iter().map(|&part| script.text(part))).join(", ");
        let text = if parts.len() > 1 { format!("⟨{cells}⟩") } else { cells };
        let is_bracketed = self.rules.grammar.syntax.is_bracketed;
        let mut tree =
            if is_bracketed { self.freely(parts, span) } else { Err(Diagnostic::new("")) };
        // Only the file's own reader knows a form that no program has, or a spelling with no word of its own.
        let has_spellings = self.rules.grammar.syntax.own_tokens().next().is_some();
        let has_keyword = self.written.unbound.iter().any(|(name, _)| self.keywords.contains(name));
        if !is_bracketed || (tree.is_err() && has_spellings) || has_keyword {
            let noticed = std::mem::take(&mut self.written);
            match self.formal(&text, span, sort::ANY, Vec::new()) {
                Ok(formal) if !is_bracketed || missorted(&self.engine, formal).is_none() => {
                    tree = Ok(formal)
                }
                Err(error) if !is_bracketed => tree = Err(error),
                _ => self.written = noticed,
            }
        }
        self.heap().pin();
        let (mut written, heap) =
            (Written { tree: tree?, ..std::mem::take(&mut self.written) }, self.heap());
        // A store binds its places in the whole state.
        let is_place =
            |key| heap.elements(written.tree).any(|store| heap.lookup(store, key).is_some());
        written.unbound.retain(|(name, _)| !heap.key_of_variable(name).is_some_and(is_place));
        Ok(written)
    }

    /// A state in the bracketed notation, in any of the ways that courses write those.
    fn freely(&mut self, parts: &[Span], span: Span) -> Parsed<Tree> {
        let (script, expected) = (self.script, Expected::state(self.rules));
        let cells = parts.iter().map(|&part| script.read(part)).collect::<Parsed<Vec<_>>>()?;
        match Vec::from_iter(cells.iter().map(|cell| cell.items())) {
            runs if runs.len() > 1 => {
                self.tuple(Tuple::record(span, runs), Position::Whole, &expected)
            }
            runs => self.element(runs[0], span, Position::Whole, &expected),
        }
    }

    /// The numbers of columns that a state may have.
    pub fn widths(&self) -> Vec<usize> {
        let mut widths = vec![self.rules.registers.len(), self.rules.first_state().parts().len()];
        widths.dedup();
        widths.retain(|&width| width > 1);
        widths
    }

    fn dots(&mut self, span: Span) -> Tree {
        self.written.elision.get_or_insert(span);
        self.heap().word(DOTS)
    }

    fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// The keyword that a word is, or is another name for. Racket's have `#:` before them.
    fn keyword<'w>(&self, word: &'w str) -> Option<&'w str> {
        let word = word.strip_prefix("#:").unwrap_or(word);
        if self.keywords.contains(word) { Some(word) } else { self.synonyms.get(word).copied() }
    }

    /// Whether a word is the name of a definition or of a variable, here.
    fn is_bound(&self, name: &str) -> bool {
        self.terms.is_defined(name) || self.is_in_scope(name)
    }

    fn is_in_scope(&self, name: &str) -> bool {
        let heap = self.engine.heap();
        let is_key = |key| self.scope.iter().any(|&map| heap.lookup(map, key).is_some());
        self.substituted.iter().any(|variable| variable == name)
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
        } else if let Some(tree) = self.spelled(items, span) {
            return tree;
        } else if let Some(tuple) = self.as_tuple(items, position, expected) {
            return deeper(|| self.tuple(tuple, position, expected));
        }
        let name = if first.symbol == Symbol::Word { first.text() } else { "" };
        let is_free = !self.is_bound(name);
        let keyword = self.keyword(name).filter(|&word| {
            is_free || (position != Position::Other && word == name) || position == Position::Tag
        });
        let has_frames = self.rules.grammar.sorts.iter().any(|sort| sort.is_continuation);
        let is_last_frame = has_frames && position == Position::Last && !expected.has_maps();
        match first.symbol {
            _ if first.span != span => {}
            _ if first.symbol == Symbol::Dots || first.is(&DITTOS) => return Ok(self.dots(span)),
            Symbol::Word if expected.has_only_variables() && keyword.is_none() => {
                return Ok(self.heap().variable(name));
            }
            Symbol::Hole if is_last_frame && let Some(word) = self.keyword("□") => {
                return Ok(self.heap().word(word));
            }
            Symbol::Hole if expected.has_only_tuples() => return Ok(Tree::end(Bracket::Tuple)),
            Symbol::Hole if expected.has_maps() => return Ok(Tree::EMPTY_MAP),
            Symbol::Word if let Some(op) = Op::from_symbol(name) => {
                return Ok(self.heap().word(op.symbol()));
            }
            Symbol::Word if let Some(word) = keyword => return Ok(self.heap().word(word)),
            Symbol::Word if is_free && self.is_named(name) => {
                return self.named(name, span, expected);
            }
            Symbol::Group(Group::Round) if self.is_round && expected.has_maps() => {
                return self.map(items, expected);
            }
            _ => {}
        }
        if self.is_map(items) && !self.is_in_scope(name) {
            self.map(items, expected)
        } else {
            self.term(items, span)
        }
    }

    /// The abbreviation that a name has here: the last that is in force, or else the first to come.
    /// One that is being read is passed over, so `ρ = ρ[x←v]` extends the ρ before.
    fn abbreviation(&self, name: &str) -> Option<usize> {
        let abbreviations = &self.script.abbreviations;
        let rank = |&index: &usize| {
            let from = abbreviations.all[index].from;
            (!self.range.contains(&from), from >= self.end, from.abs_diff(self.end), !index)
        };
        let free =
            abbreviations.of_name(name).iter().filter(|at| self.named.get(at) != Some(&None));
        free.copied().min_by_key(rank)
    }

    fn is_named(&self, name: &str) -> bool {
        self.abbreviation(name).is_some()
    }

    /// What an abbreviation stands for: a map, or else any other part of a state.
    fn named(&mut self, name: &str, span: Span, expected: &Expected) -> Parsed<Tree> {
        let script = self.script;
        let index = self.abbreviation(name).ok_or_else(|| {
            let error = script.error(span, format!("the environment `{name}` is not defined"));
            error.with_help(format!("add a line such as `where {name} = ∅[x←⟨3, ∅⟩]`"))
        })?;
        if let Some(&Some(tree)) = self.named.get(&index) {
            return Ok(tree);
        }
        let Abbreviation { value, from, .. } = script.abbreviations.all[index];
        let (scope, end) =
            (std::mem::take(&mut self.scope), std::mem::replace(&mut self.end, from + 1));
        self.named.insert(index, None);
        let tree = deeper(|| {
            if self.is_formal {
                return self.formal(script.text(value), value, sort::ANY, Vec::new());
            }
            let (tokens, anything) = (script.read(value)?, Expected::anything(self.rules));
            if expected.has_maps() {
                return self.map(tokens.items(), expected);
            }
            self.element(
                tokens.items(),
                value,
                Position::Last,
                if expected.has_any() { expected } else { &anything },
            )
        });
        (self.scope, self.end) = (scope, end);
        self.named.remove(&index);
        self.named.extend(tree.iter().map(|&tree| (index, Some(tree))));
        tree
    }
}
