//! The few names that are made up for each sort of variables.

use super::{Chance, MOST_NAMES};
use iswim_notation::{Heap, Kind, Shape, ShapeId, Tree};

impl Chance {
    /// A variable, if those are among the trees of a sort.
    pub fn variable_of(&mut self, heap: &mut Heap, sort: ShapeId) -> Option<Tree> {
        let name = self.name(heap, &self.sort_of_variables(sort));
        heap.is(name, sort).then_some(name)
    }

    /// One of the few names that go with a metavariable: `x`, `y` or `z` for `x`.
    pub(crate) fn name(&mut self, heap: &mut Heap, like: &str) -> Tree {
        let index = self.below(self.taste.names);
        self.nth_name(heap, like, index)
    }

    pub(super) fn nth_name(&self, heap: &mut Heap, like: &str, index: usize) -> Tree {
        let grammar = &self.rules.grammar;
        let is_plain = like == "variable" || grammar.syntax.is_bracketed && like == "X";
        let stem = if is_plain { "x" } else { like };
        match self.later_letter(heap, stem, index as u32) {
            Some(name) => heap.variable(&name),
            None => heap.variable(&format!("{stem}{}", index + 1)),
        }
    }

    /// The letter that is `distance` after a stem of one letter, if that is free to be a name.
    fn later_letter(&self, heap: &Heap, stem: &str, distance: u32) -> Option<String> {
        let first: char = stem.parse().ok()?;
        let after = |step: u32| char::from_u32(first as u32 + step);
        let name = after(distance).filter(|letter| letter.is_alphabetic())?.to_string();
        let grammar = &self.rules.grammar;
        if name == "λ"
            || heap.has_keyword(&name)
            || grammar.syntax.own_tokens().any(|token| token == name)
        {
            return None;
        }
        // Names of two sorts must not meet, as one would bind the other.
        for passed in (1..=distance).filter_map(after).map(String::from) {
            if grammar
                .sorts
                .iter()
                .any(|sort| sort.names[0] == passed && self.has_only_names(sort.shape))
            {
                return None;
            }
        }
        Some(name)
    }

    fn has_only_names(&self, shape: ShapeId) -> bool {
        let (shapes, all) = (self.rules.heap.grammar(), &self.rules.logic.alternatives[shape]);
        let is_a_variable = |&id: &ShapeId| shapes[id] == Shape::Variable;
        all.iter().any(is_a_variable)
            && all.iter().all(|id| is_a_variable(id) || matches!(shapes[*id], Shape::Word(_)))
    }

    /// The name of the sort that makes a variable one of this shape's trees.
    pub(super) fn sort_of_variables(&self, shape: ShapeId) -> String {
        let shapes = self.rules.heap.grammar();
        let within = shapes.with_alternatives(shape);
        let mut sorts = shapes.sorts.iter();
        // `variable` is within every such sort, and ISWIM's `Y` is only another name for `X`.
        let is_it = |(name, id): &&(String, ShapeId)| {
            within.contains(*id)
                && self.has_only_names(*id)
                && !["variable", "Y"].contains(&name.as_str())
        };
        sorts.find(is_it).map_or("x".into(), |(name, _)| name.clone())
    }

    /// Whether a variable starts like one of the names that go with a sort.
    pub fn has_name(&self, heap: &mut Heap, sort: ShapeId, variable: Tree) -> bool {
        self.is_named_like(heap, &self.sort_of_variables(sort), variable)
    }

    fn is_named_like(&self, heap: &mut Heap, like: &str, variable: Tree) -> bool {
        let initial = heap.spelling(variable).chars().next();
        (0..MOST_NAMES).any(|index| {
            let name = self.nth_name(heap, like, index);
            heap.spelling(name).chars().next() == initial
        })
    }

    /// Whether a variable has the name of some sort of variables, but of none that is within this sort.
    pub fn is_out_of_place(&self, heap: &mut Heap, variable: Tree, sort: ShapeId) -> bool {
        let shapes = self.rules.heap.grammar();
        let mut owners = Vec::new();
        for (name, id) in &shapes.sorts {
            if name != "variable"
                && self.has_only_names(*id)
                && self.is_named_like(heap, name, variable)
            {
                owners.push(*id);
            }
        }
        let within = shapes.with_alternatives(sort);
        // Where only a name can stand, the grammar's trees do not say of which sort.
        self.rules.logic.alternatives[sort].len() > 1
            && !owners.is_empty()
            && owners.iter().all(|&id| !within.contains(id))
    }

    /// Whether a part can go from a place of one sort to a place of another. A term's variable is no type.
    pub fn may_move(&self, heap: &Heap, part: Tree, from: ShapeId, to: ShapeId) -> bool {
        heap.kind(part) != Kind::Variable
            || self.sort_of_variables(from) == self.sort_of_variables(to)
    }
}
