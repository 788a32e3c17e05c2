//! The places in a campaign's values, and the sort of each.

use super::campaign::Campaign;
use iswim_notation::{Kind, Path, ShapeId, Tree};

impl Campaign<'_> {
    /// The parts of the values that are not derived, by their paths.
    pub fn given_parts(&self, values: Tree) -> Vec<(Path, Tree)> {
        let mut parts = self.engine.heap().positions(values);
        parts.retain(|(path, _)| {
            path.first().is_some_and(|&index| !self.metavariables[index].is_derived)
        });
        parts
    }

    /// The widest sort that a part is of and that can stand in its place.
    pub fn sort_at(&mut self, values: Tree, path: &[usize], part: Tree) -> Option<ShapeId> {
        let (mut sorts, heap) = (self.sorts_of(part), self.engine.heap_mut());
        // Two sorts of variables have the same trees, and only a name shows which one it is of.
        if heap.kind(part) == Kind::Variable {
            let mut suited = sorts.clone();
            suited.retain(|&sort| self.chance.has_name(heap, sort, part));
            if !suited.is_empty() {
                sorts = suited;
            }
        }
        sorts.into_iter().find(|&sort| self.has_room_for(values, path, sort))
    }

    /// The sorts that a tree is of, the widest first.
    fn sorts_of(&self, tree: Tree) -> Vec<ShapeId> {
        let mut sorts = Vec::from_iter(&self.rules.grammar.sorts);
        sorts.retain(|sort| self.engine.heap().is(tree, sort.shape));
        sorts.sort_by_key(|sort| std::cmp::Reverse(sort.alternatives.len()));
        sorts.into_iter().map(|sort| sort.shape).collect()
    }

    /// Whether any tree of a sort can stand at the end of a path.
    fn has_room_for(&mut self, values: Tree, path: &[usize], sort: ShapeId) -> bool {
        let (heap, whole) = (self.engine.heap_mut(), self.metavariables[path[0]].shape);
        let unknown = heap.unknown(sort);
        let edited = heap.with_part_at(values, path, unknown);
        heap.elements(edited).nth(path[0]).is_some_and(|value| heap.is_surely(value, whole))
    }

    /// Whether a name that is bound stands where only another sort of variables can, as in `λx. f [x]`.
    /// A book means no such term, though the grammar has it, since all sorts share one set of names.
    pub fn confuses_names(&mut self, values: Tree) -> bool {
        let (heap, mut parts) = (self.engine.heap(), self.given_parts(values));
        let binders = parts.iter().flat_map(|&(_, part)| heap.bound_by(part));
        let bound = Vec::from_iter(binders.map(|name| heap.key(name)));
        parts.retain(|&(_, part)| {
            heap.kind(part) == Kind::Variable && bound.contains(&heap.key(part))
        });
        parts.into_iter().any(|(path, name)| {
            let sort = self
                .sorts_of(name)
                .into_iter()
                .find(|&sort| self.has_room_for(values, &path, sort));
            sort.is_some_and(|sort| self.chance.is_out_of_place(self.engine.heap_mut(), name, sort))
        })
    }
}
