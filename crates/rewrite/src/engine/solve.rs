//! The search for derivations.
//!
//! It is Prolog's: rules are tried in order, premises from the left, and a failure goes back to the
//! last *choice*. A *frame* holds the metavariables of a rule that is being applied. All of that is
//! in tables of its own, so a derivation may be as deep as memory allows.
//!
//! Three things are added. A goal that does not know enough *waits* (`waiting`). A premise that
//! two rules have is derived once (`sharing`). And a search that does not end is interleaved with
//! bounded ones, so that a rule which applies for ever hides nothing (`rounds`).
//! Most often no search is needed, as only one rule at a time can apply (`direct`).
//!
//! Here `T-Fun` leaves the type of x unknown. `T-Plus` asks for `x : int`, and `T-Var` settles it:
//!
//! ```
//! use iswim_rewrite::{Engine, Rules};
//! use iswim_syntax::Source;
//!
//! let mut engine = Engine::new(Rules::shipped("miniml").unwrap().clone());
//! let question = engine.read_question(&Source::new("question", "∅ ⊢ fun x → x + 1 : ?"))?;
//! let found = &engine.derive(&question, 1, None).derived[0];
//! assert_eq!(found.unknowns, ["int → int"]);
//! assert_eq!(Vec::from_iter(found.derivation.rule_names()), ["T-Fun", "T-Plus", "T-Var", "T-Int"]);
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod choices;
mod direct;
mod directed;
mod failure;
mod making_up;
mod memory;
mod operations;
mod rounds;
mod sharing;
mod unify;
mod waiting;

pub use rounds::{End, Search};

use super::effort::Suspended;
use super::execute::Core;
use super::{Exceeded, Use};
use crate::code::RelationId;
use crate::logic::{GOAL, Goal, Inference, InferenceId, Local, Origin, PROOF, Term};
use crate::rules::Rules;
use choices::{Alternatives, Choice};
use iswim_notation::{Bracket, Kind, Tree};
use rounds::Bound;
use std::rc::Rc;
use waiting::Waiting;

/// A goal of a frame, by their places.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Place {
    frame: u32,
    goal: u32,
}

impl Place {
    /// Where a search has nothing left to do.
    const DONE: Place = Place { frame: u32::MAX, goal: 0 };

    /// The goal before it.
    fn before(self) -> Place {
        Place { goal: self.goal.saturating_sub(1), ..self }
    }
}

#[derive(Clone, Copy)]
struct Frame {
    rule: u32,
    /// Where its locals start, and where they end.
    base: u32,
    end: u32,
    depth: u32,
    /// The number of choices that there were before its own, and whether it still has one.
    choices: u32,
    has_choice: bool,
    /// What comes after its last goal.
    then: Place,
}

/// A goal to find a rule for.
#[derive(Clone, Copy)]
struct Call {
    relation: RelationId,
    goal: Tree,
    /// The unknown that is to be its derivation, if those are recorded.
    proof: Tree,
    depth: u32,
    then: Place,
}

/// How far the derivation in hand has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    goals: u64,
    /// The file's own rules that it has applied, and those of them that were [guesses](Solver::is_a_guess).
    rules: u32,
    guesses: u32,
}

/// Why a search cannot go on.
enum Halt {
    Exceeded(Exceeded),
    /// It has had its turn.
    Impatient,
    /// It has come to the place where it was asked to stop.
    Arrived,
}

/// Whether a goal holds.
type Attempt = Result<bool, Halt>;

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Halt {
        Halt::Exceeded(exceeded)
    }
}

struct Solver<'a> {
    core: &'a mut Core,
    outer: Suspended,
    rules: &'a Rules,
    search: Search<'a>,
    /// The goal of the whole search.
    asked: Tree,
    next: Place,
    frames: Vec<Frame>,
    locals: Vec<Tree>,
    choices: Vec<Choice>,
    /// The rules that the choices have yet to try, with the next one last.
    untried: Vec<InferenceId>,
    /// The unknowns to unassign on going back: those that are no newer than `newest`.
    trail: Vec<Tree>,
    newest: Tree,
    /// Each choice has a copy of this list, so its items are shared.
    waiting: Vec<Rc<Waiting>>,
    progress: Progress,
    bound: Bound,
    memory: memory::Memory,
    /// The goal, its derivation, and then each solution so far.
    results: Vec<Tree>,
    /// The unknown that was made for the result of the operation in hand. No tree has it yet, so
    /// `Γ[x←τ]` needs no search of Γ for it.
    unshared: Tree,
}

