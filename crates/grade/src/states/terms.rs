//! The terms of a trace, read by the parser of programs.

use crate::script::{Parsed, Script};
use iswim_notation::{Heap, Importer, Tree};
use iswim_reduction::delta;
use iswim_rewrite::Engine;
use iswim_syntax::{Diagnostic, Name, Op, Program, Source, Span, Term, View, prelude_names};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// What other books and tools write for `□`.
const HOLES: [&str; 7] = ["hole", "◻", "☐", "▢", "•", "·", "_"];
/// No text has these, so they can name the parts of one.
const PRIVATE_LETTERS: RangeInclusive<char> = '\u{f0000}'..=char::MAX;

pub struct Terms<'a> {
    script: &'a Script,
    /// It holds the store, and every name that a trace may use.
    names: Program,
    defined: FxHashSet<String>,
    importer: Importer,
}

impl<'a> Terms<'a> {
    /// Reads the definitions of the program that was set, if any, and then the trace's own.
    pub fn new(script: &'a Script, engine: &mut Engine) -> Parsed<Terms<'a>> {
        let dialect = engine.rules().dialect.clone();
        // A trace may mention `map/self` and never `map`, so the whole prelude is asked for.
        let prelude = Vec::from_iter(prelude_names().filter(|name| dialect.usage(name).is_none()));
        let text = format!(
            "{}\n{}\n({})",
            script.definitions.given,
            script.definitions.own,
            prelude.join(" ")
        );
        let lines_before = 1 + script.definitions.given.matches('\n').count();
        let names = Program::parse_in(&Source::new(script.source.name(), &text), dialect)
            .map_err(|error| placed(script, error, lines_before))?;
        let mut defined = FxHashSet::from_iter(prelude.into_iter().map(String::from));
        defined.extend(names.defined_names().map(String::from));
        Ok(Terms { script, defined, importer: engine.clear(names.store()), names })
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains(name)
    }

    /// The term at `span`, which has some parts `worked` out already and the names of `outer` around
    /// it; and the names in it that nothing binds.
    pub fn read(
        &mut self,
        span: Span,
        worked: &[(Span, Tree)],
        mut outer: Vec<(String, Tree)>,
        heap: &mut Heap,
    ) -> Parsed<(Tree, Vec<String>)> {
        // The hole and each of those parts are read as variables, which keep the columns of what follows.
        let (mut text, mut start) = (String::new(), span.range().start);
        for (&(part, tree), stand_in) in worked.iter().zip(PRIVATE_LETTERS) {
            text += &format!("{} {stand_in}", &self.script.text[start..part.range().start]);
            let rest = self.script.text(part).chars().skip(2);
            text.extend(rest.map(|c| if c == '\n' { c } else { ' ' }));
            start = part.range().end;
            outer.push((stand_in.into(), tree));
        }
        text += &self.script.text[start..span.range().end];
        let is_used = |hole: &&str| text.contains(*hole) && !self.is_defined(hole);
        let holes = HOLES
            .into_iter()
            .filter(|hole| (!self.script.vocabulary.is_bare || *hole == "hole") && is_used(hole));
        outer.extend(holes.chain(["□"]).map(|hole| (hole.into(), Tree::HOLE)));
        let (scope, trees): (Vec<Name>, Vec<Tree>) =
            outer.iter().map(|(name, tree)| (self.names.store_mut().name(name), *tree)).unzip();
        let term = self.parse(&text.replace("[]", "□ ").replace("[ ]", "□  "), span, &scope)?;
        Ok((self.importer.import(heap, self.names.store(), term, &trees), self.unbound(term)))
    }

    /// `δ(o, b ...)`, where that is defined.
    pub fn delta(&mut self, op: Op, operands: &[Tree], heap: &mut Heap) -> Option<Tree> {
        let store = self.names.store_mut();
        let numbers =
            operands.iter().map(|&operand| Some(store.number(heap.value(operand)?).into()));
        let numbers: Vec<Term> = numbers.collect::<Option<_>>()?;
        let first = *numbers.first().filter(|_| numbers.len() == op.arity())?;
        let result = delta(store, op, first, numbers.get(1).copied()).ok()?;
        Some(self.importer.import(heap, store, result, &[]))
    }

    fn parse(&mut self, text: &str, span: Span, scope: &[Name]) -> Parsed<Term> {
        let script = self.script;
        self.names.parse_term(&Source::new("", text), scope).map_err(|error| {
            // Read it again in its true line and column, as the message may quote those.
            let start = script.source.place(span);
            let text = "\n".repeat(start.line() - 1) + &" ".repeat(start.column() - 1) + text;
            let again = self.names.parse_term(&Source::new("", &text), scope).err();
            match again.filter(|error| error.place().is_some()) {
                Some(error) => placed(script, error, 0),
                None => error.at(start),
            }
        })
    }

    fn unbound(&self, term: Term) -> Vec<String> {
        let store = self.names.store();
        let (mut pending, mut seen, mut found) = (vec![term], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            match store.view(term) {
                // What stands for a keyword or a form starts as no name does.
                View::Free(name) if !store.spelling(name).starts_with([',', '(', ')']) => {
                    found.extend(seen.insert(term).then(|| store.spelling(name).into()));
                }
                view if seen.insert(term) => pending.extend(view.children().rev()),
                _ => {}
            }
        }
        found
    }
}

/// Moves an error into the trace, from a copy of part of it that has `extra_lines` in front.
fn placed(script: &Script, error: Diagnostic, extra_lines: usize) -> Diagnostic {
    let Some(place) = error.place() else { return error };
    let span = script.source.span_at(place.line().saturating_sub(extra_lines), place.column());
    error.at(script.source.place(span))
}
