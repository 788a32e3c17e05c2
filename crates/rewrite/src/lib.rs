//! Rule files: a machine as a book prints it, compiled and run.
//!
//! A file's declarations (`file`) are joined with what it inherits (`definition`). Its sorts become
//! shapes (`grammar`), and each rule straight code over numbered slots (`compile`). Those are the
//! [`Rules`], which an [`Engine`] runs.
//!
//! ```
//! use iswim_rewrite::{Engine, Rules};
//! use iswim_syntax::Source;
//!
//! let rules = Rules::shipped("scc").unwrap();
//! let program = rules.parse(&Source::new("program", "((λx.x) 3)"))?;
//! let mut engine = Engine::new(rules.clone());
//! engine.load(program.store(), program.term());
//! let fired = std::iter::from_fn(|| engine.step().ok()).map(|rule| &rules.rules[rule].clause.name);
//! assert_eq!(Vec::from_iter(fired), ["A", "B", "C"]);
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod chance;
mod claim;
mod clause;
mod code;
mod compile;
mod definition;
mod dialect;
mod engine;
mod file;
mod grammar;
mod logic;
mod mutants;
mod plan;
mod registers;
mod rules;
mod running;
mod slips;

pub use chance::Chance;
pub use claim::{Claim, Metavariable};
pub use clause::{Clause, Condition, Relation, Theorem};
pub use dialect::is_written;
pub use engine::{
    Derived, Ending, Engine, Exceeded, Findings, Question, Refutation, Stuck, Trial, Use, Values,
    Watch, WhyNot,
};
pub use grammar::{Grammar, Sort};
pub use mutants::Mutant;
pub use registers::Register;
pub use rules::{Function, MOST_RULES, Rule, Rules};
pub use running::Running;

type Parsed<T> = Result<T, iswim_syntax::Diagnostic>;

/// Help for a word that is none of `known`.
fn suggestion<'a>(word: &str, what: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let mut all: Vec<&str> = Vec::new();
    for name in known {
        all.extend((!all.contains(&name)).then_some(name));
    }
    match iswim_syntax::nearest(word, all.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if all.is_empty() => format!("there are no {what}"),
        None => format!("the {what} are {}", all.join(" ")),
    }
}
