//! `iswim compare`

use crate::args::{LimitArgs, NotationArgs, TRACE_FUEL};
use crate::exit::{Exit, Failure, Status};
use crate::input::{Input, Loaded};
use crate::interrupt;
use crate::machine;
use crate::output::{Output, OutputArgs};
use crate::remarks::report;
use clap::{Args, ValueEnum};
use iswim::languages::{Ending, Translation};
use iswim::{Diagnostic, Program, Run, Semantics, machines};
use iswim_render::compare::{self, Comparison, Verdict};
use iswim_render::{count, derivation, html, json, line};
use iswim_syntax::Role;
use serde_json::Value;
use std::borrow::Cow;

/// The columns to fit when the output is not a terminal.
const PAGE_WIDTH: usize = 120;

/// A translation takes many reductions. Unless `--fuel` is given, it has this many, and only this
/// many lines of its columns are shown.
const TRANSLATION_FUEL: u64 = 1_000_000;
const TRANSLATION_LINES: usize = 500;

/// Show machines side by side, aligned on their reductions
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim compare -e '(+ ((λx.x) 3) ((λy.y) 4))'
  iswim compare -m cc,scc program.iswim
  iswim compare -m scc,mine.rules program.iswim
  iswim compare --layout summary --fuel 1e6 program.iswim")]
pub struct Compare {
    #[command(flatten)]
    input: Input,

    /// The machines to compare [default: sr,cc,scc,ck,cek]
    #[arg(short, long, value_delimiter = ',', value_parser = machine::Parser)]
    machine: Vec<Semantics>,

    /// How to print the comparison
    #[arg(long, default_value = "text")]
    format: Format,

    /// What the columns hold
    #[arg(long, default_value = "auto")]
    layout: Layout,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    notation: NotationArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Columns, then totals and the verdict
    Text,
    /// One object: the verdict, and each machine's result and uses of rules
    Json,
    /// One page that needs no network, with the machines in step
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// States if they fit, or else rules
    Auto,
    /// Each machine's rules and states
    States,
    /// Each machine's rules, and one machine's states
    Rules,
    /// No columns: only the totals and the verdict
    Summary,
}

impl Compare {
    pub fn run(mut self) -> Exit {
        if self.machine.is_empty() {
            self.machine
                .extend(machines::ALL.iter().filter(|machine| machine.follows_reductions()));
        }
        self.machine = machine::told_apart(&self.machine);
        match self.input.load(Some(self.machine[0]))? {
            Loaded::Iswim(first) => {
                let mut readings = Vec::new();
                for &machine in &self.machine {
                    readings.push(reading(machine, &first)?);
                }
                self.compare(&readings, None)
            }
            Loaded::Script(script) => {
                self.machine.iter().copied().try_for_each(machine::check_reads_back)?;
                let translation = script.translate()?;
                let readings = vec![Cow::Borrowed(translation.program()); self.machine.len()];
                self.compare(&readings, Some(&translation))
            }
        }
    }

    /// Each machine has its own reading of the program.
    fn compare(&self, programs: &[Cow<Program>], translation: Option<&Translation>) -> Exit {
        let is_cut_short = translation.is_some()
            && self.limits.fuel.is_none()
            && !matches!(self.format, Format::Html);
        let fuel = if is_cut_short { TRANSLATION_FUEL } else { TRACE_FUEL };
        let limits = self.limits.limits_with_default_fuel(fuel);
        let runs = self
            .machine
            .iter()
            .zip(programs)
            .map(|(&machine, program)| Run::new(machine, program, limits));
        let mut comparison = Comparison::new(runs.collect(), self.notation.options());

        let mut out = self.output.open()?;
        interrupt::watch();
        let verdict = match self.format {
            Format::Text => self.text(&mut comparison, is_cut_short, &mut out)?,
            Format::Html => page(&programs[0], &mut comparison, &mut out)?,
            Format::Json => conclude(&mut comparison)?,
        };
        let mut object = json::comparison(&comparison, &verdict);
        let endings = match translation {
            Some(translation) => read_back(translation, &mut comparison, &mut object),
            None => Vec::new(),
        };
        match (self.format, endings.first()) {
            (Format::Json, _) => out.text_line(object)?,
            (Format::Text, Some(ending)) => out.text_line(format!("read back: {ending}"))?,
            _ => {}
        }
        out.finish()?;
        if let Some(other) = endings.iter().find(|ending| !ending.agrees_with(&endings[0])) {
            report("disagreement", &Diagnostic::new(format!("another machine ends with {other}")));
            return Ok(Status::Negative);
        }
        Ok(match verdict {
            Verdict::Agree(_) => Status::Success,
            Verdict::Disagree(_) => Status::Negative,
            Verdict::Undecided(_) => Status::Undecided,
        })
    }

