//! Exercises to set: short enough to do by hand, and chosen so that each classic mistake shows.
//!
//! Programs are drafted at random (`draft` for ISWIM, `generate` for any other grammar), and run or
//! derived. Those that suit go into a pool. The one that is taken from it is the one that most tells
//! the machine from the wrong machines that the set has so far let pass.

mod draft;
mod generate;
mod sheet;

pub use sheet::sheet;

use crate::Misconceptions;
use crate::compare::Comparer;
use crate::script::{names, term_words};
use draft::{Draft, Drafter};
use generate::Generator;
use iswim_machine::{Answer, Limits, Run, Semantics};
use iswim_notation::Printer;
use iswim_render::{Options, Trace, count, derivation, text};
use iswim_rewrite::{Ending, Engine, Rules, Running};
use iswim_syntax::derivation::Derivation;
use iswim_syntax::{Diagnostic, Program, Source, Style};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Starts a program that is to be traced, where a derivation about it would do otherwise.
pub(crate) const TO_TRACE: &str = "; to trace\n";
const KEY_WIDTH: usize = 1000;
/// No run computes a greater number than this.
const LARGEST_INTEGER: u64 = 99;
/// What one step of a draft may take: bytes for its calls, and inference rules.
const EFFORT: usize = 1 << 18;
const FUEL: u64 = 2000;
/// A part of a program is live if the run is changed by putting this in its place.
const OMEGA: &str = "((λw.(w w)) (λw.(w w)))";
/// The drafts that are spent on a pool that has some exercise, unless none shows a mistake that is due.
const ATTEMPTS_TO_ADD: usize = 400;
/// An exercise should be unlike so many before it.
const MOST_COMPARED: usize = 30;
/// The share of the exercises that should show each mistake.
const SHARE: f64 = 0.4;
/// For a machine that has no classic mistakes, so many of its mutants stand for them.
const MOST_MUTANTS: usize = 40;

/// How much is asked of a draft. The standard is lowered only if no draft will meet it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Standard {
    /// It has a λ and any forms that the machine adds, gives a number, and differs from the others in
    /// more than its numbers.
    Varied,
    Plain,
    /// It may go wrong, or have a part that is never reached, as the rules for errors need.
    Faulty,
}

/// Each standard, and how many drafts are held to it for one exercise.
const ATTEMPTS: [(Standard, usize); 3] =
    [(Standard::Varied, 3000), (Standard::Plain, 3000), (Standard::Faulty, 20_000)];

/// A program to trace, or a judgment to derive.
pub struct Exercise {
    /// The program or the question, whose source is one line after any comment.
    pub program: Program,
    /// The steps of its run, or the rules in its derivation.
    pub steps: u64,
    machine: Semantics,
    is_derivation: bool,
    /// How plainly it shows each mistake: not at all, in its trace, or in its answer too.
    shows: Vec<u8>,
    /// Whether it is unlike those that were given. An answer to it must not pass for theirs with a slip.
    is_new: bool,
}

impl Exercise {
    /// Its trace or its derivation, as text.
    pub fn key(&self, options: Options) -> String {
        let Some(rules) = self.machine.file().filter(|_| self.is_derivation) else {
            return trace(self.machine, &self.program, options);
        };
        let (mut engine, mut lines) = (Engine::new(rules.clone()), Vec::new());
        if let Ok(question) = engine.read_question(self.program.source())
            && let Some(found) = engine.derive(&question, 1, Some(options.style)).derived.pop()
        {
            let Derivation { nodes, definitions } = found.derivation;
            lines.extend(nodes.iter().flat_map(|node| derivation::outline(node, KEY_WIDTH)));
            lines.extend(derivation::text(
                &Derivation { nodes: Vec::new(), definitions },
                KEY_WIDTH,
            ));
        }
        lines.iter().map(|line| line.text() + "\n").collect()
    }
}

/// A program's trace, as a key has it.
pub fn trace(machine: Semantics, program: &Program, options: Options) -> String {
    let mut trace =
        Trace::new(Run::new(machine, program, Limits::default().with_fuel(FUEL)), options);
    let mut lines = text::entry(&mut trace, usize::MAX, false);
    while !trace.has_just_looped() && trace.advance() {
        lines.extend(text::entry(&mut trace, usize::MAX, false));
    }
    lines.iter().map(|line| line.text() + "\n").collect()
}

