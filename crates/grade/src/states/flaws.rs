//! What can be wrong with a state, whatever came before it.

use super::{States, Written};
use crate::compare::shown;
use iswim_notation::Heap;
use iswim_rewrite::Engine;
use iswim_syntax::{Diagnostic, Number, Span, Store};

impl States<'_> {
    /// Why no run has a state that was written at `span`.
    pub fn flaw(&self, written: &Written, span: Span) -> Option<Diagnostic> {
        let free = written.unbound.first().filter(|_| written.elision.is_none());
        let missorted = || Some(self.script.error(span, self.missorted(written)?));
        free.map(|name| self.unbound(name)).or_else(missorted)
    }

    pub(super) fn unbound(&self, (name, span): &(String, Span)) -> Diagnostic {
        self.script.error(*span, format!("`{name}` is not bound"))
    }

    /// A new word that is no letter is more likely a notation that is not known here than a mistake.
    pub(super) fn may_be_variable(&self, name: &str) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_numeric() || c == '\'');
        let is_letter = stem.parse().is_ok_and(char::is_lowercase) && !["β", "δ"].contains(&name);
        is_letter || self.met.contains(name) || self.script.vocabulary.knows(name)
    }

    /// Why a part of a state is of no sort that the same part of a first state is.
    pub fn missorted(&self, written: &Written) -> Option<String> {
        if written.elision.is_some() || self.script.vocabulary.is_own {
            return None;
        }
        let (heap, mut model) = (self.engine.heap(), Engine::new(self.script.rules.clone()));
        model.load(&Store::new(), Number::ZERO.into());
        let parts = |heap: &Heap, state| match self.rules.control() {
            Some(_) => Vec::from_iter(heap.elements(state)),
            None => vec![state],
        };
        let models = parts(model.heap(), model.state);
        for (part, like) in parts(heap, written.tree).into_iter().zip(models) {
            let mut sorts = Vec::from_iter(&self.rules.grammar.sorts);
            sorts.retain(|sort| sort.built_in.is_none() && model.heap().is(like, sort.shape));
            if !sorts.is_empty() && !sorts.iter().any(|sort| heap.is(part, sort.shape)) {
                let sort = format!("of the sort {}", sorts[0].names[0]);
                let wanted = if sorts[0].has_hole { "an evaluation context" } else { &sort };
                return Some(format!("`{}` is not {wanted}", shown(heap, part)));
            }
        }
        None
    }
}
