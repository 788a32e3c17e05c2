//! What there is to show of a state beside its tree: its depth, its redex, and what a rule's
//! metavariables stand for.

use super::{Ending, Engine};
use crate::code::Code;
use crate::grammar::{Sort, WILDCARD};
use crate::running::Running;
use iswim_notation::{Bracket, Element, Kind, Node, Pattern, Tree};

impl Engine {
    /// The frames in its context or continuation, which is taken to be the last part of a state.
    pub fn depth(&mut self) -> usize {
        let mut chain = Vec::new();
        let mut known = 0;
        let mut next = self.continuation();
        while let Some(tree) = next
            && let Some(outer) = self.outer(tree)
        {
            if let Some(&depth) = self.depths.get(&tree) {
                known = depth;
                break;
            }
            chain.push(tree);
            next = Some(outer);
        }
        let depth = known + chain.len();
        // Some are enough to keep each later walk short.
        self.depths.extend(chain.into_iter().zip((0..=depth).rev()).step_by(16));
        depth.max(self.core.split_depth)
    }

    /// The part of the state that is its context or continuation, if any is.
    pub fn continuation(&self) -> Option<Tree> {
        let heap = self.heap();
        let parts =
            heap.elements(self.state).take(8).filter(|_| heap.kind(self.state) == Kind::Tuple);
        parts.skip(1).filter(|&part| !heap.is_map(part)).last()
    }

    /// If its continuation is a context: whether the innermost frame has a term before its hole.
    pub fn hole_follows_value(&self) -> Option<bool> {
        let (heap, context) = (self.heap(), self.continuation()?);
        let before = heap.elements(heap.pop(context).0).take_while(|&part| part != Tree::HOLE);
        heap.has_hole(context).then(|| before.into_iter().any(|part| heap.kind(part) != Kind::Word))
    }

    /// The innermost frames of a continuation that may have the redex marked in it: each on its own,
    /// without that mark and with it.
    pub fn frames(&mut self, mut continuation: Tree, most: usize) -> Vec<(Tree, Tree)> {
        let mut frames = Vec::new();
        let heap = &mut self.core.heap;
        let mut marked = usize::from(heap.kind(continuation) == Kind::Marked);
        if heap.kind(continuation) == Kind::Filled {
            let (outer, inner) = heap.parts(continuation);
            let inner = heap.parts(inner).0;
            (marked, continuation) = (heap.frames(inner).count(), heap.plug(outer, inner));
        } else if marked > 0 {
            continuation = heap.parts(continuation).0;
        }
        while let Some(outer) = self.outer(continuation).filter(|_| frames.len() < most) {
            let heap = &mut self.core.heap;
            let frame = match heap.parts(continuation) {
                _ if heap.has_hole(continuation) => heap.pop(continuation).0,
                (first, rest) if rest == outer => first,
                _ => {
                    let parts: Vec<Tree> = heap.elements(continuation).collect();
                    heap.list(Bracket::Tuple, &parts[..parts.len() - 1], true)
                }
            };
            frames.push((
                frame,
                if frames.len() < marked { heap.marked(frame, None) } else { frame },
            ));
            continuation = outer;
        }
        frames
    }

    /// Whether a tree is a context, a continuation or a list, and so has frames.
    pub fn is_stack(&self, tree: Tree) -> bool {
        let heap = self.heap();
        let is_list = heap.bracket(tree) == Some(Bracket::Tuple) && !heap.has_comma(tree);
        is_list || heap.has_hole(tree) || self.is_of_continuations(tree)
    }

    fn is_of_continuations(&self, tree: Tree) -> bool {
        let mut sorts = self.rules.grammar.sorts.iter();
        sorts.any(|sort| sort.is_continuation && self.heap().is(tree, sort.shape))
    }

    /// Whether a tree is its continuation, or that without a few frames.
    pub fn ends_continuation(&self, tree: Tree) -> bool {
        let stack = self.continuation().filter(|&stack| self.is_stack(stack));
        std::iter::successors(stack, |&stack| self.outer(stack)).take(8).any(|rest| rest == tree)
    }

    /// A context, a continuation or a stack, without its innermost frame.
    fn outer(&self, tree: Tree) -> Option<Tree> {
        let heap = self.heap();
        match heap.kind(tree) {
            Kind::Hole => None,
            _ if heap.has_hole(tree) => Some(heap.pop(tree).1),
            Kind::Tuple if self.is_of_continuations(tree) => heap.elements(tree).last(),
            Kind::Tuple => Some(heap.parts(tree).1),
            _ => None,
        }
    }

