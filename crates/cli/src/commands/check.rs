//! `iswim check`

mod subjects;

use crate::args;
use crate::exit::{Exit, Failure, Status};
use crate::input::{self, LanguageArgs};
use crate::interrupt;
use crate::machine;
use crate::machine::built_in;
use crate::output::{Output, OutputArgs};
use crate::progress::Bar;
use crate::record::record_files_of;
use clap::{Args, ValueEnum};
use iswim::theorem::{self, Report, Shard, Terms};
use iswim::{Diagnostic, Limits, Op, Semantics, Source, machines};
use iswim_explain::translations::{Checker, Programs};
use iswim_render::count;
use iswim_theorem::summary::{Conclusion, Settings, Summary, digest, digest_of_rules};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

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
  iswim check -m mine.rules
  iswim check -m stlc --theorem progress --time 60s
  iswim check -m mine.rules --against by-name --primitives '+ - =' --max-integer 1000
  iswim check --merge shard-*.json
  iswim check --lang matlab --random 1000
  iswim check -m ck --external 'python3 machine.py' --random 2000")]
pub struct Check {
    /// Files and folders of programs, or - for standard input [default: the built-in corpus, and
    /// for a rule file generated terms too]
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
    #[arg(long, value_name = "N", groups = ["terms", "generated"])]
    exhaustive: Option<usize>,

    /// With --exhaustive or --random, use no constants or primitives
    #[arg(long, requires = "generated", conflicts_with = "primitives")]
    pure: bool,

    /// Use only these primitives, as in '+ - =' or +,-,=
    #[arg(long, value_name = "LIST", value_parser = primitives, allow_hyphen_values = true)]
    primitives: Option<Primitives>,

    /// Use only terms that neither have nor compute an integer beyond ±N
    #[arg(long, value_name = "N", value_parser = args::amount)]
    max_integer: Option<u64>,

    /// Check N random terms
    #[arg(long, value_name = "N", value_parser = args::amount, groups = ["terms", "generated"])]
    random: Option<u64>,

    /// Go on with random terms for this long, such as 60s or 5m
    #[arg(long, value_name = "TIME", value_parser = time, group = "terms")]
    time: Option<Duration>,

    /// Test only this one of a rule file's own theorems
    #[arg(long, value_name = "NAME", requires = "machine", conflicts_with = "external")]
    theorem: Option<String>,

    /// Which random terms to check [default: 0]
    #[arg(long, value_name = "S", conflicts_with_all = ["paths", "text", "exhaustive"])]
    seed: Option<u64>,

    /// Check only the I-th of N equal parts, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// The machines to check [default: sr,cc,scc,ck,cek,vm; with --external, sr]
    #[arg(short, long, value_delimiter = ',', value_parser = machine::Parser)]
    machine: Vec<Semantics>,

    /// Hold a rule file to this semantics [default: the one that it refines]
    #[arg(long, value_name = "MACHINE", value_parser = machine::Parser, requires = "machine", conflicts_with = "external")]
    against: Option<Semantics>,

    /// Check nothing, but give one verdict on the JSON reports of a check's shards
    #[arg(long, value_name = "FILE", num_args = 1.., group = "terms", conflicts_with_all = ["machine", "shard", "external"])]
    merge: Vec<PathBuf>,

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

#[derive(Clone)]
struct Primitives(Vec<Op>);

fn primitives(text: &str) -> Result<Primitives, String> {
    let known = || Vec::from_iter(Op::ALL.iter().map(|op| op.symbol())).join(" ");
    let read = |word| {
        Op::from_symbol(word).ok_or_else(|| {
            format!("`{word}` is not one of {}; a file's own are always used", known())
        })
    };
    text.split([',', ' '])
        .filter(|word| !word.is_empty())
        .map(read)
        .collect::<Result<_, _>>()
        .map(Primitives)
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Tables, any counterexamples, and the verdict
    Text,
    /// One object
    Json,
}

impl Check {
    pub fn run(mut self) -> Exit {
        if !self.merge.is_empty() {
            let sources = self.merge.iter().map(|path| input::read(path));
            let summary = Summary::of_shards(&sources.collect::<Result<Vec<_>, _>>()?)?;
            return self.report(&summary, self.output.open()?);
        }
        self.machine = self.held_machines()?;
        let is_random = self.random.is_some()
            || self.time.is_some()
            || self.machine.iter().any(|machine| machine.file().is_some());
        if self.seed.is_some() && !is_random {
            return Err(Diagnostic::new("`--seed` chooses random terms, but none are asked for")
                .with_help("add `--random N` or `--time 60s`")
                .into());
        }
        let sources = self.sources()?;
        let (terms, programs) = self.subjects(&sources)?;
        if let Some(command) = &self.external {
            record_files_of(command);
        }
        let out = self.output.open()?;
        let mut summary = match terms {
            Some(terms) => self.check(terms)?.summary(),
            None => Summary::default(),
        };
        if let Some(programs) = programs {
            summary.add(self.check_translations(&programs));
        }
        summary.shard = self.shard.map(Shard::numbers);
        summary.settings = Some(self.settings(&sources));
        let status = self.report(&summary, out)?;
        if summary.interrupted {
            return Err(Failure::Interrupted(format!("after {}", count(summary.terms, "term"))));
        }
        Ok(status)
    }

