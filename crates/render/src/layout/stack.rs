//! A register that is a stack, and what a step has pushed on it and popped.

use iswim_machine::Seen;
use iswim_notation::Tree;
use iswim_syntax::Doc;

/// A stack that is not the continuation is counted only so far.
const MOST_COUNTED: usize = 10_000;

/// A context, a continuation or a list, with its top first.
#[derive(Clone, Debug, Default)]
pub struct Stack {
    /// The frames, after those that the last step took away.
    pub lines: Vec<StackLine>,
    /// How many more there are under those.
    pub hidden: usize,
}

/// One frame.
#[derive(Clone, Debug)]
pub struct StackLine {
    /// The frame, without the rest of the stack.
    pub text: Doc,
    /// What the last step did to it.
    pub change: Change,
}

/// What a step did to a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Nothing, or the state before is not known.
    Kept,
    /// It is new.
    Pushed,
    /// It is no longer on the stack.
    Popped,
}

/// The top of a stack, and the depth of all of it.
pub struct Frames {
    /// The hash and the text of each.
    pub innermost: Vec<(u64, Doc)>,
    pub depth: usize,
}

/// The number of frames in a stack of a state.
pub fn depth(seen: &mut Seen, stack: Tree) -> usize {
    if seen.engine.continuation() == Some(stack) {
        seen.depth
    } else {
        seen.engine.frames(stack, MOST_COUNTED).len()
    }
}

impl Frames {
    /// These frames, marked with what has happened since `before`.
    pub fn since(&self, before: Option<&Frames>) -> Stack {
        let line = |(_, text): &(u64, Doc), change| StackLine { text: text.clone(), change };
        let (mut lines, mut pushed) = (Vec::new(), 0);
        if let Some(before) = before {
            let popped = &before.innermost[..before.not_in(self)];
            lines.extend(popped.iter().map(|frame| line(frame, Change::Popped)));
            pushed = self.not_in(before);
        }
        let (new, old) = self.innermost.split_at(pushed);
        lines.extend(new.iter().map(|frame| line(frame, Change::Pushed)));
        lines.extend(old.iter().map(|frame| line(frame, Change::Kept)));
        Stack { lines, hidden: self.depth.saturating_sub(self.innermost.len()) }
    }

    /// How many frames, from the top, `other` lacks. Frames are matched from the bottom.
    fn not_in(&self, other: &Frames) -> usize {
        let is_shared = |index: usize| match (index + other.depth).checked_sub(self.depth) {
            Some(place) => {
                other.innermost.get(place).is_none_or(|frame| frame.0 == self.innermost[index].0)
            }
            None => false,
        };
        (0..self.innermost.len()).rfind(|&index| !is_shared(index)).map_or(0, |index| index + 1)
    }
}