/// Gives different exercises for one machine. They depend only on what it was asked for.
pub struct Setter {
    machine: Semantics,
    rules: Arc<Rules>,
    is_derivation: bool,
    steps: RangeInclusive<u64>,
    /// The names of the rules that each must use.
    wanted: Vec<String>,
    /// The one that the last exercise met. Less time is spent on those above it.
    standard: Standard,
    engine: Engine,
    drafter: Option<Drafter>,
    generator: Generator,
    /// The programs so far, and their shapes.
    drafted: FxHashSet<String>,
    pool: Vec<Exercise>,
    mistakes: Vec<Target>,
    given: Vec<String>,
}

/// A mistake that the set should show.
struct Target {
    /// The wrong machine. With none, the mistake is not to know the rule of this name.
    machine: Result<Engine, String>,
    /// How plainly any draft has shown it, and how many of the exercises that were given do so. One that
    /// is less plain counts as a half.
    plainest: u8,
    shown: f64,
    /// Whether it is worth more drafts.
    is_hopeful: bool,
}

impl Target {
    /// How many exercises it lacks of its share, where so many have been given.
    fn debt(&self, given: usize) -> f64 {
        SHARE * (given + 1) as f64 - self.shown
    }

    fn is_shown(&self, plainly: u8) -> bool {
        plainly >= self.plainest.max(1)
    }
}

/// A run or a derivation. It has no answer if it is stuck, too long, or has large numbers.
#[derive(Default, PartialEq)]
struct Trial {
    rules: Vec<String>,
    states: Vec<u64>,
    answer: Option<Answer>,
}

impl Setter {
    /// Exercises that take so many steps, and use each of `rules`. They are derivations if `derives`,
    /// or if the machine takes no steps.
    pub fn new(
        machine: Semantics,
        seed: u64,
        steps: RangeInclusive<u64>,
        rules: &[String],
        derives: bool,
    ) -> Result<Setter, Diagnostic> {
        let file = crate::file_of(machine)?;
        let is_derivation = derives || matches!(file.running, Running::Eval | Running::Never);
        if is_derivation && file.inferences.is_empty() {
            let error =
                Diagnostic::new(format!("{} has no inference rules to derive with", machine.name));
            return Err(error.with_help("choose a file that has judgments, such as `-m stlc`"));
        }
        let wanted = rules.iter().map(|word| rule_named(machine, file, word, is_derivation));
        let wanted = wanted.collect::<Result<Vec<_>, _>>()?;
        let mut engine = Engine::new(file.clone());
        engine.set_effort(EFFORT);
        engine.set_fuel(FUEL);
        let known = Misconceptions::of(machine).filter(|_| !is_derivation);
        let (classics, mut wrong) =
            (known.as_ref().is_some_and(|known| known.classics().next().is_some()), Vec::new());
        wrong.extend(known.iter().flat_map(|known| known.to_show(MOST_MUTANTS)).map(Ok));
        wrong.extend(file.inferences.iter().map(|rule| Err(rule.name.clone())));
        let target = |machine| Target { machine, plainest: 0, shown: 0.0, is_hopeful: classics };
        Ok(Setter {
            machine,
            rules: file.clone(),
            is_derivation,
            steps,
            standard: Standard::Varied,
            engine,
            drafter: Drafter::new(file, seed),
            generator: Generator::new(file, seed, wanted.first().filter(|_| is_derivation)),
            wanted,
            drafted: FxHashSet::default(),
            pool: Vec::new(),
            mistakes: wrong.into_iter().map(target).collect(),
            given: Vec::new(),
        })
    }

