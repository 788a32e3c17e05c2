//! The engine of the playground: a request in and a reply out, each as JSON.
//!
//! ```
//! let setup = r#"{"term": "(+ 3 4)", "machines": [{"name": "scc"}], "fuel": 100}"#;
//! let request = format!(r#"{{"ask": "survey", "setup": {setup}, "rows": 100}}"#);
//! let reply = iswim_playground::Engine::default().answer(&request);
//! assert!(reply.contains(r#""answer":"7""#));
//! ```
//!
//! Each request says all that its reply depends on. What the engine keeps is only a cache, so the
//! page may end it at any time and start another. `web/src/playground/protocol.ts` has the replies'
//! types.

mod catalogue;
mod check;
mod column;
mod evidence;
mod exercise;
mod export;
#[cfg(target_family = "wasm")]
mod exports;
mod graph;
mod inquiry;
mod language;
mod practice;
mod problem;
mod session;
mod setup;
mod survey;
mod tree;
mod trial;

use evidence::Evidence;
use inquiry::Inquiry;
use serde::Deserialize;
use serde_json::{Value, json};
use session::Session;
use setup::{Choice, Setup, Shelf};

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Request {
    /// The machines.
    Catalogue,
    /// Tests the theorems about a machine, with the usual fuel or this much.
    Check { machine: Choice, fuel: Option<u64> },
    /// Reads the term and the rule files.
    Load { setup: Setup },
    /// Goes this many rows further towards the end.
    Survey { setup: Setup, rows: usize },
    /// The states at a position.
    Frame { setup: Setup, position: usize },
    /// The lines of the list of steps, from one position to just before another.
    List { setup: Setup, from: usize, to: usize },
    /// The states that the first machine can reach.
    Graph { setup: Setup },
    /// A machine's words and judgments.
    Describe { machine: Choice },
    /// A program to practise on: to run, or else to derive a judgment `about`.
    Exercise { machine: Choice, about: Option<String>, seed: u64 },
    /// One of these terms that the machine can read, or else another.
    Sample { machine: Choice, terms: Vec<String> },
    /// Derives a judgment of the term, or tries a theorem on it.
    Derive { setup: Setup, about: String },
    /// Derives it as far as these rules go.
    Attempt { setup: Setup, about: String, rules: Vec<String> },
    /// The position of something, looked for at least as far as `last`.
    Find { setup: Setup, goal: survey::Goal, last: usize },
    /// Marks what a student says follows this step of the first machine.
    Grade { setup: Setup, step: u64, answer: String },
    /// One machine's trace, or else what is derived `about` the term.
    Export { setup: Setup, column: usize, about: Option<String>, format: export::Format },
}

/// Answers requests.
#[derive(Default)]
pub struct Engine {
    shelf: Shelf,
    session: Option<Session>,
}

impl Engine {
    /// The reply to a request. If the request or its setup cannot be read, that has `problems`.
    pub fn answer(&mut self, request: &str) -> String {
        let reply = serde_json::from_str(request)
            .map_err(|error| problem::plain(&format!("a request cannot be read: {error}")))
            .and_then(|request| self.reply(request));
        reply.unwrap_or_else(|problem| json!({ "problems": [problem] })).to_string()
    }

    fn reply(&mut self, request: Request) -> Result<Value, Value> {
        match request {
            Request::Catalogue => Ok(catalogue::catalogue()),
            Request::Check { machine, fuel } => check::check(self.shelf.machine(&machine)?, fuel),
            Request::Load { setup } => Ok(self.session(setup)?.description()),
            Request::Survey { setup, rows } => Ok(self.session(setup)?.survey(rows)),
            Request::Frame { setup, position } => Ok(self.session(setup)?.frame(position)),
            Request::List { setup, from, to } => Ok(self.session(setup)?.list(from..to)),
            Request::Graph { setup } => graph::states(self.session(setup)?.subject(0)?),
            Request::Describe { machine } => Ok(language::describe(self.shelf.machine(&machine)?)),
            Request::Exercise { machine, about, seed } => {
                exercise::exercise(self.shelf.machine(&machine)?, about.as_deref(), seed)
            }
            Request::Sample { machine, terms } => {
                exercise::sample(self.shelf.machine(&machine)?, &terms)
            }
            Request::Derive { setup, about } => Ok(self.evidence(&setup, &about)?.json(&setup)),
            Request::Attempt { setup, about, rules } => {
                self.inquiry(&setup, &about)?.attempt(&rules)
            }
            Request::Export { setup, about: Some(about), format, .. } => {
                export::derivations(&self.evidence(&setup, &about)?, format)
            }
            Request::Find { setup, goal, last } => Ok(self.session(setup)?.find(goal, last)),
            Request::Grade { setup, step, answer } => {
                practice::grade(self.session(setup)?.subject(0)?, step, &answer)
            }
            Request::Export { setup, column, about: None, format } => {
                Ok(export::trace(self.session(setup)?.subject(column)?, format))
            }
        }
    }

    fn inquiry(&mut self, setup: &Setup, about: &str) -> Result<Inquiry, Value> {
        Inquiry::new(setup.first_machine(&mut self.shelf)?, &setup.source(), setup.limits(), about)
    }

    fn evidence(&mut self, setup: &Setup, about: &str) -> Result<Evidence, Value> {
        let machine = setup.first_machine(&mut self.shelf)?;
        let mut theorems = machine.file().into_iter().flat_map(|rules| &rules.theorems);
        match theorems.find(|claim| claim.theorem.name == about) {
            Some(claim) => trial::trial(machine, setup, claim),
            None => Ok(self.inquiry(setup, about)?.derive()),
        }
    }

    fn session(&mut self, setup: Setup) -> Result<&mut Session, Value> {
        let session = match self.session.take().filter(|kept| kept.setup == setup) {
            Some(kept) => kept,
            None => Session::new(setup, &mut self.shelf)?,
        };
        Ok(self.session.insert(session))
    }
}
