//! What a search or a trial found, for the page to draw.

use crate::setup::Setup;
use crate::tree;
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
