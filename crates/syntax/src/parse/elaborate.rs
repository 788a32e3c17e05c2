//! Builds a core term from tokens, resolving names on the way.
//!
//! A form is not built by recursion: it is replaced by its *plan*, a list of [`Task`]s in postfix
//! order, on an explicit stack.

mod definitions;
mod extensions;
mod forms;
mod own_sugar;
mod prelude;
mod sugar;
mod unbound;

pub use definitions::{Definition, INDENTED_LINE};
pub use prelude::prelude_names;

use super::dialect::Dialect;
use super::lexer::{self, Kind};
use super::tokens::{Items, Reading, Tokens};
use super::{Parsed, liberal};
use crate::{Diagnostic, MAX_INTEGER_BITS, Name, Op, Span, Store, Sugar, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The most memory that a program's core term may take.
const MAX_TERM_BYTES: usize = 2 << 30;

/// How many free variables are looked at for slips, as each look reads the whole text.
const MAX_JUDGED_NAMES: usize = 50;

#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// Build the term that these items spell.
    Read(Items),
    /// The same, for a bracket that may be a form of this sort of the dialect.
    ReadAs(usize, Items),
    /// Use a term that is already built.
    Push(Term),
    /// Enter the scope of a λ's parameter.
    Bind(Name),
    /// Leave that scope, and put the λ around the last term.
    Abstract,
    /// The same, for a λ of some sugar.
    AbstractAs(Sugar),
    /// Apply the last term but one to the last.
    Apply(Span),
    /// Apply a primitive to the last one or two terms.
    Operate(Op, Span),
    /// Make the dialect's own form of this keyword, from so many of the last terms.
    Form(&'static str, usize, Span),
    /// Make the dialect's own `let`, from a function and so many terms after it.
    Let(usize, Span),
}

/// What a name stands for. A `level` counts the λs that enclose the place where it was bound.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Parameter {
        level: u32,
    },
    /// A definition whose value takes a β-step to bind.
    Computed {
        level: u32,
    },
    /// A definition of a value, which is put in place of its name.
    Value {
        term: Term,
        level: u32,
    },
    /// The function being defined, within its own body.
    Itself {
        level: u32,
    },
}

/// What to do with a name that nothing binds.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Refuse it.
    Closed,
    /// Make it a free variable.
    Open,
    /// The same, but with no warning of a slip: it is part of a state, and the caller judges it.
    Part,
}

/// The closed values that have names, which outlast the reading of one text.
#[derive(Clone, Default)]
pub struct Globals {
    /// The program's own, with `None` for a name that it defines as something else.
    pub defined: FxHashMap<Name, Option<Term>>,
    /// As much of the prelude as has been asked for.
    pub prelude: FxHashMap<Name, Term>,
    pub dialect: Arc<Dialect>,
}

