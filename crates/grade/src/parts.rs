//! One file may answer a whole sheet. Each answer starts where a state is some program's first.

use crate::compare::nearness;
use crate::grader::{Grader, file_of};
use crate::readings::{Aside, Lines, Reading};
use crate::reference::Reference;
use crate::script::{Script, line_start};
use crate::states::States;
use iswim_notation::Tree;
use iswim_rewrite::Ending;
use iswim_syntax::{Program, Source};
use std::ops::Range;

/// The lines of a file that answer one exercise.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// The place of its program among those that were set, if it starts with one.
    pub program: Option<usize>,
    /// Its lines, counted from 0, for [`Grader::of_lines`].
    pub lines: Range<usize>,
}

impl Grader<'_> {
    /// Splits a file into its answers to some programs. One that has no state has no part.
    pub fn parts(&self, work: &Source, programs: &[&Program]) -> Vec<Part> {
        let Ok(rules) = file_of(self.machine) else { return Vec::new() };
        let script = Script::of(work, self.machine, rules, programs);
        if let Some(mut forest) = self.derivations(rules, work, &script) {
            let mut is_answered = |at: &usize| {
                forest.answer_to(programs[*at].source()).is_ok_and(|root| root.is_some())
            };
            let answered = (0..programs.len()).filter(&mut is_answered);
            return answered.map(|at| Part { program: Some(at), lines: 0..usize::MAX }).collect();
        }
        let Ok(states) = States::new(rules, &script, 0..script.page.len()) else {
            return Vec::new();
        };
        let mut reference = Reference::new(self, states);
        let starts = Vec::from_iter(programs.iter().map(|program| reference.load(program)));

        let (mut lines, mut parts) = (Lines::new(&script), Vec::<Part>::new());
        let (mut at, mut last, mut gap) = (0, None, None);
        while at < script.page.len() && !(self.should_stop)() {
            let (start, line) = (line_start(&script.page, at), lines.at(at, &mut reference.states));
            let rest = &script.source.text()[start..line.span.range().end];
            let first = line.readings.first().filter(|_| !matches!(line.aside, Some(Aside::Prose)));
            let Some(first) = first else {
                if rest.trim().is_empty()
                    || (gap.is_none() && matches!(line.aside, Some(Aside::Prose)))
                {
                    gap = Some(start);
                }
                at = line.span.range().end + 1;
                continue;
            };
            let is_apart = last.is_none() || gap.is_some();
            if let Some(program) = opened(&mut reference, &line.readings, last, &starts, is_apart)
                && parts.last().is_none_or(|part| part.program != program)
            {
                let number = script.page[..gap.unwrap_or(start)].matches('\n').count();
                let number = parts.last_mut().map_or(0, |part| {
                    part.lines.end = number;
                    number
                });
                parts.push(Part { program, lines: number..usize::MAX });
            }
            (at, last, gap) = (first.next, Some(first.written.tree), None);
        }
        parts
    }
}

/// Whether a line opens an answer, and to which program if to any. After a gap, it may do so with a slip.
fn opened(
    reference: &mut Reference,
    readings: &[Reading],
    last: Option<Tree>,
    starts: &[Tree],
    is_apart: bool,
) -> Option<Option<usize>> {
    let all = || readings.iter().map(|reading| &reading.written);
    if last.is_some_and(|last| all().any(|written| reference.route(last, written, 1).is_some())) {
        return None;
    }
    let is_written = |&start: &Tree| {
        all().any(|written| written.elision.is_none() && reference.is(written, start))
    };
    if let Some(program) = starts.iter().position(is_written) {
        return Some(Some(program));
    }
    let state = all().next().filter(|_| is_apart)?.tree;
    let heap = reference.engine().heap_mut();
    let near = starts
        .iter()
        .zip(0..)
        .filter_map(|(&start, at)| Some((nearness(heap, state, start, 0)?, at)));
    let nearest = near.min().map(|(_, program)| program);
    let mut is_final = |state| matches!(reference.step(state), Err(Ending::Final(_)));
    (nearest.is_some() || (last.is_none_or(&mut is_final) && !is_final(state))).then_some(nearest)
}
