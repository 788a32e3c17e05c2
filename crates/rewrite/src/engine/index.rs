//! Which inference rules are worth trying on a goal. Its class says, so each class is asked about once.

use crate::code::RelationId;
use crate::logic::InferenceId;
use crate::plan::Plan;
use crate::rules::Rules;
use iswim_notation::{Class, Heap, Tree};
use std::ops::Range;

pub struct Index {
    /// For each relation and each class, its rules, once they have been listed.
    lists: Vec<Vec<Option<Box<[InferenceId]>>>>,
    /// Likewise for each plan and each class of its given parts, where in `starts` its first stages are.
    ranges: Vec<Vec<Option<Range<usize>>>>,
    starts: Vec<usize>,
}

impl Index {
    pub fn new(rules: &Rules) -> Index {
        Index {
            lists: vec![Vec::new(); rules.logic.relations.len()],
            ranges: vec![Vec::new(); rules.logic.plans.len()],
            starts: Vec::new(),
        }
    }

    /// The rules whose conclusions have a shape that the goal may have, in order.
    #[inline(always)]
    pub fn candidates(
        &mut self,
        heap: &Heap,
        rules: &Rules,
        relation: RelationId,
        goal: Tree,
    ) -> &[InferenceId] {
        let (lists, class) = (&mut self.lists[relation], heap.class(goal).index());
        if class >= lists.len() {
            lists.resize(class + 1, None);
        }
        lists[class].get_or_insert_with(|| list(heap, rules, relation, goal))
    }

    /// The places, for [`Index::start_at`], of the first stages that take these parts.
    #[inline(always)]
    pub fn starts(
        &mut self,
        heap: &mut Heap,
        plan: &Plan,
        relation: RelationId,
        given: &[Tree],
    ) -> Range<usize> {
        let class = heap.class_of_arguments(given);
        match self.ranges[relation].get(class.index()) {
            Some(Some(range)) => range.clone(),
            _ => self.list_starts(heap, plan, relation, class),
        }
    }

    #[inline(always)]
    pub fn start_at(&self, place: usize) -> usize {
        self.starts[place]
    }

    #[cold]
    fn list_starts(
        &mut self,
        heap: &Heap,
        plan: &Plan,
        relation: RelationId,
        class: Class,
    ) -> Range<usize> {
        let (first, shapes) = (self.starts.len(), heap.shapes_of_class(class));
        self.starts.extend((0..plan.shapes.len()).filter(|&start| shapes[plan.shapes[start]]));
        let ranges = &mut self.ranges[relation];
        ranges.resize(ranges.len().max(class.index() + 1), None);
        ranges[class.index()].insert(first..self.starts.len()).clone()
    }
}

#[cold]
fn list(heap: &Heap, rules: &Rules, relation: RelationId, goal: Tree) -> Box<[InferenceId]> {
    let all = rules.logic.relations[relation].iter().copied();
    all.filter(|&id| heap.is(goal, rules.logic.inferences[id].shape)).collect()
}