    fn text(
        &self,
        comparison: &mut Comparison,
        is_cut_short: bool,
        out: &mut Output,
    ) -> Result<Verdict, Failure> {
        let width = out.width().unwrap_or(PAGE_WIDTH);
        let layout = match self.layout {
            Layout::Auto => Some(compare::Layout::Auto),
            Layout::States => Some(compare::Layout::States),
            Layout::Rules => Some(compare::Layout::Rules),
            Layout::Summary => None,
        };
        if let Some(layout) = layout {
            let mut rows =
                compare::rows(comparison, layout, width).take_while(|_| !interrupt::is_requested());
            let most = if is_cut_short { TRANSLATION_LINES } else { usize::MAX };
            out.lines(rows.by_ref().take(most))?;
            if is_cut_short && rows.next().is_some() {
                out.line(&line(Role::Faint, "… to see the rest, give `--fuel`"))?;
            }
        }
        let verdict = conclude(comparison)?;
        let summary = compare::summary(comparison, &verdict, width);
        out.lines(summary.into_iter().skip(usize::from(layout.is_none())))?;
        Ok(verdict)
    }
}

/// The program as `machine` reads it, since each rule file has keywords of its own.
fn reading(machine: Semantics, first: &Program) -> Result<Cow<'_, Program>, Diagnostic> {
    if machine.file().is_none() && !first.is_extended() {
        return Ok(Cow::Borrowed(first));
    }
    machines::parse(machine, first.source()).map(Cow::Owned)
}

/// Adds to each machine's JSON how the translated program ended there, and gives the endings that
/// are its own, and not a limit's.
fn read_back(
    translation: &Translation,
    comparison: &mut Comparison,
    object: &mut Value,
) -> Vec<Ending> {
    let language = translation.script().language();
    let mut endings = Vec::new();
    for run in comparison.runs_mut() {
        let name = run.semantics().name;
        let mut output = String::new();
        let ending = translation.ending(run, &mut output);
        let results = object["machines"].as_array_mut().into_iter().flatten();
        for result in results.filter(|result| result["machine"] == name) {
            derivation::add_result_json(result, language, &ending, &output);
        }
        if ending.is_decided() || matches!(ending, Ending::Uncovered(_)) {
            endings.push(ending);
        }
    }
    endings
}

fn page(
    program: &Program,
    comparison: &mut Comparison,
    out: &mut Output,
) -> Result<Verdict, Failure> {
    let machines: Vec<Semantics> = comparison.columns().map(|(machine, _)| machine).collect();
    out.write(html::begin(program, &machines, comparison.options().names))?;
    out.write(html::first_row(comparison))?;
    let mut rows = comparison.by_ref().take_while(|_| !interrupt::is_requested());
    rows.try_for_each(|row| out.write(html::row(&row)))?;
    let verdict = conclude(comparison)?;
    out.write(html::end(&compare::summary(comparison, &verdict, PAGE_WIDTH)))?;
    Ok(verdict)
}

/// Takes whatever rows are left without showing them.
fn conclude(comparison: &mut Comparison) -> Result<Verdict, Failure> {
    loop {
        let reductions = comparison.tallies().map(|tally| tally.run.counts().reductions);
        interrupt::check(|| count(reductions.max().unwrap_or(0), "reduction"))?;
        if !comparison.skip_row() {
            return Ok(comparison.verdict());
        }
    }
}
