//! A premise that two rules share is derived once.
//!
//! `E-IfTrue` asks for `e1 ⇓ ?`, and not for `e1 ⇓ true`. The answers are kept with the choice of
//! rules, where `E-IfFalse` finds them. They also show which of the other rules can no longer apply.
//! When none can, the choice goes, and so a loop runs in constant memory.

use super::choices::{Alternatives, Choice};
use super::{Attempt, Call, Halt, Place, Solver};
use crate::code::RelationId;
use crate::logic::{Goal, InferenceId, Local, Operation, Origin, Term};
use iswim_notation::{Bracket, Heap, Kind, Tree, Trees};

/// How many cells are compared to see whether two rules have built the same goal.
const MOST_COMPARED: usize = 64;

const NO_ANSWERS: Tree = Tree::end(Bracket::Arguments);

/// What has been found for one goal.
#[derive(Clone, Copy)]
pub struct Answers {
    pub goal: Tree,
    /// A list of the goal as it was derived and then its derivation, for each answer, latest first.
    pub found: Tree,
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

/// The first answer of a list that has one, its derivation, and the rest of the list.
fn first_answer(heap: &Heap, found: Tree) -> (Tree, Tree, Tree) {
    let (derived, rest) = heap.parts(found);
    let (proof, earlier) = heap.parts(rest);
    (derived, proof, earlier)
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

    /// What a choice has for the goal that starts with these parts.
    fn known(&self, choice: usize, given: &[Tree]) -> Option<Answers> {
        let Alternatives::Rules { answers, .. } = &self.choices[choice].alternatives else {
            return None;
        };
        let heap = &self.core.heap;
        let is_alike = |(a, &b)| a == b || is_same(heap, a, b, &mut { MOST_COMPARED });
        answers.iter().copied().find(|known| heap.elements(known.goal).zip(given).all(is_alike))
    }

    fn are_whole(&self, parts: &[Tree]) -> bool {
        parts.iter().all(|&part| !self.core.heap.is_open(part))
    }

    pub(super) fn share(&mut self, place: Place, goal: &Goal) -> Attempt {
        let Goal::Share { relation, goal, proof, given, general } = goal else { return Ok(false) };
        let frame = self.frames[place.frame as usize];
        let (base, choice) = (frame.base as usize, frame.choices as usize);
        if frame.has_choice && !self.search.is_directed() {
            let given = self.build_all(given, base);
            match self.known(choice, &given) {
                _ if !self.are_whole(&given) => {}
                None => {
                    let goal = self.ask(choice, *relation, given);
                    self.locals[base + general] = goal;
                    let proof = self.new_proof(base + proof);
                    let depth = frame.depth + 1;
                    let call = Call { relation: *relation, goal, proof, depth, then: self.next };
                    return self.premise(place, call);
                }
                Some(Answers { found, state: State::Complete, .. }) => {
                    let holds = self.reuse(found, base + general, base + proof);
                    return self.passed(holds, place);
                }
                Some(_) => {}
            }
        }
        // It is derived as it stands, and so its answer has nothing to do.
        self.next.goal += 1;
        self.derive(place, *relation, goal, *proof)
    }

    /// The goal that has unknowns after its given `parts`. The choice is to keep its answers.
    fn ask(&mut self, choice: usize, relation: RelationId, mut parts: Trees) -> Tree {
        for &shape in &self.rules.logic.parts[relation][parts.len() - 1..] {
            parts.push(self.core.heap.unknown(shape));
        }
        let goal = self.core.heap.list(Bracket::Form, &parts, false);
        if let Some(answers) = self.answers_of(choice) {
            answers.push(Answers { goal, found: NO_ANSWERS, state: State::Searching });
        }
        goal
    }

    /// Puts each answer that was `found` in one local, and its derivation in another, in turn.
    fn reuse(&mut self, mut found: Tree, general: usize, proof: usize) -> bool {
        let mut pairs = Vec::new();
        while found != NO_ANSWERS {
            let (derived, derivation, earlier) = first_answer(&self.core.heap, found);
            if earlier == NO_ANSWERS && pairs.is_empty() {
                self.locals[general] = derived;
                self.locals[proof] = derivation;
                return true;
            }
            pairs.push(self.pair(derived, derivation));
            found = earlier;
        }
        pairs.reverse();
        self.locals[general] = self.anything();
        self.locals[proof] = self.anything();
        let target = self.pair(self.locals[general], self.locals[proof]);
        self.one_of(target, pairs)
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
        let heap = &mut self.core.heap;
        let derived = heap.resolve(asked);
        if let Some(Choice { alternatives: Alternatives::Rules { answers, .. }, .. }) =
            self.choices.get_mut(choice)
            && let Some(known) = answers.iter_mut().find(|known| known.goal == asked)
            && known.state == State::Searching
        {
            let proof = heap.resolve(self.locals[base + proof]);
            known.found = heap.cons(Bracket::Arguments, proof, false, known.found);
            known.found = heap.cons(Bracket::Arguments, derived, false, known.found);
            if heap.is_open(derived) || !self.waiting.is_empty() {
                known.state = State::Unusable;
            } else if is_last {
                known.close();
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

    /// Tries the other rules of the last choice, with the unknowns as they were when it was made.
    fn all_fail(&mut self) -> Attempt {
        let index = self.choices.len() - 1;
        let Choice { alternatives: Alternatives::Rules { call, .. }, trail, untried, .. } =
            self.choices[index]
        else {
            return Ok(true);
        };
        if self.untried.len() == untried {
            return Ok(true);
        }
        let heap = &mut self.core.heap;
        let assigned = Vec::from_iter(
            self.trail.drain(trail..).map(|unknown| (unknown, heap.assign(unknown, None))),
        );
        let waiting = std::mem::take(&mut self.waiting);
        while let [.., rule] = self.untried[untried..] {
            let may_apply = self.may_apply(rule, call.goal, index)?;
            self.undo(trail);
            if may_apply {
                break;
            }
            self.untried.pop();
        }
        self.waiting = waiting;
        for (unknown, value) in assigned {
            self.assign(unknown, value);
        }
        Ok(self.untried.len() == untried)
    }

    /// Tries a rule as far as that takes no search.
    fn may_apply(&mut self, id: InferenceId, goal: Tree, choice: usize) -> Attempt {
        let (rule, base) = (&self.rules.logic.inferences[id], self.locals.len());
        self.locals.resize(base + rule.locals.len(), goal);
        let mut may_apply = self.concludes(rule, goal, base);
        let mut answer = goal;
        for (goal, ..) in &rule.goals {
            may_apply = match goal {
                _ if !may_apply => break,
                Goal::Share { given, .. } => {
                    let Some(found) = self.all_answers(choice, given, base) else { break };
                    if found != NO_ANSWERS {
                        let (derived, _, earlier) = first_answer(&self.core.heap, found);
                        if earlier != NO_ANSWERS {
                            break;
                        }
                        answer = derived;
                    }
                    found != NO_ANSWERS
                }
                Goal::Answer { goal, .. } => self.matches(goal, answer, base),
                Goal::Unify(pattern, built) => {
                    let tree = self.build(built, base);
                    self.matches(pattern, tree, base)
                }
                Goal::Perform(operation, operands) if *operation != Operation::Step => {
                    let operands = self.build_all(operands, base);
                    let Some(holds) = self.perform_at_once(*operation, &operands)? else { break };
                    holds
                }
                _ => break,
            };
        }
        self.locals.truncate(base);
        Ok(may_apply)
    }

    /// The answers that a choice has for a shared premise, if it has them all.
    fn all_answers(&mut self, choice: usize, given: &[Term], base: usize) -> Option<Tree> {
        let given = self.build_all(given, base);
        let known = self.known(choice, &given).filter(|_| self.are_whole(&given));
        known.filter(|known| known.state == State::Complete).map(|known| known.found)
    }
}
