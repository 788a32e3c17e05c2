//! What a search does about an unknown that no rule will settle.

use super::{Halt, Solver, Waiting};
use crate::logic::Operation;
use iswim_notation::{Kind, Shape, ShapeId, Tree, deeper};

/// How many random trees are tried for an unknown that something waits for.
const TRIES: usize = 3;

impl Solver<'_> {
    /// A search by chance does not wait for a map or a list, as what follows depends on it.
    pub(super) fn make_up(&mut self, waiting: &Waiting) -> Result<Option<bool>, Halt> {
        let (Some(chance), heap) = (&mut self.search.chance, &mut self.core.heap) else {
            return Ok(None);
        };
        let wanted = match waiting.operation {
            Operation::Each(relation) => {
                return self
                    .reduce(relation, waiting.operands[0], waiting.operands[1], waiting.depth)
                    .map(Some);
            }
            Operation::Lookup | Operation::Update { .. } => heap.follow(waiting.operands[0]),
            Operation::IsIn { .. } => heap.follow(waiting.operands[1]),
            _ => return Ok(None),
        };
        let is_a_map = heap.kind(wanted) == Kind::Unknown
            && self
                .rules
                .grammar
                .sorts
                .iter()
                .any(|sort| sort.is_map && sort.shape == heap.shape_of_unknown(wanted));
        if !is_a_map {
            return Ok(None);
        }
        let map = chance.form(heap, heap.shape_of_unknown(wanted));
        Ok(Some(self.unify(wanted, map) && self.perform(waiting.clone())?))
    }

    /// With no goal left, it gives a tree to an unknown that something still waits for.
    pub(super) fn make_up_the_rest(&mut self) -> Option<bool> {
        let first = self.waiting.first().filter(|_| self.search.chance.is_some())?.clone();
        if let Operation::Update { .. } = first.operation
            && let Some(holds) = self.undo_substitution(&first.operands)
        {
            return Some(holds);
        }
        let (chance, heap) = (self.search.chance.as_mut()?, &mut self.core.heap);
        let Some(&unknown) = first.awaited.first() else { return Some(false) };
        let shape = match first.operation {
            Operation::Is { shape, wanted: true } if heap.follow(first.operands[0]) == unknown => {
                shape
            }
            _ => heap.shape_of_unknown(unknown),
        };
        // What is compared with a number, or added to one, is best near it.
        let is_numeric =
            matches!(first.operation, Operation::Compare(_) | Operation::Arithmetic(_));
        let known =
            first.operands.iter().rev().find_map(|&operand| heap.small_value(heap.follow(operand)));
        let trees = match known.filter(|_| is_numeric) {
            Some(known) => (0..2 * TRIES).map(|_| heap.integer(chance.near(known))).collect(),
            None => (0..TRIES).map(|size| chance.tree(heap, shape, 1 + 2 * size as u32)).collect(),
        };
        Some(self.one_of(unknown, trees))
    }

    /// Finds the t of `t[x←v] = r` from r, by putting x for some of its parts, which are then v.
    fn undo_substitution(&mut self, operands: &[Tree]) -> Option<bool> {
        let (chance, heap) = (self.search.chance.as_mut()?, &mut self.core.heap);
        let [target, variable, value, result] =
            [0, 1, 2, 3].map(|index| heap.resolve(operands[index]));
        if heap.kind(target) != Kind::Unknown
            || heap.kind(result) == Kind::Unknown
            || heap.is_map(result)
        {
            return None;
        }
        let name = chance.filled(heap, variable);
        let mut positions = heap.positions(result);
        positions.retain(|(_, part)| {
            heap.kind(value) == Kind::Unknown && heap.is(*part, heap.shape_of_unknown(value))
                || heap.class(*part) == heap.class(value)
        });
        let mut abstracted = result;
        if let Some((path, part)) = positions.get(chance.below(positions.len())).cloned() {
            let is_alike = |(other, tree): &(Vec<usize>, Tree)| {
                *other == path || *tree == part && heap.kind(part) < Kind::Form
            };
            for (path, _) in Vec::from_iter(positions.into_iter().filter(is_alike)) {
                abstracted = heap.with_part_at(abstracted, &path, name);
            }
            if !self.unify(value, part) {
                return Some(false);
            }
        }
        Some(self.unify(variable, name) && self.unify(target, abstracted))
    }

    /// Each alternative of a shape, with unknowns for its parts. A name or an integer is any one.
    pub(super) fn forms_of(&mut self, shape: ShapeId) -> Vec<Tree> {
        self.rules.logic.alternatives[shape]
            .iter()
            .map(|&alternative| self.form_of(alternative))
            .collect()
    }

    fn form_of(&mut self, shape: ShapeId) -> Tree {
        match self.rules.heap.grammar()[shape] {
            Shape::Pair(bracket, first, rest) => {
                let (head, tail) = (self.form_of(first), deeper(|| self.form_of(rest)));
                self.core.heap.cons(bracket, head, false, tail)
            }
            ref other => crate::chance::constant(&mut self.core.heap, other)
                .unwrap_or_else(|| self.core.heap.unknown(shape)),
        }
    }
}