    /// One more exercise, unless none is to be found.
    pub fn another(&mut self) -> Result<Exercise, Diagnostic> {
        for (standard, attempts) in ATTEMPTS {
            let attempts = if standard < self.standard { attempts / 20 } else { attempts };
            for attempt in 0..attempts {
                let enough =
                    if self.given.is_empty() { 5 * ATTEMPTS_TO_ADD } else { ATTEMPTS_TO_ADD };
                let is_served =
                    || attempt >= 10 * ATTEMPTS_TO_ADD || self.lacking().next().is_none();
                if !self.pool.is_empty() && attempt >= enough && is_served() {
                    break;
                }
                let exercise = self.attempt(standard);
                self.pool.extend(exercise);
            }
            let worth = |&at: &usize| (1e6 * self.worth(&self.pool[at])) as u64;
            let Some(best) = (0..self.pool.len()).max_by_key(worth) else { continue };
            for lacking in Vec::from_iter(self.lacking()) {
                self.mistakes[lacking].is_hopeful = self.mistakes[lacking].plainest > 0;
            }
            let exercise = self.pool.remove(best);
            for (&plainly, mistake) in exercise.shows.iter().zip(&mut self.mistakes) {
                mistake.shown += f64::from(plainly) / f64::from(mistake.plainest.max(1));
            }
            self.pool.drain(..self.pool.len().saturating_sub(ATTEMPTS_TO_ADD));
            self.standard = standard;
            let given = self.given.push_mut(exercise.program.source().text().into());
            for other in &mut self.pool {
                other.is_new &= !is_alike(given, other.program.source().text());
            }
            return Ok(exercise);
        }
        Err(self.failure())
    }

    /// The mistakes that are due, and that nothing in the pool shows.
    fn lacking(&self) -> impl Iterator<Item = usize> {
        (0..self.mistakes.len()).filter(|&at| {
            let mistake = &self.mistakes[at];
            let is_shown =
                |exercise: &Exercise| mistake.is_shown(exercise.shows[at]) && exercise.is_new;
            mistake.is_hopeful
                && mistake.debt(self.given.len()) > 0.0
                && !self.pool.iter().any(is_shown)
        })
    }

    /// What an exercise shows for its length. A mistake counts for more as its debt grows.
    fn worth(&self, exercise: &Exercise) -> f64 {
        let weight = |(&plainly, mistake): (&u8, &Target)| {
            let clarity = if mistake.is_shown(plainly) { 1.0 } else { f64::from(plainly) / 4.0 };
            clarity * 8_f64.powf(mistake.debt(self.given.len()).min(3.0))
        };
        let shown: f64 = exercise.shows.iter().zip(&self.mistakes).map(weight).sum();
        (if exercise.is_new { shown + 0.1 } else { shown / 20.0 })
            / exercise.program.source().text().len() as f64
    }

    fn attempt(&mut self, standard: Standard) -> Option<Exercise> {
        let is_faulty = standard == Standard::Faulty;
        let draft = match &mut self.drafter {
            Some(drafter) if !is_faulty || self.generator.chance.one_in(2) => {
                drafter.draft(is_faulty)?
            }
            _ => Draft::of(self.generator.text(&self.steps, self.is_derivation)?),
        };
        let shape = draft.text.replace(|c: char| c.is_ascii_digit(), "");
        let is_varied = draft.is_typical && !self.drafted.contains(&shape);
        let (program, trial) = self.trial(&draft.text)?;
        let text = program.source().text();
        let (steps, has_answer) = (trial.states.len() as u64, trial.answer.is_some());
        let is_number =
            matches!(&trial.answer, Some(Answer::Integer(number)) if *number >= 0.into());
        let is_live =
            has_answer && (trial.answer == Some(Answer::Function) || self.is_live(&draft, &trial));
        // A run that is short for leaving out part of its program is no reason for a larger one.
        match &mut self.drafter {
            Some(drafter) if steps > *self.steps.end() => drafter.resize(-1, 100),
            Some(drafter) if has_answer && !is_live => drafter.resize(-1, 10),
            Some(drafter) if has_answer && steps < *self.steps.start() => drafter.resize(1, 100),
            _ => {}
        }
        let wants_number = self.drafter.as_ref().is_some_and(|drafter| drafter.has_integers)
            && !self.is_derivation;
        let is_plain = is_number
            || !wants_number
            || (standard > Standard::Varied && matches!(trial.answer, Some(Answer::Other(_))));
        let suits = has_answer
            && !self.drafted.contains(text)
            && self.steps.contains(&steps)
            && self.wanted.iter().all(|name| trial.rules.contains(name))
            && (standard > Standard::Varied || is_varied)
            && (is_faulty || (is_plain && is_live));
        if !suits {
            return None;
        }
        self.drafted.extend([text.into(), shape]);
        let shows = |mistake: &mut Target| {
            let plainly =
                match mistake.machine.as_mut().map(|engine| run(engine, &program, 2 * steps)) {
                    Err(rule) => trial.rules.contains(rule).into(),
                    Ok(wrong) => {
                        u8::from(wrong.states != trial.states)
                            + u8::from(wrong.answer != trial.answer)
                    }
                };
            mistake.plainest = mistake.plainest.max(plainly);
            plainly
        };
        let shows = self.mistakes.iter_mut().map(shows).collect();
        let is_new =
            !self.given.iter().rev().take(MOST_COMPARED).any(|given| is_alike(given, text));
        Some(Exercise {
            is_new,
            program,
            steps,
            machine: self.machine,
            is_derivation: self.is_derivation,
            shows,
        })
    }

