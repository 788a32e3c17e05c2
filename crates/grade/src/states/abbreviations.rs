//! What a name stands for, after a line such as `where ρ1 = …`.

use super::{Allowed, States};
use crate::script::{Abbreviation, Parsed};
use iswim_notation::{Tree, deeper, sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::{replace, take};
use std::ops::Range;

/// Each abbreviation is known by its place in the script's list.
#[derive(Default)]
pub struct Meanings {
    /// The part of the script that is marked, and the place in it where a name is used.
    range: Range<usize>,
    place: usize,
    read: FxHashMap<usize, Parsed<Tree>>,
    failed: Vec<usize>,
    /// These are passed over, so that `ρ = ρ[x←v]` extends the ρ before.
    being_read: FxHashSet<usize>,
}

impl Meanings {
    pub fn within(range: Range<usize>) -> Meanings {
        Meanings { range, ..Meanings::default() }
    }

    /// Goes on to the state that ends at a place. What could not be read may yet be, in another part.
    pub fn go_to(&mut self, place: usize) {
        self.place = place;
        self.failed.drain(..).for_each(|index| drop(self.read.remove(&index)));
    }
}

impl States<'_> {
    /// The tree of the last definition of a name that is in force, or else of the first to come.
    pub(super) fn abbreviation(&mut self, name: &str, allowed: &Allowed) -> Option<Parsed<Tree>> {
        let (script, Meanings { range, place, read, being_read, .. }) =
            (self.script, &self.meanings);
        let rank = |&index: &usize| {
            let from = script.abbreviations.all[index].from;
            (!range.contains(&from), from >= *place, from.abs_diff(*place), !index)
        };
        let definitions = script.abbreviations.of_name(name).iter().copied();
        let index = definitions.filter(|index| !being_read.contains(index)).min_by_key(rank)?;
        if let Some(tree) = read.get(&index) {
            return Some(tree.clone());
        }
        let Abbreviation { value, from, .. } = script.abbreviations.all[index];
        let maps = take(&mut self.scope.maps);
        let place = replace(&mut self.meanings.place, from + 1);
        self.meanings.being_read.insert(index);
        let tree = if self.is_formal {
            deeper(|| self.formal(script.text(value), value, sort::ANY, Vec::new()))
        } else {
            script.read(value).and_then(|tokens| self.element(tokens.items(), value, allowed))
        };
        self.meanings.being_read.remove(&index);
        (self.scope.maps, self.meanings.place) = (maps, place);
        self.meanings.read.insert(index, tree.clone());
        self.meanings.failed.extend(tree.is_err().then_some(index));
        Some(tree)
    }

    /// The same, where the grammar does not say what it should be.
    pub(super) fn any_abbreviation(&mut self, name: &str) -> Option<Parsed<Tree>> {
        self.abbreviation(name, &self.anything.clone())
    }
}
