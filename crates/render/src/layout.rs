//! A state laid out for the eye: its continuation as a stack, and its maps as tables.

use iswim_machine::Counts;
use iswim_notation::{Bracket, Fingerprints, Heap, Kind, Printer, Tree, deeper};
use iswim_rewrite::Engine;
use iswim_syntax::Doc;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The most tables, the most rows in them all, and the most trees that are searched for uses.
const MOST_TABLES: usize = 16;
const MOST_ROWS: usize = 200;
const MOST_SEARCHED: usize = 20_000;

/// The parts of a state.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// All that is not its continuation or a map.
    pub control: Doc,
    /// The frames, innermost first, after those that the last step took away.
    pub stack: Vec<StackLine>,
    /// How many more there are under those.
    pub hidden_frames: usize,
    /// The environments and stores that anything here uses, the control's first.
    pub tables: Vec<MapTable>,
}

/// One frame.
#[derive(Clone, Debug)]
pub struct StackLine {
    /// The frame, without the rest of the continuation.
    pub text: Doc,
    /// What the last step did to it.
    pub change: Change,
}

/// What a step did to a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Nothing, or the state before is not known.
    Kept,
    /// It is new.
    Pushed,
    /// It is no longer on the stack.
    Popped,
}

/// An environment or a store.
#[derive(Clone, Debug)]
pub struct MapTable {
    /// Such as `ρ2`.
    pub name: String,
    /// The bindings that are used, newest first.
    pub rows: Vec<Row>,
    /// How many others it has.
    pub unused: usize,
}

/// A binding.
#[derive(Clone, Debug)]
pub struct Row {
    /// Its key.
    pub key: Doc,
    /// Its value.
    pub value: Doc,
    /// Whether the last step made it.
    pub is_new: bool,
}

/// Lays out the states of one run, and remembers the last.
#[derive(Default)]
pub(crate) struct Drafter {
    fingerprints: Fingerprints,
    last: Option<Drawn>,
}

#[derive(Default)]
struct Drawn {
    step: u64,
    reductions: u64,
    depth: usize,
    frames: Vec<(u64, Doc)>,
    maps: FxHashSet<u64>,
}

/// A state's parts, with the redex marked in them.
pub(crate) struct Parts {
    /// Those that are neither maps nor the continuation.
    pub controls: Vec<Tree>,
    pub continuation: Tree,
    pub depth: usize,
}

impl Drafter {
    pub fn draw(
        &mut self,
        engine: &mut Engine,
        printer: &mut Printer,
        parts: &Parts,
        counts: Counts,
        most_frames: usize,
    ) -> Layout {
        let frames = engine.frames(parts.continuation, most_frames);
        let (state, heap) = (engine.state, engine.heap_mut());
        let last = self.last.take().filter(|it| it.step + 1 == counts.steps);
        let mut drawn = Drawn {
            step: counts.steps,
            reductions: counts.reductions,
            depth: parts.depth,
            ..Drawn::default()
        };
        let stores = heap
            .elements(state)
            .take(8)
            .filter(|&it| heap.kind(state) == Kind::Tuple && heap.is_map(it));
        let stores: Vec<Tree> = stores.collect();
        for &(plain, marked) in &frames {
            drawn.frames.push((
                self.fingerprints.of(heap, plain),
                printer.print_within(heap, marked, &stores),
            ));
        }
        let mut control = Doc::new();
        for (index, &part) in parts.controls.iter().enumerate() {
            if index > 0 {
                control.text(",").space();
            }
            control.append(&printer.print_within(heap, part, &stores));
        }

        // What is on screen, as a state: its maps bind the variables of the rest.
        let shown = Vec::from_iter(
            parts.controls.iter().chain(&stores).copied().chain(frames.iter().map(|it| it.0)),
        );
        let shown = heap.list(Bracket::Tuple, &shown, false);
        let tables =
            self.tables(heap, printer, (Uses::of(heap, shown), &stores), last.as_ref(), &mut drawn);
        let stack = stack(&drawn, last.as_ref());
        self.last = Some(drawn);
        Layout { control, stack, hidden_frames: parts.depth.saturating_sub(frames.len()), tables }
    }

