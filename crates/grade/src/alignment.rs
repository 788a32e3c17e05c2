//! Chooses among the readings of each line, as `diff` does: those with the fewest mistakes in all.
//!
//! A path is one way to read the work so far. It is in a state of the machine, and each reading of
//! the next line extends it at some cost. After a wrong state there are two paths, as the student
//! may go on from that state or from the right one.

use crate::compare::is_dots;
use crate::readings::{Aside, Line, Lines, Reading};
use crate::reference::{Reference, Route};
use crate::script::Script;
use crate::{Mark, faults};
use iswim_notation::Tree;
use iswim_rewrite::Ending;
use iswim_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::Range;

/// What a mistake costs. To pass over a line that could be a state costs 1.
const MISTAKE: u64 = 10;
/// After this many, marking stops.
const MOST_MISTAKES: u64 = 100;
const MOST_PATHS: usize = 4;
/// How far ahead a state is looked for, before it is called wrong and not early.
pub const MOST_SKIPPED: u64 = 50;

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
    /// It is the next state, or the steps between are on lines that could not be read.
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
struct Path {
    /// Its newest entry, as a place in `Aligner::entries`.
    newest: Option<usize>,
    cost: u64,
    /// The state that it is in, and the number of that step.
    state: Option<Tree>,
    number: u64,
    /// After a slip, the state that should have been written, and its number. Work may return to it.
    intended: Option<(Tree, u64)>,
    /// The lines since its last state that could not be read, and the last line of prose there.
    unread: u64,
    prose: Option<Span>,
    /// Where its last state ends, and whether that one may be said again.
    end: usize,
    is_working: bool,
    /// The reductions that an excerpt has left out.
    spent: u64,
}

struct Aligner<'r, 'a> {
    reference: &'r mut Reference<'a>,
    script: &'r Script,
    /// The first state of the program that was set.
    start: Option<Tree>,
    end: usize,
    /// The entries of all paths, each with the place of the one before it.
    entries: Vec<(Entry, Option<usize>)>,
    /// The paths that go on from each place in the text.
    open: BTreeMap<usize, Vec<Path>>,
    /// The prints of what `...` has stood for.
    elided: FxHashSet<u64>,
}

/// The entries in a range of a script.
pub fn align(
    reference: &mut Reference,
    script: &Script,
    range: Range<usize>,
    start: Option<Tree>,
) -> Vec<Entry> {
    let open = BTreeMap::from([(range.start, vec![Path::default()])]);
    let (entries, elided) = (Vec::new(), FxHashSet::default());
    let mut aligner = Aligner { reference, script, start, end: range.end, entries, open, elided };
    let (mut lines, mut finished) = (Lines::new(script), Vec::new());
    while let Some((at, paths)) = aligner.open.pop_first() {
        if at >= range.end {
            finished.extend(paths);
            continue;
        }
        let line = lines.at(at, &mut aligner.reference.states);
        for path in aligner.cheapest(paths) {
            aligner.extend(path, &line);
        }
    }
    let best = finished.into_iter().min_by_key(|path| path.cost + aligner.cost_of_ending(path));
    let newest = best.and_then(|path| path.newest);
    let places = Vec::from_iter(std::iter::successors(newest, |&at| aligner.entries[at].1));
    places.into_iter().rev().map(|at| aligner.entries[at].0.clone()).collect()
}

impl Aligner<'_, '_> {
    /// The paths that are worth following: the cheapest to each state.
    fn cheapest(&mut self, mut paths: Vec<Path>) -> Vec<Path> {
        paths.sort_by_key(|path| path.cost);
        let (most, mut seen) = (paths[0].cost + 2 * MISTAKE, FxHashSet::default());
        let mut key =
            |path: &Path| (path.state.map(|state| self.reference.print(state)), path.unread);
        paths.retain(|path| path.cost < most && seen.insert(key(path)));
        paths.truncate(MOST_PATHS);
        paths
    }

