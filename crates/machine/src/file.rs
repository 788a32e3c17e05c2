//! A rule file as a machine like any other.

use crate::execution::{Execution, sealed};
use crate::{Answer, Description, Limits, Meter, Notation, Rule, RuleText, State, StuckAt};
use iswim_notation::{Fingerprints, Heap, Kind, Printer, Tree};
use iswim_reduction::Halt;
use iswim_rewrite::{Ending, Engine, Exceeded, Rules, Running};
use iswim_syntax::{Roots, Store, Style, Term};
use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

/// The most nodes of an answer that are printed.
const ANSWER_NODES: usize = 1 << 17;
/// The inference rules that one step may apply, however few steps there is fuel for.
const LEAST_FUEL_FOR_A_STEP: u64 = 100_000;

/// Reports and traces refer to a machine's rules for as long as they like, so these are never freed.
pub fn describe(rules: &Rules, name: &str) -> &'static Description {
    let kept = |text: String| -> &'static str { text.leak() };
    let table = rules.rules.iter().map(|rule| {
        let clause = &rule.clause;
        let conditions = clause.conditions.iter().enumerate();
        let conditions = conditions.map(|(index, condition)| {
            format!("{} {condition}", if index == 0 { "if" } else { " and" })
        });
        let text = RuleText::new(
            kept(clause.name.clone()),
            kept(clause.left.to_string()),
            kept(clause.right.to_string()),
        );
        RuleText { is_reduction: rule.is_reduction, ..text.when(kept(conditions.collect())) }
    });
    let (name, title) = (kept(name.into()), kept(rules.title.clone()));
    Box::leak(Description::new(name, title, Notation::Trees, Vec::from_iter(table).leak()).into())
}

impl Answer {
    /// The answer of a tree that a rule file's `answer` gave.
    #[doc(hidden)]
    pub fn of_tree(heap: &Heap, tree: Tree) -> Answer {
        match heap.value(tree) {
            Some(integer) => Answer::Integer(integer),
            None if heap.kind(tree) == Kind::Lambda => Answer::Function,
            None => match Printer::whole(heap, tree, Style::CORE.with_max_nodes(ANSWER_NODES)) {
                text if text == "function" => Answer::Function,
                // Answers are compared as text, so what is left out must still count.
                text if text.contains('…') => {
                    Answer::Other(format!("{text} #{:x}", Fingerprints::default().of(heap, tree)))
                }
                text => Answer::Other(text),
            },
        }
    }
}

/// Even looking at a state builds trees, so the engine is in a cell.
pub struct Interpreted {
    pub engine: RefCell<Engine>,
    table: &'static [RuleText],
    /// What `answer` gave, once the run is over.
    result: Tree,
    /// Whether the last step changed the continuation.
    pub has_moved: bool,
    /// What it needed too much of, if it has halted at the limit on effort.
    pub exceeded: Exceeded,
}

impl Interpreted {
    /// A machine with no state yet. Its `load` is a function like any other, and keeps to the limits too.
    pub fn new(table: &'static [RuleText], rules: &Arc<Rules>, limits: Limits) -> Self {
        let mut engine = Engine::new(rules.clone());
        engine.set_effort(limits.memory);
        engine.set_fuel(if rules.running == Running::Eval {
            limits.fuel
        } else {
            limits.fuel.max(LEAST_FUEL_FOR_A_STEP)
        });
        Interpreted {
            engine: engine.into(),
            table,
            result: Tree::HOLE,
            has_moved: false,
            exceeded: Exceeded::Effort,
        }
    }

    /// The rules that its one step applied, if it runs by `eval`. Those are its reductions.
    pub fn fuel_spent(&self) -> Option<u64> {
        let engine = self.engine.borrow();
        (engine.rules().running == Running::Eval).then(|| engine.fuel_spent())
    }

    #[cold]
    fn halt(&mut self, ending: Ending) -> Halt {
        match ending {
            Ending::Final(result) => {
                self.result = result;
                Halt::Final
            }
            Ending::Stuck => Halt::Stuck,
            Ending::Exceeded(Exceeded::Integer) => Halt::IntegerLimit,
            Ending::Exceeded(Exceeded::Memory) => Halt::MemoryLimit,
            Ending::Exceeded(exceeded) => {
                self.exceeded = exceeded;
                Halt::EffortLimit
            }
        }
    }

