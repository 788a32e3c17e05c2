//! The patterns that can match in several ways: `p ...` before more, `E[p]`, and a judgment.

use super::Exceeded;
use super::execute::{Core, Sink};
use super::solve::{End, Search};
use crate::code::{Op, Plug, Query, SUBJECT};
use crate::rules::{ANSWER, Rules};
use iswim_notation::{Bracket, Heap, Kind, ShapeId, ShapeSet, Shapes, Tree, deeper};

/// Frames that a search passes through beyond this depth count against a limit.
const FREE_DEPTH: usize = 1000;

/// The splits of a term into a context that may become one of a sort, and what is in its hole.
pub struct Splits {
    sort: ShapeId,
    /// Where to look next, last first.
    pending: Vec<Part>,
    first: Option<Tree>,
    pub depth: usize,
}

/// A part of a form that is in the hole of a context.
struct Part {
    context: Tree,
    form: Tree,
    index: usize,
    tree: Tree,
    depth: usize,
}

impl Splits {
    pub fn of(term: Tree, sort: ShapeId) -> Splits {
        Splits { sort, pending: Vec::new(), first: Some(term), depth: 0 }
    }

    /// The next, outermost and leftmost first. It looks only in the parts that it `wants`.
    #[inline(always)]
    pub fn next(
        &mut self,
        heap: &mut Heap,
        wants: impl Fn(&Heap, Tree) -> bool,
    ) -> Option<(Tree, Tree)> {
        let (context, term) = match self.first.take() {
            Some(term) => (Tree::HOLE, term),
            None => loop {
                let part = self.pending.pop()?;
                let frame = heap.replace(part.form, part.index, Tree::HOLE);
                let context = heap.push(part.context, frame);
                if heap.can_become(context, self.sort) {
                    self.depth = part.depth;
                    break (context, part.tree);
                }
            },
        };
        let start = self.pending.len();
        for (index, tree) in heap.subtrees(term).enumerate() {
            if wants(heap, tree) {
                self.pending.push(Part { context, form: term, index, tree, depth: self.depth + 1 });
            }
        }
        self.pending[start..].reverse();
        Some((context, term))
    }
}

impl Core {
    /// Runs `then` with each way to do `op`, until one is enough.
    pub(super) fn choose(
        &mut self,
        rules: &Rules,
        op: &Op,
        then: &[Op],
        sink: &mut Sink,
    ) -> Result<bool, Exceeded> {
        match *op {
            Op::Prefix { from, each, then: shape, taken, rest } => {
                let (list, mut tail) = (self.get(from), self.get(from));
                loop {
                    if self.heap.is(tail, shape.into()) {
                        let prefix = self.heap.before(list, tail);
                        self.set(taken, prefix);
                        self.set(rest, tail);
                        if self.resume(rules, then, sink)? {
                            return Ok(true);
                        }
                        self.spend()?;
                    }
                    let (head, after) = self.heap.parts(tail);
                    if self.heap.kind(tail) == Kind::End || !self.heap.is(head, each.into()) {
                        return Ok(false);
                    }
                    tail = after;
                }
            }
            Op::Decompose { from, plug, outer, inner } => {
                let ((plug, shapes), tree) = (&rules.plugs[usize::from(plug)], self.get(from));
                let attempt = |core: &mut Core, context, filling| {
                    core.set(outer, context);
                    core.set(inner, filling);
                    core.spend().and_then(|()| deeper(|| core.resume(rules, then, sink)))
                };
                if self.heap.has_hole(tree) {
                    self.split_context(tree, plug, shapes, attempt)
                } else {
                    self.split_term(tree, plug, shapes, attempt)
                }
            }
            Op::Solve(ref query) => self.each_solution(rules, query, then, sink),
            _ => unreachable!("no other op has a choice"),
        }
    }

    /// The first solution is nearly always enough. If not, the search is made again for more.
    fn each_solution(
        &mut self,
        rules: &Rules,
        query: &Query,
        then: &[Op],
        sink: &mut Sink,
    ) -> Result<bool, Exceeded> {
        let mut tried = 0;
        loop {
            let given =
                Vec::from_iter(query.given.iter().map(|slot| slot.map(|slot| self.get(slot))));
            let parts = Vec::from_iter(
                given
                    .into_iter()
                    .map(|tree| tree.unwrap_or_else(|| self.heap.unknown(Shapes::ANY))),
            );
            let (goal, search) = (
                self.heap.list(Bracket::Arguments, &parts, false),
                Search { more: 4 * tried, ..Search::default() },
            );
            let solutions =
                self.nested(0, |core| Ok(core.solve(rules, query.relation, goal, search)))?;
            for &(solution, _) in solutions.found.iter().skip(tried) {
                let solution = self.heap.with_names_for_unknowns(solution);
                let values = Vec::from_iter(self.heap.elements(solution));
                query.found.iter().for_each(|&(place, slot)| self.set(slot, values[place]));
                if self.resume(rules, then, sink)? {
                    return Ok(true);
                }
            }
            tried = solutions.found.len();
            match solutions.end {
                End::Exceeded(exceeded) => return Err(exceeded),
                End::Enough if !query.found.is_empty() => {}
                _ => return Ok(false),
            }
        }
    }

