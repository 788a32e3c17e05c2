//! Persistent maps, as crit-bit tries. Keys that are made in turn are neighbours, so the newest
//! part of a store stays in the cache.

use super::Heap;
use crate::tree::Cell;
use crate::{Fingerprints, Kind, Tree};

impl Heap {
    /// A number that two trees share just when they are equal.
    #[inline(always)]
    pub fn key(&self, tree: Tree) -> u64 {
        match *self.cell(tree) {
            Cell { kind: Kind::Variable, head, tail, .. } => {
                u64::from(head.0) << 32 | u64::from(tail.0)
            }
            _ => self.key_of_other(tree),
        }
    }

    #[cold]
    fn key_of_other(&self, tree: Tree) -> u64 {
        match self.small_value(tree).and_then(|value| u32::try_from(value).ok()) {
            Some(index) => 1 << 62 | u64::from(index),
            None => 1 << 63 | Fingerprints::default().of(self, tree),
        }
    }

    /// Whether a tree is a map.
    #[inline(always)]
    pub fn is_map(&self, tree: Tree) -> bool {
        matches!(self.kind(tree), Kind::Map | Kind::EmptyMap)
    }

    /// The number of keys in a map. Any other tree has none.
    pub fn map_size(&self, map: Tree) -> i64 {
        let size = (self.kind(map) == Kind::Map).then(|| self.small_value(self.cell(map).tail));
        size.flatten().unwrap_or(0)
    }

    /// The binding whose key agrees with this one wherever the trie tells keys apart.
    #[inline(always)]
    fn nearest(&self, map: Tree, key: u64) -> &Cell {
        let mut cell = self.cell(self.cell(map).head);
        while cell.kind == Kind::Branch {
            cell = self.cell(if key >> cell.flag & 1 == 0 { cell.head } else { cell.tail });
        }
        cell
    }

    /// `ρ(X)`, by the [key](Heap::key) of X.
    #[inline]
    pub fn lookup(&self, map: Tree, key: u64) -> Option<Tree> {
        let binding = (self.kind(map) == Kind::Map).then(|| self.nearest(map, key))?;
        (self.key(binding.head) == key).then_some(binding.tail)
    }

    /// `ρ[X←v]`
    pub fn bind(&mut self, map: Tree, key: Tree, value: Tree) -> Tree {
        if map == Tree::EMPTY_MAP {
            let (binding, one) =
                (self.join_with(Kind::Binding, key, value, 0, |_, _| 0), self.integer(1));
            return self.map(binding, one);
        }
        let (mut trie, mut size) = self.parts(map);
        let (bits, age) = (self.key(key), self.cell(trie).extra.saturating_add(1));
        let difference = (self.key(self.nearest(map, bits).head) ^ bits).checked_ilog2();
        while let Cell { kind: Kind::Branch, head, tail, flag, .. } = *self.cell(trie)
            && difference.is_none_or(|bit| bit < flag.into())
        {
            self.scratch.push(trie);
            trie = if bits >> flag & 1 == 0 { head } else { tail };
        }
        let mut new = self.join_with(Kind::Binding, key, value, 0, |_, _| age);
        if let Some(bit) = difference {
            new = self.branch(bit as u8, bits, new, trie);
            size = self.integer(self.map_size(map) + 1);
        }
        while let Some(above) = self.scratch.pop() {
            let Cell { head, tail, flag, .. } = *self.cell(above);
            new = self.branch(flag, bits, new, if bits >> flag & 1 == 0 { tail } else { head });
        }
        self.map(new, size)
    }

    /// A branch that has `trie` on the side of `key`.
    #[inline(always)]
    fn branch(&mut self, bit: u8, key: u64, trie: Tree, other: Tree) -> Tree {
        let (head, tail) = if key >> bit & 1 == 0 { (trie, other) } else { (other, trie) };
        self.join_with(Kind::Branch, head, tail, bit, u32::max)
    }

    fn map(&mut self, trie: Tree, size: Tree) -> Tree {
        self.join_with(Kind::Map, trie, size, 0, |_, _| 0)
    }

    /// From `ρ[X←v]` to ρ, X and v.
    pub fn unbind(&mut self, map: Tree) -> (Tree, Tree, Tree) {
        let (mut trie, mut passed) = (self.cell(map).head, Vec::new());
        while let Cell { kind: Kind::Branch, head, tail, flag, extra, .. } = *self.cell(trie) {
            let is_first = self.cell(head).extra == extra;
            passed.push((flag, if is_first { tail } else { head }));
            trie = if is_first { head } else { tail };
        }
        let (key, value) = self.parts(trie);
        let Some((_, sibling)) = passed.pop() else { return (Tree::EMPTY_MAP, key, value) };
        let bits = self.key(key);
        let rest = passed
            .into_iter()
            .rfold(sibling, |trie, (bit, other)| self.branch(bit, bits, trie, other));
        let size = self.integer(self.map_size(map) - 1);
        (self.map(rest, size), key, value)
    }

    /// A map's keys and values, oldest first.
    pub fn bindings(&self, map: Tree) -> Vec<(Tree, Tree)> {
        let mut pending =
            Vec::from_iter((self.kind(map) == Kind::Map).then(|| self.cell(map).head));
        let mut found = Vec::new();
        while let Some(cell) = pending.pop().map(|trie| self.cell(trie)) {
            match cell.kind {
                Kind::Branch => pending.extend([cell.head, cell.tail]),
                _ => found.push(cell),
            }
        }
        found.sort_by_key(|cell| cell.extra);
        found.into_iter().map(|cell| (cell.head, cell.tail)).collect()
    }

    pub(crate) fn is_bracketed(&self) -> bool {
        self.grammar().syntax.as_ref().is_none_or(|syntax| syntax.is_bracketed)
    }

    /// Whether a trace shows a map by a name. A language of one's own writes out the small ones.
    pub(crate) fn needs_a_name(&self, map: Tree) -> bool {
        const MOST_CELLS: usize = 36;
        let mut pending = vec![map];
        for _ in (0..MOST_CELLS).filter(|_| !self.is_bracketed()) {
            match pending.pop().map(|tree| self.cell(tree)) {
                Some(cell) if cell.kind >= Kind::Form => pending.extend([cell.head, cell.tail]),
                Some(_) => {}
                None => return false,
            }
        }
        true
    }

    /// The letter by which a map is named: that of its sort.
    pub(crate) fn letter(&self, map: Tree) -> &str {
        let letters = self.classes.shapes.letters.iter();
        letters.clone().find(|(sort, _)| self.is(map, *sort)).map_or("ρ", |(_, letter)| letter)
    }
}
