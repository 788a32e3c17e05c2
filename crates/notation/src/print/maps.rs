//! Names for maps. Written out in each closure, environments would be exponentially long; so each
//! is `ρn`, and is defined once, as another with a binding more or one changed.

use crate::heap::fingerprint::mix;
use crate::{Fingerprints, Heap, Kind, Tree};
use iswim_syntax::{Doc, Role};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Past this many, old maps are forgotten and get new names if they come again.
const MOST_REMEMBERED: usize = 1 << 20;
/// A step makes its new maps this near to the root of a state, in tuples of this many parts.
const NEAR: (usize, usize) = (3, 8);

/// A map by the hash of its contents, as a collector may move it.
type Contents = u64;
const EMPTY: Contents = 0;

#[derive(Default)]
pub struct Maps {
    fingerprints: Fingerprints,
    known: FxHashMap<Contents, Known>,
    /// How many maps have been named with each letter.
    named: FxHashMap<String, u64>,
    /// The latest map to differ from others only at one key, by that key and its other bindings.
    versions: FxHashMap<u64, Contents>,
    /// The maps that are parts of the state itself, and not of a closure.
    stores: Vec<Tree>,
    mentioned: VecDeque<(Contents, Tree)>,
    /// The base of the last definition, which comes next: its contents and its bindings.
    base: Option<(Contents, Vec<Binding>)>,
    /// How often the definitions have been forgotten.
    page: u64,
}

struct Known {
    name: String,
    age: usize,
    defined_on: Option<u64>,
}

/// A key, its value, and their hash.
pub type Binding = (Tree, Tree, u64);

/// `map = base[key←value]…`
pub struct Link {
    pub map: Contents,
    pub base: Contents,
    pub bindings: Vec<Binding>,
}

impl Maps {
    pub fn turn_page(&mut self) {
        self.page += 1;
    }

    pub fn note_stores(&mut self, heap: &Heap, state: Tree) {
        self.stores.extend(heap.elements(state).take(NEAR.1).filter(|&part| heap.is_map(part)));
    }

    /// Names the maps that the step to this state may have made.
    pub fn name_new(&mut self, heap: &Heap, state: Tree) {
        let mut level = vec![state];
        for _ in 0..NEAR.0 {
            let tuples = level.into_iter().filter(|&tree| heap.kind(tree) == Kind::Tuple);
            level = tuples.flat_map(|tuple| heap.elements(tuple).take(NEAR.1)).collect();
            for &map in level
                .iter()
                .filter(|&&tree| heap.kind(tree) == Kind::Map && heap.needs_a_name(tree))
            {
                self.christen(heap, map);
            }
        }
    }

    fn christen(&mut self, heap: &Heap, map: Tree) -> Contents {
        let (contents, age) = (self.fingerprints.of(heap, map), self.known.len());
        self.known.entry(contents).or_insert_with(|| {
            let letter = heap.letter(map);
            let number =
                self.named.entry(letter.into()).and_modify(|count| *count += 1).or_insert(1);
            Known { name: format!("{letter}{number}"), age, defined_on: None }
        });
        contents
    }

    /// The name of a map, which will then need a definition.
    pub fn mention(&mut self, heap: &Heap, map: Tree) -> Doc {
        let contents = if map == Tree::EMPTY_MAP { EMPTY } else { self.christen(heap, map) };
        if !self.is_defined(contents) {
            self.mentioned.push_back((contents, map));
        }
        self.name(contents)
    }

    pub fn name(&self, map: Contents) -> Doc {
        let mut doc = Doc::new();
        match self.known.get(&map) {
            Some(known) => doc.styled(Role::Name, &known.name),
            None => doc.text("∅"),
        };
        doc
    }

    pub fn age(&self, map: Contents) -> usize {
        self.known[&map].age
    }

    fn is_defined(&self, map: Contents) -> bool {
        map == EMPTY
            || self.known.get(&map).is_some_and(|known| known.defined_on == Some(self.page))
    }

    /// A map's base comes straight after it, so that one environment's bindings stay together.
    pub fn next_to_define(&mut self, heap: &Heap) -> Option<Link> {
        let (map, mut bindings, version) = match self.base.take() {
            Some((map, bindings)) => (map, bindings, None),
            None => self.next_mentioned(heap)?,
        };
        self.known.get_mut(&map)?.defined_on = Some(self.page);
        // The base is the longest run of older bindings that has been a map of its own.
        let (mut base, mut kept) = (map, bindings.len());
        while kept == bindings.len()
            || (kept > 0 && version.is_none() && !self.known.contains_key(&base))
        {
            kept -= 1;
            base = base.wrapping_sub(bindings[kept].2);
        }
        let (base, added) = (version.unwrap_or(base), bindings.split_off(kept));
        self.base = (!self.is_defined(base)).then_some((base, bindings));
        Some(Link { map, base, bindings: added })
    }

    /// A map, its bindings, and an earlier version of it if that is the better base.
    fn next_mentioned(
        &mut self,
        heap: &Heap,
    ) -> Option<(Contents, Vec<Binding>, Option<Contents>)> {
        let (mut map, mut tree) = self.mentioned.pop_front()?;
        while self.is_defined(map) {
            (map, tree) = self.mentioned.pop_front()?;
        }
        let hashed = |(key, value)| (key, value, self.fingerprints.binding(heap, key, value));
        let bindings = Vec::from_iter(heap.bindings(tree).into_iter().map(hashed));
        let mut version = None;
        for &(key, _, hash) in &bindings {
            let gap = mix(map.wrapping_sub(hash), self.fingerprints.of(heap, key));
            let is_better = self.stores.contains(&tree) || !self.is_defined(map.wrapping_sub(hash));
            version = self
                .versions
                .insert(gap, map)
                .filter(|&earlier| is_better && self.is_defined(earlier));
        }
        Some((map, bindings, version))
    }

    /// Ends a state, and says whether some map in it is left without a definition.
    pub fn drop_mentions(&mut self) -> bool {
        let is_cut = self.base.take().is_some()
            || self.mentioned.iter().any(|&(map, _)| !self.is_defined(map));
        self.mentioned.clear();
        self.stores.clear();
        if self.versions.len() > MOST_REMEMBERED {
            self.versions.clear();
        }
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        is_cut
    }
}
