//! An operation that does not know enough waits, and is tried again when an unknown of its is assigned.

use super::operations::Outcome;
use super::{Attempt, Call, Halt, Place, Solver};
use crate::logic::{Operation, Term};
use iswim_notation::{Tree, Trees};
use iswim_syntax::Diagnostic;
use std::rc::Rc;

/// An operation with its operands.
#[derive(Clone)]
pub struct Waiting {
    pub operation: Operation,
    pub operands: Trees,
    /// It is tried again when one of these unknowns is assigned.
    pub awaited: Trees,
    /// Its rule and its goal there, unless it only keeps a tree to its sort.
    pub origin: Option<(u32, u32)>,
    pub depth: u32,
}

impl Solver<'_> {
    /// An operation that a rule has just come to. Nearly all are decided at once.
    pub(super) fn perform_new(
        &mut self,
        operation: Operation,
        terms: &[Term],
        place: Place,
    ) -> Attempt {
        let frame = self.frames[place.frame as usize];
        let operands = self.build_all(terms, frame.base as usize);
        self.before_stopping(&operands);
        if let (Some(Term::First(..)), Some(&result)) = (terms.last(), operands.last()) {
            self.unshared = result;
        }
        let outcome = self.outcome(operation, &operands);
        self.unshared = Tree::HOLE;
        let outcome = outcome?;
        if let Outcome::Decided(holds) = outcome {
            return Ok(holds);
        }
        if let Operation::Update { .. } = operation
            && let Some(holds) = self.substitute_early(&operands)
        {
            return Ok(holds);
        }
        let origin = Some((frame.rule, place.goal));
        let waiting =
            Waiting { operation, operands, awaited: Trees::new(), origin, depth: frame.depth };
        self.act_on(outcome, waiting)
    }

    /// Makes an operation wait until the first unknown of `tree` is assigned.
    pub(super) fn wait_for_any(
        &mut self,
        operation: Operation,
        operands: &[Tree],
        tree: Tree,
    ) -> bool {
        let awaited = Trees::from_iter(self.core.heap.find_unknown(tree, |_| true));
        self.waiting.push(Rc::new(Waiting {
            operation,
            operands: operands.into(),
            awaited,
            origin: None,
            depth: 0,
        }));
        true
    }

    #[inline(always)]
    pub(super) fn take_woken(&mut self) -> Option<Waiting> {
        let heap = &self.core.heap;
        let is_woken = |waiting: &Rc<Waiting>| {
            waiting.awaited.iter().any(|&unknown| heap.follow(unknown) != unknown)
        };
        let place = self.waiting.iter().position(is_woken)?;
        Some(Rc::unwrap_or_clone(self.waiting.remove(place)))
    }

    pub(super) fn perform(&mut self, waiting: Waiting) -> Attempt {
        let outcome = self.outcome(waiting.operation, &waiting.operands)?;
        self.act_on(outcome, waiting)
    }

    fn act_on(&mut self, mut outcome: Outcome, mut waiting: Waiting) -> Attempt {
        if matches!(outcome, Outcome::Waits(_))
            && let Some(holds) = self.make_up(&waiting)?
        {
            outcome = Outcome::Decided(holds);
        }
        match outcome {
            Outcome::Decided(holds) => Ok(holds),
            Outcome::OneOf(target, trees) => Ok(self.one_of(target, trees)),
            Outcome::Reduces(relation, goal, proof) => {
                self.reduce(relation, goal, proof, waiting.depth)
            }
            Outcome::Waits(trees) => {
                waiting.awaited = trees
                    .into_iter()
                    .filter_map(|tree| self.core.heap.find_unknown(tree, |_| true))
                    .collect();
                self.waiting.push(Rc::new(waiting));
                Ok(true)
            }
        }
    }

    pub(super) fn reduce(
        &mut self,
        relation: usize,
        goal: Tree,
        proof: Tree,
        depth: u32,
    ) -> Attempt {
        // Only where it is made up is a call as deep as a premise.
        let depth = depth + u32::from(self.search.chance.is_some());
        self.call(Call { relation, goal, proof, depth, then: self.next })
    }

    /// An operation that has waited. If it fails, its rule is over by now, and only its place is known.
    pub(super) fn perform_late(&mut self, woken: Waiting) -> Attempt {
        let (origin, place) = (woken.origin, self.next);
        let holds = self.perform(woken)?;
        if !holds && let Err(halt) = self.note_failure(place) {
            self.core.trouble = self.error_at(origin, "once enough is known, this does not hold");
            return Err(halt);
        }
        Ok(holds)
    }

    pub(super) fn error_at(&self, origin: Option<(u32, u32)>, message: &str) -> Option<Diagnostic> {
        let rule = &self.rules.logic.inferences[origin?.0 as usize];
        Some(rule.source.error(rule.goals[origin?.1 as usize].2, message))
    }

    /// Whether an operation holds, if that takes no choice and no wait.
    pub(super) fn perform_at_once(
        &mut self,
        operation: Operation,
        operands: &[Tree],
    ) -> Result<Option<bool>, Halt> {
        Ok(if let Outcome::Decided(holds) = self.outcome(operation, operands)? {
            Some(holds)
        } else {
            None
        })
    }

    /// With no goal left, deals with what is still waiting. Gives nothing, if all is done.
    pub(super) fn finish_off(&mut self) -> Result<Option<bool>, Halt> {
        if let Some(holds) = self.make_up_the_rest() {
            return Ok(Some(holds));
        }
        let Some(first) = self.waiting.first().cloned() else { return Ok(None) };
        let is_only_a_sort =
            |waiting: &Rc<Waiting>| matches!(waiting.operation, Operation::Is { wanted: true, .. });
        if self.waiting.iter().all(is_only_a_sort)
            && let Operation::Is { shape, .. } = first.operation
        {
            self.waiting.remove(0);
            self.progress.guesses += 1;
            let forms = self.forms_of(shape);
            self.bound.was_cut |=
                self.bound.guesses.is_some_and(|most| self.progress.guesses > most);
            return Ok(Some(
                self.bound.guesses.is_none_or(|most| self.progress.guesses <= most)
                    && self.one_of(first.operands[0], forms),
            ));
        }
        if !self.bound.is_incomplete {
            let origin = self.waiting.iter().find_map(|waiting| waiting.origin);
            let help = "give more of the question, or add a premise that settles its metavariables";
            self.core.trouble = self
                .error_at(origin, "the search never learns enough to do this")
                .map(|error| error.with_help(help));
        }
        self.bound.is_incomplete = true;
        Ok(Some(false))
    }
}
