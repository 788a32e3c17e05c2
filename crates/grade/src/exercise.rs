//! Programs to set: short enough to trace by hand, with small numbers and no dead code.
//!
//! Programs are drafted at random (`draft`), and run. Those that suit are kept.

mod draft;
mod sheet;

pub use sheet::sheet;

use crate::script::names;
use draft::{Draft, Drafter};
use iswim_machine::{Limits, Run, Semantics};
use iswim_notation::Kind;
use iswim_render::{Options, Trace, count, text};
use iswim_rewrite::{Ending, Engine};
use iswim_syntax::{Diagnostic, Program, Source};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// No run computes a greater number than this.
const LARGEST_INTEGER: u64 = 99;
/// What one step of a draft may take for its calls, in bytes.
const EFFORT: usize = 1 << 18;
/// A part of a program is live if the run is changed by putting this in its place.
const OMEGA: &str = "((λw.(w w)) (λw.(w w)))";

/// How much is asked of a draft. The standard is lowered only if no draft will meet it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Standard {
    /// It has a λ and any forms that the machine adds, gives a value, and differs from the others in
    /// more than its numbers.
    Varied,
    Plain,
    /// It may go wrong, or have a part that is never reached, as the rules for errors need.
    Faulty,
}

/// Each standard, and how many drafts are held to it for one exercise.
const ATTEMPTS: [(Standard, usize); 3] =
    [(Standard::Varied, 3000), (Standard::Plain, 3000), (Standard::Faulty, 20_000)];

/// A program to trace.
pub struct Exercise {
    /// The program, whose source is one line.
    pub program: Program,
    /// The steps of its run.
    pub steps: u64,
    machine: Semantics,
}

impl Exercise {
    /// Its trace, as text.
    pub fn key(&self, options: Options) -> String {
        let mut trace =
            Trace::new(Run::new(self.machine, &self.program, Limits::default()), options);
        let mut lines = text::entry(&mut trace, usize::MAX, false);
        while trace.advance() {
            lines.extend(text::entry(&mut trace, usize::MAX, false));
        }
        lines.iter().map(|line| line.text() + "\n").collect()
    }
}

/// Gives different exercises for one machine. They depend only on what it was asked for.
pub struct Setter {
    machine: Semantics,
    steps: RangeInclusive<u64>,
    /// The names of the rules that each must use.
    wanted: Vec<&'static str>,
    /// The one that the last exercise met. Less time is spent on those above it.
    standard: Standard,
    engine: Engine,
    drafter: Drafter,
    /// The programs so far, and their shapes.
    given: FxHashSet<String>,
}

/// A run that ended with an answer.
struct Trial {
    rules: Vec<usize>,
    /// What its answer is.
    is_function: bool,
    is_form: bool,
    is_negative: bool,
}

impl Setter {
    /// Exercises whose runs take so many steps, and use each of `rules`.
    pub fn new(
        machine: Semantics,
        seed: u64,
        steps: RangeInclusive<u64>,
        rules: &[String],
    ) -> Result<Setter, Diagnostic> {
        let file = crate::file_of(machine)?;
        let named = |word: &String| {
            let exact = machine.rules.iter().find(|it| it.is_named(word));
            exact
                .or_else(|| machine.rules.iter().find(|it| names(it, word)))
                .map(|it| it.name)
                .ok_or_else(|| {
                    let mut all = Vec::from_iter(machine.rules.iter().map(|it| it.name));
                    all.dedup();
                    let error = Diagnostic::new(format!("{} has no rule `{word}`", machine.name));
                    error.with_help(format!("its rules are {}", all.join(" ")))
                })
        };
        let wanted = rules.iter().map(named).collect::<Result<_, _>>()?;
        let (mut engine, drafter) = (Engine::new(file.clone()), Drafter::new(file, seed));
        engine.set_effort(EFFORT);
        Ok(Setter {
            machine,
            steps,
            wanted,
            standard: Standard::Varied,
            engine,
            drafter,
            given: FxHashSet::default(),
        })
    }

