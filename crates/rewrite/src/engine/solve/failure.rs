//! Where a search fails. The first search notes the step at which it failed furthest on. A second is
//! told to stop at that step, and gives the derivation as it stood.

use super::{Halt, Place, Solver};
use crate::logic::{Goal, Operation};
use iswim_notation::Tree;

impl Solver<'_> {
    #[inline(always)]
    pub(super) fn note_failure(&mut self, place: Place) -> Result<(), Halt> {
        if self.progress.goals >= self.bound.furthest.0 && self.bound.guesses.is_none() {
            self.bound.furthest = (self.progress.goals + 1, self.bound.steps - self.bound.start);
        }
        if self.search.stop_at != Some(self.bound.steps) {
            return Ok(());
        }
        for unknown in std::mem::take(&mut self.bound.unsettled) {
            self.core.heap.assign(unknown, None);
        }
        let halt = self.stop(place);
        self.bound.instead = self.result_at(place);
        Err(halt)
    }

    /// A goal that fails may have assigned some unknowns first, but is to be shown as it was asked.
    #[inline(always)]
    pub(super) fn before_stopping(&mut self, parts: &[Tree]) {
        if self.search.stop_at != Some(self.bound.steps) {
            return;
        }
        for &part in parts {
            self.core.heap.find_unknown(part, |unknown| {
                self.bound.unsettled.push(unknown);
                false
            });
        }
    }

    /// What the lookup, call or sum at a place gives, whatever was expected of it.
    #[cold]
    fn result_at(&mut self, place: Place) -> Option<Tree> {
        let frame = *self.frames.get(place.frame as usize)?;
        let Goal::Perform(
            operation @ (Operation::Lookup | Operation::Call(_) | Operation::Arithmetic(_)),
            terms,
        ) = &self.inference(frame).goals.get(place.goal as usize)?.0
        else {
            return None;
        };
        let (mut operands, result) = (self.build_all(terms, frame.base as usize), self.anything());
        *operands.last_mut()? = result;
        let is_defined = self.perform_at_once(*operation, &operands).ok()??;
        Some(if is_defined { self.core.heap.resolve(result) } else { Tree::HOLE })
    }

    /// Records each rule that is under way, as far as it has come.
    #[cold]
    pub(super) fn stop(&mut self, mut place: Place) -> Halt {
        while place != Place::DONE {
            let frame = self.frames[place.frame as usize];
            self.record(frame, place.goal);
            place = frame.then.before();
        }
        Halt::Arrived
    }
}
