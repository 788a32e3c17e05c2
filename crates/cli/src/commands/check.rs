//! `iswim check`

mod findings;
mod programs;
mod translations;

use crate::args;
use crate::exit::{Exit, Failure, Status};
use crate::input::{self, LanguageArgs, Loaded};
use crate::interrupt;
use crate::machine;
use crate::output::OutputArgs;
use crate::progress::QUIET_START;
use clap::{Args, ValueEnum};
use findings::Findings;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use iswim::theorem::{self, Report, Shard, Terms};
use iswim::{Diagnostic, Limits, Program, Semantics, Source, machines};
use iswim_render::count;
use iswim_syntax::Line;
use serde_json::Value;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use translations::{Checker, Programs};

/// The columns to fit when the output is not a terminal.
const PAGE_WIDTH: usize = 100;
/// The steps that a program in another language has, by default.
const SCRIPT_FUEL: u64 = 100_000;

/// Test the theorems about the machines, on programs or on generated terms
#[derive(Args)]
#[command(after_help = "\
This is testing up to a bound, and not a proof.

Examples:
  iswim check
  iswim check homework/ extra.iswim
  iswim check --exhaustive 12 --pure
  iswim check --random 10000 --seed 7
  iswim check --lang matlab --random 1000
  iswim check -m ck --external 'python3 machine.py' --random 2000")]
pub struct Check {
    /// Files and folders of programs, or - for standard input [default: the built-in corpus]
    #[arg(value_name = "PATH", group = "terms")]
    paths: Vec<PathBuf>,

    /// The one program to check
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "TEXT",
        allow_hyphen_values = true,
        group = "terms"
    )]
    text: Option<String>,

    #[command(flatten)]
    language: LanguageArgs,

    /// Check every closed term of up to N nodes, over 0 1 -2 add1 iszero - /
    #[arg(long, value_name = "N", group = "terms")]
    exhaustive: Option<usize>,

    /// With --exhaustive, use no constants or primitives
    #[arg(long, requires = "exhaustive", conflicts_with_all = ["paths", "text", "random"])]
    pure: bool,

    /// Check N random terms
    #[arg(long, value_name = "N", value_parser = args::amount, group = "terms")]
    random: Option<u64>,

    /// With --random, which terms they are [default: 0]
    #[arg(long, value_name = "S", requires = "random", conflicts_with_all = ["paths", "text", "exhaustive"])]
    seed: Option<u64>,

    /// Check only the I-th of N equal parts, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// The machines to check [default: all; with --external, sr]
    #[arg(short, long, value_delimiter = ',', value_parser = machine::Parser)]
    machine: Vec<Semantics>,

    /// Check this shell command, which reads a term on each line and answers each with a line like
    /// {"outcome": "value", "answer": "7"}. If it adds "rules", they must be those of -m
    #[arg(long, value_name = "COMMAND")]
    external: Option<String>,

    /// How long the external command may take over one term [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "external")]
    timeout: Option<Duration>,

    /// How many threads, and copies of an external command, to use: at most one for each core, or
    /// 64 copies [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    /// How to print the report
    #[arg(long, default_value = "text")]
    format: Format,

    /// The most reductions for one term, or `unlimited` [default: 100000 for a program, 500 for a
    /// random term, 100 for an exhaustive one]
    #[arg(long, value_name = "N", value_parser = args::amount, help_heading = "Limits")]
    fuel: Option<u64>,

    /// The most memory for one term, such as 64M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = args::bytes, help_heading = "Limits")]
    max_memory: Option<usize>,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Tables, any counterexamples, and the verdict
    Text,
    /// One object
    Json,
}

impl Check {
    pub fn run(self) -> Exit {
        let (terms, programs) = self.subjects()?;
        self.external.as_deref().inspect(|command| input::record_files_of(command));
        let mut out = self.output.open()?;
        let report = terms.map(|terms| self.check(terms)).transpose()?;
        let programs = programs.filter(|_| !interrupt::is_requested());
        let findings = programs.map(|programs| self.check_translations(&programs));
        let (report, findings) = (report.as_ref(), findings.as_ref());
        match self.format {
            Format::Text => out.lines(text(report, findings, out.width().unwrap_or(PAGE_WIDTH)))?,
            Format::Json => out.text_line(json(report, findings))?,
        }
        out.finish()?;
        if report.is_some_and(Report::was_interrupted)
            || findings.is_some_and(|it| it.was_interrupted)
        {
            let checked = report.map_or(0, Report::terms) + findings.map_or(0, Findings::programs);
            return Err(Failure::Interrupted(format!("after {}", count(checked, "term"))));
        }
        let holds = report.is_none_or(Report::holds) && findings.is_none_or(Findings::holds);
        Ok(if holds { Status::Success } else { Status::Negative })
    }

