//! The moves that a line allows: how each of its readings stands to the state before.

use super::path::{Link, MISTAKE, Move, Path};
use crate::compare::is_dots;
use crate::readings::{Aside, Line, Reading};
use crate::reference::{Reference, Route};
use crate::verdict::Mark;
use iswim_notation::Tree;
use iswim_rewrite::Ending;
use rustc_hash::FxHashSet;

/// How far ahead a state is looked for, before it is called wrong and not early.
pub const MOST_SKIPPED: usize = 50;

pub struct Judge<'r, 'a> {
    pub reference: &'r mut Reference<'a>,
    /// The first state of the program that was set.
    pub start: Option<Tree>,
    /// Where the work ends in the script.
    pub end: usize,
    /// The prints of what `...` has stood for.
    pub elided: FxHashSet<u64>,
}

impl Judge<'_, '_> {
    pub fn moves(&mut self, path: Path, line: &Line) -> Vec<Move> {
        let (script, mut moves) = (self.reference.script, Vec::new());
        for reading in &line.readings {
            let counts_on = reading.count.is_none_or(|count| count.abs_diff(path.count + 1) <= 1);
            let count = reading.count.unwrap_or(path.count);
            let path = Path { next: reading.span.range().end, count, ..path };
            match path.state {
                Some(_) if !counts_on => {}
                Some(state) => moves.extend(self.follow(path, state, reading)),
                None => moves.extend(self.begin(path, reading, line)),
            }
        }
        let path = Path { next: line.span.range().end + 1, ..path };
        let is_over = |state| {
            script.is_apart(path.end, line.span.range().start)
                && self.reference.step(state).is_err()
        };
        let no_state = || script.error(line.span, "expected a state").with_note(&script.shape);
        match &line.aside {
            // A finished run may have anything under it, after an empty line.
            Some(Aside::Unreadable(error)) if !path.state.is_some_and(is_over) => {
                moves.push(path.dearer(2).give_up(line.span, error.clone()));
            }
            // Where a step is missing, a line that passed for prose was meant as its state.
            Some(Aside::Prose) if path.state.is_some() => {
                moves.extend([(path, None), path.give_up(line.span, no_state())]);
            }
            Some(_) => moves.push((path.dearer(u64::from(!line.readings.is_empty())), None)),
            None if moves.is_empty() => moves.push(path.give_up(line.span, no_state())),
            None => {}
        }
        moves
    }

    /// Takes a reading as the first state.
    fn begin(&mut self, mut path: Path, reading: &Reading, line: &Line) -> Vec<Move> {
        let written = &reading.written;
        path.number = self.number_of(reading).unwrap_or(0);
        if let Some(start) = self.start {
            if written.elision.is_none() && self.reference.is(written, start) {
                return vec![path.enter(reading, Link::Starts, start, start)];
            } else if path.unread > 0 {
                // A line that could not be read was most likely the first state.
                let path = Path { state: Some(start), unread: path.unread - 1, ..path };
                return self.follow(path, start, reading);
            }
        }
        // Any state might be meant, but one that no run has is more likely to have been misread.
        let is_stuck = self.is_stuck(reading);
        let is_suspect = is_stuck || self.reference.grader.machine.follows_reductions();
        let flaw = self.reference.states.flaw(written, reading.span).filter(|_| is_suspect);
        let dots = written.elision.map(|dots| {
            let error = self.reference.script.error(dots, "part of this state was elided");
            error.with_help("print it with a larger `--max-size`")
        });
        if let Some(error) = dots.or(written.slip.clone()).or(flaw) {
            let script = self.reference.script;
            let is_heading = script.vocabulary.is_prose(&script.tokens(line.span.range()));
            return vec![if is_heading {
                (path, None)
            } else {
                path.dearer(2).give_up(reading.span, error)
            }];
        }
        let Some(start) = self.start else {
            // `- 3 1` was not meant as an item of a list that is stuck, nor `= 1 2` as an equation.
            let is_equation =
                reading.is_equation && !reading.has_caption && line.readings.len() > 1;
            let is_meant = !is_equation
                && (!is_stuck || line.readings.iter().all(|other| self.is_stuck(other)));
            return Vec::from_iter(
                is_meant.then(|| path.enter(reading, Link::Starts, written.tree, written.tree)),
            );
        };
        let route = self.reference.route(start, written, MOST_SKIPPED);
        match &route {
            Some(route) => path.number = route.rules.len() as u64,
            None => path.intended = Some((start, 0)),
        }
        vec![path.enter(reading, Link::StartsWrongly(route), start, written.tree)]
    }

