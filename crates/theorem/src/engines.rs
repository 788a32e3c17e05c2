//! Engines that are kept from term to term. A new one has yet to learn the classes of its grammar,
//! which costs more than most terms do.

use iswim_notation::{GivenNames, Heap, Printer, Tree};
use iswim_rewrite::{Ending, Engine, Exceeded, Rules};
use iswim_syntax::{Store, Style, Term};
use std::cell::RefCell;
use std::sync::Arc;

const MOST_KEPT: usize = 4;
/// What one step may take for its calls, beside what is in proportion to its state.
pub const EFFORT: usize = 4 << 20;
/// The inference rules that it may apply.
const FUEL_FOR_A_STEP: u64 = 20_000;
/// A generated tree may square a number for as long as it has fuel, so its integers have only this many bytes.
pub const INTEGER_BYTES: usize = 256;

/// A program, wherever it is kept.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    Term(&'a Store, Term),
    Tree(&'a Heap, Tree),
}

impl Input<'_> {
    /// Frees every tree of an engine, and gives that of the program.
    pub fn import(self, engine: &mut Engine) -> Tree {
        match self {
            Input::Term(store, term) => engine.import(store, term),
            Input::Tree(heap, tree) => {
                engine.clear(&Store::new());
                engine.set_integer_bytes(INTEGER_BYTES);
                engine.heap_mut().copy(heap, tree, &mut Default::default())
            }
        }
    }

    /// The names that it gives to its run, once it has been imported as `program`.
    pub fn given_names(self, heap: &Heap, program: Tree) -> GivenNames {
        match self {
            // A term has no maps and no labels, where a closed tree could have names.
            Input::Term(..) if heap.is_closed(program) => GivenNames::default(),
            _ => GivenNames::of(heap, program),
        }
    }

    pub fn print(self, rules: &Arc<Rules>, style: Style) -> String {
        match self {
            Input::Term(store, term) => print(rules, store, term, style),
            Input::Tree(heap, tree) => Printer::whole(heap, tree, style),
        }
    }
}

thread_local! {
    /// The latest is last.
    static SPARE: RefCell<Vec<Engine>> = const { RefCell::new(Vec::new()) };
}

pub fn with<T>(rules: &Arc<Rules>, work: impl FnOnce(&mut Engine) -> T) -> T {
    let spare = SPARE.with_borrow_mut(|all| {
        Some(all.remove(all.iter().rposition(|engine| Arc::ptr_eq(engine.rules(), rules))?))
    });
    let mut engine = spare.unwrap_or_else(|| Engine::new(rules.clone()));
    engine.set_effort(EFFORT);
    engine.set_integer_bytes(usize::MAX);
    engine.set_fuel(FUEL_FOR_A_STEP);
    let result = work(&mut engine);
    SPARE.with_borrow_mut(|all| {
        all.push(engine);
        all.drain(..all.len().saturating_sub(MOST_KEPT));
    });
    result
}

/// A step of a run that is only a probe, and so ends if its state grows large.
pub fn probe_step(engine: &mut Engine) -> Result<usize, Ending> {
    engine.tidy();
    if engine.heap().bytes() > 8 * EFFORT { Err(Exceeded::Memory.into()) } else { engine.step() }
}

/// A term that may have the forms of `rules`, as text that reads back.
pub fn print(rules: &Arc<Rules>, store: &Store, term: Term, style: Style) -> String {
    with(rules, |engine| {
        let tree = engine.import(store, term);
        Printer::whole(engine.heap(), tree, style)
    })
}