    /// Every way to split a tree as an `E[p]` of an inference rule.
    pub fn splits(
        &mut self,
        rules: &Rules,
        plug: u16,
        tree: Tree,
    ) -> Result<Vec<(Tree, Tree)>, Exceeded> {
        let (mut found, ops) =
            (Vec::new(), [Op::Decompose { from: SUBJECT, plug, outer: 1, inner: 2 }]);
        let mut note = |core: &Core| {
            found.push((core.get(1), core.get(2)));
            false
        };
        self.nested(3, |core| {
            core.set(SUBJECT, tree);
            core.resume(rules, &ops, &mut Some(&mut note))
        })?;
        Ok(found)
    }

    /// Every state that a `⟼` rule takes this one to, unless it is final.
    pub fn next_states(&mut self, rules: &Rules, state: Tree) -> Result<Vec<Tree>, Exceeded> {
        self.burn_fuel()?;
        let (mut found, arguments) =
            (Vec::new(), self.heap.list(Bracket::Arguments, &[state], false));
        let is_final = self.call(rules, ANSWER, arguments)?.is_some();
        for (index, code) in
            rules.rules.iter().map(|rule| &rule.code).enumerate().filter(|_| !is_final)
        {
            let before = found.len();
            let mut note = |core: &Core| {
                found.push(core.get(code.result));
                false
            };
            if self.heap.is(state, code.shape) {
                self.nested(code.slots.into(), |core| {
                    core.set(SUBJECT, state);
                    core.resume(rules, &code.ops, &mut Some(&mut note))
                })?;
            }
            if found.len() > before {
                self.note_use(super::Use::Rule(index));
            }
        }
        Ok(found)
    }

    /// The classes of the parts say which way p is, so the search does not stray.
    fn split_term(
        &mut self,
        term: Tree,
        plug: &Plug,
        path: &ShapeSet,
        mut attempt: impl FnMut(&mut Core, Tree, Tree) -> Result<bool, Exceeded>,
    ) -> Result<bool, Exceeded> {
        let mut splits = Splits::of(term, plug.context);
        let is_on_path = |heap: &Heap, part| overlap(heap.shapes(part), path);
        while let Some((context, filling)) = splits.next(&mut self.heap, is_on_path) {
            self.searched += u64::from(splits.depth > FREE_DEPTH);
            if self.heap.is(filling, plug.filling) && self.heap.is(context, plug.context) {
                if attempt(self, context, filling)? {
                    self.split_depth = splits.depth;
                    return Ok(true);
                }
            } else {
                self.spend()?;
            }
        }
        Ok(false)
    }

    /// Looks outwards from the hole, only as far as the inner frames could be a part of p.
    fn split_context(
        &mut self,
        context: Tree,
        plug: &Plug,
        parts: &ShapeSet,
        mut attempt: impl FnMut(&mut Core, Tree, Tree) -> Result<bool, Exceeded>,
    ) -> Result<bool, Exceeded> {
        let (mut frames, mut found) = (Vec::new(), Vec::new());
        let (mut outer, mut class) = (context, self.heap.class(Tree::HOLE));
        let mut is_filling = self.heap.is(Tree::HOLE, plug.filling);
        loop {
            found.extend(
                (is_filling && self.heap.is(outer, plug.context)).then_some((outer, frames.len())),
            );
            if outer == Tree::HOLE {
                break;
            }
            let (frame, shapes);
            (frame, outer) = self.heap.pop(outer);
            (class, shapes) = self.heap.within(class, frame);
            if !overlap(shapes, parts) {
                break;
            }
            is_filling = shapes.contains(plug.filling);
            frames.push(frame);
        }
        for (outer, count) in found.into_iter().rev() {
            let inner = match outer {
                Tree::HOLE => context,
                _ => frames[..count]
                    .iter()
                    .rfold(Tree::HOLE, |inner, &frame| self.heap.push(inner, frame)),
            };
            if attempt(self, outer, inner)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// `ShapeSet::is_disjoint` costs a call, and most sets are a word or two.
#[inline(always)]
fn overlap(ours: &ShapeSet, theirs: &ShapeSet) -> bool {
    ours.as_slice().iter().zip(theirs.as_slice()).any(|(a, b)| a & b != 0)
}
