//! Makes a counterexample smaller, one edit at a time, for as long as the same claim still fails.

use super::campaign::{Campaign, Failure};
use iswim_notation::{Kind, Path, Tree};

const MOST_TRIES: usize = 30_000;
/// How many of the smallest trees of its sort, and of the smallest derivations, may stand for a part.
const SMALL_TREES: usize = 12;
const DERIVATIONS: usize = 3;

impl Campaign<'_> {
    /// Its parts count first, and then how far its integers are from 0.
    pub fn size(&self, values: Tree) -> (usize, u64) {
        let (heap, parts) = (self.engine.heap(), self.given_parts(values));
        let magnitude = |&(_, part): &(_, Tree)| {
            heap.small_value(part)
                .map_or(u64::from(heap.kind(part) == Kind::Big) << 40, |integer| {
                    integer.unsigned_abs().min(1 << 40)
                })
        };
        (parts.len(), parts.iter().map(magnitude).sum())
    }

    pub fn shrink(&mut self, mut failure: Failure) -> Failure {
        let (mut at, mut unchanged, mut tries) = (0, 0, 0);
        while let parts = self.given_parts(failure.values)
            && unchanged < parts.len()
            && tries < MOST_TRIES
            && !self.bounds.is_interrupted()
        {
            let ((path, part), size) = (&parts[at % parts.len()], self.size(failure.values));
            let smaller = self.edits(failure.values, path, *part).into_iter().find_map(|values| {
                tries += 1;
                let found = (self.size(values) < size).then(|| self.try_values(values))??;
                Some(found).filter(|found| {
                    found.finding.claim == failure.finding.claim
                        && self.size(found.values) < size
                        && self.reads_back(found.values)
                })
            });
            match smaller {
                Some(smaller) => (failure, unchanged) = (smaller, 0),
                None => (at, unchanged) = (at + 1, unchanged + 1),
            }
            let mut kept = [failure.values];
            self.stock = Default::default();
            self.engine.tidy_keeping(&mut kept);
            [failure.values] = kept;
        }
        failure
    }

    /// Values with something else for one part, and with what was derived both unknown again and as it was.
    fn edits(&mut self, values: Tree, path: &[usize], part: Tree) -> Vec<Tree> {
        let sort = self.sort_at(values, path, part);
        let heap = self.engine.heap_mut();
        let mut others = Vec::from_iter(
            sort.into_iter().flat_map(|sort| self.chance.smallest(heap, sort, 3, SMALL_TREES)),
        );
        others.extend(heap.positions(part).into_iter().skip(1).take(60).map(|(_, inner)| inner));
        others.extend(
            (0..heap.children(part).len().min(20)).map(|index| heap.without_child(part, index)),
        );
        others.extend(
            heap.small_value(part)
                .into_iter()
                .flat_map(|integer| [integer / 2, integer - integer.signum()])
                .map(|integer| heap.integer(integer)),
        );
        // What a term steps to is often the same counterexample, with less around it.
        others.extend(heap.elements(values).filter(|_| path.len() == 1));
        let mut edited =
            Vec::from_iter(others.into_iter().map(|other| heap.with_part_at(values, path, other)));

        // Equal parts, such as a type that is written twice, may have to change together.
        let twins = self.twins(values, part);
        if let Some(sort) = sort
            && twins.len() > 1
        {
            let heap = self.engine.heap_mut();
            let inner = heap.children(part).into_iter().filter(|&child| heap.is(child, sort));
            for small in [Vec::from_iter(inner), self.chance.smallest(heap, sort, 1, 4)].concat() {
                edited.push(
                    twins
                        .iter()
                        .fold(values, |values, path| heap.with_part_at(values, path, small)),
                );
            }
        }
        let mut edits = Vec::new();
        for values in edited {
            edits.push(self.completed(values, false));
            if self.metavariables.iter().any(|metavariable| metavariable.is_derived) {
                edits.push(values);
            }
        }
        if let Some(sort) = sort
            && self.claim().is_some()
        {
            edits.extend(self.derived_anew(values, path, sort));
        }
        edits
    }

    /// The paths of the parts that are equal to this one.
    fn twins(&self, values: Tree, part: Tree) -> Vec<Path> {
        let heap = self.engine.heap();
        let print = |tree| iswim_notation::Fingerprints::default().of(heap, tree);
        let mut parts = self.given_parts(values);
        parts.retain(|&(_, other)| {
            heap.class(other) == heap.class(part) && print(other) == print(part)
        });
        parts.into_iter().map(|(path, _)| path).collect()
    }

    /// A part that must have some type is best made by the rules.
    fn derived_anew(
        &mut self,
        values: Tree,
        path: &[usize],
        sort: iswim_notation::ShapeId,
    ) -> Vec<Tree> {
        let made = |_| {
            self.chance.renew(0);
            let values = self.completed(values, false);
            let unknown = self.engine.heap_mut().unknown(sort);
            let values = self.engine.heap_mut().with_part_at(values, path, unknown);
            self.made_up(values)
        };
        (0..DERIVATIONS).filter_map(made).collect()
    }
}
