//! The terms of a trace, read by the parser of programs into one store.

use crate::cursor::Parsed;
use crate::script::Script;
use iswim_syntax::{Diagnostic, Name, Program, Source, Span, Store, Term, View, prelude_names};
use rustc_hash::FxHashSet;

pub struct Terms<'a> {
    pub script: &'a Script,
    /// It holds the store, and every name that a trace may use.
    names: Program,
}

impl<'a> Terms<'a> {
    /// Reads the definitions of the program that was set, if any, and then the trace's own.
    pub fn new(script: &'a Script, set: Option<&Program>) -> Parsed<Terms<'a>> {
        let given =
            set.iter().flat_map(|program| program.definitions()).collect::<Vec<_>>().join("\n");
        let own = script.text(script.definitions);
        // A trace may mention `map/self` and never `map`, so the whole prelude is asked for.
        let prelude = prelude_names().collect::<Vec<_>>().join(" ");
        let text = Source::new(script.source.name(), &format!("{given}\n{own}\n({prelude})"));
        let lines_before = 1 + given.matches('\n').count();
        let names = Program::parse(&text).map_err(|error| placed(script, error, lines_before))?;
        Ok(Terms { script, names })
    }

    pub fn store(&mut self) -> &mut Store {
        self.names.store_mut()
    }

    /// The term at `span`, in which `[]` is `□`. `scope` is innermost first.
    pub fn read(&mut self, span: Span, scope: &[Name]) -> Parsed<Term> {
        let script = self.script;
        let text = script.text(span).replace("[]", "□ ").replace("[ ]", "□  ");
        self.names.parse_term(&Source::new("", &text), scope).map_err(|error| {
            // Read it again in its true line and column, as the message may quote those.
            let start = script.source.place(span);
            let text = "\n".repeat(start.line() - 1) + &" ".repeat(start.column() - 1) + &text;
            let again = self.names.parse_term(&Source::new("", &text), scope).err();
            match again.filter(|it| it.place().is_some()) {
                Some(error) => placed(script, error, 0),
                None => error.at(start),
            }
        })
    }

    /// A name in `term` that nothing binds.
    pub fn unbound(&self, term: Term) -> Option<&str> {
        let store = self.names.store();
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match store.view(term) {
                View::Free(name) => return Some(store.spelling(name)),
                view if seen.insert(term) => pending.extend(view.children().rev()),
                _ => {}
            }
        }
        None
    }
}

/// Moves an error into the trace, from a copy of part of it that has `extra_lines` in front.
fn placed(script: &Script, error: Diagnostic, extra_lines: usize) -> Diagnostic {
    let Some(place) = error.place() else { return error };
    let span = script.source.span_at(place.line().saturating_sub(extra_lines), place.column());
    error.at(script.source.place(span))
}
