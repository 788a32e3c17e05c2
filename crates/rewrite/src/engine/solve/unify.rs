//! Matching a [`Term`], building one, and making two trees equal.

use super::Solver;
use crate::logic::{GOAL, Inference, Local, Operation, Term};
use iswim_notation::{Bracket, Kind, Shape, ShapeId, Shapes, Tree, Trees, deeper};

impl Solver<'_> {
    #[inline(always)]
    pub(super) fn assign(&mut self, unknown: Tree, value: Tree) {
        self.core.heap.assign(unknown, Some(value));
        if unknown <= self.newest {
            self.trail.push(unknown);
        }
    }

    /// The tree of a term, in the frame whose locals start at `base`.
    #[inline(always)]
    pub(super) fn build(&mut self, term: &Term, base: usize) -> Tree {
        match *term {
            Term::Again(local) => {
                let (tree, heap) = (self.locals[base + local], &mut self.core.heap);
                if heap.kind(tree) != Kind::Unknown {
                    return tree;
                }
                // What a premise has found is most often whole by now, and is then quicker to use.
                let found = heap.follow(tree);
                if heap.is_open(found) && found != tree {
                    heap.resolve_outside_maps(found)
                } else {
                    found
                }
            }
            Term::Constant(slot) => self.core.get(slot),
            _ => self.build_new(term, base),
        }
    }

    #[inline(always)]
    pub(super) fn build_all(&mut self, terms: &[Term], base: usize) -> Trees {
        let mut trees = Trees::new();
        for term in terms {
            trees.push(self.build(term, base));
        }
        trees
    }

    fn build_new(&mut self, term: &Term, base: usize) -> Tree {
        match term {
            Term::First(local, shape) => {
                self.locals[base + local] = self.core.heap.unknown(*shape);
                self.locals[base + local]
            }
            Term::Cons { bracket, comma, parts } => {
                let (head, rest) = (self.build(&parts[0], base), self.build(&parts[1], base));
                self.core.heap.cons(bracket.unwrap_or(Bracket::Tuple), head, *comma, rest)
            }
            Term::Lambda(parts) => {
                let (variable, body) = (self.build(&parts[0], base), self.build(&parts[1], base));
                self.core.heap.lambda(variable, body)
            }
            Term::Binder { form, .. } => {
                let form = self.build(form, base);
                self.core.heap.sealed(form)
            }
            _ => Tree::end(Bracket::Tuple),
        }
    }

    #[inline(always)]
    pub(super) fn matches(&mut self, term: &Term, tree: Tree, base: usize) -> bool {
        let tree = self.core.heap.follow(tree);
        match *term {
            Term::First(local, shape) => {
                let holds = self.core.heap.is_surely(tree, shape) || self.constrain(tree, shape);
                self.locals[base + local] = if holds { tree } else { Tree::HOLE };
                holds
            }
            Term::Constant(slot) => {
                self.core.get(slot) == tree || self.unify(self.core.get(slot), tree)
            }
            _ => self.matches_whole(term, tree, base),
        }
    }

    fn matches_whole(&mut self, mut term: &Term, mut tree: Tree, base: usize) -> bool {
        loop {
            let (heap, (head, tail)) = (&self.core.heap, self.core.heap.parts(tree));
            let parts = match (term, heap.kind(tree)) {
                (_, Kind::Unknown) => break,
                (Term::Cons { bracket, parts, .. }, kind) if is_list(kind, *bracket) => parts,
                (Term::Lambda(parts), Kind::Lambda) => parts,
                (Term::Cons { .. } | Term::Lambda(_), _) => return false,
                (Term::EndOfSequence, kind) => return kind == Kind::End,
                (Term::Binder { form, is_known: false, .. }, _) => {
                    term = form;
                    continue;
                }
                _ => break,
            };
            if !self.matches(&parts[0], head, base) {
                return false;
            } else if !matches!(parts[1], Term::Cons { .. }) {
                return self.matches(&parts[1], tail, base);
            }
            term = &parts[1];
            tree = self.core.heap.follow(tail);
        }
        let built = self.build(term, base);
        self.unify(built, tree)
    }

    /// Matches the conclusion of one of a goal's candidates.
    #[inline(always)]
    pub(super) fn concludes(&mut self, rule: &Inference, goal: Tree, base: usize) -> bool {
        if rule.shape == Shapes::ANY {
            self.matches(&rule.conclusion, goal, base)
        } else {
            self.take_apart(&rule.conclusion, goal, base)
        }
    }

    /// [`Solver::matches`], for a tree whose class says that it may have the term's shape. Then its
    /// parts that have no unknown need no test.
    fn take_apart(&mut self, mut term: &Term, mut tree: Tree, base: usize) -> bool {
        while let Term::Cons { bracket, parts, .. } = term
            && is_list(self.core.heap.kind(tree), *bracket)
        {
            let (head, tail) = self.core.heap.parts(tree);
            let is_whole = !self.core.heap.is_open(head);
            match &parts[0] {
                Term::Constant(_) if is_whole => {}
                Term::First(local, _) if is_whole => self.locals[base + local] = head,
                list @ Term::Cons { .. } if is_whole => {
                    if !self.take_apart(list, head, base) {
                        return false;
                    }
                }
                other => {
                    if !self.matches(other, head, base) {
                        return false;
                    }
                }
            }
            term = &parts[1];
            tree = tail;
        }
        self.matches(term, tree, base)
    }

    pub(super) fn unify(&mut self, a: Tree, b: Tree) -> bool {
        let heap = &self.core.heap;
        let (a, b) = (heap.follow(a), heap.follow(b));
        match (heap.kind(a), heap.kind(b)) {
            _ if a == b => true,
            // The one with the wider sort gives way, and else the newer one.
            (Kind::Unknown, Kind::Unknown)
                if heap.is_surely(a.min(b), heap.shape_of_unknown(a.max(b))) =>
            {
                self.bind(a.max(b), a.min(b))
            }
            (Kind::Unknown, Kind::Unknown) => self.bind(a.min(b), a.max(b)),
            (Kind::Unknown, _) => self.bind(a, b),
            (_, Kind::Unknown) => self.bind(b, a),
            _ if !heap.is_open(a) && !heap.is_open(b) => self.core.equal(a, b),
            (Kind::Map, Kind::Map) => {
                let pairs = heap
                    .bindings(a)
                    .into_iter()
                    .map(|(key, value)| Some((value, heap.lookup(b, heap.key(key))?)));
                let pairs = pairs
                    .collect::<Option<Vec<_>>>()
                    .filter(|_| heap.map_size(a) == heap.map_size(b));
                pairs.is_some_and(|pairs| {
                    pairs.into_iter().all(|(a, b)| deeper(|| self.unify(a, b)))
                })
            }
            (ours, theirs) if ours != theirs || ours < Kind::Form => false,
            _ if heap.binds(a) && heap.binds(b) => self.unify_binders(a, b),
            _ => self.unify_parts(a, b),
        }
    }

    fn unify_parts(&mut self, a: Tree, b: Tree) -> bool {
        let (a, b) = (self.core.heap.parts(a), self.core.heap.parts(b));
        deeper(|| self.unify(a.0, b.0) && self.unify(a.1, b.1))
    }

    /// Binders are equal up to renaming, so one that is wholly known takes the other's names.
    fn unify_binders(&mut self, a: Tree, b: Tree) -> bool {
        let heap = &mut self.core.heap;
        let (ours, theirs) = (heap.bound_by(a), heap.bound_by(b));
        let is_alike = ours.iter().zip(&theirs).all(|(&x, &y)| heap.key(x) == heap.key(y));
        if is_alike || ours.len() != theirs.len() || heap.tag(a) != heap.tag(b) {
            return self.unify_parts(a, b);
        }
        let (a, b) = (heap.resolve(a), heap.resolve(b));
        let (mut known, other, old, new) =
            if heap.is_open(a) { (b, a, theirs, ours) } else { (a, b, ours, theirs) };
        if heap.is_open(known) {
            let both = self.pair(a, b);
            return self.wait_for_any(Operation::Equal, &[a, b], both);
        } else if new.iter().any(|&name| heap.mentions(known, name, false)) {
            return false;
        }
        // By way of names that neither has, as one's x may be the other's y.
        let mut between = Vec::new();
        for variable in old {
            let fresh = *between.push_mut(heap.fresh(variable, &[known, other]));
            known = heap.renamed(known, variable, fresh);
        }
        for (fresh, name) in between.into_iter().zip(new) {
            known = heap.renamed(known, fresh, name);
        }
        self.unify_parts(known, other)
    }

    #[inline(always)]
    fn bind(&mut self, unknown: Tree, tree: Tree) -> bool {
        let (heap, shape) = (&self.core.heap, self.core.heap.shape_of_unknown(unknown));
        let may_occur = heap.is_open(tree) && unknown != self.unshared;
        if may_occur && heap.find_unknown(tree, |inner| inner == unknown).is_some() {
            return false;
        }
        self.assign(unknown, tree);
        self.core.heap.is_surely(tree, shape) || self.constrain(tree, shape)
    }

    /// Makes sure that a tree will be of a shape, by giving its unknowns narrower ones.
    pub(super) fn constrain(&mut self, tree: Tree, shape: ShapeId) -> bool {
        let (heap, tree) = (&self.core.heap, self.core.heap.follow(tree));
        if heap.is_surely(tree, shape) || !heap.is(tree, shape) {
            return heap.is(tree, shape);
        }
        let (shapes, (head, tail)) = (self.rules.heap.grammar(), heap.parts(tree));
        if heap.kind(tree) == Kind::Unknown {
            let (wider, narrower) = (heap.shape_of_unknown(tree), self.core.heap.unknown(shape));
            if self.core.heap.is_surely(narrower, wider) {
                self.assign(tree, narrower);
                return true;
            }
            return self.wait_for_any(Operation::Is { shape, wanted: true }, &[tree], tree);
        }
        let mut possible =
            self.rules.logic.alternatives[shape].iter().filter(|&&form| heap.is(tree, form));
        let only = possible
            .next()
            .filter(|_| possible.next().is_none() && heap.kind(tree) != Kind::Context);
        deeper(|| match only.map(|&only| &shapes[only]) {
            Some(&Shape::Pair(_, first, rest)) => {
                self.constrain(head, first) && self.constrain(tail, rest)
            }
            Some(&Shape::Lambda(body)) => self.constrain(tail, body),
            Some(&Shape::Map(_, values)) => self
                .core
                .heap
                .bindings(tree)
                .into_iter()
                .all(|(_, value)| self.constrain(value, values)),
            _ => {
                let resolved = self.core.heap.resolve(tree);
                if resolved == tree {
                    self.wait_for_any(Operation::Is { shape, wanted: true }, &[tree], tree)
                } else {
                    self.constrain(resolved, shape)
                }
            }
        })
    }

    /// The binder in a local, with new names for those of its variables that the `avoided` have.
    pub(super) fn apart(&mut self, binder: usize, avoided: &[Local], base: usize) -> Tree {
        let heap = &mut self.core.heap;
        let mut binder = heap.resolve(self.locals[binder]);
        if heap.is_open(binder) {
            return binder;
        }
        let mut avoided =
            Vec::from_iter(avoided.iter().map(|local| heap.resolve(self.locals[base + local])));
        for variable in heap.bound_by(binder) {
            if avoided.iter().any(|&tree| heap.mentions(tree, variable, true)) {
                avoided.insert(0, heap.resolve(self.locals[base + GOAL]));
                let fresh = heap.fresh(variable, &[&[binder], &avoided[..]].concat());
                binder = heap.renamed(binder, variable, fresh);
                avoided.remove(0);
            }
        }
        binder
    }

    /// An unknown of any shape.
    pub(super) fn anything(&mut self) -> Tree {
        self.core.heap.unknown(Shapes::ANY)
    }
}

/// Whether a cell is an element and the rest of a list, with this bracket if one is given.
#[inline(always)]
fn is_list(kind: Kind, bracket: Option<Bracket>) -> bool {
    match bracket {
        Some(bracket) => kind == bracket.kind(),
        None => (Kind::Form..Kind::Lambda).contains(&kind),
    }
}
