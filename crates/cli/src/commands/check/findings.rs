//! What the check of translations found, as text and as JSON.

use iswim::Semantics;
use iswim::languages::Language;
use iswim_render::{Align, Table, count, grouped, line};
use iswim_syntax::{Line, Role, printable};
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub enum Tally {
    Held,
    Undecided,
    /// It has a fraction.
    Untranslated,
    Failed,
}

const TALLIES: [&str; 4] = ["held", "undecided", "untranslated", "failed"];

pub struct Counterexample {
    /// None, if the fault is in no machine's run.
    pub machine: Option<&'static str>,
    pub term: String,
    pub explanation: String,
    pub origin: String,
}

#[derive(Default)]
pub struct Findings {
    machines: Vec<&'static str>,
    tallies: BTreeMap<&'static str, [u64; 4]>,
    /// By the program's index, so that their order does not depend on the threads.
    counterexamples: BTreeMap<u64, Counterexample>,
    pub was_interrupted: bool,
}

impl Findings {
    pub fn add(&mut self, language: Language, tally: Tally, found: Option<(u64, Counterexample)>) {
        self.tallies.entry(language.name).or_default()[tally as usize] += 1;
        self.counterexamples.extend(found);
    }

    pub fn closed(self, machines: &[Semantics], was_interrupted: bool) -> Findings {
        Findings { machines: machines.iter().map(|it| it.name).collect(), was_interrupted, ..self }
    }

    pub fn failed(&self) -> usize {
        self.counterexamples.len()
    }

    pub fn programs(&self) -> u64 {
        self.tallies.values().flatten().sum()
    }

    fn undecided(&self) -> u64 {
        self.tallies
            .values()
            .map(|it| it[Tally::Undecided as usize] + it[Tally::Untranslated as usize])
            .sum()
    }

    pub fn holds(&self) -> bool {
        self.programs() > 0 && self.failed() == 0 && !self.was_interrupted
    }

    pub fn lines(&self) -> Vec<Line> {
        let headings = [("translation", Align::Left), ("on", Align::Left)];
        let mut table =
            Table::with_headings(&[&headings[..], &TALLIES.map(|it| (it, Align::Right))].concat());
        for (language, tallies) in &self.tallies {
            let cells = [language.to_string(), self.machines.join(" ")]
                .into_iter()
                .chain(tallies.map(grouped));
            table.row(cells.map(|cell| line(Role::Plain, &cell)));
        }
        let mut lines = table.lines();
        for it in self.counterexamples.values() {
            let mut heading = line(Role::Strong, &printable(&it.origin));
            heading.push(Role::Plain, &format!(": {}", printable(&it.explanation)));
            lines.extend([Line::default(), heading]);
            let shown = it.term.lines().filter(|_| it.machine.is_some());
            lines.extend(shown.map(|text| line(Role::Plain, &format!("    {}", printable(text)))));
        }
        let (programs, undecided) = (count(self.programs(), "program"), grouped(self.undecided()));
        let verdict = match self.failed() as u64 {
            0 if self.was_interrupted => format!("interrupted: no counterexample in {programs}"),
            0 if self.programs() == 0 => "nothing was checked: there are no programs".into(),
            0 => format!("holds: no counterexample in {programs}, {undecided} undecided"),
            failed => format!("fails: {} in {programs}", count(failed, "counterexample")),
        };
        lines.extend([Line::default(), line(Role::Strong, &verdict)]);
        lines
    }

    /// Adds to the object that reports on the machines' theorems, or to an empty one.
    pub fn add_to(&self, object: &mut Value) {
        let total = |field: &str, more| object[field].as_u64().unwrap_or(0) + more;
        let (terms, undecided) =
            (total("terms", self.programs()), total("undecided", self.undecided()));
        let mut all = object["counterexamples"].as_array().cloned().unwrap_or_default();
        all.extend(self.counterexamples.values().map(|it| {
            json!({
                "theorem": if it.machine.is_some() { "translation" } else { "expected outcome" },
                "machine": it.machine,
                "term": it.term,
                "explanation": it.explanation,
                "origin": it.origin,
            })
        }));
        let translations = self.tallies.iter().map(|(language, tallies)| {
            let mut row = json!({ "language": language, "machines": self.machines });
            TALLIES.iter().zip(tallies).for_each(|(name, tally)| row[name] = json!(tally));
            row
        });
        object["terms"] = terms.into();
        object["undecided"] = undecided.into();
        object["counterexamples"] = all.into();
        object["interrupted"] = (object["interrupted"] == true || self.was_interrupted).into();
        object["translations"] = Value::from_iter(translations);
    }
}
