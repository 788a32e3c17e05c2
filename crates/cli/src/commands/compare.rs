//! `iswim compare`

use crate::args::{self, LimitArgs, NotationArgs, TRACE_FUEL};
use crate::exit::{Exit, Failure, Status};
use crate::input::Input;
use crate::interrupt;
use crate::output::{Output, OutputArgs};
use clap::{Args, ValueEnum};
use iswim::{Program, Run, Semantics, machines};
use iswim_render::compare::{self, Comparison, Verdict};
use iswim_render::{count, html, json};

/// The columns to fit when the output is not a terminal.
const PAGE_WIDTH: usize = 120;

/// Show machines side by side, aligned on their reductions
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim compare -e '(+ ((λx.x) 3) ((λy.y) 4))'
  iswim compare -m cc,scc program.iswim
  iswim compare --layout summary --fuel 1e6 program.iswim")]
pub struct Compare {
    #[command(flatten)]
    input: Input,

    /// The machines to compare [default: all that follow standard reduction]
    #[arg(short, long, value_delimiter = ',', value_parser = args::machine(), ignore_case = true)]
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
        let program = self.input.program()?;
        if self.machine.is_empty() {
            self.machine
                .extend(machines::ALL.iter().filter(|machine| machine.follows_reductions()));
        }
        let limits = self.limits.limits_with_default_fuel(TRACE_FUEL);
        let runs = self.machine.iter().map(|&machine| Run::new(machine, &program, limits));
        let mut comparison = Comparison::new(runs.collect(), self.notation.options());

        let mut out = self.output.open()?;
        interrupt::watch();
        let verdict = match self.format {
            Format::Text => self.text(&mut comparison, &mut out)?,
            Format::Html => page(&program, &mut comparison, &mut out)?,
            Format::Json => {
                let verdict = conclude(&mut comparison)?;
                out.text_line(json::comparison(&comparison, &verdict))?;
                verdict
            }
        };
        out.finish()?;
        Ok(match verdict {
            Verdict::Agree(_) => Status::Success,
            Verdict::Disagree(_) => Status::Negative,
            Verdict::Undecided(_) => Status::Undecided,
        })
    }

    fn text(&self, comparison: &mut Comparison, out: &mut Output) -> Result<Verdict, Failure> {
        let width = out.width().unwrap_or(PAGE_WIDTH);
        let layout = match self.layout {
            Layout::Auto => Some(compare::Layout::Auto),
            Layout::States => Some(compare::Layout::States),
            Layout::Rules => Some(compare::Layout::Rules),
            Layout::Summary => None,
        };
        if let Some(layout) = layout {
            out.lines(
                compare::rows(comparison, layout, width).take_while(|_| !interrupt::is_requested()),
            )?;
        }
        let verdict = conclude(comparison)?;
        let summary = compare::summary(comparison, &verdict, width);
        out.lines(summary.into_iter().skip(usize::from(layout.is_none())))?;
        Ok(verdict)
    }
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
