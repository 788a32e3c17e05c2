//! A file's theorem, tried on the term: the derivations of its premises, and then of its conclusion.

use crate::evidence::{Evidence, Exhibit};
use crate::inquiry::{self, STYLE};
use crate::problem;
use crate::setup::Setup;
use iswim::{Diagnostic, Semantics};
use iswim_rewrite::{Claim, Trial};
use serde_json::Value;

pub fn trial(machine: Semantics, setup: &Setup, claim: &Claim) -> Result<Evidence, Value> {
    let mut engine = machine.searcher(setup.limits()).map_err(problem::error)?;
    let values = engine.read_values(claim, &setup.source()).map_err(problem::error)?;
    let (name, found) = (&claim.theorem.name, engine.try_theorem(claim, &values, STYLE));
    let (heading, message) = match &found {
        Some(Trial { holds: Some(true), .. }) => ("holds", format!("{name} is true of this")),
        Some(Trial { holds: Some(false), .. }) => {
            ("counterexample", format!("{name} is false of this"))
        }
        None => ("says nothing", format!("the premises of {name} do not hold of this")),
        _ => ("limit", format!("the search cannot tell if {name} is true of this")),
    };
    let exhibits = found.map(exhibits).unwrap_or_default();
    Ok(Evidence { verdict: problem::of(heading, &Diagnostic::new(message)), exhibits })
}

/// If some alternative of the conclusion holds, the others are of no interest.
fn exhibits(Trial { holds, premises, alternatives }: Trial) -> Vec<Exhibit> {
    let mut exhibits = vec![Exhibit { title: "Premise", derivation: premises, remark: None }];
    for findings in
        alternatives.iter().filter(|findings| holds != Some(true) || !findings.derived.is_empty())
    {
        let remark = findings.derived.is_empty().then(|| inquiry::verdict(findings));
        let derivation = inquiry::best(findings).cloned().unwrap_or_default();
        exhibits.push(Exhibit { title: "Conclusion", derivation, remark });
    }
    exhibits
}
