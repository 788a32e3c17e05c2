//! λ, free variables and substitution.
//!
//! Variables have names here, as rules look them up and make new ones. Each cell has a bit for
//! every variable that may be free in it, so substitution passes over what it will share. A map is
//! a table and not a term: nothing is substituted in it.

use super::{Heap, Scope};
use crate::tree::Cell;
use crate::{Kind, Role, Tree, Trees, deeper};
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

/// After a search of this many cells, a fresh variable gets a number that has never been used.
const CELLS_FOR_A_LOW_NUMBER: usize = 500;
/// Past this many cells of a body, a λ keeps its variable's bit, which is safe but slower.
const MOST_SEARCHED: usize = 4096;
/// Most substitutions are over before it pays to remember shared parts.
const CELLS_BEFORE_REMEMBERING: usize = 2000;

struct Substitution {
    key: u64,
    bit: u32,
    value: Tree,
    visited: usize,
    done: FxHashMap<Tree, Tree>,
    /// Whether the variable is free in each tree that has been asked about.
    occurs: FxHashMap<Tree, bool>,
}

impl Heap {
    /// Whether a tree is known to have no free variable.
    pub fn is_closed(&self, tree: Tree) -> bool {
        self.cell(tree).extra == 0
    }

    /// `(λX.M)`
    pub fn lambda(&mut self, variable: Tree, body: Tree) -> Tree {
        self.lambda_within(variable, body, !0, 0)
    }

    /// The same, when no variable but those of `may_be_free` is, with the number of its sugar.
    pub(crate) fn lambda_within(
        &mut self,
        variable: Tree,
        body: Tree,
        may_be_free: u32,
        sugar: u8,
    ) -> Tree {
        let free = self.without_bit(self.cell(body).extra & may_be_free, variable, body);
        self.join_with(Kind::Lambda, variable, body, sugar, |_, _| free)
    }

    /// The bits of the variables that are free in `body`, once `variable` is bound in it.
    pub(super) fn without_bit(&self, free: u32, variable: Tree, body: Tree) -> u32 {
        let bit = self.cell(variable).extra;
        let is_alone = free & bit != 0 && !self.shares_bit(variable, body, &mut { MOST_SEARCHED });
        if is_alone { free & !bit } else { free }
    }

    /// Whether another variable that has this one's bit may be free in `tree`.
    fn shares_bit(&self, variable: Tree, tree: Tree, budget: &mut usize) -> bool {
        let Cell { head, tail, extra, kind, .. } = *self.cell(tree);
        if extra & self.cell(variable).extra == 0 {
            return false;
        } else if kind == Kind::Variable || *budget == 0 {
            return kind != Kind::Variable || self.key(tree) != self.key(variable);
        }
        *budget -= 1;
        let mut shares = |part| deeper(|| self.shares_bit(variable, part, budget));
        (kind != Kind::Lambda && shares(head)) || shares(tail)
    }

    /// Whether a variable is free in a tree; with `in_maps`, or is a key or free in a value.
    pub fn mentions(&self, tree: Tree, variable: Tree, in_maps: bool) -> bool {
        self.may_mention(tree, variable, in_maps, &mut { usize::MAX })
    }

    /// The same, but true if it cannot tell from `budget` cells.
    fn may_mention(&self, tree: Tree, variable: Tree, in_maps: bool, budget: &mut usize) -> bool {
        let (key, bit) = (self.key(variable), self.cell(variable).extra);
        if !in_maps && self.cell(tree).extra & bit == 0 {
            return false;
        }
        // Newest first, so the ways to a shared part all end before it is looked at.
        let mut pending = BinaryHeap::from([tree]);
        while let Some(tree) = pending.pop() {
            while pending.peek() == Some(&tree) {
                pending.pop();
            }
            let Cell { head, tail, extra, kind, .. } = *self.cell(tree);
            *budget = budget.saturating_sub(1);
            match kind {
                _ if *budget == 0 => return true,
                Kind::Variable if self.key(tree) == key => return true,
                Kind::Lambda if self.key(head) == key => {}
                Kind::Form if self.binder(tree).is_some() => {
                    pending.extend(self.parts_that_use(tree, key))
                }
                _ if kind >= Kind::Form && (in_maps || extra & bit != 0) => {
                    pending.extend([head, tail]);
                }
                _ => {}
            }
        }
        false
    }

    /// The parts of a binder in which a variable, by its key, would be free.
    fn parts_that_use(&self, binder: Tree, key: u64) -> Trees {
        let mut scopes = self.scopes(binder);
        scopes.retain(|scope| self.can_use(scope, key));
        scopes.into_iter().map(|scope| scope.tree).collect()
    }

    fn can_use(&self, scope: &Scope, key: u64) -> bool {
        scope.role == Role::Term && scope.variables.iter().all(|&bound| self.key(bound) != key)
    }

    /// A name for a binder that would capture: one with its stem that is not free in `avoided`.
    fn other_name(&mut self, like: Tree, avoided: Tree) -> Tree {
        let (stem, greatest) = (self.cell(like).head.0, self.greatest_number(like, avoided));
        let mut budget = CELLS_FOR_A_LOW_NUMBER;
        for number in 1..=greatest {
            let variable = self.numbered_variable(stem, number);
            if !self.may_mention(avoided, variable, true, &mut budget) {
                return variable;
            } else if budget == 0 {
                break;
            }
        }
        self.numbered_variable(stem, greatest + 1)
    }

