//! A state in the bracketed notation, where `<` and `(` may each be a tuple's bracket or a part of a term.

use super::tuples::Tuple;
use super::{Allowed, Scope, States, Written, allowed};
use crate::script::{Parsed, Script};
use iswim_notation::{Items, Lexer, Tree};
use iswim_syntax::Span;
use std::mem::take;

impl States<'_> {
    /// What `read` makes of the items in some columns. In ASCII, a `<` within a form is a bracket if nothing
    /// else will do.
    pub(super) fn with_items(
        &mut self,
        columns: &[Span],
        read: impl Fn(&mut Self, Vec<Items>) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let script = self.script;
        let mut attempt = |is_bracket| {
            let cells = lexer(script, script.vocabulary.is_bare, |mut lexer| {
                lexer.has_tuples_in_forms |= is_bracket;
                columns.iter().map(|column| lexer.read(column.range())).collect::<Parsed<Vec<_>>>()
            })?;
            read(self, cells.iter().map(|cell| cell.items()).collect())
        };
        let has_angles = columns.iter().any(|&column| script.text(column).contains('<'));
        match attempt(false) {
            Err(error) if has_angles => attempt(true).map_err(|_| error),
            tree => tree,
        }
    }

    pub(super) fn bracketed_state(&mut self, columns: &[Span], span: Span) -> Parsed<Tree> {
        let allowed = Allowed::state(self.rules);
        let read = |states: &mut Self, parts: Vec<Items>| match parts[..] {
            [only] => states.element(only, span, &allowed),
            _ => states.tuple(Tuple { span, parts, has_commas: true }, &allowed),
        };
        let mut tree = self.with_items(columns, read);
        // With commas in them, round brackets around a state need not make it an S-expression.
        if tree.is_err() && take(&mut self.is_round) && self.script.text(span).contains(',') {
            (self.written, self.scope) = (Written::default(), Scope::default());
            tree = self.with_items(columns, read).or(tree);
        }
        // Only the file's own reader knows a form that no program has, or a spelling with no word of its own.
        let has_spellings = self.rules.grammar.syntax.own_tokens().next().is_some();
        let is_keyword = |(name, _): &(String, Span)| self.keywords.contains(name.as_str());
        if (tree.is_err() && has_spellings) || self.written.unbound.iter().any(is_keyword) {
            let noticed = take(&mut self.written);
            let formal = self.formal_state(columns, span).ok();
            let formal = formal.map(|tree| Written { tree, ..self.written.clone() });
            if let Some(formal) = formal.filter(|formal| self.missorted(formal).is_none()) {
                return Ok(formal.tree);
            }
            self.written = noticed;
        }
        tree
    }
}

/// What `read` does with a lexer for a script's states, or for a term within one.
pub fn lexer<'a, T>(script: &'a Script, is_term: bool, read: impl FnOnce(Lexer<'a, '_>) -> T) -> T {
    let is_name = &|word: &str| {
        word.starts_with('<')
            && word.contains(char::is_alphanumeric)
            && script.vocabulary.knows(word)
    };
    let has_tuples_in_forms = Allowed::terms(script.rules).has_any_tuples();
    let has_closures = allowed::has_closures(script.rules);
    read(Lexer { source: &script.source, has_tuples_in_forms, has_closures, is_term, is_name })
}
