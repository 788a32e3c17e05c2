//! What a search does about an unknown that no rule will settle.

use super::{Halt, Solver, Waiting};
use crate::logic::Operation;
use iswim_notation::{Kind, Shape, ShapeId, Tree, deeper};

/// How many random trees are tried for an unknown that something waits for.
const TRIES: usize = 3;
const CELLS_COMPARED: usize = 64;

impl Solver<'_> {
    /// A search by chance does not wait for a map, a key or a list, as what follows depends on it.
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
            Operation::Update { .. } if heap.is_map(heap.follow(waiting.operands[0])) => {
                let key = heap.resolve(waiting.operands[1]);
                let made = chance.filled(heap, key);
                return Ok(Some(self.unify(key, made) && self.perform(waiting.clone())?));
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
        self.search.chance.as_ref()?;
        // What is compared with a number, or added to one, is best near it. Those come first, so that
        // a chain such as `a < b < c` is settled link by link.
        let numeric = self.waiting.iter().find(|waiting| self.known_number(waiting).is_some());
        let first = numeric.or(self.waiting.first())?.clone();
        let known = self.known_number(&first);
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
        let trees = match known {
            Some(known) => (0..2 * TRIES).map(|_| heap.integer(chance.near(known))).collect(),
            None => (0..TRIES).map(|size| chance.tree(heap, shape, 1 + 2 * size as u32)).collect(),
        };
        Some(self.one_of(unknown, trees))
    }

    /// An integer that a comparison or a sum has already.
    fn known_number(&self, waiting: &Waiting) -> Option<i64> {
        if !matches!(waiting.operation, Operation::Compare(_) | Operation::Arithmetic(_)) {
            return None;
        }
        let heap = &self.core.heap;
        waiting.operands.iter().rev().find_map(|&operand| heap.small_value(heap.follow(operand)))
    }

    /// `t[x←v]`, where t was given with gaps. What is made up for those may as well not use x.
    pub(super) fn substitute_early(&mut self, operands: &[Tree]) -> Option<bool> {
        self.search.chance.as_ref()?;
        let [target, value] = [0, 2].map(|index| self.core.heap.resolve(operands[index]));
        if self.core.heap.kind(target) == Kind::Unknown {
            return None;
        }
        let variable = self.is_known(operands[1])?;
        let result = self.core.update(target, variable, value);
        Some(result.is_some_and(|result| self.unify(operands[3], result)))
    }

    /// While the t of `t[x←v] = r` is unknown, r is made up first. It has v wherever x is to be, so now
    /// and then this gives v for an unknown part of a goal.
    pub(super) fn value_to_use(&mut self, goal: Tree) -> Option<(Tree, Tree)> {
        let (chance, heap) = (self.search.chance.as_mut()?, &self.core.heap);
        let waiting = chance.any_of(&self.waiting)?;
        let (Operation::Update { .. }, &[_, _, value, result]) =
            (waiting.operation, &waiting.operands[..])
        else {
            return None;
        };
        let (value, result) = (heap.follow(value), heap.follow(result));
        if heap.kind(value) == Kind::Unknown || !chance.one_in(3) {
            return None;
        }
        let fits = |&part: &Tree| {
            heap.kind(part) == Kind::Unknown
                && heap.is(value, heap.shape_of_unknown(part))
                && heap.find_unknown(result, |within| within == part).is_some()
        };
        let part = heap.elements(goal).map(|part| heap.follow(part)).find(fits)?;
        Some((part, value))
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
        let positions = heap.positions(result);
        let mut part = value;
        if heap.kind(value) == Kind::Unknown {
            let fits = |part: &Tree| heap.is(*part, heap.shape_of_unknown(value));
            let fitting = Vec::from_iter(positions.iter().map(|(_, part)| *part).filter(fits));
            part = chance.any_of(&fitting).copied().unwrap_or(value);
        }
        let mut abstracted = result;
        for (path, other) in positions {
            if !heap.differ_plainly(other, part, &mut { CELLS_COMPARED }) {
                abstracted = heap.with_part_at(abstracted, &path, name);
            }
        }
        Some(
            self.unify(value, part) && self.unify(variable, name) && self.unify(target, abstracted),
        )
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
