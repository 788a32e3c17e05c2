//! The theorems about one machine, tested as `iswim check` tests a rule file.

use crate::problem;
use crate::setup::MOST_BYTES;
use iswim::theorem::{Check, Terms};
use iswim::{Diagnostic, Semantics, machines};
use iswim_explain::corpus;
use serde_json::Value;
use std::ops::ControlFlow;

/// The report's JSON, and the machine that this one `refines`.
pub fn check(machine: Semantics, fuel: Option<u64>) -> Result<Value, Value> {
    let machine = held_to_something(machine);
    let mut check = Check::new(&[machine]).with_memory(MOST_BYTES);
    if let Some(fuel) = fuel {
        check = check.with_fuel(fuel);
    }
    let report = corpus().and_then(|terms| check.run_usual(&terms, |_| ControlFlow::Continue(())));
    let mut reply: Value = serde_json::from_str(&report.map_err(problem::error)?.to_json())
        .map_err(|error| problem::plain(&error.to_string()))?;
    reply["refines"] =
        machine.as_file().and_then(|rules| Some(&*rules.refines.as_ref()?.name)).into();
    Ok(reply)
}

/// A definition refines nothing, so its edited copy, such as `sr*`, is held to the original.
/// One that states theorems is held to those.
fn held_to_something(machine: Semantics) -> Semantics {
    let original = machine.name.strip_suffix('*').and_then(machines::named);
    let (Some(rules), Some(original)) = (machine.file(), original.and_then(Semantics::as_file))
    else {
        return machine;
    };
    if rules.refines.is_some() || original.refines.is_some() || !rules.theorems.is_empty() {
        return machine;
    }
    Semantics::of_rules(rules.held_to(original).into(), machine.name)
}

fn corpus() -> Result<Terms, Diagnostic> {
    let cases = corpus::programs()
        .map(|(source, meant)| corpus::case(&source, meant.parse(&source)?, Some(meant)));
    cases.collect::<Result<_, _>>().map(Terms::cases)
}
