//! λ, free variables and substitution.
//!
//! Variables have names here, as rules look them up and make new ones. Each cell has a bit for
//! every variable that may be free in it, so substitution passes over what it will share. A map is
//! a table and not a term: nothing is substituted in it.

use super::Heap;
use crate::tree::Cell;
use crate::{Kind, Tree, deeper};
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
        let (bit, mut free) = (self.cell(variable).extra, self.cell(body).extra & may_be_free);
        if free & bit != 0 && !self.shares_bit(variable, body, &mut { MOST_SEARCHED }) {
            free &= !bit;
        }
        self.join_with(Kind::Lambda, variable, body, sugar, |_, _| free)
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
                _ if kind >= Kind::Form && (in_maps || extra & bit != 0) => {
                    pending.extend([head, tail]);
                }
                _ => {}
            }
        }
        false
    }

    /// A variable with the stem of `like` that `avoided` does not mention. It is numbered by the
    /// size of the map that `avoided` is or holds.
    pub fn fresh(&mut self, like: Tree, avoided: Tree) -> Tree {
        let sizes = self.elements(avoided).chain([avoided]).map(|it| self.map_size(it));
        let (stem, greatest) = (self.cell(like).head.0, self.greatest_number(like, avoided));
        let first = sizes.max().unwrap_or(0) as u32 + 1;
        // Each try is a search. A store that only grows needs none, and its keys must be exact.
        let mut budget = if first > 1 { usize::MAX } else { CELLS_FOR_A_LOW_NUMBER };
        for number in first..=greatest {
            let variable = self.numbered_variable(stem, number);
            if !self.may_mention(avoided, variable, true, &mut budget) {
                return variable;
            } else if budget == 0 {
                break;
            }
            budget = budget.min(CELLS_FOR_A_LOW_NUMBER);
        }
        self.numbered_variable(stem, first.max(greatest + 1))
    }

    /// `M[X←t]`. A binder is renamed only where it would capture.
    pub fn substitute(&mut self, tree: Tree, variable: Tree, value: Tree) -> Tree {
        let (key, bit) = (self.key(variable), self.cell(variable).extra);
        let (done, occurs) = Default::default();
        self.substitute_in(tree, &mut Substitution { key, bit, value, visited: 0, done, occurs })
    }

    #[inline(always)]
    fn substitute_in(&mut self, tree: Tree, it: &mut Substitution) -> Tree {
        match self.cell(tree) {
            cell if cell.extra & it.bit == 0 => tree,
            Cell { kind: Kind::Variable, .. } if self.key(tree) == it.key => it.value,
            Cell { kind: Kind::Variable, .. } => tree,
            _ => self.substitute_in_parts(tree, it),
        }
    }

    fn substitute_in_parts(&mut self, tree: Tree, it: &mut Substitution) -> Tree {
        it.visited += 1;
        if it.visited < 64 {
            return self.rebuild(tree, it);
        } else if let Some(&done) = it.done.get(&tree) {
            return done;
        }
        let done = deeper(|| self.rebuild(tree, it));
        if it.visited > CELLS_BEFORE_REMEMBERING {
            it.done.insert(tree, done);
        }
        done
    }

    #[inline(always)]
    fn rebuild(&mut self, tree: Tree, it: &mut Substitution) -> Tree {
        let Cell { head, tail, extra, kind, flag, .. } = *self.cell(tree);
        if kind == Kind::Context {
            return self.rebuild_context(tree, it);
        } else if kind != Kind::Lambda {
            let parts = (self.substitute_in(head, it), self.substitute_in(tail, it));
            return if parts == (head, tail) {
                tree
            } else {
                self.join(kind, parts.0, parts.1, flag)
            };
        } else if self.key(head) == it.key {
            return tree;
        }
        let added = self.cell(it.value).extra;
        let captures = added & self.cell(head).extra != 0
            && self.mentions(it.value, head, false)
            && self.occurs(tail, it);
        if captures {
            let both = self.join(Kind::Tuple, it.value, tree, 0);
            let renamed = self.fresh(head, both);
            let body = self.substitute(tail, head, renamed);
            let body = self.substitute_in(body, it);
            return self.lambda_within(renamed, body, !0, flag);
        }
        let body = self.substitute_in(tail, it);
        if body == tail { tree } else { self.lambda_within(head, body, extra | added, flag) }
    }

    /// [`Heap::mentions`], remembered, as every binder on the way down may ask.
    #[cold]
    fn occurs(&self, tree: Tree, it: &mut Substitution) -> bool {
        let Cell { head, tail, extra, kind, .. } = *self.cell(tree);
        match kind {
            _ if extra & it.bit == 0 => false,
            Kind::Variable => self.key(tree) == it.key,
            Kind::Lambda if self.key(head) == it.key => false,
            _ if let Some(&known) = it.occurs.get(&tree) => known,
            _ => {
                let occurs = deeper(|| self.occurs(head, it) || self.occurs(tail, it));
                *it.occurs.entry(tree).or_insert(occurs)
            }
        }
    }

    /// A λ among its frames binds in those within it, so they are nested first.
    #[cold]
    fn rebuild_context(&mut self, context: Tree, it: &mut Substitution) -> Tree {
        let frames = Vec::from_iter(self.frames(context));
        let nested = frames
            .into_iter()
            .fold(Tree::HOLE, |inner, frame| self.replace(frame, self.hole_in(frame).0, inner));
        let nested = self.substitute_in(nested, it);
        self.settle(nested)
    }
}
