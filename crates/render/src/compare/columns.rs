//! The rows of a comparison, fitted to a width.

use super::Comparison;
use crate::text::{labelled, name_width, rule_name};
use crate::{RuleNames, Shown, line};
use iswim_machine::{Moved, Row, Semantics};
use iswim_syntax::{Line, Role};
use unicode_width::UnicodeWidthStr;

/// The least room in which a state is still pleasant to read.
const READABLE_STATE: usize = 30;
/// How many rows are looked at to size the columns.
const MEASURED_ROWS: usize = 100;

/// What the columns hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// States if they fit, or else rules.
    #[default]
    Auto,
    /// Each machine's rules and states.
    States,
    /// Each machine's rules, and one machine's states. A row leaves all machines in the same
    /// place, so one state speaks for all.
    Rules,
}

struct Columns {
    machines: Vec<Semantics>,
    names: RuleNames,
    widths: Vec<usize>,
    /// In the layout of rules, the machine whose states fill the last column.
    speaker: Option<usize>,
}

/// The heading and the rows, streamed.
pub fn rows(
    comparison: &mut Comparison,
    layout: Layout,
    width: usize,
) -> impl Iterator<Item = Line> {
    let measured: Vec<Row<Shown>> = comparison.by_ref().take(MEASURED_ROWS).collect();
    let (machines, loaded): (Vec<Semantics>, Vec<&Shown>) = comparison.columns().unzip();
    let columns = Columns::fit(machines, comparison.options().names, &measured, layout, width);
    let heading = if loaded.is_empty() { Vec::new() } else { columns.heading(&loaded) };
    heading
        .into_iter()
        .chain(measured.into_iter().chain(comparison).flat_map(move |row| columns.row(&row)))
}

impl Columns {
    fn fit(
        machines: Vec<Semantics>,
        names: RuleNames,
        rows: &[Row<Shown>],
        layout: Layout,
        width: usize,
    ) -> Columns {
        let count = machines.len().max(1);
        let share = (width + 3).saturating_sub(3 * count) / count;
        let fits =
            machines.iter().all(|machine| share >= name_width(machine, names) + 2 + READABLE_STATE);
        let mut columns =
            Columns { machines, names, widths: vec![share.max(1); count], speaker: None };
        if layout == Layout::Rules || (layout == Layout::Auto && !fits) {
            columns.fit_rules(rows, width);
        }
        columns
    }

    /// Makes each machine's column as wide as its rules, and gives the rest to the states of the busiest.
    fn fit_rules(&mut self, rows: &[Row<Shown>], width: usize) {
        let cells = |index: usize| rows.iter().map(move |row| &row.cells[index]);
        let mut widths = Vec::new();
        for (index, machine) in self.machines.iter().enumerate() {
            let least = name_width(machine, self.names).max(machine.name.width());
            widths.push(
                cells(index).map(|cell| self.rules(index, cell).width()).fold(least, usize::max),
            );
        }
        let idle_rows = |&index: &usize| cells(index).filter(|cell| cell.is_empty()).count();
        self.speaker = (0..self.machines.len()).min_by_key(idle_rows);

        let mut room = width.saturating_sub(widths.iter().map(|width| width + 2).sum());
        if let Some(speaker) = self.speaker.filter(|_| rows.len() < MEASURED_ROWS) {
            let needs = cells(speaker).flatten().map(|moved| moved.state.state.as_text().width());
            room = room.min(needs.fold(READABLE_STATE + 16, usize::max));
        }
        widths.push(room.max(1));
        self.widths = widths;
    }

    fn heading(&self, loaded: &[&Shown]) -> Vec<Line> {
        let mut titles: Vec<_> =
            self.machines.iter().map(|machine| vec![line(Role::Strong, machine.name)]).collect();
        let mut states = vec![Vec::new(); self.widths.len()];
        match self.speaker {
            Some(speaker) => {
                titles.push(vec![line(
                    Role::Faint,
                    &format!("state of {}", self.machines[speaker].name),
                )]);
                states[self.machines.len()] = self.shared_state(loaded[speaker]);
            }
            None => {
                let state =
                    |(index, shown): (usize, &&Shown)| self.state(index, &Line::default(), shown);
                states = loaded.iter().enumerate().map(state).collect();
            }
        }
        [self.joined(titles), vec![self.divider("━", "━┿━")], self.joined(states)].concat()
    }

