//! Conditions, calls and substitutions. Each is done as soon as enough of its operands is known, in
//! whichever direction that allows.

use super::{Search, Solver};
use crate::code::Set;
use crate::engine::Exceeded;
use crate::logic::Operation;
use crate::rules::DELTA;
use iswim_notation::{Bracket, Kind, Tree, Trees};
use smallvec::smallvec;

/// What an operation comes to.
pub enum Outcome {
    Decided(bool),
    /// It waits for the unknowns of these trees.
    Waits(Trees),
    /// The tree is one of the others.
    OneOf(Tree, Vec<Tree>),
    /// It holds if this goal of this relation does, with this for its derivation.
    Reduces(usize, Tree, Tree),
}

impl Solver<'_> {
    /// A tree with its unknowns filled in, if they all are.
    #[inline(always)]
    pub(super) fn is_known(&mut self, tree: Tree) -> Option<Tree> {
        let heap = &mut self.core.heap;
        let tree = if heap.is_open(tree) { heap.resolve(tree) } else { tree };
        (!heap.is_open(tree)).then_some(tree)
    }

    fn is_unknown(&self, tree: Tree) -> bool {
        self.core.heap.kind(self.core.heap.follow(tree)) == Kind::Unknown
    }

    /// `target` is the result, if there is one.
    fn gives(&mut self, target: Tree, result: Option<Tree>) -> Outcome {
        Outcome::Decided(result.is_some_and(|result| self.unify(target, result)))
    }

    pub(super) fn outcome(
        &mut self,
        operation: Operation,
        operands: &[Tree],
    ) -> Result<Outcome, Exceeded> {
        let operand = |index: usize| {
            operands.get(index).map_or(Tree::HOLE, |&tree| self.core.heap.follow(tree))
        };
        let (a, b, c) = (operand(0), operand(1), operand(2));
        self.core.go_on_from(&self.outer, false);
        Ok(match operation {
            Operation::Equal => Outcome::Decided(self.unify(a, b)),
            Operation::Differ => self.differ(a, b),
            Operation::Is { shape, wanted: true } => Outcome::Decided(self.constrain(a, shape)),
            Operation::Is { shape, wanted: false } => {
                let (heap, tree) = (&mut self.core.heap, a);
                let tree = heap.resolve(tree);
                if heap.is(tree, shape) == heap.is_surely(tree, shape) {
                    Outcome::Decided(!heap.is(tree, shape))
                } else {
                    Outcome::Waits(smallvec![tree])
                }
            }
            Operation::IsIn { set, wanted, like } => self.membership(set, wanted, like, [a, b, c]),
            Operation::Compare(_) | Operation::Arithmetic(_)
                if self.is_unknown(a) || self.is_unknown(b) =>
            {
                Outcome::Waits(smallvec![a, b])
            }
            Operation::Compare(op) => Outcome::Decided(self.core.compare(op, a, b)?),
            Operation::Arithmetic(op) => {
                let result = self.core.arithmetic(op, a, b)?;
                self.gives(c, result)
            }
            Operation::Call(function) => self.function(function, a, b)?,
            Operation::Lookup => self.lookup(a, b, c),
            Operation::Update { like } => self.update(like, [a, b, c, operands[3]]),
            Operation::Plug(plug) => self.plug(plug, [a, b, c])?,
            Operation::Settle => match (self.is_known(a), self.is_known(b)) {
                (Some(form), _) => {
                    let context = self.core.heap.settle(form);
                    self.gives(b, Some(context))
                }
                (_, Some(context)) => {
                    let form = self.core.heap.unsettle(context);
                    self.gives(a, Some(form))
                }
                _ => Outcome::Waits(smallvec![a, b]),
            },
            Operation::Step => match self.is_known(a) {
                Some(state) => Outcome::OneOf(b, self.core.next_states(self.rules, state)?),
                None => Outcome::Waits(smallvec![a]),
            },
            Operation::Fails(relation) => self.fails(relation, a, &operands[1..])?,
            Operation::Each(_) if operands[2..].iter().all(|&list| self.is_unknown(list)) => {
                Outcome::Waits(operands[2..].into())
            }
            Operation::Each(relation) => Outcome::Reduces(relation, a, b),
        })
    }

    /// Two trees differ once they can no longer be made equal.
    fn differ(&mut self, a: Tree, b: Tree) -> Outcome {
        let (newest, trail, waiting) = (self.newest, self.trail.len(), self.waiting.len());
        self.newest = self.core.heap.newest();
        let can_be_equal = self.unify(a, b);
        let mut needed = Trees::from_iter(
            self.trail[trail..]
                .iter()
                .flat_map(|&unknown| [unknown, self.core.heap.follow(unknown)]),
        );
        needed.extend(self.waiting.drain(waiting..).flat_map(|waiting| waiting.awaited.clone()));
        self.undo(trail);
        self.newest = newest;
        if can_be_equal && !needed.is_empty() {
            Outcome::Waits(needed)
        } else {
            Outcome::Decided(!can_be_equal)
        }
    }

    fn membership(
        &mut self,
        kind: Set,
        wanted: bool,
        like: Option<u16>,
        [element, set, goal]: [Tree; 3],
    ) -> Outcome {
        let is_by_keys = self.core.heap.is_map(set) && kind != Set::FreeVariables;
        if self.is_unknown(set) {
            return Outcome::Waits(smallvec![set]);
        } else if let Some(like) = like.filter(|_| self.is_unknown(element)) {
            let [set, goal] = [set, goal].map(|tree| self.core.heap.resolve(tree));
            let fresh = self.core.heap.fresh(self.core.get(like), &[set, goal, self.core.state]);
            let reused = if is_by_keys && self.search.reuses_keys {
                self.other_keys(set)
            } else {
                Vec::new()
            };
            return Outcome::OneOf(element, [vec![fresh], reused].concat());
        } else if is_by_keys && wanted {
            let value = self.anything();
            return self.lookup(set, element, value);
        }
        match (self.is_known(element), if is_by_keys { Some(set) } else { self.is_known(set) }) {
            (Some(element), Some(set)) => {
                Outcome::Decided(self.core.is_in(kind, element, set) == wanted)
            }
            (None, Some(set)) if wanted && kind == Set::Elements => {
                Outcome::OneOf(element, self.core.heap.elements(set).collect())
            }
            _ => Outcome::Waits(smallvec![element, set]),
        }
    }

    /// The variables that are keys of some map of the whole goal, but not of this one.
    fn other_keys(&self, map: Tree) -> Vec<Tree> {
        let heap = &self.core.heap;
        let maps = heap.positions(self.asked).into_iter().filter(|&(_, part)| heap.is_map(part));
        let mut keys =
            Vec::from_iter(maps.flat_map(|(_, other)| heap.bindings(other)).map(|(key, _)| key));
        keys.retain(|&key| {
            heap.kind(key) == Kind::Variable && heap.lookup(map, heap.key(key)).is_none()
        });
        keys.sort_by_key(|&key| heap.key(key));
        keys.dedup_by_key(|key| heap.key(*key));
        keys
    }

    fn lookup(&mut self, map: Tree, key: Tree, value: Tree) -> Outcome {
        if self.is_unknown(map) {
            return Outcome::Waits(smallvec![map]);
        } else if let Some(key) = self.is_known(key) {
            return self.gives(value, self.core.heap.lookup(map, self.core.heap.key(key)));
        }
        let bindings = self.core.heap.bindings(map).into_iter().rev();
        Outcome::OneOf(
            self.pair(key, value),
            bindings.map(|(key, value)| self.pair(key, value)).collect(),
        )
    }

    fn update(&mut self, like: Option<u16>, [target, key, value, result]: [Tree; 4]) -> Outcome {
        let (is_map, result) = (self.core.heap.is_map(target), self.core.heap.follow(result));
        if let Some(like) = like.filter(|_| is_map && self.is_unknown(key)) {
            let name = self.name_for_a_binder(self.core.get(like), target);
            if !self.unify(key, name) {
                return Outcome::Decided(false);
            }
        }
        let known = if is_map { Some(target) } else { self.is_known(target) };
        if let (Some(target), Some(key)) = (known, self.is_known(key)) {
            let value = self.core.heap.resolve_outside_maps(value);
            let updated = self.core.update(target, key, value);
            self.gives(result, updated)
        } else if self.is_unknown(target) && self.core.heap.is_map(result) {
            let parts = (result != Tree::EMPTY_MAP).then(|| self.core.heap.unbind(result));
            Outcome::Decided(parts.is_some_and(|(rest, last_key, last_value)| {
                self.unify(target, rest)
                    && self.unify(key, last_key)
                    && self.unify(value, last_value)
            }))
        } else {
            Outcome::Waits(smallvec![target, key, result])
        }
    }

    /// `x` if the map lacks it, and else `x1`, `x2` and so on.
    fn name_for_a_binder(&mut self, like: Tree, map: Tree) -> Tree {
        let heap = &mut self.core.heap;
        match &mut self.search.chance {
            Some(chance) => chance.name(heap, &heap.spelling(like)),
            None if !heap.mentions(map, like, true) => like,
            None => heap.fresh(like, &[Tree::HOLE, map]),
        }
    }

    fn plug(
        &mut self,
        plug: u16,
        [context, filling, whole]: [Tree; 3],
    ) -> Result<Outcome, Exceeded> {
        if let Some(context) = self.is_known(context) {
            let heap = &mut self.core.heap;
            let filling = heap.resolve_outside_maps(filling);
            // Whether it is a context is yet to be seen.
            if heap.kind(filling) != Kind::Unknown
                || !heap.grammar().has_hole(self.rules.plugs[usize::from(plug)].0.filling)
            {
                let plugged = heap.has_hole(context).then(|| heap.plug(context, filling));
                return Ok(self.gives(whole, plugged));
            }
        }
        let Some(known) = self.is_known(whole) else {
            return Ok(Outcome::Waits(smallvec![context, filling, whole]));
        };
        let splits = self.core.splits(self.rules, plug, known)?;
        Ok(Outcome::OneOf(
            self.pair(context, filling),
            splits.into_iter().map(|(outer, inner)| self.pair(outer, inner)).collect(),
        ))
    }

    /// A function needs only as much of its arguments as its equations look at.
    fn function(
        &mut self,
        function: usize,
        arguments: Tree,
        expected: Tree,
    ) -> Result<Outcome, Exceeded> {
        if let Some(arguments) = self.is_known(arguments) {
            let result = self.core.call(self.rules, function, arguments)?;
            return Ok(self.gives(expected, result));
        }
        let is_making_up = self.search.chance.is_some();
        let result = if is_making_up { expected } else { self.anything() };
        let (relation, arguments) =
            (self.rules.logic.functions[function], self.core.heap.resolve(arguments));
        let goal = [expected, result].into_iter().fold(arguments, |rest, part| {
            self.core.heap.cons(Bracket::Arguments, part, false, rest)
        });
        let needed = if is_making_up { Trees::new() } else { self.looked_at(relation, goal) };
        Ok(match needed[..] {
            _ if function == DELTA || self.rules.logic.relations[relation].is_empty() => {
                Outcome::Waits(smallvec![arguments])
            }
            [] => Outcome::Reduces(relation, goal, Tree::HOLE),
            _ => Outcome::Waits(needed),
        })
    }

    /// The unknowns that must be known to tell which equation is the first to match.
    fn looked_at(&mut self, relation: usize, goal: Tree) -> Trees {
        let (newest, trail, waiting, base) =
            (self.newest, self.trail.len(), self.waiting.len(), self.locals.len());
        self.newest = self.core.heap.newest();
        let mut needed = Trees::new();
        for rule in
            self.rules.logic.relations[relation].iter().map(|&id| &self.rules.logic.inferences[id])
        {
            self.locals.resize(base + rule.locals.len(), goal);
            let matches = self.matches(&rule.conclusion, goal, base);
            let awaited = self.waiting.drain(waiting..).flat_map(|waiting| waiting.awaited.clone());
            needed =
                awaited.chain(self.trail[trail..].iter().copied()).filter(|_| matches).collect();
            self.undo(trail);
            if matches {
                break;
            }
        }
        self.locals.truncate(base);
        self.newest = newest;
        needed
    }

    fn fails(&mut self, relation: usize, goal: Tree, shared: &[Tree]) -> Result<Outcome, Exceeded> {
        if shared.iter().any(|&tree| self.is_known(tree).is_none()) {
            return Ok(Outcome::Waits(shared.into()));
        }
        let goal = self.core.heap.resolve(goal);
        let solutions = self
            .core
            .nested(0, |core| Ok(core.solve(self.rules, relation, goal, Search::default())))?;
        Ok(Outcome::Decided(solutions.into_first()?.is_none()))
    }
}
