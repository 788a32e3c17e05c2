//! From an entry's text to a tree of the machine's grammar.

use crate::cursor::Parsed;
use crate::script::{Entry, Script};
use crate::terms::Terms;
use iswim_notation::{Bracket, Group, Heap, Item, Items, Kind, Node, Symbol, Tree, deeper};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Op, Program, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const EMPTY_MAPS: [&str; 4] = ["∅", "ø", "Ø", "empty"];
/// What other books call the frames.
const SYNONYMS: [(&str, &str); 4] = [("arg", "ar"), ("fun", "fn"), ("opd", "op"), ("narg", "op")];

/// A state as it was written.
pub struct Written {
    pub tree: Tree,
    /// A name in it that nothing binds.
    pub unbound: Option<Diagnostic>,
}

pub struct States<'a> {
    /// The machine that the trace is held against, in whose heap its states are built.
    pub engine: Engine,
    rules: Arc<Rules>,
    script: &'a Script,
    terms: Terms<'a>,
    keywords: FxHashSet<String>,
    named: FxHashMap<&'a str, Tree>,
    /// The entry's definitions that are yet to be read. They may be in any order.
    pending: FxHashMap<&'a str, Span>,
    /// The maps of the tuples around the part in hand, which bind its variables.
    scope: Vec<Tree>,
    unbound: Option<Diagnostic>,
}

/// Where in a tuple an element is.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Tag,
    Last,
    Other,
}

