//! A rule file under test, driven so that no mistake in it can make the checker hang or grow.

use crate::bounds::Bounds;
use crate::claim::Parting;
use crate::engines::{self, EFFORT, Input};
use crate::reference::End;
use iswim_machine::Answer;
use iswim_notation::{Fingerprints, GivenNames, Likeness, Tree};
use iswim_rewrite::{Ending, Engine, Exceeded, Rules, Running};
use std::sync::Arc;

/// Between two reductions a machine may take this many steps, this many for each cell, and its fuel.
const IDLE_STEPS: (u64, u64) = (200, 4);
/// A run may build this many cells for each unit of fuel, and at least this many.
const WORK: (u64, u64) = (256, 200_000);
/// A function is suspected of never ending if it needs all its effort on a heap smaller than this,
/// and is not counting through integers larger than this.
const SMALL_HEAP: usize = 20_000;
const SMALL_INTEGER: u64 = 1000;
/// A step that is a search may apply this many rules for each unit of the run's fuel.
const RULES_FOR_A_REDUCTION: u64 = 8;
/// Enough matches to find two that differ.
const MOST_SUCCESSORS: usize = 16;
/// Most runs are over before it pays to look for a loop.
const FIRST_LANDMARK: u64 = 4;
/// Most states are told apart by this many cells, which cost far less than a fingerprint.
const CELLS_COMPARED: usize = 200;

/// Why a run took no step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Final(Tree),
    Stuck,
    /// It came back to an earlier state, so it can never end.
    Looping,
    /// The same, with no reduction on the way round.
    Spinning,
    /// It has taken far more steps without a reduction than its state should need.
    Idling,
    /// One of its functions has made far more calls than its state should need.
    Recursing,
    OutOfFuel,
    /// It reached some other bound, or the check was interrupted.
    Abandoned,
}

pub struct Step {
    pub rule: usize,
    pub before: Tree,
    /// Each rule that applied, with each of its results. The first is the one that was taken.
    pub successors: Vec<(usize, Tree)>,
}

pub struct Runner<'a> {
    pub engine: &'a mut Engine,
    pub fingerprints: Fingerprints,
    bounds: Bounds<'a>,
    fuel: u64,
    reductions: u64,
    fired: Vec<u8>,
    /// The step of the last reduction, and the step by which there must be another.
    reduced_at: u64,
    reduce_by: u64,
    /// The size of the heap at the last reduction.
    cells: usize,
    /// The cells that collections have freed.
    freed: u64,
    /// A step, and the state after it. It moves on whenever the run has doubled
    /// in length, so the run comes back to it if there is a loop.
    landmark: Option<(u64, Tree)>,
}

/// A run that is over.
pub struct Finished {
    pub stop: Stop,
    /// The answer, or else the outcome's name.
    pub outcome: String,
    pub reductions: u64,
    pub reduced_at: u64,
    /// The index of each step's rule.
    pub fired: Vec<u8>,
    /// The tree of its answer, unless `outcome` says all of that.
    pub answer: Option<Likeness>,
}

/// Runs a term to its end, with its own `fuel` if that is given, unless it is not of the grammar.
pub fn finish(
    rules: &Arc<Rules>,
    input: Input,
    bounds: Bounds,
    fuel: Option<u64>,
) -> Option<Finished> {
    engines::with(rules, |engine| {
        let program = input.import(engine);
        engine.heap().is(program, rules.grammar.terms().shape).then_some(())?;
        let given = input.given_names(engine.heap(), program);
        engine.start(program);
        let mut runner = Runner::new(engine, bounds, fuel.unwrap_or(bounds.limits.fuel));
        let stop = std::iter::repeat_with(|| runner.advance(1).err()).flatten().next()?;
        Some(runner.finished(stop, &given))
    })
}

