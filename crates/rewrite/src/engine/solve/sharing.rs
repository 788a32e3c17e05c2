//! A premise that two rules share is derived once.
//!
//! `E-IfTrue` asks for `e1 ⇓ ?`, and not for `e1 ⇓ true`. The answers are kept with the choice of
//! rules, where `E-IfFalse` finds them. They also show which of the other rules can no longer apply.
//! When none can, the choice goes, and so a loop runs in constant memory.

use super::choices::Alternatives;
use super::{Attempt, Call, Halt, Place, Solver};
use crate::logic::{Goal, InferenceId, Local, Operation, Origin, Term};
use iswim_notation::{Bracket, Heap, Kind, Tree};

/// How many cells are compared to see whether two rules have built the same goal.
const MOST_COMPARED: usize = 64;

/// What has been found for one goal.
pub struct Answers {
    pub goal: Tree,
    /// Each is the goal as it was derived, and its derivation.
    pub found: Vec<Tree>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Searching,
    Complete,
    /// An answer was not whole, so it cannot stand for its search.
    Unusable,
}

impl Answers {
    pub fn close(&mut self) {
        if self.state == State::Searching {
            self.state = State::Complete;
        }
    }
}

/// Whether two trees are built alike from the very same parts.
fn is_same(heap: &Heap, a: Tree, b: Tree, budget: &mut usize) -> bool {
    *budget = budget.saturating_sub(1);
    let (ours, theirs) = (heap.parts(a), heap.parts(b));
    let is_list =
        heap.kind(a) == heap.kind(b) && (Kind::Form..Kind::Lambda).contains(&heap.kind(a));
    a == b
        || is_list
            && *budget > 0
            && is_same(heap, ours.0, theirs.0, budget)
            && is_same(heap, ours.1, theirs.1, budget)
}