    fn trial(&mut self, text: &str) -> Option<(Program, Trial)> {
        if !self.is_derivation {
            let comment = if self.rules.inferences.is_empty() { "" } else { TO_TRACE };
            let program =
                self.machine.parse(&Source::new("exercise", &format!("{comment}{text}"))).ok()?;
            let trial = run(&mut self.engine, &program, *self.steps.end());
            return Some((program, trial));
        }
        let question = self.engine.read_question(&Source::new("exercise", text)).ok()?;
        let source = Source::new(
            "exercise",
            &Printer::whole(self.engine.heap(), question.goal, Style::CORE),
        );
        let found = self.engine.derive(&question, 1, None).derived.pop()?;
        let rules = Vec::from_iter(found.derivation.rule_names().map(String::from));
        let answer = Some(Answer::Other(found.unknowns.concat()))
            .filter(|_| self.engine.largest_integer() <= LARGEST_INTEGER);
        Some((Program::of_text(source), Trial { states: vec![0; rules.len()], rules, answer }))
    }

    /// Whether the run reaches every number, variable and new form. The last is the likeliest not to be.
    fn is_live(&mut self, draft: &Draft, trial: &Trial) -> bool {
        draft.leaves.iter().rev().all(|leaf| {
            let text = [&draft.text[..leaf.start], OMEGA, &draft.text[leaf.end..]].concat();
            self.trial(&text).is_none_or(|(_, other)| other.rules != trial.rules)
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
        let kind = if self.is_derivation { "derivation" } else { "program" };
        let (name, steps) = (self.machine.name, count(most, "step"));
        Diagnostic::new(format!("found no{other} {kind} that takes {from}{steps} on {name}{using}"))
            .with_help("allow other numbers of steps, or ask for fewer rules or exercises")
    }
}

fn is_alike(given: &str, other: &str) -> bool {
    let [given, other] = [given, other].map(|text| Vec::from_iter(term_words(text)));
    strsim::generic_levenshtein(&given, &other) <= given.len() / 5 + 1
}

/// A program's run, for no more than one step past `most`.
fn run(engine: &mut Engine, program: &Program, most: u64) -> Trial {
    let (rules, mut trial) = (engine.rules().clone(), Trial::default());
    let mut comparer = Comparer::of(&rules);
    engine.load_program(program);
    while trial.states.len() as u64 <= most && engine.largest_integer() <= LARGEST_INTEGER {
        match engine.step() {
            Ok(index) => {
                let fired = [index].into_iter().chain(engine.rules_of_step());
                trial.rules.extend(fired.map(|index| rules.rules[index].clause.name.clone()));
                trial.states.push(comparer.print(engine.heap(), engine.state));
            }
            Err(ending) => {
                if let Ending::Final(answer) = ending {
                    trial.answer = Some(Answer::of_tree(engine.heap(), answer));
                }
                break;
            }
        }
    }
    trial
}

/// The name that the machine's file has for a rule.
fn rule_named(
    machine: Semantics,
    file: &Rules,
    word: &str,
    is_derivation: bool,
) -> Result<String, Diagnostic> {
    let mut all = Vec::from_iter(machine.rules.iter().map(|rule| rule.name));
    let exact = machine.rules.iter().find(|rule| rule.is_named(word));
    let mut found =
        exact.or_else(|| machine.rules.iter().find(|rule| names(rule, word))).map(|rule| rule.name);
    if is_derivation {
        all = file.inferences.iter().map(|rule| &*rule.name).collect();
        found = all.iter().copied().find(|name| name.eq_ignore_ascii_case(word));
    }
    all.dedup();
    found.map(String::from).ok_or_else(|| {
        let error = Diagnostic::new(format!("{} has no rule `{word}`", machine.name));
        error.with_help(format!("its rules are {}", all.join(" ")))
    })
}
