//! One term on some machines: its states, its course and its end.

use crate::column::{self, Column};
use crate::problem;
use crate::setup::{Setup, Shelf, Subject};
use crate::survey::{Goal, Survey, Track};
use iswim::{Diagnostic, Limit, Notation, Outcome, Run};
use iswim_render::{Comparison, Trace, compare, html, progress};
use serde_json::{Value, json};
use std::ops::Range;

/// A run that passes this position is searched for a loop, within its first steps.
const LOOK_FOR_LOOPS_AT: usize = 5000;
const MOST_STEPS_TO_A_LOOP: u64 = 500;
const SUMMARY_WIDTH: usize = 100;

pub struct Session {
    pub setup: Setup,
    subjects: Vec<Subject>,
    survey: Survey,
    columns: Vec<Column>,
    /// For each machine, once they have been looked for: the step that closes a loop, in words too.
    loops: Option<Vec<Option<(usize, String)>>>,
    /// Once the survey is over, several machines are run again for a verdict.
    comparison: Option<Comparison>,
}

impl Session {
    pub fn new(setup: Setup, shelf: &mut Shelf) -> Result<Session, Value> {
        let subjects = setup.subjects(shelf)?;
        let (survey, columns) =
            (Survey::new(&subjects), subjects.iter().map(Column::new).collect());
        Ok(Session { setup, subjects, survey, columns, loops: None, comparison: None })
    }

    pub fn subject(&self, column: usize) -> Result<&Subject, Value> {
        self.subjects.get(column).ok_or_else(|| problem::plain("there is no such column"))
    }

    /// The machines' rules, each with its place in its file, and any warnings.
    pub fn description(&self) -> Value {
        let machines = self.subjects.iter().map(|Subject { machine, .. }| {
            let mut table = html::machine(*machine, column::options().names);
            for (index, rule) in machine.as_file().iter().flat_map(|file| &file.rules).enumerate() {
                let (source, span) = (&rule.clause.source, rule.clause.span);
                if let Some(entry) = table["rules"].get_mut(index) {
                    entry["place"] =
                        json!({ "file": source.name(), "line": source.place(span).line() });
                }
            }
            table
        });
        let of_files = self.subjects.iter().flat_map(|subject| subject.machine.warnings());
        let warnings = of_files.chain(self.subjects[0].program.warnings());
        json!({
            "machines": Value::from_iter(machines),
            "warnings": Value::from_iter(warnings.map(|warning| problem::of("warning", warning))),
        })
    }

    /// A machine that takes no step to reach this position is shown with its last.
    pub fn frame(&mut self, position: usize) -> Value {
        self.extend_to(position);
        let position = position.min(self.survey.last());
        let cells = self.columns.iter_mut().zip(&self.survey.tracks).map(|(column, track)| {
            let steps = track.steps(position);
            let is_waiting = position > 0 && steps.is_empty();
            let steps = if is_waiting { steps.end.saturating_sub(1)..steps.end } else { steps };
            let is_over = self.survey.is_over && steps.end == track.rules.len();
            let mut cell = column.cell(&track.rules, steps);
            (cell["isWaiting"], cell["isOver"]) = (is_waiting.into(), is_over.into());
            cell
        });
        json!({ "position": position, "cells": Value::from_iter(cells) })
    }

    /// At each position: the rules that each machine fires, and the first machine's state and depth.
    pub fn list(&mut self, positions: Range<usize>) -> Value {
        self.extend_to(positions.end);
        let tracks = &self.survey.tracks;
        let line = |position| {
            let fired = |track: &Track| {
                Value::from_iter(track.fired(position).iter().map(|rule| rule.index()))
            };
            json!({
                "rules": Value::from_iter(tracks.iter().map(fired)),
                "outline": self.columns[0].outline(tracks[0].steps(position).end),
                "depth": tracks[0].depth(position),
            })
        };
        let end = positions.end.min(self.survey.last() + 1);
        json!({ "lines": Value::from_iter((positions.start..end).map(line)) })
    }

    pub fn find(&mut self, goal: Goal, last: usize) -> Value {
        self.extend_to(last);
        json!({ "position": self.survey.find(goal) })
    }