    /// The final value. If there is no `unload` to close it with, it is shown in its closure, or
    /// in its whole state if that has a store.
    pub fn value(&mut self, style: Style) -> String {
        let engine = self.engine.get_mut();
        if !engine.rules().grammar.syntax.is_bracketed {
            return Printer::whole(engine.heap(), self.result, style);
        }
        if let Some(program) = engine.program() {
            return Printer::whole(program.heap(), program.state, style);
        }
        let (heap, state) = (engine.heap(), engine.state);
        let value = if heap.is_closed(self.result) {
            self.result
        } else if heap.elements(state).any(|part| heap.map_size(part) > 0) {
            state
        } else {
            closure_of(heap, state, self.result).unwrap_or(state)
        };
        Printer::whole(heap, value, style)
    }

    /// A stretch ends with its budget whatever the rules, as a file may never make a reduction.
    #[inline(always)]
    fn drive(&mut self, meter: &mut Meter, mut watch: impl FnMut(&mut Engine)) -> Result<(), Halt> {
        let engine = self.engine.get_mut();
        while meter.counts.steps < meter.budget && !engine.heap().is_crowded() {
            watch(engine);
            match engine.step_noting(false) {
                Ok(index) => meter.counts.reductions += u64::from(self.table[index].is_reduction),
                Err(ending) => return Err(self.halt(ending)),
            }
            meter.counts.steps += 1;
        }
        engine.tidy();
        Ok(())
    }
}

/// The `⟨value, ρ⟩` that is a part of a state, or the first element of a part.
fn closure_of(heap: &Heap, state: Tree, value: Tree) -> Option<Tree> {
    let mut near = heap.elements(state).flat_map(|part| heap.elements(part).take(1).chain([part]));
    near.find(|&tree| match Vec::from_iter(heap.elements(tree).take(3))[..] {
        [first, map] => first == value && heap.is_map(map),
        _ => false,
    })
}

impl dyn Execution {
    /// What it is, if it is a rule file's.
    pub(crate) fn interpreted(&mut self) -> Option<&mut Interpreted> {
        (self as &mut dyn Any).downcast_mut()
    }
}

impl sealed::Sealed for Interpreted {}

impl Execution for Interpreted {
    fn step(&mut self, _: &mut Store) -> Result<Rule, Halt> {
        let engine = self.engine.get_mut();
        engine.tidy();
        let (before, result) = (engine.continuation(), engine.step());
        self.has_moved = engine.continuation() != before;
        result.map(|index| Rule::of(self.table, index)).map_err(|ending| self.halt(ending))
    }

    fn run(&mut self, _: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        self.drive(meter, |_| {})
    }

    fn run_watched(
        &mut self,
        _: &mut Store,
        meter: &mut Meter,
        deepest: &mut usize,
    ) -> Result<(), Halt> {
        self.drive(meter, |engine| *deepest = engine.depth().max(*deepest))
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        let (engine, style) = (self.engine.borrow(), Style::CORE);
        let style = style.with_max_nodes(max_frames.saturating_mul(4).min(style.max_nodes));
        State::Text(Printer::whole(engine.heap(), engine.state, style))
    }

    fn depth(&self) -> usize {
        self.engine.borrow_mut().depth()
    }

    fn collect(&mut self, _: &mut Roots) {
        self.engine.get_mut().collect(true);
    }

    fn bytes(&self) -> usize {
        self.engine.borrow().heap().bytes()
    }

    fn is_crowded(&self, store: &Store) -> bool {
        store.is_crowded()
    }

    fn unload(&self, store: &mut Store) -> Term {
        let mut engine = self.engine.borrow_mut();
        if !engine.rules().grammar.syntax.is_bracketed {
            return Term::free(store.name("…"));
        }
        match engine.program() {
            Some(program) => program.heap().export(store, program.state),
            None => engine.heap().export(store, self.result),
        }
    }

    fn answer(&self, _: &mut Store) -> Answer {
        Answer::of_tree(self.engine.borrow().heap(), self.result)
    }

    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        let program = self.unload(store);
        StuckAt { redex: iswim_reduction::standard::decompose(store, program).1, origin: None }
    }
}