impl<'a> States<'a> {
    pub fn new(
        rules: &Arc<Rules>,
        script: &'a Script,
        set: Option<&Program>,
    ) -> Parsed<States<'a>> {
        let mut engine = Engine::new(rules.clone());
        let terms = Terms::new(script, set, &mut engine)?;
        let grammar = &rules.grammar;
        let sides = rules.rules.iter().flat_map(|it| [&it.clause.left, &it.clause.right]);
        let patterns =
            grammar.sorts.iter().flat_map(|it| &it.alternatives).map(|it| &it.0).chain(sides);
        let keywords =
            patterns.flat_map(|it| grammar.keywords(it)).map(ToString::to_string).collect();
        let (named, pending, scope, unbound) = Default::default();
        Ok(States {
            engine,
            rules: rules.clone(),
            script,
            terms,
            keywords,
            named,
            pending,
            scope,
            unbound,
        })
    }

    /// Reads an entry. Its tree is kept through every collection.
    pub fn read(&mut self, entry: &Entry) -> Parsed<Written> {
        let script = self.script;
        self.pending =
            entry.environments.iter().map(|&(name, map)| (script.text(name), map)).collect();
        for &(name, _) in &entry.environments {
            self.named_map(name)?;
        }
        let tokens = script.read(entry.span)?;
        let tree = self.element(tokens.items(), entry.span, Position::Other)?;
        self.heap().pin();
        if let Node::List(Bracket::Tuple, parts) = &self.rules.first_state().node
            && self.rules.rules.iter().all(|it| it.clause.right.parts().len() == parts.len())
            && self.engine.heap().elements(tree).count() != parts.len()
        {
            let error =
                script.source.error(entry.span, format!("a state has {} parts", parts.len()));
            return Err(error.with_note(&script.shape));
        }
        Ok(Written { tree, unbound: self.unbound.take() })
    }

    fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// What stands between two commas. If that is nothing, the error is at `near`.
    fn element(&mut self, items: Items, near: Span, position: Position) -> Parsed<Tree> {
        let missing = || self.script.source.error(near, "a part of this is missing");
        let (first, span) = items.peek().zip(items.span()).ok_or_else(missing)?;
        let name = if first.symbol == Symbol::Word { first.text() } else { "" };
        let word = SYNONYMS
            .iter()
            .find(|it| it.0 == name && !self.keywords.contains(name))
            .map_or(name, |it| it.1);
        let is_named = self.terms.is_defined(name) || self.is_in_scope(name);
        let is_keyword = self.keywords.contains(word) && (position != Position::Other || !is_named);
        let has_no_context = || {
            self.rules.grammar.sorts.iter().any(|it| it.is_continuation)
                && self.keywords.contains("mt")
        };
        match first.symbol {
            _ if first.span != span => {}
            Symbol::Group(Group::Angle) => return deeper(|| self.tuple(first)),
            Symbol::Dots => {
                let error = first.error("part of this state was elided");
                return Err(error.with_help("print it with a larger `--max-size`"));
            }
            Symbol::Hole if position == Position::Last && has_no_context() => {
                return Ok(self.heap().word("mt"));
            }
            Symbol::Word if let Some(op) = Op::from_symbol(word) => {
                return Ok(self.heap().word(op.symbol()));
            }
            Symbol::Word if is_keyword => return Ok(self.heap().word(word)),
            _ => {}
        }
        match self.is_map(items) && !self.is_in_scope(name) {
            true => self.map(items),
            false => self.term(items, span),
        }
    }

    fn is_in_scope(&mut self, name: &str) -> bool {
        let heap = self.engine.heap();
        heap.key_of_variable(name)
            .is_some_and(|key| self.scope.iter().any(|&map| heap.lookup(map, key).is_some()))
    }

    /// A term, in which any tuple is read here and the rest by the parser of programs.
    fn term(&mut self, items: Items, span: Span) -> Parsed<Tree> {
        let (mut pending, mut tuples) = (vec![items], Vec::new());
        while let Some(items) = pending.last_mut() {
            match items.next() {
                Some(item) if item.symbol == Symbol::Group(Group::Angle) => {
                    tuples.push((item.span, deeper(|| self.tuple(item))?));
                }
                Some(item) => pending.extend(item.inside.peek().map(|_| item.inside)),
                None => drop(pending.pop()),
            }
        }
        let names =
            self.script.text(span).split(|c: char| c.is_whitespace() || "()[].λ\\".contains(c));
        let scope: FxHashSet<&str> = names.filter(|it| self.is_in_scope(it)).collect();
        let (tree, unbound) = self.terms.read(span, &tuples, scope, self.engine.heap_mut())?;
        let error = |name| self.script.source.error(span, format!("`{name}` is not bound"));
        self.unbound = self.unbound.take().or_else(|| unbound.map(error));
        Ok(tree)
    }

    fn tuple(&mut self, tuple: Item) -> Parsed<Tree> {
        let has_commas = tuple.inside.clone().any(|it| it.symbol == Symbol::Comma);
        let runs = if has_commas {
            tuple.inside.split(|it| it.symbol == Symbol::Comma)
        } else {
            sequence(tuple.inside)
        };
        // Its maps come first, as they bind the variables of the rest.
        let (outer, mut elements) = (self.scope.len(), vec![None; runs.len()]);
        for (index, &run) in runs.iter().enumerate().skip(1) {
            let is_closure = has_commas && runs.len() == 2 && self.may_be_environment(run);
            if is_closure || self.is_map(run) {
                let map = self.map(run)?;
                elements[index] = Some(*self.scope.push_mut(map));
            }
        }
        let is_frame =
            runs.len() == 4 && runs[0].peek().is_some_and(|it| it.is(&["op", "opd", "narg"]));
        if is_frame && let Some(lists) = self.operands(runs[1], runs[2])? {
            [elements[1], elements[2]] = lists.map(Some);
        }
        let is_closure = runs.len() == 2 && elements[1].is_some();
        let mut trees = Vec::new();
        for (index, (run, known)) in runs.into_iter().zip(&elements).enumerate() {
            let position = match index {
                0 if has_commas && elements.len() > 2 => Position::Tag,
                _ if has_commas && index + 1 == elements.len() => Position::Last,
                _ => Position::Other,
            };
            trees.push(known.map_or_else(|| self.element(run, tuple.span, position), Ok)?);
        }
        self.scope.truncate(outer);
        Ok(if is_closure {
            self.heap().list(Bracket::Tuple, &trees, true)
        } else {
            self.closed(&trees, has_commas)
        })
    }

    /// The `⟨V o⟩` and `⟨N⟩` of a primitive's frame, where V and N need no brackets of their own.
    fn operands(&mut self, done: Items, to_do: Items) -> Parsed<Option<[Tree; 2]>> {
        let only = |items: Items<'_>| {
            items
                .peek()
                .filter(|it| it.symbol == Symbol::Group(Group::Angle) && items.count() == 1)
                .is_some()
        };
        let (Some(done), Some(to_do)) =
            (done.peek().filter(|_| only(done)), to_do.peek().filter(|_| only(to_do)))
        else {
            return Ok(None);
        };
        let Some((last, op)) =
            done.inside.last().and_then(|it| Some((it, Op::from_symbol(it.text())?)))
        else {
            return Ok(None);
        };
        let before = done.inside.split(|it| it.span == last.span || it.symbol == Symbol::Comma)[0];
        let mut operand = |items: Items, near| {
            items.peek().map(|_| self.element(items, near, Position::Other)).transpose()
        };
        let (value, term) = (operand(before, done.span)?, operand(to_do.inside, to_do.span)?);
        if value.iter().chain(&term).count() + 1 != op.arity() {
            let others = if op.arity() == 1 { "no operand" } else { "one operand" };
            let message = format!("a frame of `{}` holds {others} beside the control", op.symbol());
            return Err(self.script.source.error(done.span.to(to_do.span), message));
        }
        let done = Vec::from_iter(value.into_iter().chain([self.heap().word(op.symbol())]));
        Ok(Some([self.closed(&done, false), self.closed(term.as_slice(), false)]))
    }

    /// A tuple, with `⟨M, ∅⟩` for each bare M if only that makes it a part of the grammar.
    fn closed(&mut self, elements: &[Tree], commas: bool) -> Tree {
        let heap = self.engine.heap_mut();
        let plain = heap.list(Bracket::Tuple, elements, commas);
        if !heap.shapes(plain).is_clear() {
            return plain;
        }
        let closures = Vec::from_iter(elements.iter().map(|&it| closure(heap, it)));
        let closed = heap.list(Bracket::Tuple, &closures, commas);
        if heap.shapes(closed).is_clear() { plain } else { closed }
    }

    /// Whether it starts as only a map does.
    fn is_map(&self, items: Items) -> bool {
        let letters =
            self.rules.grammar.sorts.iter().filter(|it| it.is_map).flat_map(|it| &it.names);
        items.peek().filter(|_| self.script.has_maps).is_some_and(|first| match first.symbol {
            Symbol::Group(Group::Curly) => true,
            Symbol::Group(Group::Square) => {
                first.inside.clone().any(|it| it.symbol == Symbol::Binds)
            }
            Symbol::Word => {
                let (word, stem) =
                    (first.text(), first.text().trim_end_matches(|c: char| c.is_ascii_digit()));
                let is_known = self.named.contains_key(word)
                    || self.pending.contains_key(word)
                    || EMPTY_MAPS.contains(&word);
                (is_known || letters.clone().any(|it| it == stem)) && !self.terms.is_defined(word)
            }
            _ => false,
        })
    }

    /// Whether the second of a pair can only be an environment, though it may be undefined.
    fn may_be_environment(&self, items: Items) -> bool {
        let is_name = |it: Item| {
            it.symbol == Symbol::Word
                && it.text().starts_with(char::is_alphabetic)
                && !self.keywords.contains(it.text())
        };
        let is_nested_hole = |it: Item| it.text() == "[]" && !self.script.ends_state(it.span);
        self.script.has_closures && items.peek().is_some_and(|it| is_name(it) || is_nested_hole(it))
    }

    /// `∅`, a name, or `{x←v, …}`; then any number of `[x←v, …]`.
    fn map(&mut self, mut items: Items) -> Parsed<Tree> {
        let mut map = match items.take_if(|it| matches!(it.symbol, Symbol::Word | Symbol::Hole)) {
            Some(name) if name.symbol == Symbol::Word && !name.is(&EMPTY_MAPS) => {
                self.named_map(name.span)?
            }
            _ => Tree::EMPTY_MAP,
        };
        let scope = std::mem::take(&mut self.scope);
        for group in items {
            if !matches!(group.symbol, Symbol::Group(Group::Square | Group::Curly)) {
                return Err(group.error("expected bindings, such as `[x←⟨3, ∅⟩]`"));
            }
            for binding in group
                .inside
                .split(|it| it.symbol == Symbol::Comma)
                .into_iter()
                .filter(|it| it.peek().is_some())
            {
                map = self.bind(map, binding, group.span)?;
            }
        }
        self.scope = scope;
        Ok(map)
    }

    fn bind(&mut self, map: Tree, binding: Items, near: Span) -> Parsed<Tree> {
        let malformed = || {
            self.script
                .source
                .error(binding.span().unwrap_or(near), "expected a binding, such as `x←⟨3, ∅⟩`")
        };
        let (key, arrow, value) =
            binding.split_once(|it| it.symbol == Symbol::Binds).ok_or_else(malformed)?;
        let key = match key.peek() {
            Some(name)
                if name.symbol == Symbol::Word
                    && iswim_syntax::parse_integer(name.text()).is_none() =>
            {
                self.heap().variable(name.text())
            }
            _ => self.element(key, arrow.span, Position::Other)?,
        };
        let (value, sorts) =
            (self.element(value, arrow.span, Position::Other)?, &self.rules.grammar.sorts);
        let heap = self.engine.heap_mut();
        let (plain, closed) = (heap.bind(map, key, value), closure(heap, value));
        let is_sorted = |heap: &Heap, map| sorts.iter().any(|it| heap.is(map, it.shape));
        let closed = if is_sorted(heap, plain) { plain } else { heap.bind(map, key, closed) };
        Ok(if is_sorted(heap, closed) { closed } else { plain })
    }

    fn named_map(&mut self, name: Span) -> Parsed<Tree> {
        let (script, word) = (self.script, self.script.text(name));
        if let Some(span) = self.pending.remove(word) {
            let tokens = script.read(span)?;
            let map = deeper(|| self.map(tokens.items()))?;
            self.named.insert(word, map);
        }
        self.named.get(word).copied().ok_or_else(|| {
            let error =
                script.source.error(name, format!("the environment `{word}` is not defined"));
            error.with_help(format!("add a line such as `where {word} = ∅[x←⟨3, ∅⟩]`"))
        })
    }
}

/// `⟨M, ∅⟩`, if it is a term.
fn closure(heap: &mut Heap, tree: Tree) -> Tree {
    match heap.kind(tree) {
        Kind::Integer | Kind::Big | Kind::Variable | Kind::Form | Kind::Lambda => {
            heap.list(Bracket::Tuple, &[tree, Tree::EMPTY_MAP], true)
        }
        _ => tree,
    }
}

/// The elements of a tuple that has no commas: one for each item and the bindings that touch it,
/// except that a λ reaches to the end.
fn sequence(mut items: Items) -> Vec<Items> {
    let mut runs = Vec::new();
    while let Some(first) = items.peek() {
        let (start, mut end) = (items, first.span);
        items.next();
        while let Some(next) = items.take_if(|it| {
            first.symbol == Symbol::Lambda
                || (it.touches(end) && it.symbol == Symbol::Group(Group::Square))
        }) {
            end = next.span;
        }
        runs.push(start.before(items));
    }
    runs
}
