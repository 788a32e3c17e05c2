//! The moves that a line allows: how each of its readings stands to the state before.

use super::elisions::Elisions;
use super::position::{Link, MISTAKE, Move, Position};
use crate::faults;
use crate::readings::{Aside, Line, Reading};
use crate::reference::{Reference, Route};
use crate::script::Script;
use crate::verdict::Mark;
use iswim_notation::Tree;
use iswim_rewrite::Ending;
use iswim_syntax::Span;

/// How far ahead a state is looked for, before it is called wrong and not early.
pub const MOST_SKIPPED: u64 = 50;
/// So many lines after the end of the run count against a path.
const MOST_UNMARKED: usize = 50;

/// Why the machine cannot take the step that is asked of it.
type Stop = (Mark, String);

pub struct Judge<'r, 'a> {
    pub reference: &'r mut Reference<'a>,
    script: &'r Script,
    /// The first state of the program that was set.
    start: Option<Tree>,
    /// Where the work ends in the script.
    end: usize,
    elisions: Elisions,
}

impl<'r, 'a> Judge<'r, 'a> {
    pub fn new(
        reference: &'r mut Reference<'a>,
        script: &'r Script,
        start: Option<Tree>,
        end: usize,
    ) -> Judge<'r, 'a> {
        Judge { reference, script, start, end, elisions: Elisions::default() }
    }

    pub fn has_all_steps(&self, at: Position) -> bool {
        self.reference.grader.steps.is_some_and(|steps| at.number + at.unread >= steps)
    }

    pub fn moves(&mut self, at: Position, line: &Line) -> Vec<Move> {
        let mut moves = Vec::new();
        for reading in &line.readings {
            moves.extend(match at.state {
                Some(state) => self.follow(at, state, reading),
                None => self.begin(at, reading, line),
            });
        }
        moves.extend(line.aside.as_ref().map(|aside| self.pass_over(at, line, aside)));
        moves
    }

    /// Takes a line as no state at all.
    fn pass_over(&mut self, mut at: Position, line: &Line, aside: &Aside) -> Move {
        let next = line.span.range().end + 1;
        let is_over = |state| self.reference.step(state).is_err();
        match aside {
            Aside::Margin => {}
            Aside::Prose => at.prose = Some(line.span),
            // A finished run may have anything under it, after an empty line.
            Aside::Unreadable(_)
                if is_apart(self.script, at, line.span) && at.state.is_some_and(is_over) => {}
            Aside::Unreadable(error) => {
                return at.give_up(&Reading::at(line.span, next), error.clone());
            }
        }
        at.pass(next).dearer(u64::from(!line.readings.is_empty()))
    }

    /// Takes a reading as the first state.
    fn begin(&mut self, at: Position, reading: &Reading, line: &Line) -> Vec<Move> {
        let written = &reading.written;
        let at = Position { number: self.number_of(reading).unwrap_or(0), ..at };
        // Nothing comes before the first state for it to equal, so its `=` is the primitive.
        if reading.is_equation && !reading.has_caption && line.readings.len() > 1 {
            return Vec::new();
        }
        if let Some(start) = self.start {
            if written.elision.is_none() && self.reference.is(written, start) {
                return vec![at.enter(reading, Link::Starts, start, start)];
            } else if at.unread > 0 {
                // A line that could not be read was most likely the first state.
                let at = Position { state: Some(start), unread: at.unread - 1, ..at };
                return self.follow(at, start, reading);
            }
        }
        if let Some(error) =
            faults::of_first_state(self.reference, self.script, written, reading.span)
        {
            return match line.aside {
                Some(_) => Vec::new(),
                None if line.is_prose => vec![at.pass(reading.next)],
                None => vec![at.give_up(reading, error)],
            };
        }
        if let Some(start) = self.start {
            return vec![self.begin_wrongly(at, start, reading)];
        }
        // A line that reads as a program that runs was not meant as one that is stuck.
        if self.is_stuck(reading) && !line.readings.iter().all(|other| self.is_stuck(other)) {
            return Vec::new();
        }
        vec![at.enter(reading, Link::Starts, written.tree, written.tree)]
    }

    fn begin_wrongly(&mut self, mut at: Position, start: Tree, reading: &Reading) -> Move {
        let route = self.reference.route(start, &reading.written, MOST_SKIPPED);
        match &route {
            Some(route) => at.number = route.rules.len() as u64,
            None => at.intended = Some((start, 0)),
        }
        at.enter(reading, Link::StartsWrongly(route), start, reading.written.tree)
    }

    /// Takes a reading as a later state. The likeliest ways for it to stand to the `last` come first.
    fn follow(&mut self, before: Position, last: Tree, reading: &Reading) -> Vec<Move> {
        let (script, written) = (self.script, &reading.written);
        let number = self.number_of(reading).unwrap_or(before.number.saturating_add(1));
        if number <= before.number {
            let message = format!("step {number} cannot follow step {}", before.number);
            return vec![before.give_up(reading, script.error(reading.span, message))];
        }
        let (mut at, mut from) = (before, last);
        let stop = self.leap(&mut at, &mut from, number).err();
        at.number = number;

        // It is the next state.
        if stop.is_none()
            && let Some(route) = self.reference.route(from, written, 1)
        {
            return vec![self.arrive(at, reading, from, route, 0)];
        }
        // It is the last state again: the result of its working, or the question or the answer set apart.
        let is_at_an_end = before.number == 0 || stop.is_some();
        let is_announced = at.is_working || reading.is_equation || reading.has_caption;
        if (is_announced || (is_at_an_end && is_apart(script, at, reading.span)))
            && self.reference.is(written, from)
        {
            return vec![before.enter(reading, Link::Restates, from, from)];
        }
        // It is back in the run that a slip left. The steps since then have been paid for.
        if let Some((intended, since)) = at.intended
            && let Some(route) =
                self.reference.route(intended, written, number - since + MOST_SKIPPED)
        {
            let at = Position { intended: None, ..at };
            return vec![self.arrive(at, reading, intended, route, number - since - 1).dearer(1)];
        }
        match stop {
            Some(_) if reading.is_equation && at.is_working => {
                let error = script.error(reading.span, "the two sides of `=` differ");
                vec![before.enter(reading, Link::Fails(Mark::WrongState, error), from, from)]
            }
            Some(stop) => vec![self.overrun(at, reading, from, stop)],
            None => match self.reference.route(from, written, 1 + MOST_SKIPPED) {
                Some(route) => vec![self.arrive(at, reading, from, route, 0)],
                None => self.slip(at, reading, from),
            },
        }
    }