impl<'a> Solver<'a> {
    /// Goes on until there is a solution. If `has_failed`, it goes back first.
    fn run(&mut self, mut has_failed: bool) -> Attempt {
        loop {
            while has_failed {
                if self.choices.is_empty() {
                    return Ok(false);
                }
                has_failed = !self.go_back()?;
            }
            self.tick()?;
            has_failed = !if let Some(woken) = self.take_woken() {
                self.perform_late(woken)?
            } else if self.next != Place::DONE {
                self.advance()?
            } else if let Some(is_done) = self.finish_off()? {
                is_done
            } else {
                return Ok(true);
            };
        }
    }

    fn inference(&self, frame: Frame) -> &'a Inference {
        &self.rules.logic.inferences[frame.rule as usize]
    }

    /// Tries the next goal.
    #[inline(always)]
    fn advance(&mut self) -> Attempt {
        let (place, frame) = (self.next, self.frames[self.next.frame as usize]);
        let (rule, base) = (self.inference(frame), frame.base as usize);
        let Some((goal, ..)) = rule.goals.get(place.goal as usize) else {
            self.drop_dead_alternatives(place)?;
            if self.search.records {
                self.record(frame, place.goal);
            }
            self.note_use(frame);
            self.next = frame.then;
            return Ok(true);
        };
        self.next.goal += 1;
        let holds = match goal {
            Goal::Derive { relation, goal, proof } => {
                return self.derive(place, *relation, goal, *proof);
            }
            Goal::Share { .. } => return self.share(place, goal),
            Goal::Answer { goal, proof, general } => self.answer(place, goal, *proof, *general),
            Goal::Unify(pattern, built) => {
                let tree = self.build(built, base);
                self.matches(pattern, tree, base)
            }
            Goal::Open { binder, form, avoided } => {
                let binder = self.apart(base + binder, avoided, base);
                self.matches(form, binder, base)
            }
            Goal::Perform(operation, operands) => self.perform_new(*operation, operands, place)?,
            Goal::Commit => self.commit(place),
        };
        self.passed(holds, place)
    }

    #[inline(always)]
    fn note_use(&mut self, frame: Frame) {
        if let Origin::Rule(index) = self.inference(frame).origin {
            self.core.note_use(Use::Inference(index));
        }
    }

    /// Notes whether the goal at a place has held.
    #[inline(always)]
    fn passed(&mut self, holds: bool, place: Place) -> Attempt {
        if holds {
            self.progress.goals += 1;
        } else {
            self.note_failure(place)?;
        }
        Ok(holds)
    }

    /// A premise that is a judgment. If it is the last, its frame is not needed any more.
    #[inline(always)]
    fn derive(&mut self, place: Place, relation: RelationId, goal: &Term, proof: Local) -> Attempt {
        let frame = self.frames[place.frame as usize];
        self.drop_dead_alternatives(place)?;
        let goal = self.build(goal, frame.base as usize);
        let proof = self.new_proof(frame.base as usize + proof);
        let is_last = self.next.goal as usize == self.inference(frame).goals.len();
        let then = if is_last && !self.search.records && self.core.watch.is_none() {
            frame.then
        } else {
            self.next
        };
        self.premise(place, Call { relation, goal, proof, depth: frame.depth + 1, then })
    }

    #[inline(always)]
    fn premise(&mut self, place: Place, call: Call) -> Attempt {
        self.before_stopping(&[call.goal]);
        let holds = self.call(call)?;
        if !holds && self.search.stop_at.is_some() {
            self.record_without_a_rule(call);
        }
        self.passed(holds, place)
    }

    #[inline(always)]
    fn new_proof(&mut self, local: usize) -> Tree {
        if self.search.records {
            self.locals[local] = self.core.heap.unknown(iswim_notation::Shapes::ANY);
        }
        self.locals[local]
    }

    /// Applies the first rule whose conclusion is the goal, and leaves a choice of the others.
    #[inline(always)]
    fn call(&mut self, call: Call) -> Attempt {
        if self.search.is_directed() {
            return self.call_as_directed(call);
        }
        if self.can_use_plans()
            && let Some(holds) = self.call_directly(call)?
        {
            return Ok(holds);
        }
        match *self.core.index.candidates(&self.core.heap, self.rules, call.relation, call.goal) {
            [] => Ok(false),
            [only] => self.apply(only, call, false),
            ref several => {
                let first = self.untried.len();
                self.untried.extend(several.iter().rev());
                self.push_choice(Alternatives::Rules { call, answers: Vec::new() }, first);
                self.next_rule()
            }
        }
    }

    /// Gives a rule a frame, and matches its conclusion.
    #[inline(always)]
    fn apply(&mut self, id: InferenceId, mut call: Call, has_choice: bool) -> Attempt {
        let rule = &self.rules.logic.inferences[id];
        let is_a_guess = self.is_a_guess(id, call.goal);
        // The size and the depth of what is made up are those of its guesses alone.
        if self.search.chance.is_some() && !is_a_guess {
            call.depth = call.depth.saturating_sub(1);
        }
        let base = self.push_frame(id, call, has_choice);
        if !self.concludes(rule, call.goal, base) {
            return Ok(false);
        }
        self.next = Place { frame: self.frames.len() as u32 - 1, goal: 0 };
        self.progress.goals += 1;
        self.pay_for(id, call.depth, is_a_guess)
    }

    /// The frames that no choice and nothing still to come has a use for are overwritten. Gives
    /// the place of the new one's locals.
    #[inline(always)]
    fn push_frame(&mut self, id: InferenceId, call: Call, has_choice: bool) -> usize {
        let kept = self.choices.last().map_or(0, |choice| choice.frames);
        self.frames.truncate(kept.max(call.then.frame.wrapping_add(1)) as usize);
        let base = self.frames.last().map_or(0, |last| last.end as usize);
        self.locals.truncate(base);
        self.locals.resize(base + self.rules.logic.inferences[id].locals.len(), Tree::HOLE);
        self.locals[base + GOAL] = call.goal;
        self.locals[base + PROOF] = call.proof;
        let choices = self.choices.len() as u32 - u32::from(has_choice);
        self.frames.push(Frame {
            rule: id as u32,
            base: base as u32,
            end: self.locals.len() as u32,
            depth: call.depth,
            choices,
            has_choice,
            then: call.then,
        });
        base
    }

    /// Whether a rule takes nothing of a goal apart, as transitivity does not. Then nothing says that
    /// its premises are any easier, and so it is a *guess*.
    #[inline(always)]
    fn is_a_guess(&self, id: InferenceId, goal: Tree) -> bool {
        let (rule, heap) = (&self.rules.logic.inferences[id], &self.core.heap);
        let mut parts = rule.structured(heap.elements(goal)).map(|part| heap.follow(part));
        match &self.search.chance {
            // A part that is still being made up can grow as fast as it is taken apart.
            Some(chance) => {
                chance.has_premises(id)
                    && rule.origin != Origin::Hidden
                    && parts.all(|part| heap.is_open(part) || heap.kind(part) < Kind::Form)
            }
            None => {
                rule.recurs
                    && matches!(rule.origin, Origin::Rule(_))
                    && parts.all(|part| heap.kind(part) == Kind::Unknown)
            }
        }
    }

    /// Records a goal that is assumed, or that no rule has been applied to.
    fn record_without_a_rule(&mut self, call: Call) {
        self.settle_proof(call.proof, &[Tree::HOLE, Tree::HOLE, call.goal]);
    }

    /// A derivation is the list of its rule, how many of its goals have held, and its locals.
    fn record(&mut self, frame: Frame, goals: u32) {
        let heap = &mut self.core.heap;
        let mut parts = vec![heap.integer(frame.rule.into()), heap.integer(goals.into())];
        parts.extend(&self.locals[frame.base as usize..frame.end as usize]);
        let proof = std::mem::replace(&mut parts[2 + PROOF], Tree::HOLE);
        self.settle_proof(proof, &parts);
    }

    /// Gives a derivation its parts, if it is being recorded and has none yet.
    fn settle_proof(&mut self, proof: Tree, parts: &[Tree]) {
        let proof = self.core.heap.follow(proof);
        if self.core.heap.kind(proof) == Kind::Unknown {
            let derivation = self.core.heap.list(Bracket::Arguments, parts, false);
            self.assign(proof, derivation);
        }
    }
}
