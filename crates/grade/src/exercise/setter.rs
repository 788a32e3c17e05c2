//! Each exercise is the best of many drafts, for the mistakes that the set has so far shown least.

use super::blemishes;
use super::generator::Generator;
use super::trial::{self, Trial};
use super::{Exercise, TO_TRACE};
use crate::grader::file_of;
use crate::misconceptions::Misconceptions;
use crate::script::names;
use iswim_machine::{Answer, Semantics};
use iswim_notation::{Heap, Printer, Tree};
use iswim_render::count;
use iswim_rewrite::{Engine, Rules, Running};
use iswim_syntax::{Diagnostic, Program, Source, Style};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The drafts for one exercise: if one is flawless, if one will do, and if none will. A search makes
/// or judges a draft far more slowly, and so then there are a tenth as many.
const FEWEST_DRAFTS: usize = 1000;
const ENOUGH_DRAFTS: usize = 8000;
const MOST_DRAFTS: usize = 60_000;
/// An exercise aims to show so many mistakes, and to be unlike so many exercises before it.
const AIMS: usize = 3;
const MOST_COMPARED: usize = 30;
/// Not to show the first of those counts as so many blemishes.
const MISSED_AIM: usize = 3;
/// For a machine that has no classic mistakes, so many of its mutants stand for them.
const MOST_MUTANTS: usize = 16;

/// Gives different exercises for one machine. They depend only on what it was asked for.
pub struct Setter {
    machine: Semantics,
    rules: Arc<Rules>,
    /// The place among the file's judgments of the one to derive, unless programs are to be traced.
    judgment: Option<usize>,
    steps: RangeInclusive<u64>,
    /// The names of the rules that each must use.
    wanted: Vec<String>,
    engine: Engine,
    generator: Generator,
    /// Each with how many exercises have shown it, or failed to. The most neglected come first.
    mistakes: Vec<(usize, Mistake)>,
    given: Vec<String>,
}

enum Mistake {
    /// To run a wrong machine.
    Runs(Box<Engine>),
    /// Not to know the inference rule of this name.
    Forgets(String),
}

struct Draft {
    program: Program,
    text: String,
    steps: u64,
    /// For each of the setter's mistakes, whether it shows it.
    shows: Vec<bool>,
    faults: Faults,
}

