//! `iswim check`

mod programs;

use crate::args;
use crate::exit::{Exit, Failure, Status};
use crate::interrupt;
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use iswim::theorem::{self, Report, Shard, Terms};
use iswim::{Diagnostic, Semantics, Source, machines};
use iswim_render::count;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The columns to fit when the output is not a terminal.
const PAGE_WIDTH: usize = 100;
const QUIET_START: Duration = Duration::from_millis(500);

/// Test the theorems about the machines, on programs or on generated terms
#[derive(Args)]
#[command(after_help = "\
This is testing up to a bound, and not a proof.

Examples:
  iswim check
  iswim check homework/ extra.iswim
  iswim check --exhaustive 12 --pure
  iswim check --random 10000 --seed 7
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
    #[arg(short, long, value_delimiter = ',', value_parser = args::machine(), ignore_case = true)]
    machine: Vec<Semantics>,

    /// Check this shell command, which reads a term on each line and answers each with a line like
    /// {"outcome": "value", "answer": "7"}. If it adds "rules", they must be those of -m
    #[arg(long, value_name = "COMMAND")]
    external: Option<String>,

    /// How long the external command may take over one term [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "external")]
    timeout: Option<Duration>,

    /// How many threads, and copies of an external command, to use [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    /// How to print the report
    #[arg(long, default_value = "text")]
    format: Format,

    /// The most reductions for one term, or `unlimited` [default: 100000 for a program, 1000 for a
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
        let mut out = self.output.open()?;
        let report = self.report()?;
        let written = match self.format {
            Format::Text => out.lines(report.lines(out.width().unwrap_or(PAGE_WIDTH))),
            Format::Json => out.text_line(report.to_json()),
        };
        match written.and_then(|()| out.finish()) {
            // A reader that has seen enough must not turn a counterexample into success.
            Ok(()) | Err(Failure::ClosedPipe) => {}
            Err(failure) => return Err(failure),
        }
        if report.was_interrupted() {
            return Err(Failure::Interrupted(format!("after {}", count(report.terms(), "term"))));
        }
        Ok(if report.holds() { Status::Success } else { Status::Negative })
    }

    fn report(&self) -> Result<Report, Diagnostic> {
        match (self.exhaustive, self.random) {
            (Some(nodes), _) if self.pure => self.check(Terms::exhaustive_pure(nodes)?),
            (Some(nodes), _) => self.check(Terms::exhaustive(nodes)?),
            (_, Some(count)) => self.check(Terms::random(count, self.seed.unwrap_or(0))),
            _ => {
                let sources = match &self.text {
                    Some(text) => vec![Source::new("-e", text)],
                    None => programs::sources(&self.paths)?,
                };
                let cases = sources.iter().map(programs::case).collect::<Result<_, _>>()?;
                self.check(Terms::cases(cases))
            }
        }
    }

    /// Checks the machines on these terms, with a progress bar, until Ctrl-C.
    fn check(&self, terms: Terms) -> Result<Report, Diagnostic> {
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} terms, {eta} left");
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

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above 0".into())
}
