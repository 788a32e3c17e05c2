//! The places that a search can go back to.

use super::sharing::Answers;
use super::waiting::Waiting;
use super::{Attempt, Call, Place, Progress, Solver};
use crate::logic::GOAL;
use iswim_notation::{Bracket, Tree};
use std::rc::Rc;

pub struct Choice {
    pub alternatives: Alternatives,
    /// How things stood when it was made.
    pub frames: u32,
    pub trail: usize,
    pub untried: usize,
    pub newest: Tree,
    pub waiting: Vec<Rc<Waiting>>,
    progress: Progress,
}

pub enum Alternatives {
    /// The untried rules for a goal, with what is known of the premises that they share.
    Rules { call: Call, answers: Vec<Answers> },
    /// The other trees that `target` may be, with the next to try last.
    Trees { target: Tree, trees: Vec<Tree>, then: Place },
}

impl Solver<'_> {
    /// Its own rules, if it has any, are those from the place `untried` on.
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternatives: Alternatives, untried: usize) {
        let then = match alternatives {
            Alternatives::Rules { call, .. } => call.then,
            Alternatives::Trees { then, .. } => then,
        };
        let frames =
            self.choices.last().map_or(0, |last| last.frames).max(then.frame.wrapping_add(1));
        self.newest = self.core.heap.newest();
        self.choices.push(Choice {
            alternatives,
            frames,
            trail: self.trail.len(),
            untried,
            newest: self.newest,
            waiting: if self.waiting.is_empty() { Vec::new() } else { self.waiting.clone() },
            progress: self.progress,
        });
    }

    /// Leaves so many choices. What only the others would have taken back comes off the trail.
    pub(super) fn keep_choices(&mut self, count: usize) {
        let Some(&Choice { trail, untried, .. }) = self.choices.get(count) else { return };
        self.choices.truncate(count);
        self.untried.truncate(untried);
        let newest = self.choices.last().map_or(self.memory.floor, |last| last.newest);
        self.trail.extract_if(trail.., |unknown| *unknown > newest).for_each(drop);
        self.newest = newest;
    }

    #[inline(always)]
    pub(super) fn undo(&mut self, trail: usize) {
        for &unknown in &self.trail[trail..] {
            self.core.heap.assign(unknown, None);
        }
        self.trail.truncate(trail);
    }

    /// Puts everything as it was at the last choice.
    fn restore(&mut self) {
        let Some(choice) = self.choices.last() else { return };
        if !(self.waiting.is_empty() && choice.waiting.is_empty()) {
            self.waiting.clone_from(&choice.waiting);
        }
        self.progress = choice.progress;
        self.undo(choice.trail);
    }

    /// Takes the next alternative of the last choice.
    pub(super) fn go_back(&mut self) -> Attempt {
        self.restore();
        match self.choices.last_mut().map(|choice| &mut choice.alternatives) {
            Some(Alternatives::Rules { answers, .. }) => {
                // Every way to derive a shared premise has been tried by now.
                answers.iter_mut().for_each(Answers::close);
                self.next_rule()
            }
            _ => Ok(self.next_tree()),
        }
    }

    pub(super) fn next_rule(&mut self) -> Attempt {
        let index = self.choices.len() - 1;
        while let Some(Choice {
            alternatives: Alternatives::Rules { call, answers },
            untried,
            ..
        }) = self.choices.get(index)
        {
            let call = *call;
            let rule = if self.untried.len() > *untried { self.untried.pop() } else { None };
            let has_choice =
                rule.is_some() && (self.untried.len() > *untried || !answers.is_empty());
            if !has_choice {
                self.keep_choices(index);
            }
            if let Some(rule) = rule
                && self.apply(rule, call, has_choice)?
            {
                return Ok(true);
            } else if has_choice {
                self.restore();
            }
        }
        Ok(false)
    }

    /// Unifies `target` with each of some trees in turn.
    pub(super) fn one_of(&mut self, target: Tree, mut trees: Vec<Tree>) -> bool {
        if let [only] = trees[..] {
            return self.unify(target, only);
        }
        trees.reverse();
        self.search.chance.iter_mut().for_each(|chance| chance.shuffle(&mut trees));
        self.push_choice(
            Alternatives::Trees { target, trees, then: self.next },
            self.untried.len(),
        );
        self.next_tree()
    }

    fn next_tree(&mut self) -> bool {
        let index = self.choices.len() - 1;
        while let Some(Alternatives::Trees { target, trees, then }) =
            self.choices.get_mut(index).map(|choice| &mut choice.alternatives)
        {
            let (target, tree, is_last) = (*target, trees.pop(), trees.is_empty());
            self.next = *then;
            if is_last {
                self.keep_choices(index);
            }
            if tree.is_some_and(|tree| self.unify(target, tree)) {
                return true;
            } else if !is_last {
                self.restore();
            }
        }
        false
    }

    pub(super) fn pair(&mut self, first: Tree, second: Tree) -> Tree {
        self.core.heap.list(Bracket::Arguments, &[first, second], false)
    }

    /// An equation applies, so those after it are dropped. If it took a guess at an unknown to make
    /// it apply, one of them might have been the right one, and then a failure proves nothing.
    pub(super) fn commit(&mut self, place: Place) -> bool {
        let frame = self.frames[place.frame as usize];
        // Whoever asks for all the results of an only equation wants those of each derivation.
        let keeps_choices = self.search.chance.is_some()
            || self.search.more > 0 && place.frame == 0 && frame.depth == 0 && !frame.has_choice;
        if let Some(choice) = self.choices.get(frame.choices as usize).filter(|_| !keeps_choices) {
            let result = self.core.heap.parts(self.locals[frame.base as usize + GOAL]).0;
            let has_guessed = self.trail[choice.trail..]
                .iter()
                .any(|&unknown| unknown <= choice.newest && unknown != result);
            self.bound.is_incomplete |=
                frame.has_choice && (has_guessed || self.waiting.len() > choice.waiting.len());
            self.keep_choices(frame.choices as usize);
            self.frames[place.frame as usize].has_choice = false;
        }
        true
    }
}
