//! A hand-written machine's state, as a tree of its rule file. So it is printed, explained and
//! graded by what does that for every file.

use crate::{Closure, Configuration, Notation};
use iswim_notation::{Bracket, Importer, Tree};
use iswim_reduction::Frame;
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Name, Store, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Trees are kept from one state to the next until there are this many cells of them.
const MOST_CELLS: usize = 1 << 20;

pub struct Mirror {
    pub engine: Engine,
    notation: Notation,
    importer: Importer,
    /// `⟨M, ρ⟩` and `ρ[X←v]`, by their parts.
    closures: FxHashMap<(Term, Tree), Tree>,
    maps: FxHashMap<(Tree, Name, Tree), Tree>,
    /// The map for each binding of the state in hand.
    environments: Vec<Tree>,
    clear_at: usize,
}

impl Mirror {
    pub fn new(rules: &Arc<Rules>, notation: Notation) -> Mirror {
        Mirror {
            engine: Engine::new(rules.clone()),
            notation,
            importer: Importer::default(),
            closures: FxHashMap::default(),
            maps: FxHashMap::default(),
            environments: Vec::new(),
            clear_at: 0,
        }
    }

    /// Puts the engine in `state`.
    pub fn reflect(&mut self, store: &Store, state: &Configuration) {
        let is_cleared = self.engine.heap().size() > self.clear_at;
        if is_cleared {
            self.closures.clear();
            self.maps.clear();
            self.importer = self.engine.clear(store);
        }
        self.environments.clear();
        for binding in &state.bindings {
            let value = self.closure(store, state, binding.value);
            let rest = self.environment(binding.rest);
            let heap = self.engine.heap_mut();
            let map = self.maps.entry((rest, binding.name, value)).or_insert_with(|| {
                let key = heap.variable(store.spelling(binding.name));
                heap.bind(rest, key, value)
            });
            self.environments.push(*map);
        }
        let is_context = matches!(self.notation, Notation::Program | Notation::Context);
        let mut context = if is_context { Tree::HOLE } else { self.engine.heap_mut().word("mt") };
        for frame in state.frames.iter().rev() {
            let frame = frame.map(|part| self.closure(store, state, part));
            context = if is_context {
                self.in_context(frame, context)
            } else {
                self.in_continuation(frame, context)
            };
        }
        let (control, heap) = (self.closure(store, state, state.control), self.engine.heap_mut());
        self.engine.state = match self.notation {
            Notation::Program => heap.plug(context, control),
            _ => heap.list(Bracket::Tuple, &[control, context], true),
        };
        if is_cleared {
            self.clear_at = 2 * self.engine.heap().size() + MOST_CELLS;
        }
    }

    fn environment(&self, env: crate::Env) -> Tree {
        env.map_or(Tree::EMPTY_MAP, |index| self.environments[index])
    }

    fn closure(&mut self, store: &Store, state: &Configuration, closure: Closure) -> Tree {
        let (environment, heap) = (self.environment(closure.env), self.engine.heap_mut());
        if self.notation != Notation::Closures {
            return self.importer.import(heap, store, closure.term, &[]);
        }
        *self.closures.entry((closure.term, environment)).or_insert_with(|| {
            let scope = state
                .scope(store, closure)
                .into_iter()
                .map(|name| heap.variable(store.spelling(name)));
            let scope: Vec<Tree> = scope.collect();
            let term = self.importer.import(heap, store, closure.term, &scope);
            heap.list(Bracket::Tuple, &[term, environment], true)
        })
    }

    fn in_context(&mut self, frame: Frame<Tree>, context: Tree) -> Tree {
        let heap = self.engine.heap_mut();
        let (op, done, to_do) = parts(frame);
        let op = op.map(|symbol| heap.word(symbol));
        let parts = Vec::from_iter([op, done, Some(Tree::HOLE), to_do].into_iter().flatten());
        let frame = heap.list(Bracket::Form, &parts, false);
        heap.push(context, frame)
    }

    fn in_continuation(&mut self, frame: Frame<Tree>, continuation: Tree) -> Tree {
        let heap = self.engine.heap_mut();
        let mut parts = match parts(frame) {
            (Some(op), done, to_do) => {
                let done = Vec::from_iter(done.into_iter().chain([heap.word(op)]));
                let lists = [&done[..], to_do.as_slice()]
                    .map(|elements| heap.list(Bracket::Tuple, elements, false));
                vec![heap.word("op"), lists[0], lists[1]]
            }
            (None, Some(function), _) => vec![heap.word("fn"), function],
            (None, None, argument) => [heap.word("ar")].into_iter().chain(argument).collect(),
        };
        parts.push(continuation);
        heap.list(Bracket::Tuple, &parts, true)
    }
}

/// A frame's primitive, and what is before and after its hole.
fn parts(frame: Frame<Tree>) -> (Option<&'static str>, Option<Tree>, Option<Tree>) {
    let op = match frame {
        Frame::Only(op) | Frame::Left(op, _) | Frame::Right(op, _) => Some(op.symbol()),
        _ => None,
    };
    if frame.hole_is_last() { (op, frame.sibling(), None) } else { (op, None, frame.sibling()) }
}
