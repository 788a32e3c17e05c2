//! Running a judgment's [`Plan`](crate::plan::Plan), with no unknowns and no choices.
//!
//! At each fork, every way on is tried as far as its next premise. If just one is left, no other
//! derivation can exist, so nothing is kept to go back to. If several are, the search takes over.

use super::memory::Memory;
use super::{Call, Solver};
use crate::code::{RelationId, Slot};
use crate::engine::Exceeded;
use crate::engine::effort::Suspended;
use crate::engine::execute::Core;
use crate::plan::{Premise, Stage, Then};
use crate::rules::Rules;
use iswim_notation::{Kind, Tree};

/// Why a plan has not come to its conclusion.
enum Stop {
    /// There is no derivation.
    Fails,
    GivesUp,
    Exceeded(Exceeded),
}

struct Direct<'a> {
    core: &'a mut Core,
    rules: &'a Rules,
    outer: Suspended,
    memory: Memory,
    /// The premises that are being derived, and the trees that they keep.
    pending: Vec<&'a Premise>,
    kept: Vec<Tree>,
}

impl Core {
    /// Whether a relation holds of its given `parts`, if its plan can tell. If it does, `parts` is
    /// left with the rest.
    pub fn derive_directly(
        &mut self,
        rules: &Rules,
        relation: RelationId,
        parts: &mut Vec<Tree>,
    ) -> Result<Option<bool>, Exceeded> {
        let (fuel, saved) = (self.effort.fuel, self.save_slots(rules.logic.planned_slots));
        let mut direct = Direct {
            outer: self.suspend(),
            memory: Memory::above(self.heap.newest(), &self.heap),
            core: self,
            rules,
            pending: Vec::new(),
            kept: Vec::new(),
        };
        let outcome = direct.run(relation, parts);
        direct.core.go_on_from(&direct.outer, true);
        self.restore_slots(saved);
        match outcome {
            Ok(()) => Ok(Some(true)),
            Err(Stop::Fails) => Ok(Some(false)),
            Err(Stop::GivesUp) => {
                self.effort.fuel = fuel;
                self.uses_plans = false;
                Ok(None)
            }
            Err(Stop::Exceeded(exceeded)) => Err(exceeded),
        }
    }
}

impl Solver<'_> {
    /// Plans record nothing. And with a choice or a waiting
    /// goal, the search may have a way round one that never ends.
    #[inline(always)]
    pub(super) fn can_use_plans(&self) -> bool {
        let is_observed = self.search.records || self.core.watch.is_some();
        let is_open_ended = !self.choices.is_empty() || !self.waiting.is_empty();
        self.core.uses_plans && !is_observed && !is_open_ended
    }

    /// Whether a goal holds, if it is one for a plan and that can tell.
    #[inline(never)]
    pub(super) fn call_directly(&mut self, call: Call) -> Result<Option<bool>, Exceeded> {
        let (logic, heap) = (&self.rules.logic, &self.core.heap);
        if call.relation >= logic.judgments.len() {
            return Ok(None);
        }
        let mut parts =
            Vec::from_iter(heap.elements(call.goal).skip(1).map(|part| heap.follow(part)));
        let wanted = parts.split_off(logic.plans[call.relation].given.min(parts.len()));
        if parts.iter().any(|&part| heap.is_open(part))
            || wanted.iter().any(|&part| heap.kind(part) != Kind::Unknown)
        {
            return Ok(None);
        }
        let fuel = self.core.effort.fuel;
        self.core.burn_fuel()?;
        let Some(holds) = self.core.derive_directly(self.rules, call.relation, &mut parts)? else {
            self.core.effort.fuel = fuel;
            return Ok(None);
        };
        self.next = call.then;
        Ok(Some(
            holds
                && wanted.into_iter().zip(parts).all(|(unknown, found)| self.unify(unknown, found)),
        ))
    }
}