    fn report(&self, summary: &Summary, mut out: Output) -> Exit {
        match self.format {
            Format::Text => out.lines(summary.lines(out.width().unwrap_or(PAGE_WIDTH)))?,
            Format::Json => out.text_line(summary.to_json())?,
        }
        out.finish()?;
        Ok(match summary.conclusion() {
            Conclusion::Holds | Conclusion::Undecided => Status::Success,
            Conclusion::Fails | Conclusion::Empty => Status::Negative,
            Conclusion::Interrupted | Conclusion::Incomplete | Conclusion::Overdue => {
                Status::Undecided
            }
        })
    }

    fn held_machines(&self) -> Result<Vec<Semantics>, Diagnostic> {
        let machines = machine::told_apart(&self.machine);
        let Some(against) = self.against else { return Ok(machines) };
        let file = |machine: Semantics| {
            machine.as_file().ok_or_else(|| {
                Diagnostic::new("vm has no rule file, so it cannot go with `--against`")
            })
        };
        let mut held = Vec::new();
        for machine in machines {
            let rules = file(machine)?.held_to(file(against)?);
            held.push(Semantics::of_rules(rules.into(), machine.name));
        }
        Ok(held)
    }

    /// The machines that can run a translation.
    fn written_machines(&self) -> Vec<Semantics> {
        let all = if self.machine.is_empty() { machines::ALL } else { &self.machine };
        all.iter().copied().filter(|machine| machine.file().is_none()).collect()
    }

    /// Whether no source of terms is named.
    fn is_usual(&self) -> bool {
        self.paths.is_empty()
            && self.text.is_none()
            && self.exhaustive.is_none()
            && self.random.is_none()
    }

    fn settings(&self, sources: &[Source]) -> Settings {
        let symbols = |list: &Primitives| list.0.iter().map(|op| op.symbol().into()).collect();
        Settings {
            machines: self.machine.iter().map(|machine| machine.name.into()).collect(),
            rules: digest_of_rules(&self.machine),
            against: self.against.map(|machine| machine.name.into()),
            external: self.external.clone(),
            timeout: self.timeout.map(|timeout| timeout.as_secs_f64()),
            paths: self.paths.iter().map(|path| path.to_string_lossy().into()).collect(),
            programs: digest(sources).filter(|_| !self.paths.is_empty()),
            text: self.text.clone(),
            lang: self.language.lang.flatten().map(|language| language.name.into()),
            exhaustive: self.exhaustive,
            random: self.random,
            theorem: self.theorem.clone(),
            time: self.time.map(|time| time.as_secs_f64()),
            seed: self.seed.unwrap_or(0),
            pure: self.pure,
            primitives: self.primitives.as_ref().map(symbols),
            max_integer: self.max_integer,
            fuel: self.fuel,
            max_memory: self.max_memory,
        }
    }

    fn check_translations(&self, programs: &Programs) -> Summary {
        let limits = Limits::default().with_fuel(self.fuel.unwrap_or(SCRIPT_FUEL));
        let checker = Checker {
            machines: &self.written_machines(),
            limits: limits.with_memory(self.max_memory.unwrap_or(limits.memory)),
            shard: self.shard.unwrap_or_default(),
            threads: self.threads.map_or(usize::MAX, NonZero::get),
            should_stop: interrupt::is_requested,
        };
        let bar = Bar::new();
        interrupt::watch();
        checker.run(programs, &|checked, total| bar.show(checked, total))
    }

    /// Checks the machines on these terms, with a progress bar, until Ctrl-C.
    fn check(&self, terms: Terms) -> Result<Report, Diagnostic> {
        let bar = Bar::new();
        interrupt::watch();
        let watch = |progress: theorem::Progress| {
            bar.show(progress.checked, progress.total);
            if interrupt::is_requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let (check, terms) = (self.checker()?, terms.shard(self.shard.unwrap_or_default()));
        if self.is_usual() {
            check.run_usual(&terms, watch)
        } else {
            check.run_watched(&terms, watch)
        }
    }

    fn checker(&self) -> Result<theorem::Check, Diagnostic> {
        let timeout = self.timeout.unwrap_or(Duration::from_secs(20));
        let mut check = match (&self.external, &self.machine[..]) {
            (None, []) => theorem::Check::new(machines::ALL),
            (None, machines) => theorem::Check::new(machines),
            (Some(command), _) if command.trim().is_empty() => {
                return Err(Diagnostic::new("the command after `--external` is empty"));
            }
            (Some(command), []) => theorem::Check::external(command, built_in("sr"), timeout),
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
        if let Some(name) = &self.theorem {
            check = check.with_theorem(name);
        }
        Ok(check.with_rounds(self.seed.unwrap_or(0), self.time))
    }
}

fn time(text: &str) -> Result<Duration, String> {
    let units = [("s", 1), ("m", 60), ("h", 3600), ("", 1)];
    let mut readings = units
        .into_iter()
        .filter_map(|(unit, length)| seconds(text.strip_suffix(unit)?).ok()?.checked_mul(length));
    readings.next().ok_or("expected a time such as 60s, 5m or 1h".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds above 0".into())
}
