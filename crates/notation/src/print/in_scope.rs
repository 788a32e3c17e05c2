//! Which definitions can be shown by their names: those that no variable in scope hides.

use crate::{Heap, Tree};
use rustc_hash::FxHashMap;

/// What binds variables around the tree that is being written.
#[derive(Default)]
pub struct InScope {
    /// How many λs bind each variable, by its key.
    binders: FxHashMap<u64, usize>,
    pub environments: Vec<Tree>,
}

impl InScope {
    pub fn enter(&mut self, variables: &[u64]) {
        for &key in variables {
            *self.binders.entry(key).or_default() += 1;
        }
    }

    pub fn leave(&mut self, variables: &[u64]) {
        for &key in variables {
            *self.binders.entry(key).or_default() -= 1;
        }
    }

    /// The name of the definition that a tree is, if that name would be read here as the tree.
    pub fn name_of<'a>(&self, heap: &'a Heap, tree: Tree) -> Option<&'a str> {
        let running = || heap.running_function(&self.environments);
        let name = match heap.self_called_by(tree) {
            Some(itself) if self.is_bound(itself) => return None,
            Some(_) => running()?,
            None => heap.definition_name(tree).filter(|&name| Some(name) != running())?,
        };
        let is_hidden = heap.has_keyword(name)
            || heap.key_of_variable(name).is_some_and(|key| self.hides(heap, key));
        (!is_hidden).then_some(name)
    }

    fn is_bound(&self, key: u64) -> bool {
        self.binders.get(&key).is_some_and(|&count| count > 0)
    }

    fn hides(&self, heap: &Heap, key: u64) -> bool {
        self.is_bound(key) || self.environments.iter().any(|&map| heap.lookup(map, key).is_some())
    }
}