    /// One more exercise, unless none is to be found.
    pub fn another(&mut self) -> Result<Exercise, Diagnostic> {
        for (standard, attempts) in ATTEMPTS {
            let attempts = if standard < self.standard { attempts / 20 } else { attempts };
            if let Some(exercise) = (0..attempts).find_map(|_| self.attempt(standard)) {
                self.standard = standard;
                return Ok(exercise);
            }
        }
        Err(self.failure())
    }

    fn attempt(&mut self, standard: Standard) -> Option<Exercise> {
        let draft = self.drafter.draft(standard == Standard::Faulty)?;
        let shape = draft.text.replace(|c: char| c.is_ascii_digit(), "");
        let is_varied = draft.is_typical && !self.given.contains(&shape);
        let (program, trial) =
            self.run(&draft.text).filter(|_| !self.given.contains(&draft.text))?;
        let steps = trial.as_ref().map_or(u64::MAX, |it| it.rules.len() as u64);
        let is_live = trial.as_ref().is_some_and(|it| self.is_live(&draft, it));
        // A run that is short for leaving out part of its program is no reason for a larger one.
        match trial {
            None => self.drafter.resize(-1, 100),
            Some(_) if !is_live => self.drafter.resize(-1, 10),
            Some(_) if steps < *self.steps.start() => self.drafter.resize(1, 100),
            Some(_) => {}
        }
        let trial = trial.filter(|_| self.steps.contains(&steps))?;
        let uses = |name: &&str| trial.rules.iter().any(|&it| self.machine.rules[it].name == *name);
        let is_plain = !(trial.is_negative || (trial.is_function && self.drafter.has_integers));
        let suits = self.wanted.iter().all(uses)
            && (standard > Standard::Varied || (is_varied && !trial.is_form))
            && (standard == Standard::Faulty || (is_plain && is_live));
        suits.then(|| {
            self.given.extend([draft.text, shape]);
            Exercise { program, steps, machine: self.machine }
        })
    }

    /// The program, and its run unless that is too long. There is none if it is stuck, or if its
    /// numbers grow large.
    fn run(&mut self, text: &str) -> Option<(Program, Option<Trial>)> {
        let program = self.machine.parse(&Source::new("exercise", text)).ok()?;
        self.engine.load(program.store(), program.term());
        let mut rules = Vec::new();
        while rules.len() as u64 <= *self.steps.end() {
            match self.engine.step() {
                _ if self.engine.largest_integer() > LARGEST_INTEGER => return None,
                Ok(rule) => rules.push(rule),
                Err(Ending::Final(answer)) => {
                    let heap = self.engine.heap();
                    let is_function = !matches!(heap.kind(answer), Kind::Integer | Kind::Form);
                    let is_form = heap.kind(answer) == Kind::Form;
                    let is_negative = heap.small_value(answer).is_some_and(|it| it < 0);
                    return Some((
                        program,
                        Some(Trial { rules, is_function, is_form, is_negative }),
                    ));
                }
                Err(_) => return None,
            }
        }
        Some((program, None))
    }

    /// Whether the run reaches every number, variable and new form. The last is the likeliest not to be.
    fn is_live(&mut self, draft: &Draft, trial: &Trial) -> bool {
        draft.leaves.iter().rev().all(|leaf| {
            let text = [&draft.text[..leaf.start], OMEGA, &draft.text[leaf.end..]].concat();
            let other = self.run(&text).and_then(|(_, trial)| trial);
            trial.is_function || other.is_none_or(|it| it.rules != trial.rules)
        })
    }

    fn failure(&self) -> Diagnostic {
        let (least, most) = (*self.steps.start(), *self.steps.end());
        let from = if least == most { String::new() } else { format!("{least} to ") };
        let using = if self.wanted.is_empty() {
            String::new()
        } else {
            format!(" and uses {}", self.wanted.join(" "))
        };
        let other = if self.given.is_empty() { "" } else { " other" };
        let (name, steps) = (self.machine.name, count(most, "step"));
        Diagnostic::new(format!(
            "found no{other} program that takes {from}{steps} on {name}{using}"
        ))
        .with_help("allow other numbers of steps, or ask for fewer rules or exercises")
    }
}