impl<'a> Runner<'a> {
    pub fn new(engine: &'a mut Engine, bounds: Bounds<'a>, fuel: u64) -> Runner<'a> {
        if engine.rules().running != Running::Rules {
            engine.set_fuel(fuel.max(bounds.limits.fuel).saturating_mul(RULES_FOR_A_REDUCTION));
        }
        let mut runner = Runner {
            engine,
            fingerprints: Fingerprints::default(),
            bounds,
            fuel,
            reductions: 0,
            fired: Vec::new(),
            reduced_at: 0,
            reduce_by: 0,
            cells: 0,
            freed: 0,
            landmark: None,
        };
        runner.allow_idling();
        runner
    }

    fn steps(&self) -> u64 {
        self.fired.len() as u64
    }

    fn allow_idling(&mut self) {
        self.reduced_at = self.steps();
        self.cells = self.engine.heap().size();
        let allowed = IDLE_STEPS.0 + IDLE_STEPS.1 * self.cells as u64;
        self.reduce_by = (self.steps() + allowed).saturating_add(self.bounds.limits.fuel);
    }

    /// Brent's algorithm.
    fn look_for_loop(&mut self) -> Result<(), Stop> {
        let steps = self.steps();
        // In a loop the rules repeat too, and they cost far less to compare than states do.
        let rules_before = |step: u64| &self.fired[(step - FIRST_LANDMARK) as usize..step as usize];
        let is_due = match self.landmark {
            Some((step, _)) => steps.is_power_of_two() || rules_before(step) == rules_before(steps),
            None => steps == FIRST_LANDMARK,
        };
        if !is_due {
            return Ok(());
        }
        let (heap, state) = (self.engine.heap(), self.engine.state);
        if let Some((step, earlier)) = self.landmark
            && !heap.differ_plainly(earlier, state, &mut { CELLS_COMPARED })
            && self.fingerprints.equal(heap, earlier, state)
        {
            return Err(if self.reduced_at > step { Stop::Looping } else { Stop::Spinning });
        }
        if steps.is_power_of_two() {
            self.landmark = Some((steps, state));
        }
        Ok(())
    }

    /// Collects if that is due, and keeps the landmark.
    fn tidy(&mut self) {
        let Some((_, landmark)) = &mut self.landmark else { return self.engine.tidy() };
        let mut kept = [self.engine.state, *landmark];
        self.engine.tidy_keeping(&mut kept);
        [self.engine.state, *landmark] = kept;
    }

    /// Fires the first rule that applies, and finds what else does.
    pub fn step(&mut self) -> Result<Step, Stop> {
        self.advance(MOST_SUCCESSORS)
    }

    fn advance(&mut self, most: usize) -> Result<Step, Stop> {
        self.look_for_loop()?;
        let size = self.engine.heap().size();
        self.tidy();
        self.freed += size.saturating_sub(self.engine.heap().size()) as u64;
        let (bytes, before) = (self.engine.heap().bytes(), self.engine.state);
        self.engine.set_effort(EFFORT + 64 * size_of::<u128>() * size);
        let successors = self.engine.successors(most).map_err(|ending| self.stop(ending))?;
        let &(rule, after) = successors.first().ok_or(Stop::Stuck)?;
        let is_reduction = self.engine.rules().rules[rule].is_reduction;
        if is_reduction && self.reductions == self.fuel {
            return Err(Stop::OutOfFuel);
        } else if !is_reduction && self.steps() >= self.reduce_by {
            return Err(Stop::Idling);
        } else if self.freed > self.bounds.limits.fuel.saturating_mul(WORK.0).max(WORK.1)
            || bytes > self.bounds.limits.memory
            || self.bounds.is_interrupted()
        {
            return Err(Stop::Abandoned);
        }
        self.engine.state = after;
        self.fired.push(rule as u8);
        if is_reduction {
            self.reductions += 1;
            self.allow_idling();
        }
        Ok(Step { rule, before, successors })
    }

    pub fn stop(&self, ending: Ending) -> Stop {
        match ending {
            Ending::Final(answer) => Stop::Final(answer),
            Ending::Stuck => Stop::Stuck,
            Ending::Exceeded(Exceeded::Effort) if self.is_small() => Stop::Recursing,
            Ending::Exceeded(Exceeded::Fuel) => Stop::OutOfFuel,
            Ending::Exceeded(_) => Stop::Abandoned,
        }
    }

    fn is_small(&self) -> bool {
        let (heap, state) = (self.engine.heap(), self.engine.state);
        self.cells < SMALL_HEAP && !heap.has_integer_from(state, SMALL_INTEGER)
    }

    /// The step that it has just taken.
    pub fn parting(&self) -> Parting {
        Parting { step: self.steps(), reductions: self.reductions }
    }

    pub fn finished(self, stop: Stop, given: &GivenNames) -> Finished {
        let heap = self.engine.heap();
        let (outcome, answer) = match stop {
            Stop::Final(tree) => {
                let answer = Answer::of_tree(heap, tree);
                let has_names = matches!(answer, Answer::Other(_));
                (answer.to_string(), has_names.then(|| Likeness::of(heap, tree, given)))
            }
            _ => (end_of(stop).name().into(), None),
        };
        Finished {
            stop,
            outcome,
            reductions: self.reductions,
            reduced_at: self.reduced_at,
            fired: self.fired,
            answer,
        }
    }
}

fn end_of(stop: Stop) -> End {
    match stop {
        Stop::Final(_) => End::Value,
        Stop::Stuck => End::Stuck,
        Stop::Looping | Stop::OutOfFuel | Stop::Abandoned => End::OutOfFuel,
        Stop::Spinning | Stop::Idling | Stop::Recursing => End::Limit,
    }
}

impl Finished {
    pub fn end(&self) -> End {
        end_of(self.stop)
    }

    /// Whether it came to its own end.
    pub fn is_decided(&self) -> bool {
        matches!(self.stop, Stop::Final(_) | Stop::Stuck)
    }

    /// Whether it came back to an earlier state. Nothing else proves that a run never ends.
    pub fn never_ends(&self) -> bool {
        matches!(self.stop, Stop::Looping | Stop::Spinning)
    }

    /// Whether two runs that are decided end alike, if that can be told.
    pub fn ends_as(&self, other: &Finished) -> Option<bool> {
        match (self.answer, other.answer) {
            (Some(_), Some(_)) if self.outcome == other.outcome => Some(true),
            (Some(ours), Some(theirs)) => ours.matches(theirs),
            _ => Some(self.outcome == other.outcome),
        }
    }

    /// Just past its last step.
    pub fn parting(&self) -> Parting {
        Parting { step: self.fired.len() as u64 + 1, reductions: self.reductions }
    }
}
