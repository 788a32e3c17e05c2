//! `iswim grade`

use crate::args::{LimitArgs, NotationArgs};
use crate::exit::{Exit, Failure, Status};
use crate::input;
use crate::interrupt;
use crate::machine;
use crate::output::{Output, OutputArgs};
use clap::{Args, ValueEnum};
use iswim::Semantics;
use iswim_grade::{Grader, Mark, Verdict};
use iswim_render::{RuleNames, count, line, text};
use iswim_syntax::Role;
use std::path::PathBuf;

/// The columns for the words before a rule or a state.
const INDENT: usize = 14;

/// Mark a trace that was written by hand
#[derive(Args)]
#[command(after_help = "\
A trace has a state on each line, with or without the rule that gave it:
     <((\\x.x) 3), []>
  A  <(\\x.x), ([] 3)>
  B  <3, ((\\x.x) [])>
  C  <3, []>

Examples:
  iswim grade -m scc answer.txt
  iswim grade -m cek --program exercise.iswim --format json answer.txt")]
pub struct Grade {
    /// The trace's file, or - for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// The machine that it is a trace of
    #[arg(short, long, default_value = "scc", value_parser = machine::Parser)]
    machine: Semantics,

    /// Accept only the whole run of this program, and no excerpt
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,

    /// How to print the verdict
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    notation: NotationArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The first mistake, the rule that applied and the state that it gives
    Text,
    /// One object: verdict, message, right_steps, line, rule, expected, environments
    Json,
}

impl Grade {
    pub fn run(self) -> Exit {
        let program = self
            .program
            .map(|path| input::program(&path, input::parser(Some(self.machine))))
            .transpose()?;
        let (trace, options) = (input::read(&self.file)?, self.notation.options());
        let grader = Grader::new(self.machine).with_limits(self.limits.limits());
        let grader = grader.with_options(options).until(interrupt::is_requested);
        interrupt::watch();
        let verdict = program.iter().fold(grader, Grader::of_program).grade(&trace)?;
        interrupt::check(|| count(verdict.right_steps, "right step"))?;

        let mut out = self.output.open()?;
        match self.format {
            Format::Text => report(&verdict, options.names, &mut out)?,
            Format::Json => out.text_line(verdict.json(options.names))?,
        }
        out.finish()?;
        Ok(match verdict.mark {
            Mark::Right => Status::Success,
            Mark::Undecided => Status::Undecided,
            _ => Status::Negative,
        })
    }
}

fn report(verdict: &Verdict, names: RuleNames, out: &mut Output) -> Result<(), Failure> {
    let has_colour = out.has_colour() && verdict.mark != Mark::Right;
    out.text_line(verdict.finding.render(verdict.mark.name(), has_colour))?;
    let Some(expected) = &verdict.expected else { return Ok(()) };
    out.text_line("")?;
    let mut label = line(Role::Plain, "it should be");
    if let Some(rule) = verdict.rule {
        let mut statement = line(Role::Plain, "the rule is");
        statement.pad_to(INDENT).append(&text::statement(rule, names).line());
        out.line(&statement)?;
        label = line(Role::Plain, "and it gives");
    }
    out.lines(text::labelled(&label, expected, INDENT, out.width().unwrap_or(usize::MAX)))
}
