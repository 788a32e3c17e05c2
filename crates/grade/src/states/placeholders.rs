//! Trees that stand for what a judgment leaves open, such as the type `τ1`.
//!
//! What holds of a tree that nobody would write holds of any. So each metavariable is read as a deep
//! nest such as `((int → int) → int) → …`, with one level more than the one before.

use iswim_notation::{Bracket, Heap, Pattern, Tree};
use iswim_rewrite::Grammar;

const LEAST_DEPTH: usize = 12;

#[derive(Default)]
pub struct Placeholders {
    names: Vec<String>,
}

impl Placeholders {
    /// The tree for a metavariable. One of a sort that has variables needs none.
    pub fn tree(&mut self, grammar: &Grammar, heap: &mut Heap, word: &str) -> Option<Tree> {
        let (sort, _) = grammar.metavariable(word)?;
        let variable = heap.variable(word);
        if heap.is(variable, sort.shape) {
            return None;
        }
        let is_own =
            |part: &Pattern| grammar.sort_of(part).is_some_and(|of| of.shape == sort.shape);
        let is_keyword = |part: &Pattern| part.word().is_some() && grammar.sort_of(part).is_none();
        let forms = sort.alternatives.iter().map(|(form, _)| form);
        let leaf = heap.word(forms.clone().find(|form| is_keyword(form))?.word()?);
        let nest = forms.map(Pattern::parts).find(|parts| {
            parts.iter().any(|part| is_own(part))
                && parts.iter().all(|part| is_own(part) || is_keyword(part))
        })?;
        if !self.names.iter().any(|name| name == word) {
            self.names.push(word.into());
        }
        let mut tree = leaf;
        for _ in 0..LEAST_DEPTH + self.names.iter().position(|name| name == word)? {
            let mut parts = Vec::new();
            for part in &nest {
                let inner = is_own(part).then(|| std::mem::replace(&mut tree, leaf));
                parts.push(inner.or_else(|| Some(heap.word(part.word()?)))?);
            }
            tree = heap.list(Bracket::Form, &parts, false);
        }
        Some(tree)
    }
}
