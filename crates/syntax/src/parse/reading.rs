//! The choice between the strict reading of a text and the liberal one.

use super::dialect::Dialect;
use super::elaborate::{Definition, Elaborator, Globals, INDENTED_LINE, Mode};
use super::lexer::{self, Kind, Token};
use super::tokens::{Reading, Tokens};
use super::{Parsed, liberal};
use crate::{Diagnostic, Name, Source, Span, Store, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A text, read.
#[derive(Clone)]
pub struct Elaborated {
    /// Absent if the text has only definitions.
    pub term: Option<Term>,
    pub source: Source,
    pub places: FxHashMap<Term, Span>,
    pub definitions: Vec<Definition>,
    /// The text after them.
    pub term_text: String,
    /// Whether it uses a form of the dialect.
    pub is_extended: bool,
    /// In an open term, the words that a definition before it would give another meaning.
    pub outer_names: FxHashSet<String>,
    /// Each with the free variable that it is about, if any.
    pub warnings: Vec<(String, Diagnostic)>,
    has_free_mark: bool,
}

/// Reads definitions and a term. `scope` binds variables outside it, innermost first.
///
/// An open term seldom fails to read, as any word can be a free variable. So there the liberal
/// reading is also preferred where the strict one leaves a word such as `--` free.
pub fn read(
    source: &Source,
    store: &mut Store,
    globals: &mut Globals,
    scope: &[Name],
    mode: Mode,
) -> Parsed<Elaborated> {
    let (source, before) = (source.retyped(), globals.defined.clone());
    let strict = read_as(Reading::Strict, &source, store, globals, scope, mode);
    if strict.as_ref().is_ok_and(|read| !read.has_free_mark) {
        return strict;
    }
    let after = std::mem::replace(&mut globals.defined, before);
    let liberal = read_as(Reading::Liberal, &source, store, globals, scope, mode);
    if strict.is_ok() && !liberal.as_ref().is_ok_and(|read| read.term.is_some()) {
        globals.defined = after;
        return strict;
    }
    liberal
}

fn read_as(
    reading: Reading,
    source: &Source,
    store: &mut Store,
    globals: &mut Globals,
    scope: &[Name],
    mode: Mode,
) -> Parsed<Elaborated> {
    let tokens = Tokens::new(source, globals.dialect.clone(), reading)?;
    let (mut assigned, defined) = (FxHashMap::default(), globals.defined.clone());
    loop {
        let known = assigned.len();
        let mut elaborator = Elaborator::new(&tokens, store, globals, mode);
        elaborator.assigned = assigned;
        scope.iter().rev().for_each(|&name| elaborator.bind(name));
        let (definitions, term) = elaborator.program().map_err(|error| tokens.real_cause(error))?;
        if elaborator.assigned.len() == known {
            return Ok(elaborator.finish(definitions, term, mode));
        }
        assigned = elaborator.assigned;
        globals.defined.clone_from(&defined);
    }
}

impl Elaborator<'_> {
    fn finish(self, definitions: Vec<Definition>, term: Option<Term>, mode: Mode) -> Elaborated {
        let Elaborator { tokens, store, places, is_extended, has_free_mark, .. } = self;
        let spelled = |name| store.spelling(name).to_owned();
        let mut outer_names: FxHashSet<String> =
            self.outer_names.into_iter().map(spelled).collect();
        if mode == Mode::Open {
            let built_in = tokens.singly().filter(|&item| tokens.kind(item) != Kind::Name);
            outer_names.extend(built_in.map(|item| tokens.text(item).to_owned()));
        }
        // The variable of `λx:T.x` is free because of the type, so that is the one thing to say.
        let warnings = match tokens.typed_parameter() {
            Some(warning) => vec![(String::new(), warning)],
            None => self.slips.into_iter().map(|(name, slip)| (spelled(name), slip)).collect(),
        };
        let term_text =
            tokens.term_text(definitions.last().map_or(0, |last| last.span.range().end));
        let source = tokens.source.clone();
        Elaborated {
            term,
            source,
            places,
            definitions,
            term_text,
            is_extended,
            outer_names,
            warnings,
            has_free_mark,
        }
    }
}

impl Elaborated {
    pub fn empty(source: Source) -> Elaborated {
        Elaborated {
            term: None,
            source,
            places: FxHashMap::default(),
            definitions: Vec::new(),
            term_text: String::new(),
            is_extended: false,
            outer_names: FxHashSet::default(),
            warnings: Vec::new(),
            has_free_mark: false,
        }
    }

    /// The error for a text that has no term.
    pub fn no_term(&self) -> Diagnostic {
        let Some(Definition { name, span, .. }) = self.definitions.last() else {
            return Diagnostic::new(format!("`{}` is empty: it has no term", self.source.name()))
                .with_help("a program is one term, such as `((λx.(+ x 1)) 2)`");
        };
        let error =
            self.source.error(*span, "there are definitions, but no term to run after them");
        let (text, span) = (self.source.text(), span.range());
        let rest_of_line = text[span.end..].lines().next().unwrap_or_default();
        if text[span.clone()].starts_with(['(', '[']) {
            return error.with_help("add the term that uses them");
        }
        let error = if text[span].contains('\n') {
            error.with_note(INDENTED_LINE)
        } else if rest_of_line.trim_start().starts_with(';') {
            error.with_note("`;` starts a comment")
        } else {
            error
        };
        error.with_help(format!(
            "add the term that uses them on a line of its own, such as `{name}`"
        ))
    }
}

/// What each comment says that does not start with `;`. The spans are of the retyped source.
pub fn other_comments(source: &Source) -> Vec<Span> {
    let source = source.retyped();
    let comments =
        liberal::scan(&source, &Dialect::default()).map_or(vec![], |scanned| scanned.comments);
    let is_strict = || {
        let (store, globals) = (&mut Store::new(), &mut Globals::default());
        read_as(Reading::Strict, &source, store, globals, &[], Mode::Closed).is_ok()
    };
    if comments.is_empty() || is_strict() { Vec::new() } else { comments }
}

/// Whether `text` stops inside a bracket or a comment, or just before a term that is needed, so
/// that more should be read.
pub fn is_unfinished(text: &str) -> bool {
    let is_open = |tokens: &[Token]| {
        let opened = tokens.iter().filter(|token| matches!(token.kind, Kind::Open(_))).count();
        let closed = tokens.iter().filter(|token| token.kind == Kind::Close).count();
        opened > closed
            || (opened == closed && tokens.last().is_some_and(|last| last.kind == Kind::Dot))
    };
    let source = Source::new("", text).retyped();
    let scanned = match liberal::scan(&source, &Dialect::default()) {
        Ok(scanned) => scanned,
        Err(error) => return error.message() == liberal::UNCLOSED_COMMENT,
    };
    let ends_in_in =
        scanned.tokens.last().is_some_and(|last| &source.text()[last.span.range()] == "in");
    let awaits_term =
        scanned.headers.values().any(|&end| ends_in_in || end + 1 == scanned.tokens.len());
    // An earlier input may have made `--` a name, so the strict reading has its say.
    awaits_term
        || (is_open(&scanned.tokens)
            && lexer::scan(source.text()).ok().is_none_or(|tokens| is_open(&tokens)))
}