    /// Leaves in the slots the match by which a rule applies, if it does.
    fn rematch(&mut self, rule: usize) -> bool {
        self.begin();
        let code = &self.rules.rules[rule].code;
        let (searched, depth) = (self.core.searched, self.core.split_depth);
        let applies = self.core.heap.is(self.state, code.shape)
            && self.core.resume(&self.rules, &code.ops, &mut None) == Ok(true);
        (self.core.searched, self.core.split_depth) = (searched, depth);
        applies
    }

    /// What each metavariable of a rule that applies stands for. One under `...` has any number.
    pub fn metavariables(&mut self, rule: usize) -> Vec<(String, Vec<Tree>)> {
        if self.rules.running != Running::Rules || !self.rematch(rule) {
            return Vec::new();
        }
        let mut meanings: Vec<(String, Vec<Tree>)> = Vec::new();
        for bound in &self.rules.rules[rule].code.metavariables {
            let tree = self.core.get(bound.slot);
            let name = format!("{}{}", bound.name, " ...".repeat(bound.depth));
            let trees =
                if bound.depth > 0 { self.heap().elements(tree).collect() } else { vec![tree] };
            // One that was renamed is bound again.
            match meanings.iter_mut().find(|(known, _)| *known == name) {
                Some((_, known)) => *known = trees,
                None if name.starts_with(WILDCARD) => {}
                None => meanings.push((name, trees)),
            }
        }
        meanings
    }

    /// The state for printing. What the next reduction works on is marked, or else where it is stuck.
    pub fn marked(&mut self) -> Tree {
        let (state, rules) = (self.state, self.rules.clone());
        match rules.running {
            Running::Rules => {}
            Running::Steps => return self.marked_by_judgment(),
            Running::Eval | Running::Never => return state,
        }
        let (searched, depth) = (self.core.searched, self.core.split_depth);
        let next = self.step().map(|index| &rules.rules[index]);
        (self.state, self.core.searched, self.core.split_depth) = (state, searched, depth);
        let rule = match next {
            Ok(rule) if rule.is_reduction => rule,
            Ok(_) | Err(Ending::Final(_)) => return state,
            Err(_) => return self.marked_where_stuck(),
        };
        match &rule.clause.left.node {
            Node::List(Bracket::Tuple, parts) if !parts.iter().any(|part| part.repeats) => {
                let trees: Vec<Tree> = self.heap().elements(state).collect();
                let mut state = state;
                for (index, (part, tree)) in parts.iter().zip(trees).enumerate() {
                    let marked = self.mark(&rule.code, &part.pattern, tree);
                    state = self.core.heap.replace(state, index, marked);
                }
                state
            }
            _ => self.mark(&rule.code, &rule.clause.left, state),
        }
    }

    fn marked_where_stuck(&mut self) -> Tree {
        let (state, index) = (self.state, self.rules.control());
        let split = self.stuck_split();
        let heap = &mut self.core.heap;
        let Some(control) = index.map_or(Some(state), |index| heap.elements(state).nth(index))
        else {
            return state;
        };
        let (context, term) = split.unwrap_or((Tree::HOLE, control));
        let marked = heap.marked(term, None);
        let marked = heap.filled(context, marked);
        index.map_or(marked, |index| heap.replace(state, index, marked))
    }

    /// A context, a continuation, a map or the rest of a stack is only carried along.
    fn mark(&mut self, code: &Code, pattern: &Pattern, tree: Tree) -> Tree {
        if matches!(pattern.node, Node::Plug(_))
            && let Some(&(_, outer, inner)) = code.plugs.iter().find(|plug| plug.0 == pattern.span)
        {
            let (outer, inner) = (self.core.get(outer), self.core.get(inner));
            let redex = self.core.heap.marked(inner, None);
            return self.core.heap.filled(outer, redex);
        }
        let (grammar, heap) = (&self.rules.grammar, &mut self.core.heap);
        let is_carried = |sort: &Sort| sort.has_hole || sort.is_map || sort.is_continuation;
        let is_rest = |last: &Element| {
            last.repeats || grammar.sort_of(&last.pattern).is_some_and(|sort| sort.is_continuation)
        };
        match &pattern.node {
            Node::Hole | Node::EmptyMap => tree,
            Node::Word(_) if grammar.sort_of(pattern).is_none_or(is_carried) => tree,
            Node::List(Bracket::Tuple, parts) if parts.last().is_none_or(is_rest) => {
                match parts.len() {
                    0 | 1 => tree,
                    count => heap.marked(tree, Some((count - 1).min(255) as u8)),
                }
            }
            _ => heap.marked(tree, None),
        }
    }
}
