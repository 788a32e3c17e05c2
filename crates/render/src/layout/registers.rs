//! Finding each register in a state.

use iswim_notation::{Heap, Kind, Tree};
use iswim_rewrite::{Engine, Register};

/// A longer tuple is a list, and its elements are no registers.
const MOST_REGISTERS: usize = 8;

pub struct Part {
    pub name: String,
    /// None, if this state lacks it.
    pub plain: Option<Tree>,
    /// The same, with the redex marked in it.
    pub marked: Tree,
    /// Whether it is a part of the state itself, as a store is, and not of a closure.
    pub is_outermost: bool,
}

/// The registers of the engine's state, which is `marked` too.
pub fn of(engine: &mut Engine, marked: Tree) -> Vec<Part> {
    let (state, mut registers) = (engine.state, engine.rules().registers.clone());
    if engine.heap().kind(state) != Kind::Tuple || registers.is_empty() {
        registers = guessed(engine);
    }
    let heap = engine.heap_mut();
    let part = |Register { name, path }| {
        let found = follow(heap, state, marked, &path);
        let (plain, marked) = (found.map(|trees| trees.0), found.map_or(state, |trees| trees.1));
        Part { name, plain, marked, is_outermost: path.len() <= 1 }
    };
    registers.into_iter().map(part).collect()
}

/// Names for the parts of a state whose file gives none.
fn guessed(engine: &Engine) -> Vec<Register> {
    let (heap, state, control) = (engine.heap(), engine.state, engine.rules().control());
    let parts = Vec::from_iter(heap.elements(state).take(MOST_REGISTERS + 1));
    let is_record = heap.kind(state) == Kind::Tuple && parts.len() <= MOST_REGISTERS;
    if control.is_none() || !is_record {
        return vec![Register { name: "state".into(), path: Vec::new() }];
    }
    let register = |(index, &part): (usize, &Tree)| {
        let name = if control == Some(index) {
            "control".into()
        } else if heap.is_map(part) {
            if index + 1 == parts.len() { "store".into() } else { "environment".into() }
        } else if engine.continuation() == Some(part) && engine.is_stack(part) {
            "continuation".into()
        } else {
            format!("part {}", index + 1)
        };
        Register { name, path: vec![index] }
    };
    parts.iter().enumerate().map(register).collect()
}

/// The part of a state at `path`, without marks and with them.
fn follow(heap: &mut Heap, state: Tree, marked: Tree, path: &[usize]) -> Option<(Tree, Tree)> {
    let (mut plain, mut marked, mut is_in_redex) = (state, marked, false);
    for (depth, &index) in path.iter().enumerate() {
        // What stands in for a closure, as `⟨cont, κ⟩` does, goes whole into the first of its registers.
        let is_tagged =
            heap.elements(plain).next().is_some_and(|head| heap.kind(head) == Kind::Word);
        if heap.kind(plain) != Kind::Tuple || (depth > 0 && is_tagged) {
            return path[depth..].iter().all(|&index| index == 0).then_some((plain, marked));
        }
        if heap.kind(marked) == Kind::Marked {
            (marked, is_in_redex) = (heap.parts(marked).0, true);
        }
        plain = heap.elements(plain).nth(index)?;
        marked = heap.elements(marked).nth(index).unwrap_or(plain);
    }
    Some((plain, if is_in_redex { heap.marked(plain, None) } else { marked }))
}
