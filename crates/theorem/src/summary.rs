//! What a check found, as plain data. Its text, its JSON and the merging of shards all start here.
//!
//! The fields are those of the JSON, on which scripts rely.
#![allow(missing_docs, reason = "the manual's table of the JSON describes each field")]

mod conclusion;
mod coverage;
mod merge;
mod settings;
mod text;
mod traces;

pub use conclusion::Conclusion;
pub use coverage::{Coverage, Uses};
pub use settings::{Settings, digest, digest_of_rules};

use crate::claim::Parting;
use iswim_machine::Semantics;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    /// ISWIM's terms, and the programs that were translated.
    pub terms: u64,
    pub undecided: u64,
    #[serde(default)]
    pub overdue: Overdue,
    pub counterexamples: Vec<Found>,
    pub interrupted: bool,
    #[serde(default)]
    pub theorems: Vec<Theorem>,
    #[serde(default)]
    pub outcomes: Outcomes,
    #[serde(default)]
    pub reductions: Vec<Length>,
    #[serde(default, with = "coverage")]
    pub coverage: Vec<Coverage>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub translations: Vec<Translations>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Which of how many parts of a check this is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<(u64, u64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settings: Option<Settings>,
    /// For a summary that was merged: how many parts there are, and the first that it lacks.
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    pub shards: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    pub missing: Option<Vec<u64>>,
    /// What the terms were, in words.
    #[serde(skip)]
    pub scopes: Vec<String>,
    /// The names of the undecided terms that have one.
    #[serde(skip)]
    pub undecided_names: Vec<String>,
}

/// The undecided terms on which a machine should have ended, but reached a limit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Overdue {
    pub terms: u64,
    pub example: Option<String>,
}

/// How one theorem fared on one machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Theorem {
    pub theorem: String,
    pub machine: String,
    pub held: u64,
    pub undecided: u64,
    pub failed: u64,
    /// For one that a file states: the tries of which its premises did not hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unmet: Option<u64>,
}

/// How the programs of one language fared when they were translated.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Translations {
    pub language: String,
    pub machines: Vec<String>,
    pub held: u64,
    pub undecided: u64,
    pub untranslated: u64,
    pub failed: u64,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Outcomes {
    pub value: u64,
    pub stuck: u64,
    pub out_of_fuel: u64,
    pub limit: u64,
}

/// How many terms took from `least` to `most` reductions.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Length {
    pub least: u64,
    pub most: u64,
    pub terms: u64,
}

/// A counterexample.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Found {
    pub theorem: String,
    /// None, if the fault is in no machine's run.
    pub machine: Option<String>,
    pub term: String,
    /// For a theorem that a file states: each metavariable above its bar.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub values: serde_json::Map<String, serde_json::Value>,
    pub explanation: String,
    pub origin: String,
    #[serde(default)]
    pub rules: Vec<Blamed>,
    /// The machine to trace beside its semantics, and how far.
    #[serde(skip)]
    pub(crate) traced: Option<(Semantics, Parting)>,
}

/// A rule of a file that is to blame.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Blamed {
    pub name: String,
    pub file: String,
    pub line: usize,
    #[serde(default)]
    pub text: String,
}

impl Summary {
    /// One object, on one line, with the verdict and what it does not cover.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Judged<'a> {
            #[serde(flatten)]
            summary: &'a Summary,
            verdict: &'static str,
            untested: Vec<String>,
        }
        let (verdict, untested) = (self.conclusion().name(), self.untested());
        let judged = Judged { summary: self, verdict, untested };
        serde_json::to_string(&judged).expect("every key is a string")
    }

    /// The summary of some programs of one language.
    pub fn of_translations(translations: Translations) -> Summary {
        Summary {
            terms: translations.total(),
            undecided: translations.undecided + translations.untranslated,
            translations: vec![translations],
            ..Summary::default()
        }
    }
}

impl Found {
    /// A counterexample that blames no rule and has no traces.
    pub fn new(theorem: &str, machine: Option<&str>, explanation: String) -> Found {
        let (theorem, machine) = (theorem.into(), machine.map(String::from));
        Found { theorem, machine, explanation, ..Found::default() }
    }
}

impl Theorem {
    fn total(&self) -> u64 {
        self.held.saturating_add(self.undecided).saturating_add(self.failed)
    }
}

impl Translations {
    fn counts(&self) -> [u64; 4] {
        [self.held, self.undecided, self.untranslated, self.failed]
    }

    fn total(&self) -> u64 {
        self.counts().into_iter().fold(0, u64::saturating_add)
    }
}