    /// `M[X←t]`. A binder is renamed only where it would capture.
    pub fn substitute(&mut self, tree: Tree, variable: Tree, value: Tree) -> Tree {
        let mut change = Substitution {
            key: self.key(variable),
            bit: self.cell(variable).extra,
            value,
            visited: 0,
            done: FxHashMap::default(),
            occurs: FxHashMap::default(),
        };
        self.substitute_in(tree, &mut change)
    }

    #[inline(always)]
    fn substitute_in(&mut self, tree: Tree, change: &mut Substitution) -> Tree {
        match self.cell(tree) {
            cell if cell.extra & change.bit == 0 => tree,
            Cell { kind: Kind::Variable, .. } if self.key(tree) == change.key => change.value,
            Cell { kind: Kind::Variable, .. } => tree,
            _ => self.substitute_in_parts(tree, change),
        }
    }

    fn substitute_in_parts(&mut self, tree: Tree, change: &mut Substitution) -> Tree {
        change.visited += 1;
        if change.visited < 64 {
            return self.rebuild(tree, change);
        } else if let Some(&done) = change.done.get(&tree) {
            return done;
        }
        let done = deeper(|| self.rebuild(tree, change));
        if change.visited > CELLS_BEFORE_REMEMBERING {
            change.done.insert(tree, done);
        }
        done
    }

    #[inline(always)]
    fn rebuild(&mut self, tree: Tree, change: &mut Substitution) -> Tree {
        let Cell { head, tail, extra, kind, flag, .. } = *self.cell(tree);
        if kind == Kind::Context {
            return self.rebuild_context(tree, change);
        } else if self.binder(tree).is_some() {
            return self.rebuild_binder(tree, change);
        } else if kind != Kind::Lambda {
            let parts = (self.substitute_in(head, change), self.substitute_in(tail, change));
            return if parts == (head, tail) {
                tree
            } else {
                self.join(kind, parts.0, parts.1, flag)
            };
        } else if self.key(head) == change.key {
            return tree;
        }
        let added = self.cell(change.value).extra;
        let captures = added & self.cell(head).extra != 0
            && self.mentions(change.value, head, false)
            && self.occurs(tail, change);
        if captures {
            let both = self.join(Kind::Tuple, change.value, tree, 0);
            let renamed = self.other_name(head, both);
            let body = self.substitute(tail, head, renamed);
            let body = self.substitute_in(body, change);
            return self.lambda_within(renamed, body, !0, flag);
        }
        let body = self.substitute_in(tail, change);
        if body == tail { tree } else { self.lambda_within(head, body, extra | added, flag) }
    }

    #[inline(never)]
    fn rebuild_binder(&mut self, binder: Tree, change: &mut Substitution) -> Tree {
        let (scopes, added) = (self.scopes(binder), self.cell(change.value).extra);
        let mut parts = Trees::from_iter(scopes.iter().map(|scope| scope.tree));
        for (index, scope) in scopes.iter().enumerate() {
            if !self.can_use(scope, change.key) {
                continue;
            }
            let is_in_value = |&bound: &Tree| {
                added & self.cell(bound).extra != 0 && self.mentions(change.value, bound, false)
            };
            if let Some(captor) = scope.variables.iter().copied().find(is_in_value)
                && self.occurs(scope.tree, change)
            {
                let other = self.fresh(captor, &[binder, change.value]);
                let renamed = self.renamed(binder, captor, other);
                return self.substitute_in(renamed, change);
            }
            parts[index] = self.substitute_in(scope.tree, change);
        }
        if parts.iter().eq(scopes.iter().map(|scope| &scope.tree)) {
            return binder;
        }
        let rebuilt = self.with_parts(binder, &parts);
        self.cells[rebuilt.0 as usize].extra &= self.cell(binder).extra | added;
        rebuilt
    }

    /// [`Heap::mentions`], remembered, as every binder on the way down may ask.
    #[cold]
    fn occurs(&self, tree: Tree, change: &mut Substitution) -> bool {
        let Cell { head, tail, extra, kind, .. } = *self.cell(tree);
        match kind {
            _ if extra & change.bit == 0 => false,
            Kind::Variable => self.key(tree) == change.key,
            Kind::Lambda if self.key(head) == change.key => false,
            _ if let Some(&known) = change.occurs.get(&tree) => known,
            _ => {
                let occurs = deeper(|| match self.binder(tree) {
                    Some(_) => self
                        .parts_that_use(tree, change.key)
                        .into_iter()
                        .any(|part| self.occurs(part, change)),
                    None => self.occurs(head, change) || self.occurs(tail, change),
                });
                *change.occurs.entry(tree).or_insert(occurs)
            }
        }
    }

    /// A λ among its frames binds in those within it, so they are nested first.
    #[cold]
    fn rebuild_context(&mut self, context: Tree, change: &mut Substitution) -> Tree {
        let frames = Vec::from_iter(self.frames(context));
        let nested = frames
            .into_iter()
            .fold(Tree::HOLE, |inner, frame| self.replace(frame, self.hole_in(frame).0, inner));
        let nested = self.substitute_in(nested, change);
        self.settle(nested)
    }
}
