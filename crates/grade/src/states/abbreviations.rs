//! What a name stands for, after a line such as `where ρ1 = …`.

use super::{Allowed, Manner, States};
use crate::script::Parsed;
use iswim_notation::{Tree, deeper, sort};
use iswim_syntax::Span;
use rustc_hash::FxHashMap;
use std::mem::{replace, take};
use std::ops::Range;

#[derive(Default)]
pub struct Meanings {
    /// The part of the script that is marked, and the place in it where a name is used.
    pub range: Range<usize>,
    place: usize,
    /// By where each value starts, and how it was read. One that is being read has no tree, and is passed over, so that
    /// `ρ = ρ[x←v]` extends the ρ before.
    read: FxHashMap<(usize, Manner), Option<Parsed<Tree>>>,
    failed: Vec<(usize, Manner)>,
}

impl Meanings {
    /// Goes on to the state that ends at a place. What could not be read may yet be, in another part.
    pub fn go_to(&mut self, place: usize) {
        self.place = place;
        self.failed.drain(..).for_each(|key| drop(self.read.remove(&key)));
    }
}

impl States<'_> {
    /// The tree of the last definition of a name that is in force, or else of the first to come.
    pub(super) fn abbreviation(&mut self, name: &str, allowed: &Allowed) -> Option<Parsed<Tree>> {
        let (script, Meanings { range, place, read, .. }) = (self.script, &self.meanings);
        let all = script.definitions.abbreviations.get(name)?.iter().rev();
        let key = |value: Span| (value.range().start, self.manner);
        let free = all.filter(|known| !matches!(read.get(&key(known.value)), Some(None)));
        let known = free.min_by_key(|known| {
            (!range.contains(&known.from), known.from >= *place, known.from.abs_diff(*place))
        })?;
        let (value, key) = (known.value, key(known.value));
        if let Some(tree) = read.get(&key) {
            return tree.clone();
        }
        let (maps, place) =
            (take(&mut self.scope.maps), replace(&mut self.meanings.place, known.from + 1));
        self.meanings.read.insert(key, None);
        let tree = if self.manner != Manner::Free {
            deeper(|| self.formal(script.text(value), value, sort::ANY, Vec::new()))
        } else {
            self.with_items(&[value], |states, items| states.element(items[0], value, allowed))
        };
        (self.scope.maps, self.meanings.place) = (maps, place);
        self.meanings.read.insert(key, Some(tree.clone()));
        self.meanings.failed.extend(tree.is_err().then_some(key));
        Some(tree)
    }

    /// The same, where the grammar does not say what it should be.
    pub(super) fn any_abbreviation(&mut self, name: &str) -> Option<Parsed<Tree>> {
        self.abbreviation(name, &self.anything.clone())
    }
}
