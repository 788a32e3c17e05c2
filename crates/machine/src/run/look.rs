//! What can be seen of a run's state.

use super::Run;
use crate::file::Interpreted;
use crate::mirror::Mirror;
use crate::{Rule, State};
use iswim_reduction::Frame;
use iswim_rewrite::Engine;
use iswim_syntax::{Style, Term};
use std::any::Any;

/// A state as a tree, in the engine of its machine's rule file.
pub struct Seen<'a> {
    /// It may be stepped only if it is then put back in this state.
    pub engine: &'a mut Engine,
    /// The number of frames.
    pub depth: usize,
    /// Whether it has all of them.
    pub is_whole: bool,
}

impl Run {
    /// The current state, with at most `max_frames` frames. It is good until the next step.
    ///
    /// A machine knows nothing of fuel: it finds that it has none by making the reduction, which is
    /// then not counted. So take the last state of a run that is out of fuel before that step.
    pub fn state(&self, max_frames: usize) -> State {
        self.machine.state(&self.store, max_frames)
    }

    /// The program that the current state stands for. It is good until the next step.
    pub fn unload(&mut self) -> Term {
        self.machine.unload(&mut self.store)
    }

    /// The value that it ended with, as text.
    pub fn value(&mut self, style: Style) -> Option<String> {
        self.outcome.as_ref()?.answer()?;
        if let Some(file) = self.machine.interpreted() {
            return Some(file.value(style));
        }
        let value = self.unload();
        Some(self.store.print(value, style))
    }

    /// The current state as a tree, with more than `max_frames` frames if it has them. It is good
    /// until the next step. Compiled code has none.
    #[doc(hidden)]
    pub fn see(&mut self, max_frames: usize) -> Option<Seen<'_>> {
        let rules = self.semantics.as_file()?;
        if self.semantics.file().is_some() {
            let engine = self.machine.interpreted()?.engine.get_mut();
            return Some(Seen { depth: engine.depth(), engine, is_whole: true });
        }
        let state = self.state(max_frames.saturating_add(2));
        let (state, notation) = (state.configuration()?, self.semantics.notation);
        let mirror = self.mirror.get_or_insert_with(|| Mirror::new(rules, notation).into());
        mirror.reflect(&self.store, state);
        let depth = state.frames.len() + state.hidden_frames;
        let is_whole = state.hidden_frames == 0;
        Some(Seen { engine: &mut mirror.engine, depth, is_whole })
    }

    /// If the last [`step`](Run::step) was by a judgment: that judgment's rules in its derivation, from the root.
    pub fn rules_of_step(&self) -> Vec<Rule> {
        let file = (&*self.machine as &dyn Any).downcast_ref::<Interpreted>();
        let indices = file.into_iter().flat_map(|file| file.engine.borrow().rules_of_step());
        indices.map(|index| Rule::of(self.semantics.rules, index)).collect()
    }

    /// Whether the hole of the innermost frame comes after a value, if the frame shows that; and
    /// whether the last step is known to have changed the continuation.
    pub(crate) fn innermost_frame(&mut self) -> (Option<bool>, bool) {
        if let Some(file) = self.machine.interpreted() {
            return (file.engine.get_mut().hole_follows_value(), file.has_moved);
        }
        let state = self.state(1);
        let innermost = state.configuration().and_then(|state| state.frames.first());
        (Some(matches!(innermost, Some(Frame::Fun(_) | Frame::Right(..)))), false)
    }
}
