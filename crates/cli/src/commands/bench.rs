//! `iswim bench`

mod measure;
mod plot;
mod report;

use crate::args::LimitArgs;
use crate::exit::{Exit, Failure, Status};
use crate::input::{self, LanguageArgs};
use crate::interrupt;
use crate::machine;
use crate::output::{Output, OutputArgs};
use crate::progress::Spinner;
use crate::remarks::report;
use clap::{Args, ValueEnum};
use iswim::{Diagnostic, Program, Semantics, Source, machines};
use measure::{Measurement, Plan};
use std::path::PathBuf;
use std::time::Duration;

/// The seconds that all the time boxes share, by default.
const TOTAL_SECONDS: f64 = 8.0;

const BUILT_IN: &[(&str, &str)] = &[
    ("fib", include_str!("bench/programs/fib.iswim")),
    ("loop", include_str!("bench/programs/loop.iswim")),
    ("deep", include_str!("bench/programs/deep.iswim")),
    ("church", include_str!("bench/programs/church.iswim")),
    ("lists", include_str!("bench/programs/lists.iswim")),
];

/// Time the machines on your programs, or on built-in ones
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim bench
  iswim bench -m scc,cek --samples 10 --time-box 30 program.iswim
  iswim bench -m cek --rules program.iswim
  iswim bench --format csv --plot speeds.svg")]
pub struct Bench {
    /// The programs' files [default: the built-in programs]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// A program itself
    #[arg(short = 'e', long = "expr", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,

    #[command(flatten)]
    language: LanguageArgs,

    /// The machines to time [default: sr,cc,scc,ck,cek,vm]
    #[arg(short, long, value_delimiter = ',', value_parser = machine::Parser)]
    machine: Vec<Semantics>,

    /// How to print the figures
    #[arg(long, default_value = "text")]
    format: Format,

    /// How many times to time each run, if they fit in its time box
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,

    /// The most time for one machine on one program [default: a share of 8, from 0.2 to 2]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_box: Option<Duration>,

    /// Also give each rule's share of the steps, from a run of its own
    #[arg(long)]
    rules: bool,

    /// Also draw the times in this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A table for each program
    Text,
    /// One object, whose `results` has an object for each program and machine
    Json,
    /// A row for each program and machine
    Csv,
}

/// One program's name, and how each machine did on it.
struct Results {
    program: String,
    measurements: Vec<Measurement>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.trim_end_matches('s').parse().ok().filter(|number| (1e-3..=1e6).contains(number));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected seconds, from 0.001 to 1000000".into())
}

impl Bench {
    pub fn run(self) -> Exit {
        let named = if self.machine.is_empty() { machines::ALL } else { &self.machine };
        let machines = &machine::told_apart(named);
        let programs = self.programs(machines)?;
        let share = (TOTAL_SECONDS / (programs.len() * machines.len()) as f64).clamp(0.2, 2.0);
        let time_box = self.time_box.unwrap_or(Duration::from_secs_f64(share));
        let (samples, limits) = (self.samples as usize, self.limits.limits());
        let plan = Plan { samples, time_box, limits, counts_rules: self.rules };
        let mut out = self.output.open()?;
        let plot = self.plot.as_deref().map(Output::file).transpose()?;

        interrupt::watch();
        let mut spinner = Spinner::new();
        let mut all = Vec::new();
        for (name, readings) in &programs {
            let measure = |(&machine, program)| plan.measure(machine, program, name, &mut spinner);
            let measurements =
                machines.iter().zip(readings).map(measure).collect::<Result<_, Failure>>()?;
            all.push(Results { program: name.clone(), measurements });
        }
        drop(spinner);

        match self.format {
            Format::Text => out.lines(report::tables(&all, time_box))?,
            Format::Json => out.text_line(report::json(&all))?,
            Format::Csv => out.write(report::csv(&all))?,
        }
        out.finish()?;
        if let Some(mut file) = plot {
            file.write(plot::svg(&all))?;
            file.finish()?;
        }
        Ok(status(&all))
    }

    /// Each program's name, and how each machine reads it.
    fn programs(&self, machines: &[Semantics]) -> Result<Vec<(String, Vec<Program>)>, Diagnostic> {
        let mut sources =
            self.files.iter().map(|path| input::read(path)).collect::<Result<Vec<_>, _>>()?;
        sources.extend(self.texts.iter().map(|text| Source::new("-e", text)));
        if sources.is_empty() && self.language.of("").is_some() {
            return Err(Diagnostic::new("the built-in programs are in ISWIM")
                .with_help("name a file, or give a program with `-e`"));
        } else if sources.is_empty() {
            sources.extend(BUILT_IN.iter().map(|(name, text)| Source::new(name, text)));
        }
        let readings = |source| -> Result<Vec<Program>, Diagnostic> {
            machines
                .iter()
                .map(|&machine| {
                    self.language.load(source, input::parser(Some(machine)))?.into_program()
                })
                .collect()
        };
        sources.iter().map(|source| Ok((source.name().to_owned(), readings(source)?))).collect()
    }
}

/// A time is worth nothing if the answer is wrong.
fn status(all: &[Results]) -> Status {
    for results in all {
        let decided =
            Vec::from_iter(results.measurements.iter().flat_map(|measured| &measured.decided));
        if decided.iter().any(|ending| ending.agrees_with(decided[0]) == Some(false)) {
            let message = format!("the machines differ on `{}`", results.program);
            report("disagreement", &Diagnostic::new(message));
            return Status::Negative;
        }
    }
    Status::Success
}
