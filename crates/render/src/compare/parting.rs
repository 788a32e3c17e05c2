//! Where two semantics part: the first reduction after which they stand for different programs.

use crate::{Options, count, line};
use iswim_machine::Run;
use iswim_notation::{Fingerprints, Printer};
use iswim_syntax::{Doc, Line, Role, Style};
use std::collections::VecDeque;
use unicode_width::UnicodeWidthStr;

/// Each look costs as much as the program is large, so they end with these.
const MOST_REDUCTIONS: u64 = 2000;
const MOST_FRAMES: usize = 10_000;

pub struct Parting {
    style: Style,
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
    /// The programs that not every other lane has come to yet, with their fingerprints.
    programs: VecDeque<(u64, Doc)>,
}

impl Parting {
    /// Hand-written machines never part, and only a state that unloads to a program can be held
    /// against another.
    pub fn new(runs: &mut [Run], options: Options) -> Parting {
        let unloads =
            |run: &Run| run.semantics().as_file().is_some_and(|it| it.as_programs().is_some());
        let lanes = runs.iter().enumerate().filter(|(_, run)| unloads(run));
        let lanes = lanes.map(|(column, run)| Lane {
            column,
            name: run.semantics().name,
            reductions: 0,
            programs: VecDeque::new(),
        });
        let (lanes, style): (Vec<Lane>, _) =
            (lanes.collect(), options.style.with_max_nodes(options.style.max_nodes.min(100)));
        let is_over =
            lanes.len() < 2 || runs.iter().all(|run| run.semantics().follows_reductions());
        let common = lanes
            .first()
            .filter(|_| !is_over)
            .and_then(|it| Some(program(&mut runs[it.column], style)?.1));
        Parting { style, lanes, agreed: 0, common, is_over, found: None }
    }

    /// Looks at a run that has just taken a step.
    pub fn note(&mut self, column: usize, run: &mut Run) {
        let reductions = run.counts().reductions;
        let lane =
            self.lanes.iter_mut().find(|it| it.column == column && it.reductions < reductions);
        let Some(lane) = lane.filter(|_| !self.is_over) else { return };
        lane.reductions = reductions;
        match program(run, self.style).filter(|_| reductions <= MOST_REDUCTIONS) {
            Some(program) => lane.programs.push_back(program),
            None => self.is_over = true,
        }
        if self.lanes.iter().all(|it| !it.programs.is_empty()) {
            let next =
                self.lanes.iter_mut().filter_map(|it| Some((it.name, it.programs.pop_front()?)));
            let next: Vec<(&str, (u64, Doc))> = next.collect();
            match next.iter().find(|it| it.1.0 != next[0].1.0) {
                Some(other) => {
                    (self.found, self.is_over) =
                        (Some([&next[0], other].map(|it| (it.0, it.1.1.clone()))), true)
                }
                None => (self.agreed, self.common) = (self.agreed + 1, Some(next[0].1.1.clone())),
            }
        }
    }

    /// The last program that they had in common and what each made of it, if they have parted.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        // A run that ends while another goes on parts from it too.
        let ended = || {
            let (on, off): (Vec<&Lane>, Vec<&Lane>) =
                self.lanes.iter().partition(|it| !it.programs.is_empty());
            let (on, off) = (on.first().filter(|_| !self.is_over)?, off.first()?);
            Some([
                (on.name, on.programs[0].1.clone()),
                (off.name, Doc::new().styled(Role::Faint, "no reduction").clone()),
            ])
        };
        let Some([(a, ours), (b, theirs)]) = self.found.clone().or_else(ended) else {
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

fn program(run: &mut Run, style: Style) -> Option<(u64, Doc)> {
    let seen = run.see(MOST_FRAMES).filter(|it| it.depth <= MOST_FRAMES)?;
    let engine = seen.engine.program()?;
    Some((
        Fingerprints::default().of(engine.heap(), engine.state),
        Printer::new(style).print(engine.heap(), engine.state),
    ))
}