impl Solver<'_> {
    fn answers_of(&mut self, choice: usize) -> Option<&mut Vec<Answers>> {
        match &mut self.choices.get_mut(choice)?.alternatives {
            Alternatives::Rules { answers, .. } => Some(answers),
            Alternatives::Trees { .. } => None,
        }
    }

    /// The given parts of a shared premise, if they are wholly known.
    fn given(&mut self, given: &[Term], base: usize) -> Option<Vec<Tree>> {
        let parts = Vec::from_iter(given.iter().map(|part| self.build(part, base)));
        parts.iter().all(|&part| !self.core.heap.is_open(part)).then_some(parts)
    }

    /// What a choice has for the goal that starts with these parts.
    fn known(&self, choice: usize, given: &[Tree]) -> Option<&Answers> {
        let Alternatives::Rules { answers, .. } = &self.choices[choice].alternatives else {
            return None;
        };
        let heap = &self.core.heap;
        answers.iter().find(|known| {
            heap.elements(known.goal)
                .zip(given)
                .all(|(a, &b)| is_same(heap, a, b, &mut { MOST_COMPARED }))
        })
    }

    pub(super) fn share(&mut self, place: Place, goal: &Goal) -> Attempt {
        let Goal::Share { relation, goal, proof, given, general } = goal else { return Ok(false) };
        let frame = self.frames[place.frame as usize];
        let (base, choice) = (frame.base as usize, frame.choices as usize);
        let given = (frame.has_choice && !self.search.is_directed())
            .then(|| self.given(given, base))
            .flatten();
        let known = given.as_ref().map(|given| self.known(choice, given));
        let mut parts = match (given.clone(), known) {
            (_, Some(Some(Answers { found, state: State::Complete, .. }))) => {
                let found = found.clone();
                (self.locals[base + general], self.locals[base + proof]) =
                    (self.anything(), self.anything());
                let target = self.pair(self.locals[base + general], self.locals[base + proof]);
                let holds = self.one_of(target, found);
                return self.passed(holds, place);
            }
            (Some(given), Some(None)) => given,
            _ => {
                // It is derived as it stands, and so its answer has nothing to do.
                self.next.goal += 1;
                return self.derive(place, *relation, goal, *proof);
            }
        };
        let shapes = &self.rules.logic.parts[*relation][parts.len() - 1..];
        parts.extend(shapes.iter().map(|&shape| self.core.heap.unknown(shape)));
        let goal = self.core.heap.list(Bracket::Form, &parts, false);
        self.locals[base + general] = goal;
        self.answers_of(choice)
            .into_iter()
            .for_each(|all| all.push(Answers { goal, found: Vec::new(), state: State::Searching }));
        let proof = self.new_proof(base + proof);
        self.premise(
            place,
            Call { relation: *relation, goal, proof, depth: frame.depth + 1, then: self.next },
        )
    }

    /// Notes an answer to a shared premise, and sees whether it is the one that this rule wants.
    pub(super) fn answer(
        &mut self,
        place: Place,
        goal: &Term,
        proof: Local,
        general: Local,
    ) -> bool {
        let frame = self.frames[place.frame as usize];
        let (base, choice) = (frame.base as usize, frame.choices as usize);
        let (asked, is_last) = (self.locals[base + general], choice + 1 == self.choices.len());
        let derived = self.core.heap.resolve(asked);
        if self.core.heap.kind(asked) != Kind::Unknown {
            let is_whole = !self.core.heap.is_open(derived) && self.waiting.is_empty();
            let proof = self.core.heap.resolve(self.locals[base + proof]);
            let answer = self.pair(derived, proof);
            if let Some(known) =
                self.answers_of(choice).and_then(|all| all.iter_mut().find(|it| it.goal == asked))
            {
                known.found.push(answer);
                if !is_whole {
                    known.state = State::Unusable;
                } else if is_last {
                    known.close();
                }
            }
        }
        self.matches(goal, derived, base)
    }

    /// If the last choice is this frame's own, drops the rules in it that are seen to fail; and the
    /// choice itself, if those are all.
    #[inline(always)]
    pub(super) fn drop_dead_alternatives(&mut self, place: Place) -> Result<(), Halt> {
        let frame = self.frames[place.frame as usize];
        let is_last = frame.has_choice && frame.choices as usize + 1 == self.choices.len();
        // Until a goal has held, there is nothing more to go by than when the choice was made.
        if is_last
            && (place.goal > 0 || self.inference(frame).origin == Origin::Hidden)
            && self.search.prunes()
            && self.all_fail()?
        {
            self.keep_choices(frame.choices as usize);
            self.frames[place.frame as usize].has_choice = false;
        }
        Ok(())
    }

    fn all_fail(&mut self) -> Attempt {
        let index = self.choices.len() - 1;
        let (trail, heap) = (self.choices[index].trail, &mut self.core.heap);
        let done = Vec::from_iter(
            self.trail.drain(trail..).map(|unknown| (unknown, heap.assign(unknown, None))),
        );
        let waiting = std::mem::take(&mut self.waiting);
        let mut all_fail = true;
        while let Alternatives::Rules { call, rules, .. } = &mut self.choices[index].alternatives
            && let Some(&rule) = rules.last()
        {
            let call = *call;
            all_fail = !self.may_apply(rule, call.goal, index)?;
            self.undo(trail);
            match &mut self.choices[index].alternatives {
                Alternatives::Rules { rules, .. } if all_fail => rules.pop(),
                _ => break,
            };
        }
        self.waiting = waiting;
        done.into_iter().for_each(|(unknown, value)| self.assign(unknown, value));
        Ok(all_fail)
    }

    /// Tries a rule as far as that takes no search.
    fn may_apply(&mut self, id: InferenceId, goal: Tree, choice: usize) -> Attempt {
        let (rule, base) = (&self.rules.logic.inferences[id], self.locals.len());
        self.locals.resize(base + rule.locals.len(), goal);
        let mut may_apply = self.matches(&rule.conclusion, goal, base);
        let mut answer = goal;
        for (goal, ..) in &rule.goals {
            may_apply = match goal {
                _ if !may_apply => break,
                Goal::Share { given, .. } => match self
                    .given(given, base)
                    .and_then(|given| self.known(choice, &given))
                {
                    Some(Answers { found, state: State::Complete, .. }) if found.len() <= 1 => {
                        found.first().map(|&only| answer = self.core.heap.parts(only).0).is_some()
                    }
                    _ => break,
                },
                Goal::Answer { goal, .. } => self.matches(goal, answer, base),
                Goal::Unify(pattern, built) => {
                    let tree = self.build(built, base);
                    self.matches(pattern, tree, base)
                }
                Goal::Perform(operation, operands) if *operation != Operation::Step => {
                    let operands =
                        Vec::from_iter(operands.iter().map(|operand| self.build(operand, base)));
                    let Some(holds) = self.perform_at_once(*operation, &operands)? else { break };
                    holds
                }
                _ => break,
            };
        }
        self.locals.truncate(base);
        Ok(may_apply)
    }
}
