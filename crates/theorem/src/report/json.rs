//! A report as JSON. Scripts rely on these fields.

use super::Report;
use crate::reference::End;
use serde_json::{Map, Value, json};

impl Report {
    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        let counterexamples = self.counterexamples.iter().map(|it| {
            json!({
                "theorem": it.claim.name(),
                "machine": it.machine,
                "term": it.term,
                "explanation": it.explanation,
                "origin": it.origin,
                "rules": Value::from_iter(it.blamed.iter().map(|rule| {
                    json!({ "name": rule.name, "file": rule.source.name(), "line": rule.source.place(rule.span).line() })
                })),
            })
        });
        let theorems = self.tallies().map(|(claim, machine, tally)| {
            json!({
                "theorem": claim.name(),
                "machine": machine,
                "held": tally.held,
                "undecided": tally.undecided,
                "failed": tally.failed,
            })
        });
        let outcomes = End::ALL.map(|end| (end.name().into(), self.outcomes[end as usize].into()));
        let lengths = self
            .lengths()
            .map(|(least, most, terms)| json!({ "least": least, "most": most, "terms": terms }));
        let mut coverage = json!({});
        for (machine, rule, uses) in self.coverage() {
            let total = &mut coverage[machine][rule.name];
            *total = (total.as_u64().unwrap_or(0) + uses).into();
        }
        let object = json!({
            "terms": self.terms,
            "undecided": self.undecided,
            "counterexamples": Value::from_iter(counterexamples),
            "interrupted": self.was_interrupted,
            "theorems": Value::from_iter(theorems),
            "outcomes": Map::from_iter(outcomes),
            "reductions": Value::from_iter(lengths),
            "coverage": coverage,
        });
        object.to_string()
    }
}