    fn cost_of_ending(&mut self, path: &Path) -> u64 {
        match path.state {
            None => MOST_MISTAKES * MISTAKE,
            Some(state) => MISTAKE * u64::from(self.reference.step(state).is_ok()),
        }
    }

    fn extend(&mut self, mut path: Path, line: &Line) {
        let steps = self.reference.grader.steps;
        let has_all_steps = steps.is_some_and(|steps| path.number + path.unread >= steps);
        if has_all_steps || path.cost >= MOST_MISTAKES * MISTAKE {
            return self.go(path, self.end);
        }
        for reading in &line.readings {
            match path.state {
                Some(state) => self.follow(path, state, reading),
                None => self.begin(path, reading, line),
            }
        }
        let next = line.span.range().end + 1;
        match &line.aside {
            None => return,
            Some(Aside::Margin) => {}
            Some(Aside::Prose) => path.prose = Some(line.span),
            // A finished run may have anything under it, after an empty line.
            Some(Aside::Unreadable(_)) if self.is_apart(path, line.span) && self.is_over(path) => {}
            Some(Aside::Unreadable(error)) => {
                return self.unread(path, Reading::at(line.span, next), error.clone());
            }
        }
        path.cost += u64::from(!line.readings.is_empty());
        self.go(path, next);
    }

    fn begin(&mut self, mut path: Path, reading: &Reading, line: &Line) {
        let (written, script) = (&reading.written, self.script);
        let is_whole = self.reference.grader.wants_whole_run();
        path.number = reading.number.filter(|_| !is_whole).unwrap_or(0);
        // Nothing comes before the first state for it to equal, so its `=` is the primitive.
        if reading.is_equation && !reading.has_caption && line.readings.len() > 1 {
            return;
        } else if let Some(loaded) = self.start {
            if written.elision.is_none() && self.reference.is(written, loaded) {
                return self.enter(path, reading, Link::Starts, loaded, loaded, 0);
            } else if path.unread > 0 {
                let path = Path { state: Some(loaded), unread: path.unread - 1, ..path };
                return self.follow(path, loaded, reading);
            }
        }
        if let Some(error) = faults::of_first_state(self.reference, script, written, reading.span) {
            if line.aside.is_none()
                && !script.vocabulary.is_prose(&script.tokens(line.span.range()))
            {
                self.unread(path, reading.clone(), error);
            } else if line.aside.is_none() {
                self.go(path, reading.next);
            }
            return;
        }
        let Some(loaded) = self.start else {
            // A line that reads as a program that runs was not meant as one that is stuck.
            let mut is_stuck = |reading: &Reading| {
                self.reference.step(reading.written.tree).err() == Some(Ending::Stuck)
            };
            if is_stuck(reading) && !line.readings.iter().all(is_stuck) {
                return;
            }
            return self.enter(path, reading, Link::Starts, written.tree, written.tree, 0);
        };
        let route = self.reference.route(loaded, written, MOST_SKIPPED);
        if let Some(route) = &route {
            path.number = route.rules.len() as u64;
        } else {
            path.intended = Some((loaded, 0));
        }
        self.enter(path, reading, Link::StartsWrongly(route), loaded, written.tree, MISTAKE);
    }

