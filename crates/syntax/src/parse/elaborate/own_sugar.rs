//! Sugar that becomes a rule file's own forms, and not ISWIM's core. The file's `sugar` line says which.

use super::Elaborator;
use crate::parse::dialect::{CLOSER, Extension, OPENER, keyword};
use crate::{Span, Sugar, Term, View};

impl Elaborator<'_> {
    pub(super) fn has_own(&self, word: &str) -> bool {
        self.globals.dialect.has_own(word)
    }

    /// `(word part …)`
    pub(super) fn own_form(&mut self, word: &str, parts: &[Term], span: Span) -> Term {
        self.is_extended = true;
        let head = [Term::free(self.store.name(OPENER)), keyword(self.store, word)];
        let mut form = Term::free(self.store.name(CLOSER));
        for &part in head.iter().chain(parts).rev() {
            form = self.store.app(part, form);
        }
        self.places.insert(form, span);
        form
    }

    /// One `let` inside another, from `(λx.(λy.N))` and the terms for x and y, which see neither.
    pub(super) fn own_let(&mut self, function: Term, terms: &[Term], span: Span) -> Term {
        let (mut names, mut body) = (Vec::new(), function);
        while names.len() < terms.len()
            && let View::Lam(name, inner) = self.store.view(body)
        {
            names.push(name);
            body = inner;
        }
        for (outer_lets, (&name, &term)) in names.iter().zip(terms).enumerate().rev() {
            let scope = self.store.lam(name, body);
            self.store.set_sugar(scope, Sugar::Let);
            let term = self.moved_under(term, outer_lets as u32);
            body = self.own_form("let", &[scope, term], span);
        }
        body
    }

    /// Whether a term is a λ, or the file's own recursive function.
    pub(super) fn is_function_value(&self, term: Term) -> bool {
        let is_rec = |head| matches!(self.store.extension(head), Some(Extension::Word("rec")));
        match self.store.extension(term) {
            Some(Extension::Form(parts)) => self.has_own("rec") && is_rec(parts[0]),
            _ => term.is_lambda(),
        }
    }
}
