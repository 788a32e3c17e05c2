//! The traces that show a counterexample.

use super::Found;
use crate::claim::Parting;
use iswim_machine::{Limits, Run, Semantics, StandardReduction};
use iswim_render::compare::{self, Comparison, Layout};
use iswim_render::{Options, count, line};
use iswim_syntax::{Line, Program, Role, Source, Style};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The machines' names, a rule under them, and the loaded states.
const HEADING_LINES: usize = 3;
const LAST_LINES: usize = 40;
const MOST_TRACED_STEPS: u64 = 2000;
const MOST_TRACED_BYTES: usize = 64 << 20;

impl Found {
    /// The aligned traces, up to the first step at which they part.
    pub(super) fn traces(&self, width: usize) -> Vec<Line> {
        let traced = self.traced.filter(|(machine, parting)| {
            !machine.is_compiled() && parting.step <= MOST_TRACED_STEPS
        });
        let Some((machine, parting)) = traced else { return Vec::new() };
        let Ok(program) = machine.parse(&Source::new("counterexample", &self.term)) else {
            return Vec::new();
        };
        // The view looks a row ahead, to where a faulty machine may do anything.
        let lines = || aligned(&program, machine, parting, width);
        catch_unwind(AssertUnwindSafe(lines)).unwrap_or_default()
    }
}

fn aligned(program: &Program, machine: Semantics, parting: Parting, width: usize) -> Vec<Line> {
    let reference = match machine.file() {
        Some(rules) => rules
            .refines
            .as_ref()
            .map(|refined| Semantics::of_rules(refined.clone(), &refined.name)),
        None => Some(Semantics::of::<StandardReduction>())
            .filter(|standard| standard.name != machine.name),
    };
    let machines = Vec::from_iter(reference.into_iter().chain([machine]));
    let limits = Limits::default().with_fuel(parting.reductions + 1).with_memory(MOST_TRACED_BYTES);
    let runs = machines.iter().map(|&machine| Run::new(machine, program, limits)).collect();
    let style = Style::CORE.with_max_nodes(200);
    let mut comparison = Comparison::new(runs, Options { style, ..Options::default() })
        .cut_at(machines.len() - 1, parting.step);

    let mut rows = compare::rows(&mut comparison, Layout::States, width);
    let mut lines: Vec<Line> = rows.by_ref().take(HEADING_LINES).collect();
    let (mut last, mut left_out) = (VecDeque::new(), 0);
    for row in rows {
        last.push_back(row);
        if last.len() > LAST_LINES {
            last.pop_front();
            left_out += 1;
        }
    }
    if left_out > 0 {
        lines.push(line(Role::Faint, &format!("… {} left out", count(left_out, "line"))));
    }
    lines.extend(last);
    lines
}
