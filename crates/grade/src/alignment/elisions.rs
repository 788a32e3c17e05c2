//! `...` may stand only for a part that has not changed.

use crate::compare::is_dots;
use crate::reference::Reference;
use iswim_notation::Tree;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Elisions {
    /// The prints of what `...` has stood for.
    known: FxHashSet<u64>,
}

impl Elisions {
    /// Whether each `...` in a state that was written for `after` stands for a part of the state
    /// `before`. For a whole register, that must be the same register, or what `...` has stood for already.
    pub fn are_fair(
        &mut self,
        reference: &mut Reference,
        written: Tree,
        before: Tree,
        after: Tree,
    ) -> bool {
        let (heap, comparer) = (reference.states.engine.heap_mut(), &mut reference.comparer);
        let registers = heap.elements(written).zip(heap.elements(before).zip(heap.elements(after)));
        for (own, (old, new)) in Vec::from_iter(registers) {
            let is_known = self.known.contains(&comparer.print_part(heap, new));
            if is_dots(heap, own) && !is_known && !comparer.same(heap, old, new) {
                return false;
            }
        }
        let old_parts = comparer.prints_within(heap, before);
        let elided = comparer.elided(heap, written, after).unwrap_or_default();
        let prints = Vec::from_iter(elided.into_iter().map(|part| comparer.print_part(heap, part)));
        self.known.extend(&prints);
        prints.iter().all(|print| old_parts.contains(print))
    }
}
