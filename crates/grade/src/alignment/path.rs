//! One way to read the work so far, and the entries that it is made of.

use crate::readings::Reading;
use crate::reference::Route;
use crate::verdict::Mark;
use iswim_notation::Tree;
use iswim_syntax::{Diagnostic, Span};

/// What a mistake costs. Between two ways to read some work with as many, a cost of 1 decides.
pub const MISTAKE: u64 = 10;

/// A line that counts, and how it stands to the state before it.
#[derive(Clone)]
pub struct Entry {
    /// Its state. One that cannot be read has only a place.
    pub reading: Reading,
    pub link: Link,
    /// The state that it was held against, and the one that the work goes on from.
    pub from: Tree,
    pub state: Tree,
    /// The number of its step.
    pub number: u64,
}

#[derive(Clone)]
pub enum Link {
    /// It is the first state, and there is no reason to doubt it.
    Starts,
    /// It is the first state, and not the program's. It may come later in the run.
    StartsWrongly(Option<Route>),
    /// It is the next state, or any steps between have been paid for.
    Follows(Route),
    Skips(Route),
    /// It says the last state again, in another way.
    Restates,
    Wrong,
    /// It may follow from a line that could not be read.
    Unknown,
    /// It is a mistake that no state would mend, or it cannot be judged.
    Fails(Mark, Diagnostic),
}

#[derive(Clone, Copy, Default)]
pub struct Path {
    pub cost: u64,
    /// Where reading goes on, and the place of its newest entry among those of all paths.
    pub next: usize,
    pub newest: Option<usize>,
    /// The last state, and the number of its step.
    pub state: Option<Tree>,
    pub number: u64,
    /// The number that its line was counted with, if that might have been a part of it.
    pub count: u64,
    /// Where that state ends in the text, and whether it has working whose result may follow.
    pub end: usize,
    pub is_working: bool,
    /// After a slip, the state that should have been written, and its number. Work may return to it.
    pub intended: Option<(Tree, u64)>,
    /// The lines since the last state that could not be read.
    pub unread: u64,
    /// The reductions that an excerpt has left out.
    pub spent: u64,
}

/// A longer path, and any entry that it has gained.
pub type Move = (Path, Option<Entry>);

impl Path {
    pub fn dearer(self, by: u64) -> Path {
        Path { cost: self.cost + by, ..self }
    }

    /// Passes over a line that cannot be read. Several in a row are reported as one.
    pub fn give_up(self, span: Span, error: Diagnostic) -> Move {
        let (reading, link) =
            (Reading { span, ..Reading::default() }, Link::Fails(Mark::Unreadable, error));
        let state = self.state.unwrap_or_default();
        let entry = Entry { reading, link, from: state, state, number: self.number };
        let longer = Path { unread: self.unread + 1, ..self.dearer(MISTAKE - 1) };
        (longer, (self.unread == 0).then_some(entry))
    }

    /// Takes a reading as a state, which was held against `from`, and goes on from `state`.
    pub fn enter(self, reading: &Reading, link: Link, from: Tree, state: Tree) -> Move {
        let cost = match link {
            Link::Follows(_) if reading.written.slip.is_some() => MISTAKE,
            Link::Starts | Link::Follows(_) | Link::Restates => 0,
            Link::Unknown => 2,
            Link::StartsWrongly(_) | Link::Skips(_) | Link::Wrong | Link::Fails(..) => MISTAKE,
        };
        // A first state with a caption may be the question, which the trace then repeats.
        let is_working =
            reading.written.has_working || (self.state.is_none() && reading.has_caption);
        let end = reading.span.range().end;
        let longer = Path { state: Some(state), end, is_working, unread: 0, ..self.dearer(cost) };
        (longer, Some(Entry { reading: reading.clone(), link, from, state, number: self.number }))
    }
}
