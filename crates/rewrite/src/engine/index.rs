//! Which inference rules are worth trying on a goal. Its class says, so each class is asked about once.

use super::execute::Core;
use crate::logic::RelationId;
use crate::rules::Rules;
use iswim_notation::Tree;
use std::ops::Range;

#[derive(Default)]
pub struct Index {
    /// For each relation and class, where its rules are listed, once they have been.
    lists: Vec<Vec<Option<Range<u32>>>>,
    rules: Vec<u32>,
}

impl Core {
    /// The rules whose conclusions have a shape that the goal may have, in order.
    #[inline(always)]
    pub fn candidates(&mut self, rules: &Rules, relation: RelationId, goal: Tree) -> &[u32] {
        let known = self
            .index
            .lists
            .get(relation)
            .and_then(|lists| lists.get(self.heap.class(goal).index()));
        let list =
            known.cloned().flatten().unwrap_or_else(|| self.list_candidates(rules, relation, goal));
        &self.index.rules[list.start as usize..list.end as usize]
    }

    #[cold]
    fn list_candidates(&mut self, rules: &Rules, relation: RelationId, goal: Tree) -> Range<u32> {
        let (index, class) = (&mut self.index, self.heap.class(goal).index());
        let (start, all) = (index.rules.len() as u32, rules.logic.relations[relation].iter());
        index.rules.extend(
            all.filter(|&&id| self.heap.is(goal, rules.logic.inferences[id].shape))
                .map(|&id| id as u32),
        );
        index.lists.resize(rules.logic.relations.len(), Vec::new());
        let lists = &mut index.lists[relation];
        lists.resize(lists.len().max(class + 1), None);
        lists[class].insert(start..index.rules.len() as u32).clone()
    }
}