impl<'a> Direct<'a> {
    /// `parts` carries the given parts to each premise, and what it finds back.
    fn run(&mut self, relation: RelationId, parts: &mut Vec<Tree>) -> Result<(), Stop> {
        let mut stage = self.start(relation, parts)?;
        loop {
            stage = match &stage.then {
                Then::Asks(premise) => {
                    self.read_slots(&premise.given, parts);
                    self.wait_for(premise, parts).map_err(Stop::Exceeded)?;
                    self.start(premise.relation, parts)?
                }
                Then::Concludes(found) => {
                    self.read_slots(found, parts);
                    let Some(premise) = self.pending.pop() else { return Ok(()) };
                    self.go_on_after(premise, parts)?
                }
                Then::GivesUp => return Err(Stop::GivesUp),
            };
        }
    }

    /// Sets a rule aside at a premise. One that only passes on its result, to one that does just
    /// the same, need not be kept. So a loop runs in constant memory.
    #[inline(always)]
    fn wait_for(&mut self, premise: &'a Premise, given: &mut Vec<Tree>) -> Result<(), Exceeded> {
        let outer = self.pending.last().and_then(|outer| outer.passes_on);
        if premise.passes_on.is_none() || premise.passes_on != outer {
            self.pending.push(premise);
            for &slot in &premise.kept {
                self.kept.push(self.core.get(slot));
            }
        }
        if self.memory.is_due(&self.core.heap, self.pending.len()) {
            self.collect(given)?;
        }
        self.core.burn_fuel()
    }

    /// Runs the stages that follow a premise, and gives the one that holds.
    #[inline(always)]
    fn go_on_after(&mut self, premise: &'a Premise, found: &[Tree]) -> Result<&'a Stage, Stop> {
        for &slot in premise.kept.iter().rev() {
            self.core.set(slot, self.kept.pop().unwrap_or_default());
        }
        for (&slot, &part) in premise.found.iter().zip(found) {
            self.core.set(slot, part);
        }
        let mut chosen = None;
        for stage in &premise.next {
            self.try_stage(stage, &mut chosen)?;
        }
        chosen.ok_or(Stop::Fails)
    }

    #[inline(always)]
    fn read_slots(&self, slots: &[Slot], parts: &mut Vec<Tree>) {
        parts.clear();
        for &slot in slots {
            parts.push(self.core.get(slot));
        }
    }

    /// Runs the first stages that take these parts, and gives the one that holds.
    #[inline(always)]
    fn start(&mut self, relation: RelationId, given: &[Tree]) -> Result<&'a Stage, Stop> {
        let plan = &self.rules.logic.plans[relation];
        for (slot, &part) in (0..).zip(given) {
            self.core.set(slot, part);
        }
        let mut chosen = None;
        for place in self.core.index.starts(&mut self.core.heap, plan, relation, given) {
            self.try_stage(&plan.starts[self.core.index.start_at(place)], &mut chosen)?;
        }
        chosen.ok_or(Stop::Fails)
    }

    /// Runs a stage, and chooses it if it holds.
    #[inline(always)]
    fn try_stage(&mut self, stage: &'a Stage, chosen: &mut Option<&'a Stage>) -> Result<(), Stop> {
        self.core.go_on_from(&self.outer, false);
        match (self.core.run(self.rules, &stage.ops, &mut None), *chosen) {
            (Ok(false), _) => {}
            (Ok(true), None) => *chosen = Some(stage),
            (Ok(true), Some(rival)) => *chosen = Some(self.only_one_of(rival, stage)?),
            (Err(Exceeded::Interrupted), _) => return Err(Stop::Exceeded(Exceeded::Interrupted)),
            // The search may never come to this rule.
            (Err(_), _) => {
                self.core.trouble = None;
                return Err(Stop::GivesUp);
            }
        }
        Ok(())
    }

