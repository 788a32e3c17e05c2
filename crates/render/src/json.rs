//! Results, traces and rule tables as JSON. Scripts rely on these fields.

use crate::{Comparison, RuleNames, Trace, Verdict};
use iswim_machine::{Description, Outcome, Run};
use serde_json::{Map, Value, json};

/// How a run ended. Its `outcome` is null if it was stopped before then.
pub fn result(run: &Run) -> Value {
    json!({
        "machine": run.semantics().name,
        "outcome": run.outcome().map(Outcome::name),
        "answer": run.outcome().and_then(Outcome::answer).map(ToString::to_string),
        "steps": run.counts().steps,
        "reductions": run.counts().reductions,
    })
}

/// The state that `trace` is in.
pub fn entry(trace: &mut Trace) -> Value {
    let shown = trace.show();
    let environments: Vec<&str> = shown.environments.iter().map(|doc| doc.as_text()).collect();
    json!({
        "step": trace.step(),
        "rule": trace.rule().map(|_| trace.rule_name()),
        "state": shown.state.as_text(),
        "control": shown.control.as_text(),
        "context": shown.context.as_text(),
        "environments": environments,
        "depth": shown.depth,
        "elided": shown.state.is_elided() || shown.environments.iter().any(|doc| doc.is_elided()),
    })
}

/// A machine's rule table.
pub fn rules(machine: &Description, names: RuleNames) -> Value {
    let rules = machine.rules.iter().map(|rule| {
        json!({
            "name": names.of(rule),
            "left": rule.left,
            "right": rule.right,
            "condition": Some(rule.condition).filter(|condition| !condition.is_empty()),
            "reduction": rule.is_reduction,
        })
    });
    json!({ "machine": machine.name, "rules": Value::from_iter(rules) })
}

/// The results of a comparison that has been run to its end.
pub fn comparison(comparison: &Comparison, verdict: &Verdict) -> Value {
    let names = comparison.options().names;
    let machines = comparison.tallies().map(|tally| {
        let uses = tally.uses().map(|(rule, uses)| (names.of(rule).to_owned(), uses.into()));
        let mut object = result(tally.run);
        object["uses"] = Map::from_iter(uses).into();
        object
    });
    json!({ "verdict": verdict.name(), "machines": Value::from_iter(machines) })
}
