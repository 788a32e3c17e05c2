//! A file's theorem, tried on the term: the derivations of its premises, and then of its conclusion.

use crate::inquiry::{self, STYLE};
use crate::setup::Setup;
use crate::{problem, tree};
use iswim::{Diagnostic, Semantics};
use iswim_rewrite::{Claim, Trial};
use iswim_syntax::derivation::Derivation;
use serde_json::{Value, json};

/// What was found: a verdict, and the derivations to draw.
pub struct Evidence {
    pub verdict: Value,
    pub exhibits: Vec<Exhibit>,
}

pub struct Exhibit {
    pub title: &'static str,
    pub derivation: Derivation,
    pub remark: Option<Value>,
}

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

impl Evidence {
    /// Each tree of each exhibit. The last has the exhibit's definitions and its remark.
    pub fn json(&self, setup: &Setup) -> Value {
        let mut findings = Vec::new();
        for Exhibit { title, derivation, remark } in &self.exhibits {
            let mut trees = tree::each(derivation, &setup.source(), None).into_iter().peekable();
            while let Some(tree) = trees.next() {
                let remark = remark.as_ref().filter(|_| trees.peek().is_none());
                findings.push(json!({ "title": title, "derivation": tree, "remark": remark }));
            }
        }
        json!({ "verdict": self.verdict, "findings": findings })
    }
}