pub struct Elaborator<'a> {
    pub(super) tokens: &'a Tokens,
    pub(super) store: &'a mut Store,
    pub(super) globals: &'a mut Globals,
    pub(super) scope: FxHashMap<Name, Vec<Meaning>>,
    /// The enclosing λs: each one's name in the text, and its name in the term.
    pub(super) binders: Vec<(Name, Name)>,
    pub(super) places: FxHashMap<Term, Span>,
    pub(super) calls_itself: bool,
    pub(super) in_prelude: bool,
    /// The defined names that a form of the dialect needs as variables: its parts, and the name.
    pub(super) assigned: FxHashMap<Name, (Vec<Items>, Items)>,
    pub(super) is_extended: bool,
    /// The names that a `let` binds to a λ.
    pub(super) functions: FxHashSet<Name>,
    /// In an open term, the names that it leaves to the prelude or free.
    pub(super) outer_names: FxHashSet<Name>,
    /// The free variables that look like slips.
    pub(super) slips: Vec<(Name, Diagnostic)>,
    /// Whether a free variable is more likely a piece of a liberal spelling.
    pub(super) has_free_mark: bool,
    mode: Mode,
    /// Sugar takes names that are not in the text, so it cannot capture.
    written_names: FxHashSet<&'a str>,
    fresh_names: FxHashMap<String, Name>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn new(
        tokens: &'a Tokens,
        store: &'a mut Store,
        globals: &'a mut Globals,
        mode: Mode,
    ) -> Self {
        Elaborator {
            tokens,
            store,
            globals,
            scope: FxHashMap::default(),
            binders: Vec::new(),
            places: FxHashMap::default(),
            calls_itself: false,
            in_prelude: false,
            assigned: FxHashMap::default(),
            is_extended: false,
            functions: FxHashSet::default(),
            outer_names: FxHashSet::default(),
            slips: Vec::new(),
            has_free_mark: false,
            mode,
            written_names: tokens.names().collect(),
            fresh_names: FxHashMap::default(),
        }
    }

    /// Carries out a plan that builds one term.
    pub(super) fn build(&mut self, mut tasks: Vec<Task>) -> Parsed<Term> {
        tasks.reverse();
        let mut built: Vec<Term> = Vec::new();
        let last = |built: &mut Vec<Term>| built.pop().expect("a plan builds operands first");
        while let Some(task) = tasks.pop() {
            let term = match task {
                Task::Read(items) if items.end - items.start == 1 => self.atom(items)?,
                Task::Read(items) => {
                    tasks.extend(self.plan(items)?.into_iter().rev());
                    continue;
                }
                Task::ReadAs(sort, items) => {
                    let plan = self.form(sort, items)?.unwrap_or(vec![Task::Read(items)]);
                    tasks.extend(plan.into_iter().rev());
                    continue;
                }
                Task::Bind(name) => {
                    self.bind(name);
                    continue;
                }
                Task::Push(term) => term,
                Task::Abstract => self.abstract_over(last(&mut built)),
                Task::AbstractAs(sugar) => {
                    let lambda = self.abstract_over(last(&mut built));
                    self.store.set_sugar(lambda, sugar);
                    lambda
                }
                Task::Apply(span) => {
                    let (n, m) = (last(&mut built), last(&mut built));
                    self.apply(m, n, span)
                }
                Task::Operate(op, span) => {
                    let n = (op.arity() == 2).then(|| last(&mut built));
                    let term = self.store.prim(op, last(&mut built), n);
                    self.places.insert(term, span);
                    term
                }
                Task::Form(word, count, span) => {
                    let parts = built.split_off(built.len() - count);
                    self.own_form(word, &parts, span)
                }
                Task::Let(count, span) => {
                    let terms = built.split_off(built.len() - count);
                    self.own_let(last(&mut built), &terms, span)
                }
            };
            if self.store.bytes() > MAX_TERM_BYTES {
                let limit = MAX_TERM_BYTES >> 30;
                return Err(Diagnostic::new(format!("the program expands to over {limit} GiB")));
            }
            built.push(term);
        }
        Ok(last(&mut built))
    }

    pub(super) fn is_open(&self) -> bool {
        self.mode != Mode::Closed
    }

    pub(super) fn level(&self) -> u32 {
        self.binders.len() as u32
    }

    pub(super) fn bind(&mut self, name: Name) {
        self.bind_as(name, Meaning::Parameter { level: self.level() });
    }

    pub(super) fn bind_as(&mut self, name: Name, meaning: Meaning) {
        // A defined value may refer to the definition that this name hides, and be put in its scope.
        let outermost = self.scope.get(&name).and_then(|meanings| meanings.first());
        let shown = match outermost {
            Some(Meaning::Computed { .. }) => {
                self.fresh(&format!("{}'", self.store.spelling(name)))
            }
            _ => self.printable_name(name),
        };
        self.scope.entry(name).or_default().push(meaning);
        self.binders.push((name, shown));
    }

    /// A program's own `iszero` is shown as `iszero'`, since the primitive may stand beside it.
    pub(super) fn printable_name(&mut self, name: Name) -> Name {
        let spelling = self.store.spelling(name);
        if self.tokens.reading == Reading::Liberal && lexer::classify(spelling) != Kind::Name {
            self.fresh(&format!("{spelling}'"))
        } else {
            name
        }
    }

    pub(super) fn unbind(&mut self) -> Name {
        let (name, shown) = self.binders.pop().expect("a plan binds before it abstracts");
        self.scope.entry(name).or_default().pop();
        shown
    }

    pub(super) fn abstract_over(&mut self, body: Term) -> Term {
        let name = self.unbind();
        self.store.lam(name, body)
    }

    pub(super) fn apply(&mut self, m: Term, n: Term, span: Span) -> Term {
        let term = self.store.app(m, n);
        self.places.insert(term, span);
        term
    }

    /// `stem`, with a number added if the text uses that name.
    pub(super) fn fresh(&mut self, stem: &str) -> Name {
        if let Some(&name) = self.fresh_names.get(stem) {
            return name;
        }
        let (mut spelling, mut number) = (stem.to_owned(), 0);
        while self.written_names.contains(spelling.as_str()) {
            number += 1;
            spelling = format!("{stem}{number}");
        }
        let name = self.store.name(&spelling);
        self.fresh_names.insert(stem.into(), name);
        name
    }

    fn atom(&mut self, item: Items) -> Parsed<Term> {
        match self.tokens.kind(item) {
            Kind::Name => self.variable(item),
            Kind::Reserved => self.lone_keyword(item),
            Kind::Integer => self.integer(item, self.tokens.text(item)),
            Kind::Primitive(op) if self.tokens.reading == Reading::Liberal => {
                Ok(self.primitive_function(op, self.tokens.span(item)))
            }
            _ => Err(self.tokens.not_a_term(item)),
        }
    }

    fn integer(&mut self, item: Items, digits: &str) -> Parsed<Term> {
        let too_large = || format!("this integer is past the limit of {MAX_INTEGER_BITS} bits");
        let value = crate::parse_integer(digits);
        Ok(self.store.number(value.ok_or_else(|| self.tokens.error(item, too_large()))?).into())
    }

    fn variable(&mut self, item: Items) -> Parsed<Term> {
        let name = self.store.name(self.tokens.text(item));
        let here = self.level();
        match self.scope.get(&name).and_then(|meanings| meanings.last()).copied() {
            Some(Meaning::Parameter { level } | Meaning::Computed { level }) => {
                Ok(Term::var(here - 1 - level))
            }
            Some(Meaning::Value { term, level }) => Ok(self.moved_under(term, here - level)),
            Some(Meaning::Itself { level }) => {
                self.calls_itself = true;
                if self.has_own("rec") {
                    return Ok(Term::var(here - 1 - level));
                }
                Ok(self.delayed_self_application(Term::var(here - level)))
            }
            None => self.outer(name, item),
        }
    }

    /// A name that the text does not bind.
    fn outer(&mut self, name: Name, item: Items) -> Parsed<Term> {
        let word = self.tokens.text(item);
        let is_new = self.mode == Mode::Open && self.outer_names.insert(name);
        if let Some(term) = self.global(name) {
            // The prelude's sugar has become the dialect's forms too.
            self.is_extended |= !self.globals.dialect.sugar.is_empty();
            return Ok(term);
        } else if let Some((digits, _)) =
            liberal::cornered(word).filter(|&(_, length)| length == word.len())
        {
            return self.integer(item, digits);
        } else if !self.is_open() {
            return Err(self.unbound(item));
        }
        self.has_free_mark |= liberal::is_mark(word);
        if is_new && self.outer_names.len() <= MAX_JUDGED_NAMES {
            self.slips.extend(self.slip(item).map(|warning| (name, warning)));
        }
        Ok(Term::free(name))
    }

    pub(super) fn global(&mut self, name: Name) -> Option<Term> {
        match self.globals.defined.get(&name) {
            Some(&defined) if !self.in_prelude => defined,
            _ => prelude::lookup(name, self.store, self.globals),
        }
    }

    /// Shifts a defined value under `extra` more λs. The copy keeps its places in the source.
    pub(super) fn moved_under(&mut self, term: Term, extra: u32) -> Term {
        let places = &mut self.places;
        let shifted = |_: &mut Store, index, binders| Term::var(index + binders + extra);
        self.store.rewrite(term, 0, shifted, |original, copy| {
            if let Some(&span) = places.get(&original) {
                places.insert(copy, span);
            }
        })
    }
}
