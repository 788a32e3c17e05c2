//! One file may answer a whole sheet. Each answer starts where a state is some program's first.

use crate::grader::{Grader, file_of};
use crate::readings::{Aside, Line};
use crate::reference::Reference;
use crate::script::{Script, is_line_start};
use iswim_notation::Tree;
use iswim_rewrite::Ending;
use iswim_syntax::{Program, Source};
use std::ops::Range;

/// The lines of a file that answer one exercise.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// The place of its program among those that were set, if it starts with one.
    pub program: Option<usize>,
    /// Its lines, for [`Grader::lines`].
    pub lines: Range<usize>,
}

impl Grader<'_> {
    /// Splits a file into its answers to some programs, unless it cannot be read at all.
    pub fn parts(&self, work: &Source, programs: &[&Program]) -> Option<Vec<Part>> {
        let script = Script::of(work, self.machine, file_of(self.machine).ok()?, programs);
        if let Some(mut forest) = self.derivations(work, &script) {
            let is_answered =
                |&at: &usize| matches!(forest.answer_to(programs[at].source()), Ok(Some(_)));
            let answered = (0..programs.len()).filter(is_answered);
            return Some(
                answered.map(|at| Part { program: Some(at), lines: 0..usize::MAX }).collect(),
            );
        }
        let reference = &mut Reference::new(self, &script, 0..script.page.len()).ok()?;
        let starts = Vec::from_iter(programs.iter().map(|program| reference.load(program)));
        // Between two answers, the last empty line or else the first of prose is where they part.
        let (mut parts, mut at, mut last, mut gap) = (Vec::<Part>::new(), 0, None, None);
        while at < script.page.len() && !(self.should_stop)() {
            let line = Line::at(&script, at, &mut reference.states);
            let is_apart = last.is_none() || gap.is_some();
            if let Some(program) = opened(reference, &line, last, &starts, is_apart)
                && parts.last().is_none_or(|part| part.program != program)
            {
                let number = script.page[..gap.unwrap_or(at)].matches('\n').count();
                let first = if parts.is_empty() { 0 } else { number };
                parts.last_mut().into_iter().for_each(|part| part.lines.end = number);
                parts.push(Part { program, lines: first..usize::MAX });
                last = None;
            }
            if let Some(first) = line.readings.first().filter(|_| line.aside.is_none()) {
                (at, last, gap) = (first.span.range().end, Some(first.written.tree), None);
                continue;
            }
            let is_prose = matches!(line.aside, Some(Aside::Prose));
            let is_empty = is_line_start(&script.page, at)
                && script.source.text()[at..line.span.range().end].trim().is_empty();
            if is_empty || (is_prose && gap.is_none()) {
                gap = Some(at);
            }
            at = line.span.range().end + 1;
        }
        Some(parts)
    }
}

/// Whether a line opens an answer, and to which program if to any. After a gap, it may do so with a slip.
fn opened(
    reference: &mut Reference,
    line: &Line,
    last: Option<Tree>,
    starts: &[Tree],
    is_apart: bool,
) -> Option<Option<usize>> {
    let all = || {
        line.readings
            .iter()
            .map(|reading| &reading.written)
            .filter(|written| written.elision.is_none())
    };
    if last.is_some_and(|last| all().any(|written| reference.route(last, written, 1).is_some())) {
        return None;
    } else if let Some(at) =
        starts.iter().position(|&start| all().any(|written| reference.is(written, start)))
    {
        return Some(Some(at));
    }
    let state = all().next().filter(|_| is_apart && line.aside.is_none())?.tree;
    let near = starts.iter().position(|&start| reference.is_near(state, start, 0));
    let mut is_final = |state| matches!(reference.step(state), Err(Ending::Final(_)));
    (near.is_some() || (last.is_none_or(&mut is_final) && !is_final(state))).then_some(near)
}
