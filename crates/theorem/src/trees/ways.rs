//! The ways in which a campaign comes by values to try. None knows any language.

use super::campaign::Campaign;
use super::vary::Change;
use iswim_notation::{Kind, Tree};

/// The sizes of what is made up. Early tries take only the first few.
const SIZES: [u32; 8] = [3, 4, 6, 8, 11, 15, 20, 28];
/// Of so many patterns it aims at the one that has had least attention. A hit counts as many misses, so
/// a rule that is hard to fire is tried more often.
const RIVAL_IDIOMS: usize = 4;
const MISSES_FOR_A_HIT: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub enum Way {
    /// A random derivation of the premises, or of the first few.
    Derive,
    /// The same, of a tree that starts as some pattern of the rules, so that rule is likely to fire.
    Aim,
    /// Random trees of the grammar.
    Grow,
    /// An instance that was kept, with one change.
    Vary(Change),
}

/// Each has an equal share of the work.
pub const WAYS: [Way; 11] = [
    Way::Derive,
    Way::Derive,
    Way::Aim,
    Way::Aim,
    Way::Aim,
    Way::Grow,
    Way::Vary(Change::Redo),
    Way::Vary(Change::Regrow),
    Way::Vary(Change::Wrap),
    Way::Vary(Change::Graft),
    Way::Vary(Change::Share),
];

impl Campaign<'_> {
    pub fn values_by(&mut self, way: Way, tries_so_far: u64) -> Option<Tree> {
        let size = SIZES[self.chance.below(SIZES.len().min(3 + tries_so_far as usize / 32))];
        self.chance.renew(size);
        match way {
            Way::Derive => {
                let unknown = self.unknown_values();
                self.made_up(unknown)
            }
            Way::Aim => self.aimed(),
            Way::Grow => Some(self.grown(size)),
            Way::Vary(change) => self.varied(change),
        }
    }

    /// It aims with the first program among the values, or else with any of them.
    fn aimed(&mut self) -> Option<Tree> {
        let programs = self.rules.grammar.terms().shape;
        let program =
            self.metavariables.iter().position(|of| !of.is_derived && of.shape == programs);
        let place = program.unwrap_or_else(|| self.chance.below(self.metavariables.len()));
        let unknown = self.unknown_values();
        let (heap, sort) = (self.engine.heap_mut(), self.metavariables.get(place)?.shape);
        let rivals = [(); RIVAL_IDIOMS].map(|()| self.chance.idiom(heap, sort));
        let idiom =
            rivals.into_iter().min_by_key(|&idiom| self.aimed_at.get(&heap.class(idiom)))?;
        let (class, values) = (heap.class(idiom), heap.with_part_at(unknown, &[place], idiom));
        let values = self.made_up(values);
        *self.aimed_at.entry(class).or_default() +=
            if values.is_some() { MISSES_FOR_A_HIT } else { 1 };
        values
    }

    /// Fills in the unknowns of some values, by the premises where there are any.
    pub fn made_up(&mut self, values: Tree) -> Option<Tree> {
        let Some(claim) = self.claim() else { return self.program_made_up(values) };
        let count = if self.chance.one_in(2) { 1 } else { 1 + self.chance.below(claim.length()) };
        self.engine.set_fuel(u64::MAX);
        let values = self.engine.make_up(claim, count, values, &mut self.chance)?;
        let keeps_derived = self.chance.one_in(3);
        Some(self.completed(values, keeps_derived))
    }

    /// A machine's theorems say which programs are worth running: those that have types, say.
    fn program_made_up(&mut self, values: Tree) -> Option<Tree> {
        let (theorems, sort) = (&self.rules.theorems, self.metavariables[0].shape);
        let program = self.engine.heap().elements(values).next()?;
        let claim = theorems.get(self.chance.below(2 * theorems.len()));
        let place =
            claim.and_then(|claim| claim.metavariables.iter().position(|of| of.shape == sort));
        let Some((claim, place)) = claim.zip(place) else {
            let program = self.chance.filled(self.engine.heap_mut(), program);
            let program = self.closed(program);
            return Some(self.list(&[program]));
        };
        let heap = self.engine.heap_mut();
        let mut all = Vec::from_iter(claim.metavariables.iter().map(|of| heap.unknown(of.shape)));
        all[place] = program;
        let all = self.list(&all);
        let all = self.engine.make_up(claim, 1, all, &mut self.chance)?;
        let program = self.engine.heap().elements(all).nth(place)?;
        let values = self.list(&[program]);
        Some(self.completed(values, false))
    }

    fn grown(&mut self, size: u32) -> Tree {
        let mut trees = Vec::new();
        for metavariable in self.metavariables.clone() {
            let size =
                if trees.is_empty() { size } else { 1 + self.chance.below(size as usize) as u32 };
            let tree = self.chance.tree(self.engine.heap_mut(), metavariable.shape, size);
            trees.push(self.closed(tree));
        }
        let values = self.list(&trees);
        self.completed(values, false)
    }

    /// Where names are bound, one that is free is seldom of use, and gives way to a small tree.
    fn closed(&mut self, mut tree: Tree) -> Tree {
        let (rules, heap) = (self.rules, self.engine.heap_mut());
        let has_binders = rules.grammar.syntax.is_bracketed || !heap.grammar().binders.is_empty();
        let sort = rules
            .grammar
            .sorts
            .iter()
            .map(|sort| sort.shape)
            .find(|&sort| has_binders && heap.is(tree, sort));
        let Some(sort) = sort else { return tree };
        if !rules.grammar.syntax.is_bracketed && self.chance.one_in(8) {
            return tree;
        }
        for (_, name) in heap.positions(tree) {
            if heap.kind(name) == Kind::Variable && heap.mentions(tree, name, false) {
                let candidates = Vec::from_iter((0..6).map(|_| self.chance.tree(heap, sort, 2)));
                let Some(value) = candidates.into_iter().find(|&value| heap.is_closed(value))
                else {
                    continue;
                };
                let closed = heap.substitute(tree, name, value);
                if heap.is(closed, sort) {
                    tree = closed;
                }
            }
        }
        tree
    }
}
