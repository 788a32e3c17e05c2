//! `iswim eval`

use crate::args::{LimitArgs, TermArgs};
use crate::evaluation::{Evaluation, warn};
use crate::exit::{Exit, Failure, Status};
use crate::input::{Input, Loaded};
use crate::machine::built_in;
use crate::output::Output;
use crate::remarks::remark;
use crate::script::Watcher;
use crate::{ending, interrupt, machine};
use clap::{Args, ValueEnum};
use iswim::languages::Script;
use iswim::{Limit, Outcome, Program, Run, Semantics, Style};
use iswim_machine::Endings;
use iswim_render::{derivation, json};
use serde_json::json;

/// Run a program and print its answer
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim eval -e '(^ 2 100)'
  iswim eval -m cc --format json program.iswim
  iswim eval --value -e '(pair 1 (+ 1 1))'
  iswim eval --set x=25 factorial.imp
  iswim eval --lang matlab -m cek -e 'v = 2 * [1 2 3]'")]
pub struct Eval {
    #[command(flatten)]
    input: Input,

    /// The machine to run it on [default: vm; cek with --value; for another language, its own semantics]
    #[arg(short, long, value_parser = machine::Parser)]
    machine: Option<Semantics>,

    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,

    /// Print the final value itself, and not `function`
    #[arg(long)]
    value: bool,

    /// Take every choice that the rules have, and print each different ending on a line
    #[arg(long, conflicts_with = "value")]
    all: bool,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    terms: TermArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The answer
    Text,
    /// One object: machine, outcome, answer, steps, reductions, and any state
    Json,
}

impl Eval {
    pub fn run(self) -> Exit {
        let program = match self.input.load(self.machine)? {
            Loaded::Iswim(program) => program,
            Loaded::Script(script) => return self.script(&script),
        };
        warn(&program);
        if self.all {
            return self.endings(&program);
        }
        let mut evaluation = self.finish(&program)?;
        let run = &mut evaluation.run;
        let answer = run.outcome().and_then(Outcome::answer).cloned();
        let value = self.value.then(|| run.value(self.terms.style(Style::READABLE))).flatten();

        let mut out = Output::stdout();
        match (self.format, value, answer) {
            (Format::Json, value, _) => {
                let mut result = json::result(run);
                if evaluation.period.is_some() {
                    // No fuel would have been enough.
                    result["outcome"] = Outcome::OutOfFuel.name().into();
                }
                if self.value {
                    result["value"] = value.into();
                }
                out.text_line(result)?;
            }
            (Format::Text, Some(value), _) => out.text_line(value)?,
            (Format::Text, None, Some(answer)) => {
                out.long_line(answer.clone(), || iswim_render::progress(run.counts()))?
            }
            (Format::Text, None, None) => {}
        }
        out.finish()?;
        if matches!(self.format, Format::Text)
            && !self.value
            && let Some(truth) = iswim_explain::truth(run)
        {
            remark(&format!("note: {truth}"));
        }
        Ok(evaluation.explain(&program))
    }

    fn endings(&self, program: &Program) -> Exit {
        interrupt::watch();
        let machine = self.machine.unwrap_or(built_in("cek"));
        let endings = Endings::of(machine, program, self.limits.limits(), interrupt::is_requested);
        let progress = iswim_render::count(endings.states, "state");
        interrupt::check(|| progress.clone())?;
        let mut out = Output::stdout();
        for answer in &endings.answers {
            out.text_line(match self.format {
                Format::Text => answer.to_string(),
                Format::Json => json!({ "machine": machine.name, "outcome": "value", "answer": answer.to_string() }).to_string(),
            })?;
        }
        for state in &endings.stuck {
            out.text_line(match self.format {
                Format::Text => format!("stuck: {state}"),
                Format::Json => {
                    json!({ "machine": machine.name, "outcome": "stuck", "state": state })
                        .to_string()
                }
            })?;
        }
        out.finish()?;
        match endings.cut_short {
            Some(Outcome::Limit(limit)) => ending::past_limit(limit, &progress),
            Some(_) => ending::out_of_fuel(&progress),
            None if !endings.stuck.is_empty() => return Ok(Status::Negative),
            None if !endings.answers.is_empty() => return Ok(Status::Success),
            None => remark(&format!("it loops: none of its {progress} is an ending")),
        }
        Ok(Status::Undecided)
    }

    /// The default is `vm`, unless the program is too large for it. With `--value` it is `cek`, whose
    /// name and counts the JSON has always had.
    fn finish(&self, program: &Program) -> Result<Evaluation, Failure> {
        let on = |machine| {
            let run = Run::new(machine, program, self.limits.limits());
            Evaluation::of(program, run, self.limits.fuel.is_none())
        };
        if self.machine.is_none() && !self.value {
            let evaluation = on(built_in("vm"))?;
            if !matches!(evaluation.run.outcome(), Some(Outcome::Limit(Limit::Code))) {
                return Ok(evaluation);
            }
        }
        on(self.machine.unwrap_or(built_in("cek")))
    }

    fn script(&self, script: &Script) -> Exit {
        let (limits, is_text) = (self.limits.limits(), matches!(self.format, Format::Text));
        let mut out = Output::stdout();
        let finished = match self.machine {
            None => Watcher::new(&mut out, is_text, limits).run(script, limits)?,
            Some(machine) => {
                machine::check_reads_back(machine)?;
                let translation = script.translate()?;
                let run = Run::new(machine, translation.program(), limits);
                let mut run = Evaluation::of(translation.program(), run, false)?.run;
                Watcher::new(&mut out, is_text, limits).read_back(&translation, &mut run)?
            }
        };
        match self.format {
            Format::Text => out.lines(derivation::result(&finished.ending))?,
            Format::Json => out.text_line(finished.json())?,
        }
        out.finish()?;
        Ok(finished.explain())
    }
}
