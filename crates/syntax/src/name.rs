//! Interned names. A bound variable is an index, so a name matters only for printing.

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A variable's name, interned in a [`Store`](crate::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub(crate) u32);

#[derive(Clone, Default)]
pub(crate) struct Names {
    spellings: Vec<Arc<str>>,
    by_spelling: FxHashMap<Arc<str>, Name>,
}

impl Names {
    pub fn intern(&mut self, spelling: &str) -> Name {
        self.find(spelling).unwrap_or_else(|| {
            let name = Name(self.spellings.len() as u32);
            let spelling: Arc<str> = spelling.into();
            self.spellings.push(spelling.clone());
            self.by_spelling.insert(spelling, name);
            name
        })
    }

    pub fn find(&self, spelling: &str) -> Option<Name> {
        self.by_spelling.get(spelling).copied()
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.spellings[name.0 as usize]
    }
}