    /// Takes the steps that an excerpt leaves out before step `number`, and sees that there is another.
    fn leap(&mut self, at: &mut Position, from: &mut Tree, number: u64) -> Result<(), Stop> {
        let (grader, reference) = (self.reference.grader, &mut *self.reference);
        reference.engine().choose_keys(Vec::new());
        reference.engine().state = *from;
        for taken in at.number..number {
            let is_left_out = taken + 1 < number;
            if !is_left_out {
                *from = reference.kept();
            }
            if (grader.should_stop)() {
                return Err((Mark::Undecided, format!("stopped at step {taken}")));
            }
            match reference.advance() {
                Ok(rule) => at.spent += u64::from(rule.is_reduction && is_left_out),
                Err(limit @ Ending::Exceeded(_)) => {
                    return Err((Mark::Undecided, reference.explain(limit)));
                }
                Err(end) => {
                    let why = reference.explain(end);
                    let message = format!("no rule applies after step {taken}, as {why}");
                    return Err((Mark::PastTheEnd, message));
                }
            }
            if at.spent > grader.limits.fuel {
                let message = format!("the fuel ran out on the way to step {number}");
                return Err((Mark::Undecided, message));
            }
        }
        Ok(())
    }

    /// Goes to a state of the run. Of the steps before it, so many are `excused` already.
    fn arrive(
        &mut self,
        mut at: Position,
        reading: &Reading,
        from: Tree,
        route: Route,
        excused: u64,
    ) -> Move {
        let (script, state) = (self.script, route.state);
        if let Some(dots) = reading.written.elision
            && !self.elisions.are_fair(self.reference, reading.written.tree, from, state)
        {
            let error = script.error(dots, "this stands for a part that has changed");
            at.number -= 1;
            return at.give_up(reading, error.with_help("write that part out"));
        }
        let between = (route.rules.len() as u64 - 1).saturating_sub(excused);
        // Where a step is missing, a line that passed for prose was meant as its state.
        let prose = at.prose.filter(|_| between > at.unread).map(|prose| {
            let error = script.error(prose, "expected a state").with_note(&script.shape);
            at.entry(&Reading::at(prose, 0), Link::Fails(Mark::Unreadable, error), from)
        });
        let is_early = between > at.unread + u64::from(prose.is_some());
        let link = if is_early { Link::Skips(route) } else { Link::Follows(route) };
        at.number += between;
        let mut step = at.enter(reading, link, from, state);
        if let Some(prose) = prose {
            step.entries.insert(0, prose);
            step.cost += MISTAKE;
        }
        step
    }

    /// A state that is in no run that the path knows. The student may go on from that state or from the
    /// right one, so there is a move to each.
    fn slip(&mut self, at: Position, reading: &Reading, from: Tree) -> Vec<Move> {
        let written = reading.written.tree;
        let Ok((_, right)) = self.reference.step_towards(from, written) else { return Vec::new() };
        let link = if at.unread > 0 { Link::Unknown } else { Link::Wrong };
        let mended = at.enter(reading, link.clone(), from, right);
        if reading.written.elision.is_some() {
            return vec![mended];
        }
        let intended = at.intended.or(Some((right, at.number)));
        let astray = Position { intended, number: at.number + at.unread, ..at };
        let carried_on = astray.enter(reading, link, from, written);
        if at.unread > 0 { vec![carried_on] } else { vec![carried_on, mended.dearer(1)] }
    }

    /// A state after the run has stopped. Nothing below it is marked, so all of that counts against it.
    fn overrun(&self, at: Position, reading: &Reading, from: Tree, (mark, why): Stop) -> Move {
        let below = &self.script.page[reading.next.min(self.end)..self.end];
        let cost = MISTAKE * below.split('\n').take(MOST_UNMARKED).count() as u64;
        let link = Link::Fails(mark, self.script.error(reading.span, why));
        Move { next: self.end, cost, ..at.enter(reading, link, from, from) }
    }

    /// The number of its step, if it has one and an excerpt will do.
    fn number_of(&self, reading: &Reading) -> Option<u64> {
        reading.number.filter(|_| !self.reference.grader.wants_whole_run())
    }

    fn is_stuck(&mut self, reading: &Reading) -> bool {
        self.reference.step(reading.written.tree).err() == Some(Ending::Stuck)
    }
}

/// Whether an empty line is between the last state and `next`.
fn is_apart(script: &Script, at: Position, next: Span) -> bool {
    let between = &script.source.text()[at.end..next.range().start];
    let mut lines = between.split_inclusive('\n').skip(1);
    at.state.is_some() && lines.any(|line| line.ends_with('\n') && line.trim().is_empty())
}
