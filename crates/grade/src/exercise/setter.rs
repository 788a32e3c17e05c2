//! Each exercise is found by annealing, and aims at the mistakes that the set has so far shown least.

use super::critic::{Critic, Mistake};
use super::drafts::Drafts;
use super::{Exercise, TO_TRACE};
use crate::compare::is_near;
use crate::grader::file_of;
use crate::misconceptions::Misconceptions;
use crate::script::{names, term_words};
use crate::trial::{self, Trial};
use iswim_machine::{Answer, Semantics};
use iswim_notation::{Printer, Tree};
use iswim_render::count;
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Diagnostic, Program, Source, Store, Style};
use std::ops::RangeInclusive;

/// The drafts in one search.
const DRAFTS: usize = 2500;
/// The searches for one exercise: if none gives any, and if none gives one that the critic is content with.
/// A search by inference rules is far slower, and then one is enough.
const MOST_SEARCHES: usize = 30;
const ENOUGH_SEARCHES: usize = 4;
/// At first, a draft that costs this much more than the last may yet be kept. At the end none is.
const HEAT: f64 = 8.0;
/// The cost of being like one of so many exercises before it.
const ALIKE: f64 = 8.0;
const MOST_COMPARED: usize = 30;

/// Gives different exercises for one machine. They depend only on what it was asked for.
pub struct Setter {
    machine: Semantics,
    drafts: Drafts,
    critic: Critic,
    /// The text of each exercise so far.
    given: Vec<String>,
}

struct Candidate {
    cost: f64,
    draft: Tree,
    trial: Trial,
    program: Program,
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
            let engines = known.to_show().map(|wrong| trial::engine(&wrong));
            mistakes.extend(engines.map(|engine| (0, Mistake::Runs(engine.into()))));
        }
        let (engine, stale_answers) = (trial::engine(file), vec![Some(Answer::Function)]);
        let critic = Critic { engine, derives, steps, wanted, stale_answers, mistakes };
        Ok(Setter { machine, drafts: Drafts::new(file, seed, judgment), critic, given: Vec::new() })
    }

    /// One more exercise, unless none is to be found.
    pub fn another(&mut self) -> Result<Exercise, Diagnostic> {
        self.drafts.engine.clear(&Store::new());
        let is_slow = !self.critic.engine.rules().inferences.is_empty();
        let enough = if is_slow { 1 } else { ENOUGH_SEARCHES };
        let mut best = None;
        for searches in 1..=MOST_SEARCHES {
            self.search(&mut best);
            if let Some(Candidate { draft, trial, .. }) = &best
                && (searches >= enough || self.critic.is_content(&self.drafts, *draft, trial))
            {
                break;
            }
        }
        let Candidate { draft, trial, program, .. } = best.ok_or_else(|| self.failure())?;
        for (place, (times, mistake)) in self.critic.mistakes.iter_mut().enumerate() {
            // One that cannot be shown must not stay first for ever.
            let is_shown = mistake.hidden_by(&self.drafts, draft, &trial) < 1.0;
            *times += usize::from(is_shown || place == 0);
        }
        self.critic.mistakes.sort_by_key(|&(times, _)| times);
        self.critic.stale_answers.push(trial.answer);
        self.given.push(program.source().text().into());
        let (steps, is_derivation) = (trial.states.len() as u64, self.critic.derives);
        Ok(Exercise { program, steps, machine: self.machine, is_derivation })
    }

    fn search(&mut self, best: &mut Option<Candidate>) {
        let (mut current, mut current_cost) = (self.drafts.first(), f64::INFINITY);
        for left in (0..DRAFTS).rev() {
            let Some(draft) = self.drafts.after(current, *self.critic.steps.end() as usize) else {
                continue;
            };
            let leeway = HEAT * self.drafts.chance.below(left) as f64 / DRAFTS as f64;
            let bound = current_cost + leeway;
            let Some((cost, trial)) = self.critic.cost(&mut self.drafts, draft, bound) else {
                continue;
            };
            (current, current_cost) = (draft, cost);
            let is_best = |cost| best.as_ref().is_none_or(|best| cost < best.cost);
            if self.critic.shortfall(&trial) > 0.0 || !is_best(cost) {
                continue;
            }
            let Some(program) = self.program(draft) else { continue };
            let text = program.source().text();
            let mut recent = self.given.iter().rev().take(MOST_COMPARED);
            let is_alike = recent.any(|given| is_near(&words(given), &words(text), 0));
            let cost = cost + if is_alike { ALIKE } else { 0.0 };
            if is_best(cost) && self.given.iter().all(|given| given != text) {
                *best = Some(Candidate { cost, draft, trial, program });
            }
        }
    }

    /// A draft as it is set, unless that would be read as something else.
    fn program(&mut self, draft: Tree) -> Option<Program> {
        let question = self.drafts.question(draft).filter(|_| self.critic.derives);
        let tree = question.unwrap_or(self.drafts.program(draft));
        let text = Printer::whole(self.drafts.heap(), tree, Style::CORE);
        let engine = &mut self.critic.engine;
        if self.critic.derives {
            let source = Source::new("exercise", &text);
            return engine.read_question(&source).is_ok().then(|| Program::of_text(source));
        }
        let comment = if engine.rules().inferences.is_empty() { "" } else { TO_TRACE };
        let source = Source::new("exercise", &format!("{comment}{text}"));
        let program = self.machine.parse(&source).ok()?;
        let read = engine.read(&program).ok()?;
        (Printer::whole(engine.heap(), read, Style::CORE) == text).then_some(program)
    }

    fn failure(&self) -> Diagnostic {
        let Critic { steps, wanted, .. } = &self.critic;
        let other = if self.given.is_empty() { "" } else { " other" };
        let kind = if self.critic.derives { "derivation" } else { "program" };
        let mut message = format!("found no{other} {kind} that takes ");
        if steps.start() != steps.end() {
            message += &format!("{} to ", steps.start());
        }
        message += &format!("{} on {}", count(*steps.end(), "step"), self.machine.name);
        if !wanted.is_empty() {
            message += &format!(" and uses {}", wanted.join(" "));
        }
        Diagnostic::new(message)
            .with_help("allow other numbers of steps, or ask for fewer rules or exercises")
    }
}

/// One exercise is no new one for having other numbers.
fn words(text: &str) -> Vec<String> {
    term_words(text.trim_start_matches(TO_TRACE))
        .map(|word| word.replace(char::is_numeric, ""))
        .collect()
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
