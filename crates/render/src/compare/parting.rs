//! Where two semantics part: the first reduction after which they stand for different programs.

use crate::{Options, count, line};
use iswim_machine::Run;
use iswim_notation::{GivenNames, Likeness, Printer};
use iswim_syntax::{Doc, Line, Role, Style};
use std::collections::VecDeque;
use unicode_width::UnicodeWidthStr;

/// Each look costs as much as the program is large, so they end with these.
const MOST_REDUCTIONS: u64 = 2000;
const MOST_FRAMES: usize = 10_000;
/// The most nodes of a program that are shown.
const MOST_NODES: usize = 100;

pub struct Parting {
    style: Style,
    given: GivenNames,
    lanes: Vec<Lane>,
    /// The reductions on which all lanes have agreed, and the program after the last.
    agreed: u64,
    common: Option<Doc>,
    is_over: bool,
    /// Two machines, each with the program that it came to.
    found: Option<[(&'static str, Doc); 2]>,
}

struct Lane {
    column: usize,
    name: &'static str,
    reductions: u64,
    /// The programs that not every other lane has come to yet.
    programs: VecDeque<Unloaded>,
}

/// What a state unloads to.
struct Unloaded {
    likeness: Likeness,
    text: Doc,
}

impl Parting {
    /// Hand-written machines never part, and only a state that unloads to a program can be held
    /// against another.
    pub fn new(runs: &mut [Run], options: Options, given: GivenNames) -> Parting {
        let mut lanes = Vec::new();
        for (column, run) in runs.iter().enumerate() {
            let machine = run.semantics();
            if machine.as_file().is_some_and(|rules| rules.as_programs().is_some()) {
                let programs = VecDeque::new();
                lanes.push(Lane { column, name: machine.name, reductions: 0, programs });
            }
        }
        let style = options.style.with_max_nodes(options.style.max_nodes.min(MOST_NODES));
        let is_over =
            lanes.len() < 2 || runs.iter().all(|run| run.semantics().follows_reductions());
        let first = if is_over { None } else { program(&mut runs[lanes[0].column], style, &given) };
        let common = first.map(|program| program.text);
        Parting { style, given, lanes, agreed: 0, common, is_over, found: None }
    }

    /// Looks at a run that has just taken a step.
    pub fn note(&mut self, column: usize, run: &mut Run) {
        let reductions = run.counts().reductions;
        let Some(lane) = self.lanes.iter_mut().find(|lane| lane.column == column) else { return };
        if self.is_over || lane.reductions == reductions {
            return;
        }
        lane.reductions = reductions;
        match program(run, self.style, &self.given) {
            Some(program) if reductions <= MOST_REDUCTIONS => lane.programs.push_back(program),
            _ => self.is_over = true,
        }
        if self.lanes.iter().all(|lane| !lane.programs.is_empty()) {
            self.compare_next();
        }
    }

    /// Takes the next program of each lane.
    fn compare_next(&mut self) {
        let lanes = self.lanes.iter_mut();
        let mut next = lanes.filter_map(|lane| Some((lane.name, lane.programs.pop_front()?)));
        let Some((first, ours)) = next.next() else { return };
        match next.find(|(_, theirs)| ours.likeness.matches(theirs.likeness) == Some(false)) {
            Some((second, theirs)) => {
                self.found = Some([(first, ours.text), (second, theirs.text)]);
                self.is_over = true;
            }
            None => {
                self.agreed += 1;
                self.common = Some(ours.text);
            }
        }
    }

    /// A run that has gone on, and one that has ended and so parts from it.
    fn outlasted(&self) -> Option<[(&'static str, Doc); 2]> {
        let going = self.lanes.iter().find(|lane| !lane.programs.is_empty())?;
        let ended = self.lanes.iter().find(|lane| lane.programs.is_empty())?;
        let nothing = Doc::new().styled(Role::Faint, "no reduction").clone();
        Some([(going.name, going.programs[0].text.clone()), (ended.name, nothing)])
    }

    /// The last program that they had in common and what each made of it, if they have parted.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        let found = if self.is_over { self.found.clone() } else { self.outlasted() };
        let Some([(a, ours), (b, theirs)]) = found else {
            return Vec::new();
        };
        let when = if self.agreed == 0 {
            "at once".into()
        } else {
            format!("after {}", count(self.agreed, "reduction"))
        };
        let rows = [
            ("from".to_owned(), self.common.clone().unwrap_or_default()),
            (format!("{a} gives"), ours),
            (format!("{b} gives"), theirs),
        ];
        let indent = rows.iter().map(|(label, _)| label.width()).max().unwrap_or(0) + 2;
        let mut lines =
            vec![Line::default(), line(Role::Faint, &format!("{a} and {b} part {when}"))];
        for (label, program) in rows {
            let mut doc = Doc::new();
            doc.styled(Role::Strong, &format!("{label:indent$}"))
                .open("")
                .append(&program)
                .close("");
            lines.extend(doc.lines(width));
        }
        lines
    }
}

fn program(run: &mut Run, style: Style, given: &GivenNames) -> Option<Unloaded> {
    let seen = run.see(MOST_FRAMES).filter(|seen| seen.depth <= MOST_FRAMES)?;
    let engine = seen.engine.program()?;
    let (heap, state) = (engine.heap(), engine.state);
    let text = Printer::new(style).print(heap, state);
    Some(Unloaded { likeness: Likeness::of(heap, state, given), text })
}
