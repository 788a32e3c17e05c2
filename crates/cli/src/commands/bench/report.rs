//! The figures as tables, JSON and CSV.

use super::{Measurement, Results};
use iswim::Outcome;
use iswim_render::{Align, Table, grouped, line};
use iswim_syntax::{Line, Role, printable};
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::time::Duration;

pub fn tables(all: &[Results], time_box: Duration) -> Vec<Line> {
    let headings = ["steps", "time", "spread", "steps/s", "reductions/s", "depth", "heap"];
    let columns = [("machine", Align::Left)]
        .into_iter()
        .chain(headings.map(|heading| (heading, Align::Right)));
    let mut table = Table::with_headings(&columns.collect::<Vec<_>>());
    let measurements = || all.iter().flat_map(|results| &results.measurements);
    measurements().for_each(|measurement| table.row(cells(measurement)));

    // One table keeps the columns level from program to program.
    let mut rows = table.lines().into_iter();
    let mut lines = Vec::from_iter(rows.next());
    for results in all {
        let mut title = line(Role::Strong, &printable(&results.program));
        let outcomes = results.measurements.iter().filter_map(|measured| measured.outcome.as_ref());
        if let Some(outcome) = outcomes.min_by_key(|outcome| !outcome.is_decided()) {
            let outcome = outcome.to_string();
            let shown =
                if outcome.len() > 40 { format!("{} digits", outcome.len()) } else { outcome };
            title.push(Role::Faint, &format!(" ⇒ {shown}"));
        }
        lines.extend([Line::default(), title]);
        lines.extend(rows.by_ref().take(results.measurements.len()));
        lines.extend(shares(&results.measurements));
    }

    let mut notes =
        vec!["time is the median of the samples, and spread is half their range".to_owned()];
    if measurements().any(Measurement::is_boxed) {
        let time_box = duration(time_box.as_secs_f64());
        notes.push(format!(
            "* stopped at its time box of {time_box} (--time-box); figures are of the part that ran"
        ));
    }
    if measurements().any(|measured| !measured.machine.follows_reductions()) {
        notes.push(
            "a compiled machine's steps are instructions, and its reductions are calls and primitives".into(),
        );
    }
    lines.push(Line::default());
    lines.extend(notes.iter().map(|note| line(Role::Faint, note)));
    lines
}

/// For each machine, the rules that fired, from the commonest down.
fn shares(measurements: &[Measurement]) -> Vec<Line> {
    const IN_A_ROW: usize = 7;
    let aligns = [[Align::Left].as_slice(), &[Align::Right; IN_A_ROW]].concat();
    let mut table = Table::new(&aligns);
    for measured in measurements {
        let mut fired =
            Vec::from_iter(measured.rules().into_iter().flatten().filter(|&(_, uses)| uses > 0));
        fired.sort_by_key(|&(_, uses)| Reverse(uses));
        let cell = |&(rule, uses): &(&str, u64)| {
            let share = 100.0 * uses as f64 / measured.counts.steps as f64;
            let mut cell = line(Role::Strong, rule);
            cell.push(Role::Plain, &format!(" {share:4.1}%"));
            cell
        };
        for (row, rules) in fired.chunks(IN_A_ROW).enumerate() {
            let name = line(Role::Plain, if row == 0 { measured.machine.name } else { "" });
            table.row([name].into_iter().chain(rules.iter().map(cell)));
        }
    }
    let mut lines = table.lines();
    if !lines.is_empty() {
        lines.insert(0, line(Role::Faint, "share of steps"));
    }
    lines
}

fn cells(measured: &Measurement) -> [Line; 8] {
    let (mark, more) = match &measured.outcome {
        None => ("*".to_owned(), ">"),
        Some(outcome) if !outcome.is_decided() => (format!(" ({})", outcome.name()), ""),
        Some(_) => (String::new(), ""),
    };
    [
        format!("{}{mark}", measured.machine.name),
        grouped(measured.counts.steps),
        format!("{more}{}", duration(measured.median())),
        measured.spread().map_or("-".into(), |spread| format!("±{:.0}%", 100.0 * spread)),
        scaled(measured.per_second(measured.counts.steps), 1000.0, &["", "k", "M", "G"]),
        scaled(measured.per_second(measured.counts.reductions), 1000.0, &["", "k", "M", "G"]),
        grouped(measured.peaks.depth as u64),
        scaled(measured.peaks.bytes as f64, 1024.0, &[" B", " KiB", " MiB", " GiB"]),
    ]
    .map(|text| line(Role::Plain, &text))
}

pub fn duration(seconds: f64) -> String {
    scaled(seconds * 1e9, 1000.0, &[" ns", " µs", " ms", " s"])
}

/// Three significant figures, in the largest unit that leaves a whole part.
fn scaled(value: f64, step: f64, units: &[&str]) -> String {
    let power = ((value.max(1.0) * 1.0005).log(step) as usize).min(units.len() - 1);
    let value = value / step.powi(power as i32);
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}{}", units[power])
}

fn records(all: &[Results]) -> impl Iterator<Item = Value> {
    let record = |program: &str, measured: &Measurement| {
        let mut record = json!({
            "program": program,
            "machine": measured.machine.name,
            "outcome": measured.outcome.as_ref().map(Outcome::name),
            "answer": measured.outcome.as_ref().and_then(Outcome::answer).map(ToString::to_string),
            "time_boxed": measured.is_boxed(),
            "steps": measured.counts.steps,
            "reductions": measured.counts.reductions,
            "samples": measured.seconds.len(),
            "seconds": measured.median(),
            "min_seconds": measured.range().0,
            "max_seconds": measured.range().1,
            "steps_per_second": measured.per_second(measured.counts.steps).round(),
            "reductions_per_second": measured.per_second(measured.counts.reductions).round(),
            "max_depth": measured.peaks.depth,
            "max_heap_bytes": measured.peaks.bytes,
        });
        if let Some(rules) = measured.rules() {
            record["uses"] = Value::from_iter(rules);
        }
        record
    };
    all.iter().flat_map(move |results| {
        results.measurements.iter().map(move |measured| record(&results.program, measured))
    })
}

pub fn json(all: &[Results]) -> Value {
    json!({ "results": Value::from_iter(records(all)) })
}

pub fn csv(all: &[Results]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, record) in records(all).enumerate() {
        let fields = || record.as_object().into_iter().flatten();
        let mut write = |row: Vec<String>| {
            writer.write_record(row).expect("rows are alike, and memory takes any write");
        };
        if index == 0 {
            write(fields().map(|(name, _)| name.clone()).collect());
        }
        write(fields().map(|(name, value)| csv_cell(name, value)).collect());
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn csv_cell(name: &str, value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would take such a name for a formula.
        Value::String(text)
            if name == "program" && text.trim_start().starts_with(['=', '+', '-', '@']) =>
        {
            format!("'{}", printable(text))
        }
        Value::String(text) => printable(text),
        Value::Object(uses) => {
            Vec::from_iter(uses.iter().map(|(rule, uses)| format!("{rule}×{uses}"))).join(" ")
        }
        other => other.to_string(),
    }
}