    fn follow(&mut self, mut path: Path, mut from: Tree, reading: &Reading) {
        let (before, written) = (path, &reading.written);
        let is_whole = self.reference.grader.wants_whole_run();
        let number = reading.number.filter(|_| !is_whole).unwrap_or(path.number.saturating_add(1));
        if number <= path.number {
            let message = format!("step {number} cannot follow step {}", path.number);
            return self.unread(path, reading.clone(), self.script.error(reading.span, message));
        }
        let stop = self.leap(&mut path, &mut from, number).err();
        path.number = number;
        let mut route = |most| self.reference.route(from, written, most).filter(|_| stop.is_none());
        if let Some(route) = route(1) {
            return self.arrive(path, reading, from, route, 0, 0);
        }
        let ahead = route(1 + MOST_SKIPPED);
        // The question may stand above a trace, and its result below.
        let may_restate = path.is_working || reading.is_equation || reading.has_caption;
        let is_at_an_end = before.number == 0 || stop.is_some();
        if (may_restate || (is_at_an_end && self.is_apart(path, reading.span)))
            && self.reference.is(written, from)
        {
            return self.enter(before, reading, Link::Restates, from, from, 0);
        }
        if let Some((intended, since)) = path.intended
            && let Some(route) =
                self.reference.route(intended, written, number - since + MOST_SKIPPED)
        {
            let path = Path { intended: None, ..path };
            return self.arrive(path, reading, intended, route, number - since - 1, 1);
        }
        match (ahead, stop) {
            (Some(route), _) => self.arrive(path, reading, from, route, 0, 0),
            (None, Some(_)) if reading.is_equation && path.is_working => {
                let error = self.script.error(reading.span, "the two sides of `=` differ");
                self.enter(
                    before,
                    reading,
                    Link::Fails(Mark::WrongState, error),
                    from,
                    from,
                    MISTAKE,
                );
            }
            (None, Some((mark, message))) => {
                // Nothing after it is marked, and so all of that counts against this path.
                let rest =
                    self.script.page[reading.next.min(self.end)..self.end].split('\n').count();
                let link = Link::Fails(mark, self.script.error(reading.span, message));
                let reading = Reading { next: self.end, ..reading.clone() };
                self.enter(path, &reading, link, from, from, MISTAKE * rest.min(50) as u64);
            }
            (None, None) => self.slip(path, reading, from),
        }
    }

    /// Takes the steps that an excerpt leaves out before step `number`, and sees that there is another.
    fn leap(
        &mut self,
        path: &mut Path,
        from: &mut Tree,
        number: u64,
    ) -> Result<(), (Mark, String)> {
        let (grader, reference) = (self.reference.grader, &mut *self.reference);
        reference.engine().choose_keys(Vec::new());
        reference.engine().state = *from;
        for taken in path.number..number {
            if taken + 1 == number {
                *from = reference.kept();
            }
            if (grader.should_stop)() {
                return Err((Mark::Undecided, format!("stopped at step {taken}")));
            }
            let rule =
                reference.advance().map_err(|stop| match (stop, reference.explain(stop)) {
                    (Ending::Exceeded(_), limit) => (Mark::Undecided, limit),
                    (_, why) => {
                        (Mark::PastTheEnd, format!("no rule applies after step {taken}, as {why}"))
                    }
                })?;
            path.spent += u64::from(rule.is_reduction && taken + 1 < number);
            if path.spent > grader.limits.fuel {
                return Err((
                    Mark::Undecided,
                    format!("the fuel ran out on the way to step {number}"),
                ));
            }
        }
        Ok(())
    }

    /// Goes to a state of the run. Of the steps before it, so many are `excused` already.
    fn arrive(
        &mut self,
        mut path: Path,
        reading: &Reading,
        from: Tree,
        route: Route,
        excused: u64,
        cost: u64,
    ) {
        let (state, between) = (route.state, route.rules.len() as u64 - 1);
        if let Some(dots) = reading.written.elision
            && !self.is_unchanged(reading.written.tree, from, state)
        {
            let error = self.script.error(dots, "this stands for a part that has changed");
            let path = Path { number: path.number - 1, ..path };
            return self.unread(path, reading.clone(), error.with_help("write that part out"));
        }
        if between > excused + path.unread
            && let Some(prose) = path.prose
        {
            let error = self.script.error(prose, "expected a state").with_note(&self.script.shape);
            self.record(
                &mut path,
                Reading::at(prose, 0),
                Link::Fails(Mark::Unreadable, error),
                from,
            );
            (path.cost, path.unread) = (path.cost + MISTAKE, path.unread + 1);
        }
        path.number += between.saturating_sub(excused);
        if between > excused + path.unread {
            self.enter(path, reading, Link::Skips(route), from, state, cost + MISTAKE);
        } else {
            let cost = cost + MISTAKE * u64::from(reading.written.slip.is_some());
            self.enter(path, reading, Link::Follows(route), from, state, cost);
        }
    }