    /// The ISWIM terms to check, and the programs in other languages. There is at least one of the two.
    fn subjects(&self) -> Result<(Option<Terms>, Option<Programs>), Diagnostic> {
        let (language, seed) = (self.language.lang.flatten(), self.seed.unwrap_or(0));
        let (terms, programs) = match (self.exhaustive, self.random, language) {
            (Some(_), _, Some(_)) => {
                let error = Diagnostic::new("only ISWIM's terms can be enumerated");
                return Err(error.with_help("for another language, use `--random N`"));
            }
            (Some(nodes), ..) if self.pure => (Some(Terms::exhaustive_pure(nodes)?), None),
            (Some(nodes), ..) => (Some(Terms::exhaustive(nodes)?), None),
            (_, Some(count), None) => (Some(Terms::random(count, seed)), None),
            (_, Some(count), Some(language)) => {
                (None, Some(Programs::Generated { language, count, seed }))
            }
            _ => self.written()?,
        };
        if self.external.is_some() && terms.is_none() {
            return Err(Diagnostic::new("an external command is checked on ISWIM's terms only"));
        }
        Ok((terms, programs.filter(|_| self.external.is_none())))
    }

    fn written(&self) -> Result<(Option<Terms>, Option<Programs>), Diagnostic> {
        let sources = match &self.text {
            Some(text) => vec![Source::new("-e", text)],
            None => programs::sources(&self.paths, self.language.lang)?,
        };
        let (mut terms, mut scripts) = (Vec::new(), Vec::new());
        for source in sources {
            match self.language.load(&source, Program::parse)? {
                Loaded::Iswim(program) => terms
                    .push(theorem::Case::new(*program, iswim_corpus::expected_outcome(&source)?)),
                Loaded::Script(script) => scripts.push(translations::Case::new(source, script)?),
            }
        }
        Ok((
            (!terms.is_empty()).then(|| Terms::cases(terms)),
            (!scripts.is_empty()).then_some(Programs::Written(scripts)),
        ))
    }

    fn check_translations(&self, programs: &Programs) -> Findings {
        let limits = Limits::default().with_fuel(self.fuel.unwrap_or(SCRIPT_FUEL));
        let checker = Checker {
            machines: if self.machine.is_empty() { machines::ALL } else { &self.machine },
            limits: limits.with_memory(self.max_memory.unwrap_or(limits.memory)),
            shard: self.shard.unwrap_or_default(),
            threads: self.threads.map_or(usize::MAX, NonZero::get),
        };
        checker.run(programs)
    }

    /// Checks the machines on these terms, with a progress bar, until Ctrl-C.
    fn check(&self, terms: Terms) -> Result<Report, Diagnostic> {
        let style =
            ProgressStyle::with_template("{bar:30} {human_pos}/{human_len} terms, {eta} left");
        let bar = ProgressBar::no_length()
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        let start = Instant::now();
        interrupt::watch();
        self.settings()?.run_watched(&terms.shard(self.shard.unwrap_or_default()), |progress| {
            if start.elapsed() > QUIET_START {
                bar.set_length(progress.total);
                bar.set_position(progress.checked);
            }
            if interrupt::is_requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    fn settings(&self) -> Result<theorem::Check, Diagnostic> {
        let timeout = self.timeout.unwrap_or(Duration::from_secs(20));
        let mut check = match (&self.external, &self.machine[..]) {
            (None, []) => theorem::Check::new(machines::ALL),
            (None, machines) => theorem::Check::new(machines),
            (Some(command), _) if command.trim().is_empty() => {
                return Err(Diagnostic::new("the command after `--external` is empty"));
            }
            (Some(command), []) => theorem::Check::external(command, machines::SR, timeout),
            (Some(command), &[machine]) => theorem::Check::external(command, machine, timeout),
            (Some(_), _) => {
                return Err(Diagnostic::new(
                    "an external command is one machine, but `-m` names several",
                )
                .with_help("name the one whose rules it follows"));
            }
        };
        if let Some(fuel) = self.fuel {
            check = check.with_fuel(fuel);
        }
        if let Some(bytes) = self.max_memory {
            check = check.with_memory(bytes);
        }
        if let Some(threads) = self.threads {
            check = check.with_threads(threads);
        }
        Ok(check)
    }
}

/// A verdict that does not hold comes last, where a reader looks for it.
fn text(report: Option<&Report>, findings: Option<&Findings>, width: usize) -> Vec<Line> {
    let mut sections = Vec::from_iter(findings.map(|it| (!it.holds(), it.lines())));
    sections.extend(report.map(|it| (!it.holds(), it.lines(width))));
    sections.sort_by_key(|section| section.0);
    Vec::from_iter(sections.into_iter().map(|section| section.1)).join(&Line::default())
}

fn json(report: Option<&Report>, findings: Option<&Findings>) -> Value {
    let mut object = report.and_then(|it| it.to_json().parse().ok()).unwrap_or_default();
    findings.inspect(|it| it.add_to(&mut object));
    object
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above 0".into())
}
