//! Equality up to renaming, as a hash of 64 bits. It is the same in every heap, and is remembered
//! for shared parts, so comparing the states of a run costs only what each step built.

use crate::tree::Cell;
use crate::{Heap, Kind, Role, Tree, deeper};
use rustc_hash::FxHashMap;

/// Hashes the trees of one heap at a time.
#[derive(Clone, Default)]
pub struct Fingerprints {
    /// By the tree, and the scope if that matters to it.
    known: FxHashMap<(Tree, u64), u64>,
    epoch: u64,
    scopes: u64,
    /// The depth of each binder in scope, by its variable's key.
    binders: FxHashMap<u64, u64>,
    closes: bool,
    /// What stands for the names of some free variables, by their keys.
    aliases: FxHashMap<u64, u64>,
}

#[derive(Clone, Copy, Default)]
struct Scope {
    number: u64,
    depth: u64,
    /// The bits of the variables that it may bind.
    bits: u32,
    environment: Option<Tree>,
}

pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let scramble = |x: u64| {
        let x = (x ^ x >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let x = (x ^ x >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        x ^ x >> 32
    };
    scramble(scramble(a.wrapping_add(0x9e37_79b9_7f4a_7c15)).wrapping_add(b))
}

impl Fingerprints {
    /// Fingerprints by which a closure `⟨M, ρ⟩` within a state is only M and what ρ gives for M's
    /// free variables. So `⟨3, ρ1⟩` is `⟨3, ∅⟩`, and the names of those variables do not matter.
    pub fn of_closures() -> Fingerprints {
        Fingerprints { closes: true, ..Fingerprints::default() }
    }

    /// Fingerprints by which these free variables have numbers in place of their names.
    pub(crate) fn with_aliases(aliases: FxHashMap<u64, u64>) -> Fingerprints {
        Fingerprints { aliases, ..Fingerprints::default() }
    }

    /// The hash of a tree.
    pub fn of(&mut self, heap: &Heap, tree: Tree) -> u64 {
        if std::mem::replace(&mut self.epoch, heap.epoch()) != heap.epoch() {
            self.known.clear();
        }
        self.in_scope(heap, tree, Scope::default())
    }

    /// Whether two trees of a heap are equal.
    pub fn equal(&mut self, heap: &Heap, a: Tree, b: Tree) -> bool {
        a == b || (heap.class(a) == heap.class(b) && self.of(heap, a) == self.of(heap, b))
    }

    fn in_scope(&mut self, heap: &Heap, tree: Tree, mut scope: Scope) -> u64 {
        let Cell { head, tail, extra, kind, .. } = *heap.cell(tree);
        if extra & scope.bits == 0 {
            scope = Scope { depth: scope.depth, ..Scope::default() };
        }
        let contents = match kind {
            Kind::Variable => return self.variable(heap, tree, scope),
            Kind::Word => heap.hash_of_name(tree),
            Kind::Big => {
                let value = heap.value(tree).unwrap_or_default();
                let (sign, words) = value.as_sign_words();
                words
                    .iter()
                    .flat_map(|word| word.to_le_bytes())
                    .fold(sign as u64, |all, byte| mix(all, byte.into()))
            }
            _ if kind < Kind::Form => u64::from(head.0) << 32 | u64::from(tail.0),
            _ => {
                return self.known.get(&(tree, scope.number)).copied().unwrap_or_else(|| {
                    let hash = deeper(|| self.compound(heap, tree, scope));
                    self.known.insert((tree, scope.number), hash);
                    hash
                });
            }
        };
        mix(kind as u64, contents)
    }

    fn variable(&mut self, heap: &Heap, variable: Tree, scope: Scope) -> u64 {
        let key = heap.key(variable);
        if let Some(depth) = self.binders.get(&key).filter(|_| scope.number > 0) {
            return mix(Kind::Lambda as u64, scope.depth - depth);
        }
        match scope.environment.and_then(|map| heap.lookup(map, key)) {
            Some(value) => mix(Kind::Binding as u64, self.apart(heap, value, Scope::default())),
            None if let Some(&alias) = self.aliases.get(&key) => mix(Kind::Marked as u64, alias),
            None => mix(Kind::Variable as u64, heap.hash_of_name(variable)),
        }
    }

    fn compound(&mut self, heap: &Heap, tree: Tree, scope: Scope) -> u64 {
        let Cell { head, tail, kind, .. } = *heap.cell(tree);
        match kind {
            Kind::Form if heap.binder(tree).is_some() => self.binder(heap, tree, scope),
            Kind::Lambda => {
                let body = self.under(heap, &[head], tail, scope);
                // What fills a hole may be captured, so the name of a λ around one matters.
                let name = if heap.has_hole(tree) { heap.hash_of_name(head) } else { 0 };
                mix((kind as u64).wrapping_add(name), body)
            }
            Kind::Map => self.apart(heap, head, Scope::default()),
            // A sum, as the order of keys in a trie depends on the heap.
            Kind::Branch => {
                self.in_scope(heap, head, scope).wrapping_add(self.in_scope(heap, tail, scope))
            }
            Kind::Binding => self.binding(heap, head, tail),
            _ => mix(
                mix(kind as u64, self.part(heap, head, scope)),
                self.in_scope(heap, tail, scope),
            ),
        }
    }

    /// The hash of a tree in which these variables are bound too.
    fn under(&mut self, heap: &Heap, variables: &[Tree], tree: Tree, mut scope: Scope) -> u64 {
        let [variable, more @ ..] = variables else { return self.in_scope(heap, tree, scope) };
        self.scopes += 1;
        (scope.number, scope.depth) = (self.scopes, scope.depth + 1);
        scope.bits |= heap.cell(*variable).extra;
        let key = heap.key(*variable);
        let hidden = self.binders.insert(key, scope.depth);
        let hash = if more.is_empty() {
            self.in_scope(heap, tree, scope)
        } else {
            deeper(|| self.under(heap, more, tree, scope))
        };
        match hidden {
            Some(depth) => self.binders.insert(key, depth),
            None => self.binders.remove(&key),
        };
        hash
    }

    fn binder(&mut self, heap: &Heap, tree: Tree, scope: Scope) -> u64 {
        let mut hash = heap.hash_of_name(heap.cell(tree).head);
        for mut part in heap.scopes(tree) {
            // What fills a hole may be captured, so the names of a binder around one matter.
            let is_named =
                part.role == Role::Label || part.role != Role::Term && heap.has_hole(tree);
            if part.role != Role::Term && !is_named {
                heap.declared(part.tree, part.role, &mut part.variables);
            }
            let inner = if is_named {
                self.apart(heap, part.tree, Scope::default())
            } else {
                self.under(heap, &part.variables, part.tree, scope)
            };
            hash = mix(hash, inner);
        }
        hash
    }

    /// A map's hash is the sum of these.
    pub(crate) fn binding(&mut self, heap: &Heap, key: Tree, value: Tree) -> u64 {
        mix(self.of(heap, key), self.part(heap, value, Scope::default()))
    }

    /// An element or a value, which may be a closure.
    fn part(&mut self, heap: &Heap, tree: Tree, scope: Scope) -> u64 {
        let mut parts =
            heap.elements(tree).filter(|_| self.closes && heap.kind(tree) == Kind::Tuple);
        if !self.closes {
            return self.in_scope(heap, tree, scope);
        }
        match (parts.next(), parts.next(), parts.next()) {
            (Some(term), Some(map), None) if heap.is_map(map) && heap.kind(term) != Kind::Tuple => {
                self.known.get(&(tree, u64::MAX)).copied().unwrap_or_else(|| {
                    self.scopes += 1;
                    let scope =
                        Scope { number: self.scopes, depth: 0, bits: !0, environment: Some(map) };
                    let hash = mix(Kind::Map as u64, deeper(|| self.apart(heap, term, scope)));
                    self.known.insert((tree, u64::MAX), hash);
                    hash
                })
            }
            _ => self.in_scope(heap, tree, scope),
        }
    }

    /// A tree that no λ around it binds in.
    fn apart(&mut self, heap: &Heap, tree: Tree, scope: Scope) -> u64 {
        let binders = std::mem::take(&mut self.binders);
        let hash = self.part(heap, tree, scope);
        self.binders = binders;
        hash
    }
}