    /// Of two stages that hold, one may ask what no rule concludes, as `E-App1` asks a value to step.
    fn only_one_of(&mut self, first: &'a Stage, second: &'a Stage) -> Result<&'a Stage, Stop> {
        if self.is_dead_end(first) {
            Ok(second)
        } else if self.is_dead_end(second) {
            Ok(first)
        } else {
            Err(Stop::GivesUp)
        }
    }

    fn is_dead_end(&mut self, stage: &Stage) -> bool {
        let Then::Asks(Premise { relation, given, .. }) = &stage.then else { return false };
        let parts = Vec::from_iter(given.iter().map(|&slot| self.core.get(slot)));
        let plan = &self.rules.logic.plans[*relation];
        self.core.index.starts(&mut self.core.heap, plan, *relation, &parts).is_empty()
    }

    #[cold]
    fn collect(&mut self, given: &mut Vec<Tree>) -> Result<(), Exceeded> {
        let count = self.kept.len();
        self.kept.append(given);
        self.memory.collect(self.core, &mut self.kept, &[], self.pending.len());
        given.extend(self.kept.drain(count..));
        self.core.check_memory(size_of_val(&self.pending[..]) + size_of_val(&self.kept[..]))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Ending, Engine, Exceeded, Rules};
    use iswim_notation::Printer;
    use iswim_syntax::{Source, Style};
    use std::sync::Arc;

    const LOOP: &str = "let rec loop n = if n < 1 then 0 else loop (n - 1) in loop 100000";
    const SUM: &str = "let rec sum n = if n < 1 then 0 else n + sum (n - 1) in sum 100000";

    /// Both rules for `a + b` apply, and only the second gives what `two` needs.
    const CHOICE: &str = "choice: either operand
language e

n ::= integer
e ::= n | e + e | two e

precedence
  prefix  two e
  left    e + e

judgment e ⇓ n

eval(e) = n  if e ⇓ n

----- Int
n ⇓ n

e1 ⇓ n
----------- Left
e1 + e2 ⇓ n

e2 ⇓ n
----------- Right
e1 + e2 ⇓ n

e ⇓ 2
--------- Two
two e ⇓ 2
";

    fn loaded(rules: &Arc<Rules>, text: &str) -> Engine {
        let mut engine = Engine::new(rules.clone());
        engine.load_program(&rules.parse(&Source::new("program", text)).unwrap());
        engine
    }

    /// Each state of a run, and how it ends. A run that is watched uses no plan.
    fn run(mut engine: Engine, is_watched: bool) -> Vec<String> {
        engine.watch(is_watched);
        let mut states = Vec::new();
        loop {
            let tree = match engine.step_noting(false) {
                Ok(_) => engine.state,
                Err(Ending::Final(_)) => return states,
                Err(ending) => return [states, vec![format!("{ending:?}")]].concat(),
            };
            states.push(Printer::whole(engine.heap(), tree, Style::CORE));
        }
    }

    #[test]
    fn a_plan_finds_what_the_search_does() {
        for (name, text) in [
            ("miniml", "let rec f n = if n < 2 then n else f (n - 1) + f (n - 2) in f 9"),
            ("miniml", "let twice = fun f → fun x → f (f x) in twice (fun x → x * x)"),
            ("miniml", "if 1 then 2 else 3"),
            ("stlc", "let x = (λx:int. λy:int. x + y) (1 + 2) in if x 4 ≤ 7 then x else x"),
            ("stlc", "(1 + 2) + true"),
            ("while", "s := 0; while i ≤ 3 do (s := s + i; i := i + 1)"),
        ] {
            let rules = Rules::shipped(name).unwrap();
            assert_eq!(run(loaded(rules, text), false), run(loaded(rules, text), true), "{text}");
        }
    }

    #[test]
    fn the_search_takes_over_where_rules_overlap() {
        let rules = Arc::new(Rules::read(&Source::new("choice.rules", CHOICE)).unwrap());
        assert_eq!(run(loaded(&rules, "1 + 2"), false), ["1"]);
        assert_eq!(run(loaded(&rules, "two (1 + 2)"), false), ["2"]);
    }

    #[test]
    fn a_loop_takes_constant_memory_and_a_recursion_meets_the_limits() {
        let step = |text, bytes, fuel| {
            let mut engine = loaded(Rules::shipped("miniml").unwrap(), text);
            engine.set_effort(bytes);
            engine.set_fuel(fuel);
            engine.step().err()
        };
        assert_eq!(step(LOOP, 1 << 19, u64::MAX), None);
        assert_eq!(step(SUM, 1 << 30, u64::MAX), None);
        assert_eq!(step(SUM, 1 << 19, u64::MAX), Some(Exceeded::Memory.into()));
        assert_eq!(step(LOOP, 1 << 30, 1000), Some(Exceeded::Fuel.into()));
    }
}