    fn row(&self, row: &Row<Shown>) -> Vec<Line> {
        let mut lines = self.joined(match self.speaker {
            Some(speaker) => self.rules_and_state(&row.cells, speaker),
            None => self.states(&row.cells),
        });
        if row.is_reduction {
            lines.push(self.divider("─", "─┼─"));
        }
        lines
    }

    /// Each machine's rules, and the last state of the speaker with all the environments that it has made.
    fn rules_and_state(&self, cells: &[Vec<Moved<Shown>>], speaker: usize) -> Vec<Vec<Line>> {
        let rules = cells.iter().enumerate().map(|(index, cell)| vec![self.rules(index, cell)]);
        let state = cells[speaker].last().map(|last| {
            let environments =
                cells[speaker].iter().flat_map(|moved| moved.state.environments.clone()).collect();
            self.shared_state(&Shown { environments, ..last.state.clone() })
        });
        rules.chain([state.unwrap_or_default()]).collect()
    }

    /// Each machine's steps, lowered so that the steps that arrive at the same place are level.
    fn states(&self, cells: &[Vec<Moved<Shown>>]) -> Vec<Vec<Line>> {
        let mut halves = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let step = |moved: &Moved<Shown>| {
                self.state(
                    index,
                    &rule_name(self.machines[index].rule(moved.rule), self.names),
                    &moved.state,
                )
            };
            let (before, from_arrival) =
                cell.split_at(cell.iter().take_while(|moved| moved.backs_out).count());
            halves.push(
                [before, from_arrival].map(|steps| steps.iter().flat_map(step).collect::<Vec<_>>()),
            );
        }
        let height = halves.iter().map(|[before, _]| before.len()).max().unwrap_or(0);
        let lowered = |[before, rest]: [Vec<Line>; 2]| {
            [vec![Line::default(); height - before.len()], before, rest].concat()
        };
        halves.into_iter().map(lowered).collect()
    }

    fn state(&self, index: usize, label: &Line, shown: &Shown) -> Vec<Line> {
        labelled(
            label,
            shown,
            name_width(&self.machines[index], self.names) + 2,
            self.widths[index],
        )
    }

    fn shared_state(&self, shown: &Shown) -> Vec<Line> {
        labelled(&Line::default(), shown, 0, self.widths[self.machines.len()])
    }

    fn rules(&self, index: usize, cell: &[Moved<Shown>]) -> Line {
        let mut line = Line::default();
        for moved in cell {
            line.push(Role::Plain, if line.0.is_empty() { "" } else { " " });
            line.append(&rule_name(self.machines[index].rule(moved.rule), self.names));
        }
        line
    }

    fn divider(&self, stroke: &str, crossing: &str) -> Line {
        let gap = if self.speaker.is_some() { stroke.repeat(2) } else { crossing.into() };
        let strokes: Vec<String> = self.widths.iter().map(|&width| stroke.repeat(width)).collect();
        line(Role::Faint, &strokes.join(&gap))
    }

    /// Sets cells side by side. Whatever is too wide for its column is folded.
    fn joined(&self, cells: Vec<Vec<Line>>) -> Vec<Line> {
        let fold = |(cell, &width): (&Vec<Line>, &usize)| {
            cell.iter().flat_map(|line| line.folded(width)).collect()
        };
        let cells: Vec<Vec<Line>> = cells.iter().zip(&self.widths).map(fold).collect();
        let gap = if self.speaker.is_some() { "  " } else { " │ " };
        let join = |number: usize| {
            let (mut line, mut end) = (Line::default(), 0);
            for (index, (cell, width)) in cells.iter().zip(&self.widths).enumerate() {
                if index > 0 {
                    line.pad_to(end).push(Role::Faint, gap);
                    end += gap.width();
                }
                line.append(cell.get(number).unwrap_or(&Line::default()));
                end += width;
            }
            line
        };
        (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(join).collect()
    }
}
