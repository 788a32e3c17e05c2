//! The names of binders in print: the user's own, except where one would capture a variable.

use super::walk::{Event, Walk};
use crate::{Name, Store, View};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

pub struct Renaming<'a> {
    store: &'a Store,
    /// The binders that must change their name, counted from the left.
    capturing: FxHashSet<usize>,
    /// Every name in the term; a new name is none of these.
    taken: FxHashSet<Name>,
    binders_seen: usize,
    names_tried: usize,
    scope: Vec<Cow<'a, str>>,
}

impl<'a> Renaming<'a> {
    /// Finds, in one pass, each binder that stands between a variable and what it refers to.
    pub fn plan(store: &'a Store, walk: Walk) -> Renaming<'a> {
        let mut capturing = FxHashSet::default();
        let mut taken = FxHashSet::default();
        // Binders in scope, by number: all of them, and for each name those that still have it.
        let mut scope: Vec<(Name, usize)> = Vec::new();
        let mut holders: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        let mut binders = 0;
        for event in walk {
            let (name, binder) = match event {
                Event::Enter(View::Lam(name, _)) => {
                    binders += 1;
                    scope.push((name, binders));
                    holders.entry(name).or_default().push(binders);
                    taken.insert(name);
                    continue;
                }
                Event::Leave(View::Lam(..)) => {
                    if let Some((name, binder)) = scope.pop() {
                        holders.entry(name).or_default().pop_if(|last| *last == binder);
                    }
                    continue;
                }
                Event::Enter(View::Var(index))
                    if let Some(&binder) = scope.iter().nth_back(index as usize) =>
                {
                    binder
                }
                Event::Enter(View::Free(name)) | Event::Defined(name) => (name, 0),
                _ => continue,
            };
            taken.insert(name);
            if let Some(holders) = holders.get_mut(&name).filter(|_| !capturing.contains(&binder)) {
                capturing
                    .extend(holders.drain(holders.partition_point(|&other| other <= binder)..));
            }
        }
        Renaming { store, capturing, taken, binders_seen: 0, names_tried: 0, scope: vec![] }
    }

    /// Enters the next binder, and gives its name.
    pub fn bind(&mut self, name: Name) -> &str {
        self.binders_seen += 1;
        let spelling = if self.capturing.contains(&self.binders_seen) {
            self.fresh().into()
        } else {
            self.store.spelling(name).into()
        };
        self.scope.push(spelling);
        self.of_index(0)
    }

    pub fn unbind(&mut self) {
        self.scope.pop();
    }

    /// A variable that is bound outside the term has no name.
    pub fn of_index(&self, index: u32) -> &str {
        self.scope.iter().nth_back(index as usize).map_or("…", |name| name)
    }

    /// The next of `z w u z1 w1 u1 …` that the term does not use.
    fn fresh(&mut self) -> String {
        loop {
            let (round, letter) = (self.names_tried / 3, ["z", "w", "u"][self.names_tried % 3]);
            self.names_tried += 1;
            let candidate = if round == 0 { letter.into() } else { format!("{letter}{round}") };
            if self.store.find_name(&candidate).is_none_or(|name| !self.taken.contains(&name)) {
                return candidate;
            }
        }
    }
}
