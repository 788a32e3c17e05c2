//! Chooses among the readings of each line, as `diff` does: those with the fewest mistakes in all.
//!
//! A path is one way to read the work so far, and it has come to some `position`. The `judge` lists
//! the moves that the next line allows from there, each at a cost. Only the few cheapest paths are
//! followed, and the cheapest at the end is how the work is read.

mod elisions;
mod judge;
mod position;

pub use judge::MOST_SKIPPED;
pub use position::{Entry, Link};

use crate::readings::Lines;
use crate::reference::Reference;
use crate::script::Script;
use iswim_notation::Tree;
use judge::Judge;
use position::{MISTAKE, Position};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::Range;

/// A path that costs this much reads no further.
const HOPELESS: u64 = 100 * MISTAKE;
const MOST_PATHS: usize = 4;

#[derive(Clone, Copy, Default)]
struct Path {
    position: Position,
    cost: u64,
    /// The place of its newest entry among those of all paths.
    newest: Option<usize>,
}

/// The entries in a range of a script. `start` is the first state of the program that was set.
pub fn align(
    reference: &mut Reference,
    script: &Script,
    range: Range<usize>,
    start: Option<Tree>,
) -> Vec<Entry> {
    let mut judge = Judge::new(reference, script, start, range.end);
    let mut lines = Lines::new(script);
    // The entries of all paths, each with the place of the one before it.
    let mut entries: Vec<(Entry, Option<usize>)> = Vec::new();
    // The paths that go on from each place in the text.
    let mut open = BTreeMap::from([(range.start, vec![Path::default()])]);
    while let Some(first) = open.first_entry().filter(|first| *first.key() < range.end) {
        let (at, paths) = first.remove_entry();
        let line = lines.at(at, &mut judge.reference.states);
        for path in cheapest(judge.reference, paths) {
            if path.cost >= HOPELESS || judge.has_all_steps(path.position) {
                open.entry(range.end).or_default().push(path);
                continue;
            }
            for step in judge.moves(path.position, &line) {
                let mut newest = path.newest;
                for entry in step.entries {
                    entries.push((entry, newest));
                    newest = Some(entries.len() - 1);
                }
                let longer = Path { position: step.to, cost: path.cost + step.cost, newest };
                open.entry(step.next).or_default().push(longer);
            }
        }
    }
    let best = open.into_values().flatten().min_by_key(|path| final_cost(reference, path));
    let places = std::iter::successors(best.and_then(|path| path.newest), |&at| entries[at].1);
    let mut chosen = Vec::from_iter(places.map(|at| entries[at].0.clone()));
    chosen.reverse();
    chosen
}

/// The paths that are worth following: the cheapest to each state, unless it is far behind.
fn cheapest(reference: &mut Reference, mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_by_key(|path| path.cost);
    let too_dear = paths[0].cost + 2 * MISTAKE;
    let mut seen = FxHashSet::default();
    paths.retain(|&Path { position, cost, .. }| {
        let print = position.state.map(|state| reference.print(state));
        cost < too_dear && seen.insert((print, position.unread))
    });
    paths.truncate(MOST_PATHS);
    paths
}

/// To stop where a rule applies is one mistake more.
fn final_cost(reference: &mut Reference, path: &Path) -> u64 {
    match path.position.state {
        None => path.cost + HOPELESS,
        Some(state) if reference.step(state).is_ok() => path.cost + MISTAKE,
        Some(_) => path.cost,
    }
}
