//! A campaign's values: a list, with a tree or an unknown for each metavariable.

use super::campaign::Campaign;
use iswim_notation::{Bracket, Tree, Trees};
use iswim_rewrite::Metavariable;

impl Campaign<'_> {
    pub fn list(&mut self, trees: &[Tree]) -> Tree {
        self.engine.heap_mut().list(Bracket::Arguments, trees, false)
    }

    pub fn unknown_values(&mut self) -> Tree {
        let unknowns = Vec::from_iter(
            self.metavariables
                .iter()
                .map(|metavariable| self.engine.heap_mut().unknown(metavariable.shape)),
        );
        self.list(&unknowns)
    }

    /// Values in which those that are derived are unknown again.
    pub fn without_derived(&mut self, values: Tree) -> Tree {
        let mut all = Trees::from_iter(self.engine.heap().elements(values));
        for (value, metavariable) in all.iter_mut().zip(&self.metavariables) {
            if metavariable.is_derived {
                *value = self.engine.heap_mut().unknown(metavariable.shape);
            }
        }
        self.list(&all)
    }

    /// Values in which only those that are derived are unknown. Those are forgotten, unless they are to be kept.
    pub fn completed(&mut self, values: Tree, keeps_derived: bool) -> Tree {
        let heap = self.engine.heap_mut();
        let is_left = |(metavariable, value): (&Metavariable, Tree)| {
            metavariable.is_derived
                && (!keeps_derived || heap.kind(value) == iswim_notation::Kind::Unknown)
        };
        let left =
            Vec::from_iter(self.metavariables.iter().zip(heap.elements(values)).map(is_left));
        let known = Vec::from_iter(
            heap.elements(values)
                .zip(&left)
                .map(|(value, &is_left)| if is_left { Tree::HOLE } else { value }),
        );
        let known = heap.list(Bracket::Arguments, &known, false);
        let filled = self.chance.filled(heap, known);
        let mut all = Vec::from_iter(heap.elements(filled));
        for (index, metavariable) in
            self.metavariables.iter().enumerate().filter(|(index, _)| left[*index])
        {
            all[index] = heap.unknown(metavariable.shape);
        }
        self.list(&all)
    }
}
