//! Chooses among the readings of each line, as `diff` does: those with the fewest mistakes in all.
//!
//! A path is one way to read the work so far. The `judge` lists the ways in which the next line can
//! make it longer, each at a cost. Only the few cheapest paths are followed, and the cheapest at the
//! end is how the work is read.

mod judge;
mod path;

pub use judge::MOST_SKIPPED;
pub use path::{Entry, Link};

use crate::readings::Line;
use crate::reference::Reference;
use iswim_notation::Tree;
use judge::Judge;
use path::{MISTAKE, Path};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::Range;

/// A path that costs this much reads no further.
const HOPELESS: u64 = 100 * MISTAKE;
const MOST_PATHS: usize = 4;

/// The entries in a range of a script. `start` is the first state of the program that was set.
pub fn align(reference: &mut Reference, range: Range<usize>, start: Option<Tree>) -> Vec<Entry> {
    let (script, steps) = (reference.script, reference.grader.steps.unwrap_or(u64::MAX));
    let mut judge = Judge { reference, start, end: range.end, elided: FxHashSet::default() };
    // The entries of all paths, each with the place of the one before it.
    let mut entries: Vec<(Entry, Option<usize>)> = Vec::new();
    // The paths that go on from each place in the text.
    let mut open = BTreeMap::from([(range.start, vec![Path::default()])]);
    while let Some(first) = open.first_entry().filter(|first| *first.key() < range.end) {
        let (at, paths) = first.remove_entry();
        let line = Line::at(script, at, &mut judge.reference.states);
        for path in cheapest(judge.reference, paths) {
            if path.cost >= HOPELESS || path.number + path.unread >= steps {
                open.entry(range.end).or_default().push(path);
                continue;
            }
            for (mut longer, entry) in judge.moves(path, &line) {
                if let Some(entry) = entry {
                    entries.push((entry, longer.newest.replace(entries.len())));
                }
                open.entry(longer.next).or_default().push(longer);
            }
        }
    }
    // To stop where a rule applies is one mistake more.
    let final_cost = |path: &Path| match path.state {
        None => path.cost + HOPELESS,
        Some(state) => path.cost + MISTAKE * u64::from(judge.reference.step(state).is_ok()),
    };
    let best = open.into_values().flatten().min_by_key(final_cost);
    let places = std::iter::successors(best.and_then(|path| path.newest), |&at| entries[at].1);
    let mut chosen = Vec::from_iter(places.map(|at| entries[at].0.clone()));
    chosen.reverse();
    chosen
}

/// The paths that are worth following: the cheapest to each state, unless it is far behind.
fn cheapest(reference: &mut Reference, mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_by_key(|path| path.cost);
    let (too_dear, mut seen) = (paths[0].cost + 2 * MISTAKE, FxHashSet::default());
    paths.retain(|path| {
        let print = path.state.map(|state| reference.print(state));
        path.cost < too_dear && seen.insert((print, path.unread))
    });
    paths.truncate(MOST_PATHS);
    paths
}
