//! `iswim trace`

mod derivation;

use super::derive::Answering;
use crate::args::{self, Format, LimitArgs, NotationArgs, TRACE_FUEL};
use crate::exit::{Exit, Failure, Status};
use crate::input::{Input, Loaded};
use crate::machine;
use crate::machine::built_in;
use crate::output::{Output, OutputArgs};
use crate::remarks::report;
use crate::script::{self, Finished, Watcher};
use crate::{ending, interrupt};
use clap::Args;
use iswim::languages::Translation;
use iswim::{Diagnostic, Program, Run, Semantics};
use iswim_render::{self as render, Selection, Transcript, json, latex, progress};
use iswim_rewrite::Running;

/// Show each state of a run, with the rule that led to it
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim trace -m scc -e '(+ ((λx.x) 3) ((λy.y) 4))'
  iswim trace -m cc --format rules --names book program.iswim
  iswim trace --format html -o trace.html program.iswim
  iswim trace -m cek --only cek3,cek5 --from 100 --to 200 program.iswim
  iswim trace --lang maya -e '.,|,:|'")]
pub struct Trace {
    #[command(flatten)]
    input: Input,

    /// The machine to run it on [default: scc, or for another language its own semantics]
    #[arg(short, long, value_parser = machine::Parser)]
    machine: Option<Semantics>,

    /// How to print the trace
    #[arg(long, default_value = "text")]
    format: Format,

    /// Show only the states that these rules give
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    only: Vec<String>,

    /// Start at this step; the loaded state is step 0
    #[arg(long, value_name = "STEP", value_parser = args::amount)]
    from: Option<u64>,

    /// Stop at this step
    #[arg(long, value_name = "STEP", value_parser = args::amount)]
    to: Option<u64>,