    /// What is known after `rows` more: first the length, then the endings, and last the verdict.
    pub fn survey(&mut self, rows: usize) -> Value {
        let was_over = self.survey.is_over;
        self.extend_to(self.survey.last().saturating_add(rows));
        let has_ended =
            self.survey.is_over && self.survey.runs_mut().all(|run| run.outcome().is_some());
        let is_decided = |run: &mut Run| run.outcome().is_some_and(Outcome::is_decided);
        let wants_verdict =
            has_ended && self.subjects.len() > 1 && self.survey.runs_mut().any(is_decided);
        let verdict = (wants_verdict && was_over).then(|| self.verdict(rows)).flatten();
        json!({
            "last": self.survey.last(),
            "deepest": self.survey.deepest,
            "depths": Value::from_iter(self.survey.tracks.iter().map(|track| track.depths())),
            "endings": self.survey.is_over.then(|| self.endings()),
            "isDone": self.survey.is_over && (verdict.is_some() || !wants_verdict),
            "verdict": verdict,
        })
    }

    fn extend_to(&mut self, position: usize) {
        self.survey.extend_to(position.min(LOOK_FOR_LOOPS_AT));
        if !self.survey.is_over && self.survey.last() >= LOOK_FOR_LOOPS_AT && self.loops.is_none() {
            self.look_for_loops();
        }
        self.survey.extend_to(position);
    }

    /// If every machine has either ended or looped, there is no more to see.
    fn look_for_loops(&mut self) {
        let loops = self.loops.insert(self.subjects.iter().map(first_loop).collect());
        let last_steps = self.survey.runs_mut().zip(loops).map(|(run, found)| match found {
            Some((step, _)) => Some(*step),
            None => run.outcome().map(|_| run.counts().steps as usize),
        });
        if let Some(steps) = last_steps.collect::<Option<Vec<usize>>>() {
            let goals =
                steps.into_iter().enumerate().map(|(column, step)| Goal::Step { column, step });
            self.survey.cut_at(goals.filter_map(|goal| self.survey.find(goal)).max().unwrap_or(0));
        }
    }

    fn endings(&mut self) -> Value {
        let limit = self.survey.has_searched_enough().then_some(Limit::Search);
        let runs = self.survey.runs_mut().zip(&self.subjects).enumerate();
        runs.map(|(column, (run, subject))| {
            let found = self.loops.as_ref().and_then(|loops| loops[column].as_ref());
            let limit = limit.filter(|_| subject.machine.notation == Notation::Program);
            ending_of(subject, run, found.map(|found| found.1.as_str()), limit)
        })
        .collect()
    }

    fn verdict(&mut self, rows: usize) -> Option<Value> {
        let comparison = self.comparison.get_or_insert_with(|| {
            Comparison::new(self.subjects.iter().map(Subject::start).collect(), column::options())
        });
        if (0..rows).all(|_| comparison.skip_row()) {
            return None;
        }
        let verdict = comparison.verdict();
        let summary = compare::summary(comparison, &verdict, SUMMARY_WIDTH);
        let (name, explanation) = (verdict.name(), verdict.explanation());
        Some(json!({ "name": name, "explanation": explanation, "summary": html::lines(&summary) }))
    }
}

fn first_loop(subject: &Subject) -> Option<(usize, String)> {
    let mut trace = Trace::new(subject.start(), column::options());
    loop {
        trace.show();
        if let Some(remark) = trace.loop_remark() {
            return Some((trace.step() as usize, remark));
        } else if trace.step() == MOST_STEPS_TO_A_LOOP || !trace.advance() {
            return None;
        }
    }
}

/// `limit` is the one that it has reached in the survey, if any.
fn ending_of(
    subject: &Subject,
    run: &mut Run,
    loop_remark: Option<&str>,
    limit: Option<Limit>,
) -> Value {
    let progress = progress(run.counts());
    let stopped = || match limit {
        Some(limit) => iswim_explain::past_limit(limit, &progress),
        None => iswim_explain::stopped_early(&progress),
    };
    let cause = match (loop_remark, run.outcome()) {
        (Some(remark), _) => {
            Some(("it loops", Diagnostic::new(remark.trim_start_matches("it loops: "))))
        }
        (None, None) => Some(("limit", stopped())),
        (None, Some(_)) => iswim_explain::cause(&subject.program, run),
    };
    let hint = iswim_explain::hint(&subject.program, run)
        .or_else(|| iswim_explain::plainer_machine(&subject.program, run))
        .map(|hint| ("hint", hint));
    let problems =
        cause.into_iter().chain(hint).map(|(heading, cause)| problem::of(heading, &cause));
    json!({
        "outcome": run.outcome().map(Outcome::name),
        "answer": run.outcome().and_then(Outcome::answer).map(ToString::to_string),
        "value": run.value(column::options().style),
        "steps": run.counts().steps,
        "reductions": run.counts().reductions,
        "problems": Value::from_iter(problems),
    })
}
