//! The ways in which a campaign comes by values to try. None knows any language.

use super::campaign::Campaign;
use iswim_notation::{Kind, ShapeId, Tree};
use iswim_rewrite::Chance;

/// The sizes of what is made up. Early tries take only the first few.
const SIZES: [u32; 8] = [3, 4, 6, 8, 11, 15, 20, 28];
/// An instance with more parts than this is only made smaller.
const MOST_PARTS: usize = 90;

#[derive(Clone, Copy)]
pub enum Way {
    /// A random derivation of the premises, or of the first few.
    Derive,
    /// The same, of a tree that starts as some pattern of the rules, so that rule is likely to fire.
    Aim,
    /// Random trees of the grammar.
    Grow,
    /// In an instance that was kept, a part is derived or grown anew.
    Redo,
    /// A part is put inside a new form.
    Wrap,
    /// A part is taken from the same instance, or from another.
    Graft,
}

const WAYS: [Way; 6] = [Way::Derive, Way::Aim, Way::Grow, Way::Redo, Way::Wrap, Way::Graft];

/// How often each way has been taken, and has given something to test.
#[derive(Default)]
pub struct Ways([(f64, f64); WAYS.len()]);

impl Ways {
    pub fn choose(&self, chance: &mut Chance) -> Way {
        let weights = self.0.map(|(taken, worked)| 0.03 + (worked + 1.0) / (taken + 1.0));
        WAYS[chance.weighted(&weights).unwrap_or(0)]
    }

    pub fn note(&mut self, way: Way, has_worked: bool) {
        let (taken, worked) = &mut self.0[way as usize];
        (*taken, *worked) = (*taken + 1.0, *worked + f64::from(has_worked));
    }
}