/// What keeps a draft from being ideal. They are compared in this order, the gravest first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Faults {
    blemishes: usize,
    /// Which of the mistakes that it aims at give the right trace, and how many give the right answer.
    unshown: [bool; AIMS],
    harmless: usize,
    /// Its length, for each different rule that it uses.
    length: usize,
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
        let file = file_of(machine)?;
        let derives = derives || matches!(file.running, Running::Eval | Running::Never);
        if derives && file.inferences.is_empty() {
            let message = format!("{} has no inference rules to derive with", machine.name);
            let help = "choose a file that has judgments, such as `-m stlc`";
            return Err(Diagnostic::new(message).with_help(help));
        }
        let wanted = rules.iter().map(|word| rule_named(machine, file, word, derives));
        let wanted = wanted.collect::<Result<Vec<_>, _>>()?;
        let judgment = derives.then(|| judgment_of(file, wanted.first()).unwrap_or(0));
        let mut mistakes = Vec::new();
        if derives {
            let names = file.inferences.iter().map(|rule| &rule.name);
            let own = names.filter(|name| judgment_of(file, Some(name)) == judgment);
            mistakes.extend(own.map(|name| (0, Mistake::Forgets(name.clone()))));
        } else if let Some(known) = Misconceptions::of(machine) {
            let engines = known.to_show(MOST_MUTANTS).into_iter().map(trial::engine);
            mistakes.extend(engines.map(|engine| (0, Mistake::Runs(engine.into()))));
        }
        Ok(Setter {
            machine,
            rules: file.clone(),
            judgment,
            steps,
            wanted,
            engine: trial::engine(file.clone()),
            generator: Generator::new(file, seed, judgment.unwrap_or(0)),
            mistakes,
            given: Vec::new(),
        })
    }

    /// One more exercise, unless none is to be found.
    pub fn another(&mut self) -> Result<Exercise, Diagnostic> {
        let is_slow = self.judgment.is_some() || !self.generator.is_typed;
        let mut best: Option<Draft> = None;
        for drafts in (0..MOST_DRAFTS).step_by(if is_slow { 10 } else { 1 }) {
            let rival = best.as_ref().map(|best| best.faults);
            let is_flawless = rival.is_some_and(|faults| faults.is_flawless());
            let enough = if is_flawless { FEWEST_DRAFTS } else { ENOUGH_DRAFTS };
            if best.is_some() && drafts >= enough {
                break;
            }
            best = self.draft(rival).or(best);
        }
        let Draft { program, text, steps, shows, .. } = best.ok_or_else(|| self.failure())?;
        for (place, (times, _)) in self.mistakes.iter_mut().enumerate() {
            // One that cannot be shown must not stay first for ever.
            *times += usize::from(shows[place] || place == 0);
        }
        self.mistakes.sort_by_key(|&(times, _)| times);
        self.given.push(text);
        Ok(Exercise {
            program,
            steps,
            machine: self.machine,
            is_derivation: self.judgment.is_some(),
        })
    }

    /// A new draft, if it is what was asked for and better than its rival. The cheap tests come first.
    fn draft(&mut self, rival: Option<Faults>) -> Option<Draft> {
        let can_win = |faults: Faults| rival.is_none_or(|rival| faults < rival).then_some(());
        let tree = self.generator.draft(*self.steps.end(), self.judgment.is_some())?;
        let trial = self.try_out(tree);
        let steps = trial.states.len() as u64;
        let uses_all = self.wanted.iter().all(|name| trial.rules.contains(name));
        let answer = trial.answer.as_ref().filter(|_| uses_all && self.steps.contains(&steps))?;

        let text = Printer::whole(self.generator.heap(), tree, Style::CORE);
        let length = text.len() / BTreeSet::from_iter(&trial.rules).len().max(1);
        let mut faults = Faults { length, ..Faults::default() };
        let mut recent = self.given.iter().rev().take(MOST_COMPARED);
        faults.blemishes = usize::from(recent.any(|given| blemishes::is_alike(given, &text)));
        if self.generator.is_typed {
            let is_natural = matches!(answer, Answer::Integer(number) if *number >= 0.into());
            let adds_forms = self.generator.adds_forms;
            faults.blemishes += 2 * usize::from(!is_natural && self.judgment.is_none());
            faults.blemishes += blemishes::on_sight(self.generator.heap(), tree, adds_forms);
        }
        can_win(faults)?;
        for (place, (_, mistake)) in self.mistakes.iter_mut().take(AIMS).enumerate() {
            let (in_trace, in_answer) = mistake.shows(self.generator.heap(), tree, &trial);
            faults.unshown[place] = !in_trace;
            faults.harmless += usize::from(!in_answer);
        }
        faults.blemishes += if faults.unshown[0] { MISSED_AIM } else { 0 };
        can_win(faults)?;
        if self.generator.is_typed {
            for spoiled in blemishes::spoiled(self.generator.heap(), tree) {
                let other = self.try_out(spoiled);
                let is_idle = other.rules == trial.rules && other.answer == trial.answer;
                faults.blemishes += usize::from(is_idle);
            }
        }
        can_win(faults).filter(|()| !self.given.contains(&text))?;
        let heap = self.generator.heap();
        let shows =
            self.mistakes.iter_mut().map(|(_, mistake)| mistake.shows(heap, tree, &trial).0);
        let shows = shows.collect();
        Some(Draft { program: self.program(&text)?, text, steps, shows, faults })
    }

    fn try_out(&mut self, tree: Tree) -> Trial {
        let heap = self.generator.heap();
        match self.judgment {
            Some(_) => trial::derive(&mut self.engine, &Printer::whole(heap, tree, Style::CORE)),
            None => trial::run(&mut self.engine, heap, tree, *self.steps.end()),
        }
    }

    /// A draft as it is set, unless it has some form that only a run can make.
    fn program(&mut self, text: &str) -> Option<Program> {
        let source = |text: &str| Source::new("exercise", text);
        if self.judgment.is_some() {
            let goal = self.engine.read_question(&source(text)).ok()?.goal;
            let question = Printer::whole(self.engine.heap(), goal, Style::CORE);
            return Some(Program::of_text(source(&question)));
        }
        let comment = if self.rules.inferences.is_empty() { "" } else { TO_TRACE };
        self.machine.parse(&source(&format!("{comment}{text}"))).ok()
    }

    fn failure(&self) -> Diagnostic {
        let other = if self.given.is_empty() { "" } else { " other" };
        let kind = if self.judgment.is_some() { "derivation" } else { "program" };
        let mut message = format!("found no{other} {kind} that takes ");
        if self.steps.start() != self.steps.end() {
            message += &format!("{} to ", self.steps.start());
        }
        message += &format!("{} on {}", count(*self.steps.end(), "step"), self.machine.name);
        if !self.wanted.is_empty() {
            message += &format!(" and uses {}", self.wanted.join(" "));
        }
        Diagnostic::new(message)
            .with_help("allow other numbers of steps, or ask for fewer rules or exercises")
    }
}

impl Faults {
    fn is_flawless(self) -> bool {
        self.blemishes == 0 && !self.unshown[0] && !self.unshown[1]
    }
}

impl Mistake {
    /// Whether it changes the trace of a program, and whether it changes the answer.
    fn shows(&mut self, heap: &Heap, program: Tree, right: &Trial) -> (bool, bool) {
        match self {
            Mistake::Forgets(rule) => (right.rules.contains(rule), true),
            Mistake::Runs(engine) => {
                // A student who runs on and on will notice, so that shows nothing.
                let most = 2 * right.states.len();
                let wrong = trial::run(engine, heap, program, most as u64);
                let ends = wrong.states.len() <= most;
                (ends && wrong.states != right.states, ends && wrong.answer != right.answer)
            }
        }
    }
}

/// The place among a file's judgments of the one that a rule concludes.
fn judgment_of(file: &Rules, name: Option<&String>) -> Option<usize> {
    let rule = file.inferences.iter().find(|rule| Some(&rule.name) == name)?;
    file.judgments.iter().position(|form| form.tag() == rule.left.tag())
}

/// The name that the machine's file has for a rule.
fn rule_named(
    machine: Semantics,
    file: &Rules,
    word: &str,
    derives: bool,
) -> Result<String, Diagnostic> {
    let (mut all, found): (Vec<&str>, _);
    if derives {
        all = file.inferences.iter().map(|rule| &*rule.name).collect();
        found = all.iter().copied().find(|name| name.eq_ignore_ascii_case(word));
    } else {
        all = machine.rules.iter().map(|rule| rule.name).collect();
        let exact = machine.rules.iter().find(|rule| rule.is_named(word));
        found = exact.or(machine.rules.iter().find(|rule| names(rule, word))).map(|rule| rule.name);
    }
    all.dedup();
    found.map(String::from).ok_or_else(|| {
        let error = Diagnostic::new(format!("{} has no rule `{word}`", machine.name));
        error.with_help(format!("its rules are {}", all.join(" ")))
    })
}
