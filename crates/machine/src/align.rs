//! Several runs of one program, side by side.
//!
//! All machines make the same reductions, and between two reductions each moves its focus down
//! and to the right through the same program. So the runs are merged by where their focus is, and
//! each row ends with its machines in the same place: CC's `4 2` stands beside SCC's `B`.

use crate::{Rule, Run};

/// A run that strays cannot make one row grow without end.
const MOST_STEPS_IN_A_ROW: usize = 8;

/// A step, with whatever was noted of the state that it gave.
pub struct Moved<T> {
    /// The rule that fired.
    pub rule: Rule,
    /// What was noted.
    pub state: T,
    /// Whether it only left a subterm, as CC's 4 does, before the step that goes on.
    pub backs_out: bool,
    focus: Focus,
}

/// The depth of the hole, and whether it is in a frame's second position. Later places are greater.
type Focus = (usize, bool);

/// The steps that several runs take to reach the same place.
pub struct Row<T> {
    /// For each run, its steps. A run that needs none has none.
    pub cells: Vec<Vec<Moved<T>>>,
    /// Whether these steps make a reduction.
    pub is_reduction: bool,
}

/// A source of [`Row`]s. It looks one row ahead, so it takes constant memory.
pub struct Alignment<T> {
    lanes: Vec<Lane<T>>,
}

struct Lane<T> {
    run: Run,
    focus: Focus,
    /// For each frame of a continuation that does not show its hole: whether it has replaced another.
    replaced: Vec<bool>,
    cell: Vec<Moved<T>>,
    /// Whether the cell goes no further in, as most of SECD's do not, and so suits any row.
    is_in_place: bool,
    next: Option<Moved<T>>,
}

impl<T> Alignment<T> {
    /// Aligns fresh runs.
    pub fn new(runs: Vec<Run>) -> Self {
        let lane = |run| Lane {
            run,
            focus: (0, false),
            replaced: Vec::new(),
            cell: Vec::new(),
            is_in_place: false,
            next: None,
        };
        Alignment { lanes: runs.into_iter().map(lane).collect() }
    }

    /// The runs, which are up to a row ahead of the last one given.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.lanes.iter().map(|lane| &lane.run)
    }

    /// The runs, to unload their values.
    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Run> {
        self.lanes.iter_mut().map(|lane| &mut lane.run)
    }

    /// The next row. `note` is given a run and its index just after each of its steps.
    pub fn next_row(&mut self, mut note: impl FnMut(usize, &mut Run) -> T) -> Option<Row<T>> {
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            if lane.cell.is_empty() {
                let start = lane.focus;
                lane.fill(&mut |run| note(index, run));
                lane.is_in_place = lane
                    .destination()
                    .is_some_and(|place| !place.is_reduction && place.focus <= start);
            }
        }
        let placed = self.lanes.iter().filter(|lane| !lane.is_in_place);
        let earliest =
            placed.filter_map(Lane::destination).min().filter(|place| !place.is_reduction);
        let earliest = earliest.or(self.lanes.iter().filter_map(Lane::destination).min())?;
        let is_due = |lane: &Lane<T>| lane.is_in_place || lane.destination() == Some(earliest);
        let take = |lane: &mut Lane<T>| {
            if is_due(lane) { std::mem::take(&mut lane.cell) } else { Vec::new() }
        };
        Some(Row {
            cells: self.lanes.iter_mut().map(take).collect(),
            is_reduction: earliest.is_reduction,
        })
    }
}

/// Where a cell leads. A reduction waits for every other run to reach it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Destination {
    is_reduction: bool,
    focus: Focus,
}

impl<T> Lane<T> {
    fn destination(&self) -> Option<Destination> {
        let is_reduction = self.cell.iter().any(|moved| moved.rule.is_reduction());
        let focus = self.cell.last()?.focus;
        Some(Destination { is_reduction, focus: if is_reduction { (0, false) } else { focus } })
    }

    /// Takes the steps of one move: any that back out (CC's 4), one that goes on or reduces, and
    /// one that stays in place (CEK's lookup).
    fn fill(&mut self, note: &mut impl FnMut(&mut Run) -> T) {
        let (mut has_moved, mut has_stayed) = (false, false);
        while self.cell.len() < MOST_STEPS_IN_A_ROW {
            let Some(mut moved) = self.next.take().or_else(|| self.step(note)) else { return };
            let is_reduction = moved.rule.is_reduction();
            if has_moved && (is_reduction || has_stayed || moved.focus != self.focus) {
                self.next = Some(moved);
                return;
            }
            moved.backs_out = !is_reduction && moved.focus < self.focus;
            has_stayed = has_moved;
            has_moved |= !moved.backs_out;
            self.focus = moved.focus;
            self.cell.push(moved);
        }
    }

    fn step(&mut self, note: &mut impl FnMut(&mut Run) -> T) -> Option<Moved<T>> {
        let rule = self.run.step()?;
        let (depth, (is_second, has_moved)) = (self.run.depth(), self.run.innermost_frame());
        let is_second = is_second.unwrap_or_else(|| {
            let is_replaced = has_moved && self.replaced.len() == depth;
            self.replaced.resize(depth, false);
            self.replaced.last_mut().is_some_and(|innermost| {
                *innermost |= is_replaced;
                *innermost
            })
        });
        Some(Moved {
            rule,
            backs_out: false,
            focus: (depth, is_second),
            state: note(&mut self.run),
        })
    }
}
