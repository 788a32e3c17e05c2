//! A rule file, running.

mod calls;
mod derivation;
mod effort;
mod ending;
mod execute;
mod explain;
mod fit;
mod index;
mod instances;
mod programs;
mod questions;
mod search;
mod show;
mod solve;
mod steps;
mod trial;
mod watch;
mod why_not;

pub use ending::{Ending, Exceeded};
pub use explain::Stuck;
pub use instances::Refutation;
pub use questions::{Derived, Findings, Question, WhyNot};
pub use trial::{Trial, Values};
pub use watch::{Use, Watch};

use crate::rules::{ANSWER, LOAD, Rules, UNLOAD};
use crate::running::Running;
use execute::Core;
use iswim_notation::{Bracket, Heap, Importer, Kind, Places, Tree};
use iswim_syntax::{Diagnostic, Source, Store, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// In a list of the rules that a class matches: `answer` may be defined; the list ends.
const MAY_BE_FINAL: u8 = 254;
const NO_MORE: u8 = 255;
/// The rules that a search may apply, unless it is told.
const USUAL_FUEL: u64 = 10_000_000;

/// One state of a rule file's machine, and the heap that it is in.
pub struct Engine {
    rules: Arc<Rules>,
    core: Core,
    /// The current state. Any tree of the heap will do.
    pub state: Tree,
    /// Why there is no state, if `load` gave none.
    unloaded: Option<Ending>,
    /// The last state that `load` or a rule gave, and which rule.
    made: (Tree, Option<u8>),
    /// The text of the program, and where its parts are.
    written: Option<(Source, Places)>,
    /// The derivation of the last step, if that was by a judgment and was recorded.
    proof: Tree,
    /// The rules that one step may apply in its searches.
    fuel: u64,
    spent: u64,
    /// For each class, where its list starts in `candidates`, or 0 if that is yet to be made.
    dispatch: Vec<u32>,
    candidates: Vec<u8>,
    /// The depths of some continuations, so that finding another's is a short walk.
    depths: BTreeMap<Tree, usize>,
    /// An engine for the semantics that it refines, once one has been needed.
    refined: Option<Box<Engine>>,
}

impl Engine {
    /// An engine with nothing loaded.
    pub fn new(rules: Arc<Rules>) -> Engine {
        Engine {
            core: Core::new(&rules),
            rules,
            state: Tree::HOLE,
            unloaded: None,
            made: (Tree::HOLE, None),
            written: None,
            proof: Tree::HOLE,
            fuel: USUAL_FUEL,
            spent: 0,
            dispatch: Vec::new(),
            candidates: vec![NO_MORE],
            depths: BTreeMap::new(),
            refined: None,
        }
    }

    /// What it runs.
    pub fn rules(&self) -> &Arc<Rules> {
        &self.rules
    }

    /// The heap of its trees.
    pub fn heap(&self) -> &Heap {
        &self.core.heap
    }

    /// The heap, to build trees in. They are good until the next collection.
    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.core.heap
    }

    /// Bounds what one step may take for its calls and searches, in bytes.
    pub fn set_effort(&mut self, bytes: usize) {
        self.core.effort.most = bytes;
    }

    /// Bounds the bytes of an integer that is computed.
    pub fn set_integer_bytes(&mut self, bytes: usize) {
        self.core.effort.integer_bytes = bytes;
    }

    /// Bounds the inference rules that one step, or one question, may apply.
    pub fn set_fuel(&mut self, rules: u64) {
        (self.fuel, self.core.effort.fuel) = (rules, rules);
    }

    /// The most that one of them has applied since the program was loaded.
    pub fn fuel_spent(&self) -> u64 {
        self.spent.max(self.fuel.saturating_sub(self.core.effort.fuel))
    }

    /// Has a step that takes long end as soon as `should_stop` says so.
    pub fn set_interrupt(&mut self, should_stop: fn() -> bool) {
        self.core.effort.should_stop = should_stop;
    }

    /// Gives what was noted so far of the rules that apply, and says whether to go on noting.
    pub fn watch(&mut self, goes_on: bool) -> Watch {
        std::mem::replace(&mut self.core.watch, goes_on.then(Box::default))
            .map_or_else(Watch::default, |watch| *watch)
    }

    /// The rule to blame for a step that was cut short, if one is known.
    pub fn trouble(&mut self) -> Option<Diagnostic> {
        self.core.trouble.take()
    }

    #[inline(always)]
    fn begin(&mut self) {
        self.spent = self.fuel_spent();
        self.core.effort.fuel = self.fuel;
        self.core.uses_plans = true;
        self.core.begin(self.state);
    }

    /// Frees every tree, and gives an importer for the terms of `store`. Those that δ gives are the
    /// store's own, and so are shown by their names.
    pub fn clear(&mut self, store: &Store) -> Importer {
        let mut importer = Importer::default();
        self.core.heap.truncate(self.rules.heap.size());
        self.core.truths = [false, true]
            .map(|truth| importer.import(&mut self.core.heap, store, store.truth(truth), &[]));
        self.core.heap.pin();
        self.forget_from(Tree::HOLE);
        self.state = Tree::HOLE;
        self.unloaded = None;
        self.written = None;
        self.proof = Tree::HOLE;
        self.spent = 0;
        self.core.trouble = None;
        self.core.effort.fuel = self.fuel;
        self.core.effort.calls_cost_fuel =
            matches!(self.rules.running, Running::Eval | Running::Never);
        self.core.searched = 0;
        self.core.split_depth = 0;
        self.core.largest_integer = 0;
        importer
    }

    /// Frees every tree, and gives that of a term.
    pub fn import(&mut self, store: &Store, term: Term) -> Tree {
        let tree = self.clear(store).import(&mut self.core.heap, store, term, &[]);
        self.core.heap.pin();
        tree
    }

    /// Starts again, on a closed term.
    pub fn load(&mut self, store: &Store, term: Term) {
        let program = self.import(store, term);
        self.start(program);
    }

    /// Goes to `load(program)`, for a tree of its heap.
    pub fn start(&mut self, program: Tree) {
        self.state = program;
        let loaded = self
            .call(LOAD, program)
            .map_err(Ending::from)
            .and_then(|state| state.ok_or(Ending::Stuck));
        (self.state, self.unloaded) = (loaded.unwrap_or(program), loaded.err());
        self.made = (self.state, None);
    }

    fn call(&mut self, function: usize, argument: Tree) -> Result<Option<Tree>, Exceeded> {
        self.begin();
        let arguments = self.core.heap.list(Bracket::Arguments, &[argument], false);
        self.core.call(&self.rules, function, arguments)
    }

    /// Fires the first rule that applies, and gives its index.
    #[inline(always)]
    pub fn step(&mut self) -> Result<usize, Ending> {
        self.step_noting(true)
    }

    /// The same, but unless it `records`, a step by a judgment is quicker and gives no true index.
    #[inline(always)]
    pub fn step_noting(&mut self, records: bool) -> Result<usize, Ending> {
        let mut at = self.first_candidate()?;
        self.core.effort.fuel = self.fuel;
        while let Some(rule) = self.rules.rules.get(usize::from(self.candidates[at])) {
            self.core.begin(self.state);
            if self.core.run(&self.rules, &rule.code.ops, &mut None)? {
                self.state = self.core.get(rule.code.result);
                self.made = (self.state, Some(self.candidates[at]));
                return Ok(self.candidates[at].into());
            }
            at += 1;
        }
        self.step_by_judgment(records)
    }

    /// For each map of `state`, the variables that it has as new keys in `next`.
    pub fn new_keys(&self, state: Tree, next: Tree) -> Vec<Vec<Tree>> {
        let heap = &self.core.heap;
        let grows = |&(old, new): &_| heap.is_map(old) && heap.map_size(new) > heap.map_size(old);
        let added = |(old, new)| {
            let is_new = |&key: &Tree| {
                heap.kind(key) == Kind::Variable && heap.lookup(old, heap.key(key)).is_none()
            };
            heap.bindings(new).into_iter().map(|binding| binding.0).filter(is_new).collect()
        };
        heap.elements(state).zip(heap.elements(next)).filter(grows).map(added).collect()
    }

    /// `σ ∉ Σ` allows any new variable. From now on it takes the first of these that is one.
    pub fn choose_keys(&mut self, keys: Vec<Tree>) {
        self.core.chosen_keys = keys;
    }

    /// Every rule that applies with each of its results, in order, up to `most` of them. A state
    /// that is not final may have none.
    pub fn successors(&mut self, most: usize) -> Result<Vec<(usize, Tree)>, Ending> {
        let (mut at, mut found) = (self.first_candidate()?, Vec::new());
        if self.rules.running == Running::Steps {
            let steps = self.steps_by_judgment(most, true)?;
            return Ok(steps
                .into_iter()
                .map(|(state, proof)| (self.working_rule(proof), state))
                .collect());
        }
        self.core.effort.fuel = self.fuel;
        while let Some(rule) = self.rules.rules.get(usize::from(self.candidates[at])) {
            let index = self.candidates[at].into();
            let mut note = |core: &Core| {
                found.push((index, core.get(rule.code.result)));
                found.len() >= most
            };
            self.core.begin(self.state);
            if self.core.run(&self.rules, &rule.code.ops, &mut Some(&mut note))? {
                break;
            }
            at += 1;
        }
        Ok(found)
    }

    /// Where the rules whose left sides have the state's shape are listed, unless the run is over.
    #[inline(always)]
    fn first_candidate(&mut self) -> Result<usize, Ending> {
        self.unloaded.map_or(Ok(()), Err)?;
        let at = match self.dispatch.get(self.core.heap.class(self.state).index()) {
            Some(&at) if at > 0 => at as usize,
            _ => self.list_candidates(),
        };
        if self.candidates[at] != MAY_BE_FINAL {
            return Ok(at);
        }
        match self.call(ANSWER, self.state)? {
            Some(answer) => Err(Ending::Final(answer)),
            None => Ok(at + 1),
        }
    }

    #[cold]
    fn list_candidates(&mut self) -> usize {
        let (heap, at) = (&mut self.core.heap, self.candidates.len());
        let arguments = heap.list(Bracket::Arguments, &[self.state], false);
        let may_be_final = self.rules.functions[ANSWER]
            .equations
            .iter()
            .any(|equation| heap.is(arguments, equation.code.shape));
        let matching = self
            .rules
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| heap.is(self.state, rule.code.shape));
        self.candidates.extend(may_be_final.then_some(MAY_BE_FINAL));
        self.candidates.extend(matching.map(|(index, _)| index as u8).chain([NO_MORE]));
        let class = heap.class(self.state).index();
        self.dispatch.resize(self.dispatch.len().max(class + 1), 0);
        self.dispatch[class] = at as u32;
        at
    }

    /// `unload` of the state, if that is defined.
    pub fn unload(&mut self) -> Result<Option<Tree>, Exceeded> {
        self.call(UNLOAD, self.state)
    }

    /// An engine whose state is the whole program that this one's stands for, if there is such.
    pub fn program(&mut self) -> Option<&mut Engine> {
        if Arc::ptr_eq(self.rules.as_programs()?, &self.rules) {
            return Some(self);
        }
        let (unloaded, rules) = (self.unload().ok()??, self.rules.refines.clone()?);
        let refined = self.refined.get_or_insert_with(|| Engine::new(rules).into());
        refined.clear(&Store::new());
        refined.state =
            refined.core.heap.copy(&self.core.heap, unloaded, &mut FxHashMap::default());
        refined.program()
    }

    /// Collects, if that is due.
    pub fn tidy(&mut self) {
        if self.heap().is_crowded() {
            self.collect(false);
        }
    }

    /// Collects if that is due, but keeps these trees.
    pub fn tidy_keeping(&mut self, trees: &mut [Tree]) {
        if self.heap().is_crowded() {
            self.state = self.core.heap.list(Bracket::Arguments, trees, false);
            self.collect(false);
            trees
                .iter_mut()
                .zip(self.heap().elements(self.state))
                .for_each(|(tree, moved)| *tree = moved);
        }
    }

    /// Frees what the state does not hold. See [`Heap::collect`].
    pub fn collect(&mut self, thorough: bool) {
        let was_made = self.made.0 == self.state;
        let mut roots = [self.state, self.proof];
        let first = self.core.heap.collect(&mut roots, thorough);
        [self.state, self.proof] = roots;
        self.made.0 = if was_made { self.state } else { Tree::HOLE };
        self.forget_from(first);
    }

    /// Drops what was noted of trees that may have moved.
    fn forget_from(&mut self, first: Tree) {
        self.core.results = FxHashMap::default();
        self.core.chosen_keys.retain(|&key| key < first);
        self.depths.split_off(&first);
    }

    /// The greatest magnitude that δ has given.
    pub fn largest_integer(&self) -> u64 {
        self.core.largest_integer
    }

    /// How many frames its splits have passed through, past the first thousand of each. A semantics
    /// that searches from the root could take days to fill its memory.
    pub fn searched(&self) -> u64 {
        self.core.searched
    }
}