    /// Show the derivation of each step, on a file that steps by a judgment
    #[arg(long)]
    derivations: bool,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    notation: NotationArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Trace {
    pub fn run(self) -> Exit {
        match (self.input.load(self.machine)?, self.machine) {
            (Loaded::Iswim(program), Some(machine)) if is_big_step(machine) => {
                self.big_step(&program, machine)
            }
            (Loaded::Iswim(program), machine) => {
                self.states(&program, machine.unwrap_or(built_in("scc")), None)
            }
            (Loaded::Script(script), None) => self.derivation(&script),
            (Loaded::Script(script), Some(machine)) => {
                machine::check_reads_back(machine)?;
                let translation = script.translate()?;
                self.states(translation.program(), machine, Some(&translation))
            }
        }
    }

    /// A file that runs by `eval` takes one step, so what there is to show is its derivation.
    fn big_step(&self, program: &Program, machine: Semantics) -> Exit {
        if self.from.is_some() || self.to.is_some() || !self.only.is_empty() {
            let message =
                format!("{} runs in one step, so there are none to choose among", machine.name);
            return Err(Diagnostic::new(message).into());
        }
        let limits = self.limits.limits_with_default_fuel(script::TRACE_FUEL);
        let style = self.notation.options().style;
        Answering { machine, format: self.format, most: 1, limits, style }
            .answer(|engine| engine.question_of_run(program), self.output.open()?)
    }

    /// Whoever names a step wants to reach it.
    fn fuel(&self, usual: u64) -> u64 {
        self.to.unwrap_or(self.from.unwrap_or(0).saturating_add(usual))
    }

    fn page_width(&self) -> usize {
        self.output.width.map_or(latex::PAGE_WIDTH, usize::from)
    }

    fn states(
        &self,
        program: &Program,
        machine: Semantics,
        translation: Option<&Translation>,
    ) -> Exit {
        let has_steps = machine.file().is_some_and(|rules| rules.running == Running::Steps);
        let can_show_derivations = has_steps && matches!(self.format, Format::Text | Format::Json);
        if self.derivations && !can_show_derivations {
            return Err(Diagnostic::new(
                "`--derivations` is for text and JSON, on a file that has `steps`",
            )
            .into());
        }
        let names: Vec<&str> = machine.rules.iter().map(|rule| rule.name).collect();
        let selection = self
            .selection(machine.name, &names, |index, name| machine.rules[index].is_named(name))?;
        let fuel = self.fuel(if translation.is_some() { script::TRACE_FUEL } else { TRACE_FUEL });
        let limits = self.limits.limits_with_default_fuel(fuel);
        let mut run = Run::new(machine, program, limits);
        run.set_interrupt(interrupt::is_requested);
        let mut trace = render::Trace::new(run, self.notation.options());

        let mut out = self.output.open()?;
        interrupt::watch();
        self.write_states(program, &mut trace, &selection, &mut out)?;
        let read_back = |translation| {
            Watcher::new(&mut out, self.format == Format::Text, limits)
                .read_back(translation, trace.run_mut())
        };
        let finished = translation.map(read_back).transpose()?;
        match (self.format, &finished) {
            (Format::Json, Some(finished)) => out.text_line(finished.json())?,
            (Format::Json, None) => out.text_line(json::result(trace.run()))?,
            (Format::Text, Some(finished)) => result(finished, &mut out)?,
            _ => {}
        }
        out.finish()?;

        if trace.run().outcome().is_none() && trace.has_just_looped() {
            let stopped = iswim_explain::stopped_early(&progress(trace.run().counts()));
            let help = "to go round until the fuel runs out, give `--fuel`";
            report("it loops", &stopped.with_help(help));
            return Ok(Status::Undecided);
        }
        let is_read_whole = self.format == Format::Text && !selection.is_partial();
        if is_read_whole
            && translation.is_none()
            && let Some(hint) = iswim_explain::plainer_machine(program, trace.run())
        {
            report("hint", &hint);
        }
        Ok(finished
            .map_or_else(|| ending::explain(program, trace.run()), |finished| finished.explain()))
    }

    /// Steps to the end of the selection, and writes each state in it.
    fn write_states(
        &self,
        program: &Program,
        trace: &mut render::Trace,
        selection: &Selection,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let width = out.width().unwrap_or(usize::MAX);
        let mut transcript = match self.format {
            Format::Text => Transcript::Text { width, shows_derivations: self.derivations },
            Format::Rules => Transcript::Rules { has_begun: false },
            Format::Json => Transcript::Json { shows_derivations: self.derivations },
            Format::Html => Transcript::Html,
            Format::Latex | Format::LatexDocument => Transcript::Latex { width: self.page_width() },
        };
        let is_document = self.format == Format::LatexDocument;
        let stops_at_loop =
            self.limits.fuel.is_none() && self.to.is_none() && self.format != Format::Json;

        out.write(if is_document { latex::BEGIN_DOCUMENT } else { "" })?;
        out.piece(&transcript.begin(program, trace))?;
        loop {
            if selection.includes(trace) && !out.is_unread() {
                out.piece(&transcript.entry(trace, selection.is_partial()))?;
            }
            let is_last = selection.ends_at(trace) || (stops_at_loop && trace.has_just_looped());
            if is_last || interrupt::is_requested() || !trace.advance() {
                break;
            }
        }
        interrupt::check(|| progress(trace.run().counts()))?;
        out.piece(&transcript.end(trace))?;
        out.write(if is_document { latex::END_DOCUMENT } else { "" })
    }

    /// `is_named` says whether the rule at an index of `names` goes by a name.
    fn selection(
        &self,
        owner: &str,
        names: &[&str],
        is_named: impl Fn(usize, &str) -> bool,
    ) -> Result<Selection, Diagnostic> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            return Err(Diagnostic::new(format!("`--from {from}` is after `--to {to}`")));
        }
        let mut only = Vec::new();
        for name in self.only.iter().flat_map(|names| names.split_whitespace()) {
            let before = only.len();
            only.extend((0..names.len()).filter(|&index| is_named(index, name)));
            if only.len() == before {
                let error = Diagnostic::new(format!("{owner} has no rule `{name}`"));
                return Err(error.with_help(format!("its rules are {}", names.join(" "))));
            }
        }
        Ok(Selection { from: self.from, to: self.to, only })
    }
}

fn is_big_step(machine: Semantics) -> bool {
    machine
        .file()
        .is_some_and(|rules| rules.running == Running::Eval && !rules.judgments.is_empty())
}

/// A script's answer or final state, after its trace.
fn result(finished: &Finished, out: &mut Output) -> Result<(), Failure> {
    let lines = render::derivation::result(&finished.ending);
    out.write(if lines.is_empty() { "" } else { "\n" })?;
    out.lines(lines)
}