    /// Whether each `...` stands for a part of the state before. For a whole register, that must be
    /// the same register, or what `...` has stood for already.
    fn is_unchanged(&mut self, written: Tree, before: Tree, after: Tree) -> bool {
        let Reference { states, comparer, .. } = &mut *self.reference;
        let heap = states.engine.heap_mut();
        let [own, old, new] =
            [written, before, after].map(|state| Vec::from_iter(heap.elements(state)));
        for ((own, old), new) in own.into_iter().zip(old).zip(new) {
            let is_known = self.elided.contains(&comparer.print_part(heap, new));
            if is_dots(heap, own) && !is_known && !comparer.same(heap, old, new) {
                return false;
            }
        }
        let known = comparer.prints_within(heap, before);
        let parts = comparer.elided(heap, written, after).unwrap_or_default();
        let prints = Vec::from_iter(parts.into_iter().map(|part| comparer.print_part(heap, part)));
        self.elided.extend(&prints);
        prints.iter().all(|print| known.contains(print))
    }

    /// A state that is in no run that the path knows.
    fn slip(&mut self, mut path: Path, reading: &Reading, from: Tree) {
        let written = reading.written.tree;
        let Ok((_, right)) = self.reference.step_towards(from, written) else { return };
        let (link, cost) =
            if path.unread > 0 { (Link::Unknown, 2) } else { (Link::Wrong, MISTAKE) };
        if reading.written.elision.is_none() {
            let intended = path.intended.or(Some((right, path.number)));
            let number = path.number + path.unread;
            self.enter(
                Path { intended, number, ..path },
                reading,
                link.clone(),
                from,
                written,
                cost,
            );
        }
        if path.unread == 0 || reading.written.elision.is_some() {
            path.cost += u64::from(reading.written.elision.is_none());
            self.enter(path, reading, link, from, right, cost);
        }
    }

    /// Several lines in a row that cannot be read are one mistake.
    fn unread(&mut self, mut path: Path, reading: Reading, error: Diagnostic) {
        let next = reading.next;
        if path.unread == 0 {
            self.record(&mut path, reading, Link::Fails(Mark::Unreadable, error), Tree::HOLE);
        }
        self.go(Path { cost: path.cost + MISTAKE + 1, unread: path.unread + 1, ..path }, next);
    }

    fn enter(
        &mut self,
        mut path: Path,
        reading: &Reading,
        link: Link,
        from: Tree,
        state: Tree,
        cost: u64,
    ) {
        let is_first = path.state.is_none();
        path.is_working = reading.written.is_written_out || (is_first && reading.has_caption);
        (path.state, path.end) = (Some(state), reading.span.range().end);
        self.record(&mut path, reading.clone(), link, from);
        self.go(Path { cost: path.cost + cost, unread: 0, prose: None, ..path }, reading.next);
    }

    fn record(&mut self, path: &mut Path, reading: Reading, link: Link, from: Tree) {
        self.entries.push((
            Entry { reading, link, from, state: path.state.unwrap_or(from), number: path.number },
            path.newest,
        ));
        path.newest = Some(self.entries.len() - 1);
    }

    fn go(&mut self, path: Path, next: usize) {
        self.open.entry(next).or_default().push(path);
    }

    /// Whether an empty line is between a path's last state and `next`.
    fn is_apart(&self, path: Path, next: Span) -> bool {
        let between = &self.script.source.text()[path.end..next.range().start];
        let mut lines = between.split_inclusive('\n').skip(1);
        path.state.is_some() && lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
    }

    fn is_over(&mut self, path: Path) -> bool {
        path.state.is_some_and(|state| self.reference.step(state).is_err())
    }
}