impl Campaign<'_> {
    pub fn values_by(&mut self, way: Way, tries_so_far: u64) -> Option<Tree> {
        let size = SIZES[self.chance.below(SIZES.len().min(3 + tries_so_far as usize / 32))];
        self.chance.renew(size);
        match way {
            Way::Derive => {
                let unknown = self.unknown_values();
                self.made_up(unknown)
            }
            Way::Aim => {
                let unknown = self.unknown_values();
                let place = self.chance.below(self.metavariables.len());
                let is_apt = |index: &usize| {
                    !self.metavariables[*index].is_derived
                        && self.metavariables[*index].shape == self.rules.grammar.terms().shape
                };
                let place = (0..self.metavariables.len()).find(is_apt).unwrap_or(place);
                let idiom =
                    self.chance.idiom(self.engine.heap_mut(), self.metavariables[place].shape);
                let values = self.engine.heap_mut().with_part_at(unknown, &[place], idiom);
                self.made_up(values)
            }
            Way::Grow => Some(self.grown(size)),
            Way::Redo | Way::Wrap | Way::Graft => {
                let small = 1 + self.chance.below(6) as u32;
                self.chance.renew(small);
                self.varied(way, small)
            }
        }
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
        let (rules, program) = (self.rules, self.engine.heap().elements(values).next()?);
        let claim = rules.theorems.get(self.chance.below(2 * rules.theorems.len()));
        let place = claim.and_then(|claim| {
            claim
                .metavariables
                .iter()
                .position(|metavariable| metavariable.shape == self.metavariables[0].shape)
        });
        let Some((claim, place)) = claim.zip(place) else {
            let program = self.chance.filled(self.engine.heap_mut(), program);
            let program = self.closed(program);
            return Some(self.list(&[program]));
        };
        let mut all = Vec::from_iter(
            claim
                .metavariables
                .iter()
                .map(|metavariable| self.engine.heap_mut().unknown(metavariable.shape)),
        );
        all[place] = program;
        let all = self.list(&all);
        let program = self
            .engine
            .make_up(claim, 1, all, &mut self.chance)
            .and_then(|all| self.engine.heap().elements(all).nth(place))?;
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

    /// The parts of the values that are not derived, by their paths.
    pub fn given_parts(&self, values: Tree) -> Vec<(Vec<usize>, Tree)> {
        let mut parts = self.engine.heap().positions(values);
        parts.retain(|(path, _)| {
            path.first().is_some_and(|&index| !self.metavariables[index].is_derived)
        });
        parts
    }

    /// The widest sort that a part is of and that can stand in its place.
    pub fn sort_at(&mut self, values: Tree, path: &[usize], part: Tree) -> Option<ShapeId> {
        let (heap, whole) = (self.engine.heap_mut(), self.metavariables[path[0]].shape);
        let mut sorts = Vec::from_iter(
            self.rules.grammar.sorts.iter().filter(|sort| heap.is(part, sort.shape)),
        );
        // Two sorts of variables have the same trees, and only a name shows which one it is of.
        if heap.kind(part) == Kind::Variable {
            let mut suited = sorts.clone();
            suited.retain(|sort| self.chance.has_name(heap, sort.shape, part));
            if !suited.is_empty() {
                sorts = suited;
            }
        }
        sorts.sort_by_key(|sort| std::cmp::Reverse(sort.alternatives.len()));
        sorts.into_iter().map(|sort| sort.shape).find(|&sort| {
            let unknown = heap.unknown(sort);
            let edited = heap.with_part_at(values, path, unknown);
            heap.elements(edited).nth(path[0]).is_some_and(|value| heap.is_surely(value, whole))
        })
    }

    fn varied(&mut self, way: Way, size: u32) -> Option<Tree> {
        let instance = self.stock.choose(&mut self.chance)?;
        let parts = self.given_parts(instance);
        let (path, part) = parts.get(self.chance.below(parts.len()))?;
        let sort = self.sort_at(instance, path, *part)?;
        let new = match way {
            Way::Wrap if parts.len() < MOST_PARTS => self.wrapped(*part, sort)?,
            Way::Redo if parts.len() < MOST_PARTS && self.chance.one_in(3) => {
                self.chance.tree(self.engine.heap_mut(), sort, size)
            }
            Way::Redo if parts.len() < MOST_PARTS && self.chance.one_in(3) => {
                self.chance.idiom(self.engine.heap_mut(), sort)
            }
            Way::Redo => self.engine.heap_mut().unknown(sort),
            _ => self.graft(instance, sort, parts.len() < MOST_PARTS)?,
        };
        let values = self.engine.heap_mut().with_part_at(instance, path, new);
        let mut all = Vec::from_iter(self.engine.heap().elements(values));
        for (value, metavariable) in all
            .iter_mut()
            .zip(&self.metavariables)
            .filter(|(_, metavariable)| metavariable.is_derived)
        {
            *value = self.engine.heap_mut().unknown(metavariable.shape);
        }
        let values = self.list(&all);
        if self.engine.heap().is_open(new) { self.made_up(values) } else { Some(values) }
    }

    fn wrapped(&mut self, part: Tree, sort: ShapeId) -> Option<Tree> {
        let heap = self.engine.heap_mut();
        let form = if self.chance.one_in(2) {
            self.chance.idiom(heap, sort)
        } else {
            self.chance.form(heap, sort)
        };
        let mut places = heap.positions(form);
        places.retain(|&(_, inner)| {
            heap.kind(inner) == Kind::Unknown
                && heap.is(part, heap.shape_of_unknown(inner))
                && self.chance.may_move(heap, part, sort, heap.shape_of_unknown(inner))
        });
        Some(heap.with_part_at(form, &places.get(self.chance.below(places.len()))?.0, part))
    }

    /// A part of some instance, which may be of a value that was derived: the next state, say.
    fn graft(&mut self, instance: Tree, sort: ShapeId, has_room: bool) -> Option<Tree> {
        let donor = if has_room && self.chance.one_in(2) {
            self.stock.choose(&mut self.chance)?
        } else {
            instance
        };
        let heap = self.engine.heap();
        let mut parts = heap.positions(donor);
        parts.retain(|(path, part)| heap.is(*part, sort) && (has_room || path.len() > 3));
        let (path, part) = parts.get(self.chance.below(parts.len()))?;
        let from = self.sort_at(donor, path, *part)?;
        self.chance.may_move(self.engine.heap(), *part, from, sort).then_some(*part)
    }
}
