//! Names for maps. Written out in each closure, environments would be exponentially long; so each
//! is `ρn`, and is defined once, as another with one binding more or one changed.

use crate::fingerprint::mix;
use crate::{Fingerprints, Heap, Kind, Tree, deeper};
use iswim_syntax::{Doc, Role};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Past this many, old maps are forgotten and get new names if they come again.
const MOST_REMEMBERED: usize = 1 << 20;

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
    /// How to define the maps that the state in hand reaches.
    links: FxHashMap<Contents, Link>,
    searched: FxHashSet<Tree>,
    /// The maps that are parts of the state itself, and not of a closure.
    stores: Vec<Tree>,
    mentioned: VecDeque<Contents>,
    /// How often the definitions have been forgotten.
    page: u64,
}

struct Known {
    name: String,
    age: usize,
    defined_on: Option<u64>,
}

/// `map = base[key←value]`
#[derive(Clone, Copy)]
pub struct Link {
    pub map: Contents,
    pub base: Contents,
    pub key: Tree,
    pub value: Tree,
}

impl Maps {
    pub fn turn_page(&mut self) {
        self.page += 1;
    }

    pub fn note_stores(&mut self, heap: &Heap, state: Tree) {
        self.stores.extend(heap.elements(state).take(8).filter(|&it| heap.is_map(it)));
    }

    /// The name of a map, which will then need a definition.
    pub fn mention(&mut self, heap: &Heap, map: Tree) -> Doc {
        let contents = if map == Tree::EMPTY_MAP { EMPTY } else { self.prepare(heap, map) };
        self.mentioned.push_back(contents);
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
        map == EMPTY || self.known.get(&map).is_some_and(|it| it.defined_on == Some(self.page))
    }

    /// Names a map, after the maps that its definition needs.
    fn prepare(&mut self, heap: &Heap, map: Tree) -> Contents {
        let whole = self.fingerprints.of(heap, map);
        let is_ready = |maps: &Maps, it| maps.is_defined(it) || maps.links.contains_key(&it);
        if is_ready(self, whole) {
            return whole;
        }
        let bindings = heap.bindings(map);
        // Each binding's hash, and that of the map with a gap in its place.
        let hashes = bindings.iter().map(|&(key, value)| {
            let hash = self.fingerprints.binding(heap, key, value);
            (hash, mix(whole.wrapping_sub(hash), self.fingerprints.of(heap, key)))
        });
        let hashes: Vec<(u64, u64)> = hashes.collect();
        let (mut links, mut contents) = (Vec::new(), whole);
        for (&(key, value), &(hash, gap)) in bindings.iter().zip(&hashes).rev() {
            let rest = contents.wrapping_sub(hash);
            let wants_version =
                contents == whole && (self.stores.contains(&map) || !is_ready(self, rest));
            let version =
                self.versions.get(&gap).filter(|&&it| wants_version && self.is_defined(it));
            let base = version.copied().unwrap_or(rest);
            links.push(Link { map: contents, base, key, value });
            contents = base;
            if is_ready(self, base) {
                break;
            }
        }
        for link in links.into_iter().rev() {
            self.prepare_within(heap, link.value);
            let (letter, age) = (heap.letter(map), self.known.len());
            self.known.entry(link.map).or_insert_with(|| {
                let number = self.named.entry(letter.into()).and_modify(|it| *it += 1).or_insert(1);
                Known { name: format!("{letter}{number}"), age, defined_on: None }
            });
            self.links.entry(link.map).or_insert(link);
        }
        self.versions.extend(hashes.iter().map(|&(_, gap)| (gap, whole)));
        whole
    }

    fn prepare_within(&mut self, heap: &Heap, tree: Tree) {
        deeper(|| match heap.kind(tree) {
            Kind::Map => drop(self.prepare(heap, tree)),
            Kind::Tuple if self.searched.insert(tree) => {
                heap.elements(tree).for_each(|part| self.prepare_within(heap, part));
            }
            _ => {}
        })
    }

    /// A map's base comes straight after it, so that one environment's bindings stay together.
    pub fn next_to_define(&mut self) -> Option<Link> {
        let mut next = self.mentioned.pop_front()?;
        while self.is_defined(next) {
            next = self.mentioned.pop_front()?;
        }
        self.known.get_mut(&next)?.defined_on = Some(self.page);
        let link = *self.links.get(&next)?;
        self.mentioned.push_front(link.base);
        Some(link)
    }

    /// Ends a state, and says whether some map in it is left without a definition.
    pub fn drop_mentions(&mut self) -> bool {
        let is_cut = self.mentioned.iter().any(|&it| !self.is_defined(it));
        (self.mentioned, self.links, self.searched, self.stores) = Default::default();
        if self.versions.len() > MOST_REMEMBERED {
            self.versions.clear();
        }
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        is_cut
    }
}
