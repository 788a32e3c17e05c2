//! A left-to-right walk over the part of a term that will be shown.

use super::Style;
use crate::{Name, Store, Term, View};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Event {
    Enter(View),
    /// A subterm that is shown by its name.
    Defined(Name),
    Elided,
    /// Between two subterms.
    Between,
    /// Ends a form that has subterms.
    Leave(View),
}

#[derive(Clone, Copy)]
enum Pending {
    Visit(Term, u32),
    Between,
    Leave(Term),
}

#[derive(Clone)]
pub struct Walk<'a> {
    store: &'a Store,
    by_name: bool,
    /// Compound subterms at this depth are elided.
    cut: u32,
    pending: Vec<Pending>,
}

impl<'a> Walk<'a> {
    pub fn new(store: &'a Store, term: Term, style: Style) -> Walk<'a> {
        let pending = vec![Pending::Visit(term, 0)];
        let mut walk = Walk { store, by_name: style.by_name, cut: u32::MAX, pending };
        walk.cut = walk.deepest_cut(term, style.max_nodes);
        walk
    }

    pub fn is_whole(&self) -> bool {
        self.cut == u32::MAX
    }

    fn name_of(&self, term: Term) -> Option<Name> {
        self.by_name.then(|| self.store.definition_name(term)).flatten()
    }

    /// Counts nodes level by level, each shared one once with its multiplicity, until too many.
    fn deepest_cut(&self, term: Term, max_nodes: usize) -> u32 {
        let mut level = vec![(term, 1_usize)];
        let (mut nodes, mut depth) = (1_usize, 0);
        while !level.is_empty() {
            let mut below: FxHashMap<Term, usize> = FxHashMap::default();
            for (term, copies) in level.drain(..).filter(|(term, _)| self.name_of(*term).is_none())
            {
                for child in self.store.view(term).children() {
                    nodes = nodes.saturating_add(copies);
                    if child.is_compound() {
                        let count = below.entry(child).or_default();
                        *count = count.saturating_add(copies);
                    }
                }
            }
            if nodes > max_nodes {
                return depth;
            }
            level.extend(below);
            depth += 1;
        }
        u32::MAX
    }
}

impl Iterator for Walk<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let (term, depth) = match self.pending.pop()? {
            Pending::Visit(term, depth) => (term, depth),
            Pending::Between => return Some(Event::Between),
            Pending::Leave(term) => return Some(Event::Leave(self.store.view(term))),
        };
        let view = self.store.view(term);
        if let Some(name) = self.name_of(term) {
            return Some(Event::Defined(name));
        } else if term.is_compound() && depth >= self.cut {
            return Some(Event::Elided);
        }
        for (index, child) in view.children().rev().enumerate() {
            self.pending.push(if index == 0 { Pending::Leave(term) } else { Pending::Between });
            self.pending.push(Pending::Visit(child, depth + 1));
        }
        Some(Event::Enter(view))
    }
}