    /// Takes a reading as a later state. The likeliest ways for it to stand to the last come first.
    fn follow(&mut self, before: Path, mut from: Tree, reading: &Reading) -> Vec<Move> {
        let (script, written) = (self.reference.script, &reading.written);
        let error = |message: String| script.error(reading.span, message);
        let number = self.number_of(reading).unwrap_or(before.number.saturating_add(1));
        if number <= before.number {
            let message = format!("step {number} cannot follow step {}", before.number);
            return vec![before.give_up(reading.span, error(message))];
        }
        let mut path = before;
        let stop = self.leap(&mut path, &mut from, number).err();

        // It is the next state.
        if let Some(route) =
            stop.is_none().then(|| self.reference.route(from, written, 1)).flatten()
        {
            return vec![self.arrive(path, reading, from, route)];
        }
        // It is the last state again: the result of its working, or the question or the answer set apart.
        let is_announced = path.is_working || reading.is_equation || reading.has_caption;
        let is_at_an_end = before.number == 0 || stop.is_some();
        let is_apart = is_at_an_end && script.is_apart(path.end, reading.span.range().start);
        if (is_announced || is_apart) && self.reference.is(written, from) {
            return vec![before.enter(reading, Link::Restates, from, from)];
        }
        // It is back in the run that a slip left. The steps since then have been paid for.
        if let Some((intended, since)) = path.intended
            && let Some(route) = self.reference.route(intended, written, 2 * MOST_SKIPPED)
        {
            let unread = path.unread + path.number.saturating_sub(since);
            let path = Path { intended: None, number: since, unread, ..path.dearer(1) };
            return vec![self.arrive(path, reading, intended, route)];
        }
        if stop.is_some() && reading.is_equation && path.is_working {
            let link = Link::Fails(Mark::WrongState, error("the two sides of `=` differ".into()));
            return vec![before.enter(reading, link, from, from)];
        } else if let Some((mark, why)) = stop {
            // Nothing below it is marked, so all of that counts against it.
            let below = script.page[path.next.min(self.end)..self.end].lines().take(MOST_SKIPPED);
            let path = Path { next: self.end, ..path.dearer(MISTAKE * below.count() as u64) };
            return vec![path.enter(reading, Link::Fails(mark, error(why)), from, from)];
        }
        match self.reference.route(from, written, 1 + MOST_SKIPPED) {
            Some(route) => vec![self.arrive(path, reading, from, route)],
            None => self.slip(Path { number, ..path }, reading, from),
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
                (*from, path.number) = (reference.kept(), taken);
            }
            if (grader.should_stop)() {
                return Err((Mark::Undecided, format!("stopped at step {taken}")));
            } else if path.spent > grader.limits.fuel {
                return Err((
                    Mark::Undecided,
                    format!("the fuel ran out on the way to step {number}"),
                ));
            }
            match reference.advance() {
                Ok(rule) => path.spent += u64::from(rule.is_reduction && taken + 1 < number),
                Err(limit @ Ending::Exceeded(_)) => {
                    return Err((Mark::Undecided, reference.explain(limit)));
                }
                Err(end) => {
                    let why = reference.explain(end);
                    return Err((
                        Mark::PastTheEnd,
                        format!("no rule applies after step {taken}, as {why}"),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Goes to a state of the run. A line that was not read excuses one step on the way.
    fn arrive(&mut self, path: Path, reading: &Reading, from: Tree, route: Route) -> Move {
        let (state, steps) = (route.state, route.rules.len() as u64);
        if let Some(dots) = reading.written.elision
            && !self.elides_fairly(reading.written.tree, from, state)
        {
            let error =
                self.reference.script.error(dots, "this stands for a part that has changed");
            return path.give_up(reading.span, error.with_help("write that part out"));
        }
        let link = if steps > 1 + path.unread { Link::Skips(route) } else { Link::Follows(route) };
        Path { number: path.number + steps, ..path }.enter(reading, link, from, state)
    }

    /// Whether each `...` in a state that was written for `after` stands for a part of the state
    /// `before`. For a whole register, that must be the same register, or what `...` has stood for already.
    fn elides_fairly(&mut self, written: Tree, before: Tree, after: Tree) -> bool {
        let Reference { states, comparer, .. } = &mut *self.reference;
        let heap = states.engine.heap_mut();
        let registers = heap.elements(written).zip(heap.elements(before).zip(heap.elements(after)));
        for (own, (old, new)) in Vec::from_iter(registers) {
            let is_known = self.elided.contains(&comparer.print_part(heap, new));
            if is_dots(heap, own) && !is_known && !comparer.same(heap, old, new) {
                return false;
            }
        }
        let old_parts = comparer.prints_within(heap, before);
        let elided = comparer.elided(heap, written, after).unwrap_or_default();
        let prints = Vec::from_iter(elided.into_iter().map(|part| comparer.print_part(heap, part)));
        self.elided.extend(&prints);
        prints.iter().all(|print| old_parts.contains(print))
    }

    /// A state that is in no run that the path knows. The student may go on from that state or from the
    /// right one, so there is a move to each.
    fn slip(&mut self, path: Path, reading: &Reading, from: Tree) -> Vec<Move> {
        let written = reading.written.tree;
        let Ok((_, right)) = self.reference.step_towards(from, written) else { return Vec::new() };
        let link = if path.unread > 0 { Link::Unknown } else { Link::Wrong };
        let mended = path.dearer(1).enter(reading, link.clone(), from, right);
        let intended = path.intended.or(Some((right, path.number)));
        let astray = Path { intended, number: path.number + path.unread, ..path };
        let carried_on = astray.enter(reading, link, from, written);
        match reading.written.elision {
            Some(_) => vec![mended],
            None if path.unread > 0 => vec![carried_on],
            None => vec![carried_on, mended],
        }
    }

    /// The number of its step, if it has one and an excerpt will do.
    fn number_of(&self, reading: &Reading) -> Option<u64> {
        reading.number.filter(|_| !self.reference.grader.wants_whole_run())
    }

    fn is_stuck(&mut self, reading: &Reading) -> bool {
        self.reference.step(reading.written.tree).err() == Some(Ending::Stuck)
    }
}
