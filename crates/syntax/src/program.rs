//! A parsed program: its term, the store that holds it, and the way back to its text.

use crate::parse::{Elaborator, Globals, Mode};
use crate::{Diagnostic, Dialect, Name, Place, Source, Span, Store, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A term, with the store that holds it.
#[derive(Clone)]
pub struct Program {
    store: Store,
    term: Term,
    source: Source,
    places: FxHashMap<Term, Span>,
    definitions: Vec<Span>,
    globals: Globals,
    is_extended: bool,
}

impl Program {
    /// Reads definitions and a closed term.
    pub fn parse(source: &Source) -> Result<Program, Diagnostic> {
        Program::parse_in(source, Arc::default())
    }

    /// Like [`Program::parse`], with the forms that a rule file adds.
    #[doc(hidden)]
    pub fn parse_in(source: &Source, dialect: Arc<Dialect>) -> Result<Program, Diagnostic> {
        Program::read(source, Mode::Closed, dialect)
    }

    /// Like [`Program::parse`], but a name that nothing binds is a free variable.
    /// The result is for the calculus: a machine is stuck on a free variable.
    pub fn parse_open(source: &Source) -> Result<Program, Diagnostic> {
        Program::read(source, Mode::Open, Arc::default())
    }

    /// A program that was built and not parsed, so has no places.
    pub fn from_term(mut store: Store, term: Term) -> Program {
        store.pin(term);
        let (source, globals) = (Source::new("term", ""), Globals::default());
        let (places, definitions) = Default::default();
        Program { store, term, source, places, definitions, globals, is_extended: false }
    }

    fn read(source: &Source, mode: Mode, dialect: Arc<Dialect>) -> Result<Program, Diagnostic> {
        let (mut store, mut globals) = (Store::new(), Globals { dialect, ..Globals::default() });
        let read = Elaborator::read(source, &mut store, &mut globals, &[], mode)?;
        let term = read.term.ok_or_else(|| no_term(&read.source, read.definitions.last()))?;
        store.pin(term);
        // A name that the program defines no longer means what it did before, or in the prelude.
        store.retain_names(|name, term| {
            globals.defined.get(&name).is_none_or(|&it| it == Some(term))
        });
        let (source, places, definitions) = (read.source, read.places, read.definitions);
        let is_extended = read.is_extended;
        Ok(Program { store, term, source, places, definitions, globals, is_extended })
    }

    /// Reads another term into this program's store, where it stays. It may use every name that
    /// the printer shows for this program, and the variables of `scope`, innermost first.
    /// Any other name is a free variable, and so is `□`.
    #[doc(hidden)]
    pub fn parse_term(&mut self, source: &Source, scope: &[Name]) -> Result<Term, Diagnostic> {
        let mut globals = self.globals.clone();
        globals.defined.retain(|_, term| term.is_some());
        globals.defined.extend(self.store.definitions().map(|(name, term)| (name, Some(term))));
        let read = Elaborator::read(source, &mut self.store, &mut globals, scope, Mode::Open)?;
        self.globals.prelude = globals.prelude;
        let term = read.term.ok_or_else(|| no_term(&read.source, read.definitions.last()))?;
        self.store.pin(term);
        Ok(term)
    }

    /// Whether it has a form that only some rule file can run.
    #[doc(hidden)]
    pub fn is_extended(&self) -> bool {
        self.is_extended
    }

    /// The core term.
    pub fn term(&self) -> Term {
        self.term
    }

    /// The store that holds the term.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The store, to build more terms in.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    /// The text that was read.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The text of each definition, in order.
    #[doc(hidden)]
    pub fn definitions(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|span| &self.source.text()[span.range()])
    }

    /// The text after the definitions.
    #[doc(hidden)]
    pub fn term_text(&self) -> &str {
        self.source.text()[self.definitions.last().map_or(0, |span| span.range().end)..].trim()
    }

    /// Whether an application or primitive was written in this program, and not in the prelude.
    #[doc(hidden)]
    pub fn has_place(&self, term: Term) -> bool {
        self.places.contains_key(&term)
    }

    /// Where an application or primitive of this program was written.
    pub fn place(&self, term: Term) -> Option<Place> {
        self.places.get(&term).map(|&span| self.source.place(span))
    }
}

fn no_term(source: &Source, last_definition: Option<&Span>) -> Diagnostic {
    match last_definition {
        Some(&span) => source
            .error(span, "there are definitions, but no term to run after them")
            .with_help("add the term that uses them"),
        None => Diagnostic::new(format!("`{}` is empty: it has no term", source.name()))
            .with_help("a program is one term, such as `((λx.(+ x 1)) 2)`"),
    }
}
