//! Which inference rules are worth trying on a goal. Its class says, so each class is asked about once.

use crate::logic::{InferenceId, RelationId};
use crate::rules::Rules;
use iswim_notation::{Heap, Tree};

pub struct Index {
    /// For each relation and each class, its rules, once they have been listed.
    lists: Vec<Vec<Option<Box<[InferenceId]>>>>,
}

impl Index {
    pub fn new(rules: &Rules) -> Index {
        Index { lists: vec![Vec::new(); rules.logic.relations.len()] }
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
}

#[cold]
fn list(heap: &Heap, rules: &Rules, relation: RelationId, goal: Tree) -> Box<[InferenceId]> {
    let all = rules.logic.relations[relation].iter().copied();
    all.filter(|&id| heap.is(goal, rules.logic.inferences[id].shape)).collect()
}
