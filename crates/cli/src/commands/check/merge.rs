//! The JSON reports of a check's shards, as one.

use crate::exit::Status;
use iswim::{Diagnostic, Source};
use iswim_render::{count, grouped, line};
use iswim_syntax::{Line, Role, printable};
use serde_json::{Deserializer, Value, json};
use std::collections::BTreeSet;

/// The lists whose rows are summed, and the fields that say which row is which.
const LISTS: [(&str, &[&str]); 3] = [
    ("theorems", &["theorem", "machine"]),
    ("reductions", &["least", "most"]),
    ("translations", &["language", "machines"]),
];
/// The missing shards that are named.
const MOST_NAMED: usize = 100;

pub struct Merged {
    /// A report like any other, with `shards`, `missing` and `verdict` in the place of `shard`.
    pub object: Value,
    pub status: Status,
}

/// Each source has any number of reports, as the output of GNU parallel does.
pub fn merge(sources: &[Source]) -> Result<Merged, Diagnostic> {
    let (mut all, mut seen) = (Value::Null, BTreeSet::new());
    for source in sources {
        let mut reports = Deserializer::from_str(source.text()).into_iter::<Value>();
        loop {
            let rest = &source.text()[reports.byte_offset()..];
            let before = &source.text()[..source.text().len() - rest.trim_start().len()];
            let error = |message: String| {
                source.error(source.span_at(before.matches('\n').count() + 1, 1), message)
            };
            let Some(report) = reports.next() else { break };
            let shard = report
                .as_ref()
                .ok()
                .and_then(|it| Some((it["shard"][0].as_u64()?, it["shard"][1].as_u64()?)));
            let (Ok(report), Some((index, shards))) =
                (report, shard.filter(|(index, shards)| (1..=*shards).contains(index)))
            else {
                return Err(error("this is not a whole report".into())
                    .with_help("give what `iswim check --shard I/N --format json` prints"));
            };
            if all.is_null() {
                all = json!({ "settings": report["settings"], "shards": shards });
            } else if (&all["settings"], &all["shards"]) != (&report["settings"], &shards.into()) {
                return Err(error("this is a report of another check".into())
                    .with_note(format!("it is one of {shards} with {}", report["settings"]))
                    .with_note(format!(
                        "the first is one of {} with {}",
                        all["shards"], all["settings"]
                    )));
            }
            if !seen.insert(index) {
                return Err(error(format!("this is a second report of shard {index}/{shards}")));
            }
            let fields = report.as_object().into_iter().flatten();
            fields
                .filter(|(name, _)| !["shard", "settings"].contains(&name.as_str()))
                .for_each(|(name, it)| add(&mut all[name], name, it));
        }
    }
    let shards =
        all["shards"].as_u64().ok_or_else(|| Diagnostic::new("there are no reports to merge"))?;
    all["missing"] = (1..=shards).filter(|it| !seen.contains(it)).take(MOST_NAMED).collect();
    let is_empty = all["terms"].as_u64().unwrap_or(0) == 0 && all["translations"].is_null();
    let (verdict, status) = match () {
        _ if all["counterexamples"].as_array().is_some_and(|it| !it.is_empty()) => {
            ("fails", Status::Negative)
        }
        _ if (seen.len() as u64) < shards || all["interrupted"] == true || is_empty => {
            ("incomplete", Status::Undecided)
        }
        _ => ("holds", Status::Success),
    };
    all["verdict"] = verdict.into();
    Ok(Merged { object: all, status })
}

fn add(total: &mut Value, name: &str, more: &Value) {
    match (&mut *total, more) {
        (Value::Number(sum), Value::Number(more)) => {
            *sum = sum.as_u64().unwrap_or(0).saturating_add(more.as_u64().unwrap_or(0)).into();
        }
        (Value::Bool(any), Value::Bool(more)) => *any |= more,
        (Value::Object(fields), Value::Object(more)) => {
            more.iter()
                .for_each(|(name, it)| add(fields.entry(name).or_insert(Value::Null), "", it));
        }
        (Value::Array(rows), Value::Array(more)) => {
            let keys = LISTS.iter().find(|(list, _)| *list == name).map(|(_, keys)| *keys);
            for row in more {
                let same = |known: &&mut Value| {
                    keys.is_some_and(|keys| keys.iter().all(|key| known[key] == row[key]))
                };
                match rows.iter_mut().find(same).and_then(Value::as_object_mut) {
                    Some(known) => {
                        let counts = known.iter_mut().filter(|(field, _)| {
                            !keys.unwrap_or_default().contains(&field.as_str())
                        });
                        counts.for_each(|(field, it)| add(it, "", &row[field]));
                    }
                    None => rows.push(row.clone()),
                }
            }
        }
        _ => *total = more.clone(),
    }
}

impl Merged {
    pub fn lines(&self) -> Vec<Line> {
        let all = &self.object;
        let rows = |name: &str| all[name].as_array().map_or(&[][..], Vec::as_slice);
        let text = |value: &Value| printable(value.as_str().unwrap_or_default());
        let mut lines = Vec::new();
        for it in rows("counterexamples") {
            let heading = format!(
                "counterexample to {} on {}: {}",
                text(&it["theorem"]),
                text(&it["machine"]),
                text(&it["origin"])
            );
            lines.extend([
                line(Role::Strong, &heading),
                Line::default(),
                line(Role::Strong, &format!("    {}", text(&it["term"]))),
                Line::default(),
            ]);
            lines.extend(
                it["explanation"]
                    .as_str()
                    .unwrap_or_default()
                    .lines()
                    .chain([""])
                    .map(|it| line(Role::Plain, &printable(it))),
            );
        }
        for (machine, uses) in all["coverage"].as_object().into_iter().flatten() {
            let unfired = Vec::from_iter(
                uses.as_object()
                    .into_iter()
                    .flatten()
                    .filter(|(_, it)| **it == 0)
                    .map(|(rule, _)| rule.as_str()),
            );
            lines.extend((!unfired.is_empty()).then(|| {
                line(
                    Role::Plain,
                    &printable(&format!("never fired: {machine}'s {}", unfired.join(" "))),
                )
            }));
        }
        let number = |name: &str| all[name].as_u64().unwrap_or(0);
        let found = match rows("counterexamples").len() {
            0 => "no counterexample".into(),
            found => count(found as u64, "counterexample"),
        };
        let mut words = format!(
            ": {found} in {}, {} undecided, over {}",
            count(number("terms"), "term"),
            grouped(number("undecided")),
            count(number("shards"), "shard")
        );
        if !rows("missing").is_empty() {
            words += &format!(
                "; missing: {}",
                Vec::from_iter(rows("missing").iter().map(Value::to_string)).join(" ")
            );
        }
        words += if all["interrupted"] == true { "; some were interrupted" } else { "" };
        lines.push_mut(line(Role::Strong, &text(&all["verdict"]))).push(Role::Plain, &words);
        lines
    }
}