    fn tables(
        &mut self,
        heap: &Heap,
        printer: &mut Printer,
        (uses, stores): (Uses, &[Tree]),
        last: Option<&Drawn>,
        drawn: &mut Drawn,
    ) -> Vec<MapTable> {
        let (mut tables, mut rows_left) = (Vec::new(), MOST_ROWS);
        for (index, &map) in uses.maps.iter().enumerate() {
            let print = self.fingerprints.of(heap, map);
            if !drawn.maps.insert(print) || tables.len() == MOST_TABLES {
                continue;
            }
            // Only a reduction, or a change to a store, makes a map. Any other has come back into view.
            let may_be_new = (index == 0 && drawn.reductions > last.map_or(0, |it| it.reductions))
                || stores.contains(&map);
            let is_new = may_be_new && last.is_some_and(|it| !it.maps.contains(&print));
            let copies = Vec::from_iter(
                uses.maps.iter().copied().filter(|&it| self.fingerprints.of(heap, it) == print),
            );
            let is_used = |key| copies.iter().any(|&it| uses.keys.contains(&(it, heap.key(key))));
            let bindings = heap.bindings(map).into_iter().rev().enumerate();
            let shown = bindings.filter(|&(age, (key, _))| is_used(key) || (is_new && age == 0));
            let mut shown = Vec::from_iter(shown.take(rows_left));
            // A place keeps its row when it is assigned to.
            if stores.contains(&map) {
                shown.sort_by_key(|(_, (key, _))| Reverse(heap.key(*key)));
            }
            let row = |(age, (key, value))| Row {
                key: printer.print(heap, key),
                value: printer.print_within(heap, value, stores),
                is_new: is_new && age == 0,
            };
            let rows = Vec::from_iter(shown.into_iter().map(row));
            rows_left -= rows.len();
            if !rows.is_empty() {
                let (name, unused) = (
                    printer.print(heap, map).into_text(),
                    heap.map_size(map) as usize - rows.len(),
                );
                tables.push(MapTable { name, rows, unused });
            }
        }
        tables
    }
}

/// Frames are matched by their distance from the bottom of the stack.
fn stack(now: &Drawn, last: Option<&Drawn>) -> Vec<StackLine> {
    let changed = |ours: &Drawn, theirs: &Drawn| {
        let is_kept = |index: usize| match (index + theirs.depth).checked_sub(ours.depth) {
            Some(place) => theirs.frames.get(place).is_none_or(|it| it.0 == ours.frames[index].0),
            None => false,
        };
        (0..ours.frames.len()).rfind(|&it| !is_kept(it)).map_or(0, |it| it + 1)
    };
    let line = |(_, text): &(u64, Doc), change| StackLine { text: text.clone(), change };
    let popped = last
        .iter()
        .flat_map(|last| &last.frames[..changed(last, now)])
        .map(|it| line(it, Change::Popped));
    let pushed = last.map_or(0, |last| changed(now, last));
    let present =
        now.frames.iter().enumerate().map(|(index, it)| {
            line(it, if index < pushed { Change::Pushed } else { Change::Kept })
        });
    popped.chain(present).collect()
}

/// The maps in a tree, and which of their keys its variables reach, directly or through values.
#[derive(Default)]
struct Uses {
    maps: Vec<Tree>,
    keys: FxHashSet<(Tree, u64)>,
    /// The maps of the tuples around the tree in hand, and the variables of the λs around it.
    scope: Vec<Tree>,
    binders: Vec<u64>,
    searched: usize,
}

impl Uses {
    fn of(heap: &Heap, tree: Tree) -> Uses {
        let mut uses = Uses::default();
        uses.search(heap, tree);
        uses
    }

    fn search(&mut self, heap: &Heap, tree: Tree) {
        let (head, tail) = heap.parts(tree);
        self.searched += 1;
        deeper(|| match heap.kind(tree) {
            _ if self.searched > MOST_SEARCHED => {}
            Kind::Variable if !self.binders.contains(&heap.key(tree)) => {
                self.look_up(heap, heap.key(tree))
            }
            Kind::Lambda if !heap.is_closed(tree) => {
                self.binders.push(heap.key(head));
                self.search(heap, tail);
                self.binders.pop();
            }
            Kind::Tuple => {
                let outer = self.scope.len();
                self.scope
                    .extend(heap.elements(tree).take(MOST_SEARCHED).filter(|&it| heap.is_map(it)));
                let before = self.maps.len();
                heap.elements(tree).take(MOST_SEARCHED).for_each(|part| self.search(heap, part));
                // A state's own maps come after its control's, and before those of its frames.
                let place = if outer == 0 { self.maps.len().min(before + 1) } else { before };
                self.maps.splice(
                    place..place,
                    self.scope.drain(outer..).filter(|&it| it != Tree::EMPTY_MAP),
                );
            }
            Kind::Form | Kind::Context | Kind::Filled => {
                [head, tail].into_iter().for_each(|it| self.search(heap, it))
            }
            Kind::Marked => self.search(heap, head),
            _ => {}
        })
    }

    fn look_up(&mut self, heap: &Heap, key: u64) {
        let found = self.scope.iter().rev().find_map(|&map| Some((map, heap.lookup(map, key)?)));
        if let Some((_, value)) = found.filter(|&(map, _)| self.keys.insert((map, key))) {
            let binders = std::mem::take(&mut self.binders);
            self.search(heap, value);
            self.binders = binders;
        }
    }
}
