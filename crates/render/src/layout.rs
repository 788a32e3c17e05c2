//! A state laid out for the eye: each register once, with what the last step changed in it.

mod maps;
mod registers;
mod stack;

pub use maps::{MapRow, MapTable};
pub use stack::{Change, Stack, StackLine};

use iswim_machine::{Counts, Seen};
use iswim_notation::{Fingerprints, Printer, Tree};
use iswim_syntax::{Doc, Role};
use maps::Tabulator;
use registers::Part;
use rustc_hash::FxHashSet;
use stack::Frames;

/// The parts of a state.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// In the order in which the state has them.
    pub registers: Vec<Register>,
    /// The other environments whose names appear in those, or in these.
    pub maps: Vec<MapTable>,
}

/// One part of a state.
#[derive(Clone, Debug)]
pub struct Register {
    /// What the machine calls it.
    pub name: String,
    /// Whether the last step changed it. It did not, if the state before is not known.
    pub is_changed: bool,
    /// What it holds.
    pub contents: Contents,
}

/// What a register holds.
#[derive(Clone, Debug)]
pub enum Contents {
    /// A term, or anything else that is shown whole.
    Tree(Doc),
    /// A context, a continuation or a list.
    Stack(Stack),
    /// An environment or a store.
    Map(MapTable),
}

/// Lays out the states of one run, and remembers the last.
#[derive(Default)]
pub(crate) struct Drafter {
    fingerprints: Fingerprints,
    last: Option<Drawn>,
}

/// What is kept of a state, to tell what the next step changes. A collector may move its trees.
struct Drawn {
    counts: Counts,
    registers: Vec<Held>,
    bindings: FxHashSet<maps::Binding>,
}

enum Held {
    Nothing,
    Tree(u64),
    Frames(Frames),
}

impl Drafter {
    pub fn draw(
        &mut self,
        seen: &mut Seen,
        marked: Tree,
        printer: &mut Printer,
        counts: Counts,
        most_frames: usize,
    ) -> Layout {
        let last = self.last.take().filter(|last| last.counts.steps + 1 == counts.steps);
        let parts = registers::of(seen.engine, marked);
        let map_parts = |is_wanted: fn(&Part) -> bool| -> Vec<Tree> {
            let trees = parts.iter().filter(|part| is_wanted(part)).filter_map(|part| part.plain);
            trees.filter(|&tree| seen.engine.heap().is_map(tree)).collect()
        };
        let (own_maps, outermost_maps) = (map_parts(|_| true), map_parts(|part| part.is_outermost));

        let (mut registers, mut held) = (Vec::new(), Vec::new());
        let mut tabulator = Tabulator::new(&own_maps, &outermost_maps);
        for (index, part) in parts.iter().enumerate() {
            let before = last.as_ref().and_then(|last| last.registers.get(index));
            let (now, contents) = match part.plain {
                None => (Held::Nothing, Contents::Tree(faint("none"))),
                Some(tree) if parts.len() > 1 && seen.engine.is_stack(tree) => {
                    let mut frames =
                        Frames { innermost: Vec::new(), depth: stack::depth(seen, tree) };
                    for (plain, marked) in seen.engine.frames(part.marked, most_frames) {
                        let heap = seen.engine.heap();
                        tabulator.search(heap, plain);
                        let text = printer.print_within(heap, marked, &outermost_maps);
                        frames.innermost.push((self.fingerprints.of(heap, plain), text));
                    }
                    let stack = frames.since(before.and_then(Held::frames));
                    (Held::Frames(frames), Contents::Stack(stack))
                }
                Some(tree) => {
                    let heap = seen.engine.heap();
                    tabulator.search(heap, tree);
                    let text = printer.print_within(heap, part.marked, &own_maps);
                    (Held::Tree(self.fingerprints.of(heap, tree)), Contents::Tree(text))
                }
            };
            let is_changed = match &contents {
                Contents::Stack(stack) => {
                    stack.lines.iter().any(|line| line.change != Change::Kept)
                }
                _ => before.is_some_and(|before| before.hash() != now.hash()),
            };
            registers.push(Register { name: part.name.clone(), is_changed, contents });
            held.push(now);
        }

        // A map shows the bindings that the rest of the state has a use for, so it comes last.
        let heap = seen.engine.heap();
        let mut tables = tabulator.tabulate(heap, printer, &mut self.fingerprints);
        let has_reduced =
            last.as_ref().is_some_and(|last| last.counts.reductions < counts.reductions);
        for (part, register) in parts.iter().zip(&mut registers) {
            let Some(map) = part.plain.filter(|&tree| heap.is_map(tree)) else { continue };
            // Only a reduction makes an environment. Any other has come back into view.
            let may_be_new = register.is_changed && (has_reduced || part.is_outermost);
            let known = last.as_ref().filter(|_| may_be_new).map(|last| &last.bindings);
            register.contents = Contents::Map(tables.of_register(map, known));
        }
        self.last = Some(Drawn { counts, registers: held, bindings: tables.bindings() });
        Layout { registers, maps: tables.others() }
    }
}

impl Held {
    fn hash(&self) -> Option<u64> {
        if let Held::Tree(hash) = self { Some(*hash) } else { None }
    }

    fn frames(&self) -> Option<&Frames> {
        if let Held::Frames(frames) = self { Some(frames) } else { None }
    }
}

fn faint(text: &str) -> Doc {
    Doc::new().styled(Role::Faint, text).clone()
}
