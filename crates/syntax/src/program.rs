//! A parsed program: its term, the store that holds it, and the way back to its text.

use crate::parse::{self, Definition, Elaborated, Globals, Mode};
use crate::{Diagnostic, Dialect, Name, Place, Source, Store, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A term, with the store that holds it.
#[derive(Clone)]
pub struct Program {
    store: Store,
    term: Term,
    read: Elaborated,
    globals: Globals,
    is_text: bool,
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
        let read = Elaborated::empty(Source::new("term", ""));
        Program { store, term, read, globals: Globals::default(), is_text: false }
    }

    /// A program in a rule file's own language. It is only its text, which each machine reads as a
    /// tree of its grammar; its term is the free variable `…`.
    #[doc(hidden)]
    pub fn of_text(source: Source) -> Program {
        let mut store = Store::new();
        let term = Term::free(store.name("…"));
        let mut read = Elaborated::empty(source.clone());
        (read.is_extended, read.term_text) = (true, source.text().into());
        Program { store, term, read, globals: Globals::default(), is_text: true }
    }

    /// Whether it is such a one.
    #[doc(hidden)]
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    fn read(source: &Source, mode: Mode, dialect: Arc<Dialect>) -> Result<Program, Diagnostic> {
        let (mut store, mut globals) = (Store::new(), Globals { dialect, ..Globals::default() });
        let read = parse::read(source, &mut store, &mut globals, &[], mode)?;
        let term = read.term.ok_or_else(|| read.no_term())?;
        store.pin(term);
        // A name that the program defines no longer means what it did before, or in the prelude.
        store.retain_names(|name, term| {
            globals.defined.get(&name).is_none_or(|&defined| defined == Some(term))
        });
        Ok(Program { store, term, read, globals, is_text: false })
    }

    /// This open program, with those definitions of `earlier` that it has a use for.
    #[doc(hidden)]
    pub fn after(self, earlier: &Program) -> Result<Program, Diagnostic> {
        let (mut wanted, mut taken) = (self.read.outer_names.clone(), Vec::new());
        for Definition { name, text, .. } in earlier.read.definitions.iter().rev() {
            if wanted.remove(name) {
                let alone = Program::parse_open(&Source::new("", &format!("{text} λx.x")));
                wanted.extend(alone.into_iter().flat_map(|program| program.read.outer_names));
                taken.push(text.as_str());
            }
        }
        if taken.is_empty() {
            return Ok(self);
        }
        let parts = taken.into_iter().rev().chain(self.definitions()).chain([self.term_text()]);
        let text = parts.collect::<Vec<_>>().join("\n");
        let mut whole = Program::parse_open(&Source::new(self.source().name(), &text))?;
        // These have their places in the text that was written.
        whole.read.warnings = self.read.warnings;
        let defined: FxHashSet<&str> = earlier.defined_names().collect();
        whole.read.warnings.retain(|(name, _)| !defined.contains(name.as_str()));
        Ok(whole)
    }

    /// What was read but looks like a slip: a type on a parameter, or an odd free variable.
    #[doc(hidden)]
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.read.warnings.iter().map(|(_, warning)| warning)
    }

    /// Each name that the printer may show, and the term that it stands for.
    #[doc(hidden)]
    pub fn shown_names(&self) -> impl Iterator<Item = (&str, Term)> {
        self.store.definitions().map(|(name, term)| (self.store.spelling(name), term))
    }

    /// Has the printer show a definition whole, and not by this name.
    #[doc(hidden)]
    pub fn expand(&mut self, spelling: &str) {
        let expanded = self.store.find_name(spelling);
        self.store.retain_names(|name, _| Some(name) != expanded);
    }

    /// Reads another term into this program's store, where it stays. It may use every name that
    /// the printer shows for this program, and the variables of `scope`, innermost first.
    /// Any other name is a free variable, and so is `□`.
    #[doc(hidden)]
    pub fn parse_term(&mut self, source: &Source, scope: &[Name]) -> Result<Term, Diagnostic> {
        let mut globals = self.globals.clone();
        globals.defined.retain(|_, term| term.is_some());
        globals.defined.extend(self.store.definitions().map(|(name, term)| (name, Some(term))));
        let read = parse::read(source, &mut self.store, &mut globals, scope, Mode::Part)?;
        self.globals.prelude = globals.prelude;
        let term = read.term.ok_or_else(|| read.no_term())?;
        self.store.pin(term);
        Ok(term)
    }

    /// Whether it has a form that only some rule file can run.
    #[doc(hidden)]
    pub fn is_extended(&self) -> bool {
        self.read.is_extended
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
        &self.read.source
    }

    /// Each definition as a `(define …)`, in order.
    #[doc(hidden)]
    pub fn definitions(&self) -> impl Iterator<Item = &str> {
        self.read.definitions.iter().map(|definition| definition.text.as_str())
    }

    /// The name of each definition, in order.
    #[doc(hidden)]
    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.read.definitions.iter().map(|definition| definition.name.as_str())
    }

    /// If this is the λ that binds a computed definition: its name, and where it was written.
    #[doc(hidden)]
    pub fn computed_definition(&self, function: Term) -> Option<(&str, Place)> {
        let span = *self.read.places.get(&function).filter(|_| function.is_lambda())?;
        let definition = self.read.definitions.iter().find(|definition| definition.span == span)?;
        Some((&definition.name, self.source().place(span)))
    }

    /// The text after the definitions.
    #[doc(hidden)]
    pub fn term_text(&self) -> &str {
        &self.read.term_text
    }

    /// Where an application or primitive of this program was written.
    pub fn place(&self, term: Term) -> Option<Place> {
        self.span(term).map(|span| self.source().place(span))
    }

    /// The same, as a span of its source.
    #[doc(hidden)]
    pub fn span(&self, term: Term) -> Option<crate::Span> {
        self.read.places.get(&term).copied()
    }
}
