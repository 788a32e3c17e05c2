//! `iswim grade`

mod answers;
mod report;
mod set;
mod totals;

use crate::args::{LimitArgs, NotationArgs};
use crate::exit::{Exit, Failure, Status};
use crate::machine::built_in;
use crate::output::{Output, OutputArgs};
use crate::remarks::remark;
use crate::{interrupt, machine};
use clap::{Args, ValueEnum};
use iswim::{Diagnostic, Semantics, Source, machines};
use iswim_grade::{Grader, Mark, Verdict};
use iswim_render::count;
use report::Marked;
use set::{Set, Task};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Mark traces that were written by hand
#[derive(Args)]
#[command(after_help = "\
A trace has a state on each line, with or without the rule that gave it:
     <((\\x.x) 3), []>
  A  <(\\x.x), ([] 3)>
  B  <3, ((\\x.x) [])>
  C  <3, []>

Examples:
  iswim grade -m scc answer.txt
  iswim grade -m cek --program exercise.iswim --format json answer.txt
  iswim grade -m scc --program week3 --strict --format totals answers")]
pub struct Grade {
    /// The traces' files or folders, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The machine that they are traces of [default: whichever each is most like]
    #[arg(short, long, value_parser = machine::Parser)]
    machine: Option<Semantics>,

    /// Accept only the whole run of this program, and no excerpt. From a folder, each trace gets
    /// the program that it starts with, or else that its path names, as ada-07.txt does 07.iswim
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,

    /// Want only the first N steps
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    steps: Option<u64>,

    /// Want the name of every rule, and refuse a binding that no rule made
    #[arg(long)]
    strict: bool,

    /// How to print the verdicts
    #[arg(long, default_value = "text")]
    format: Format,

    /// What an exercise is worth in Gradescope and in totals
    #[arg(long, value_name = "N", default_value = "1")]
    points: u16,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    notation: NotationArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Each mistake, the rule that applied and the state that it gives; for several files, a table
    Text,
    /// An object for each file, on a line: verdict, message, right_steps, line, rule, expected,
    /// environments, score, machine, mistakes, ignored, file, program
    Json,
    /// A row for each file: file, verdict, score, right_steps, mistakes, line, message, machine,
    /// program, ignored
    Csv,
    /// CSV with a row for each student: student, total, out_of, missing, unread, and each score
    Totals,
    /// Gradescope's results.json, with a test for each program
    Gradescope,
}

impl Grade {
    pub fn run(self) -> Exit {
        let set = Set::read(self.program.as_deref(), &self.machines());
        let is_alone = matches!(&self.files[..], [file] if !file.is_dir());
        let set = match set {
            Err(error) if self.format == Format::Json => return self.refuse(error),
            set => set?,
        };
        let mut all = Vec::new();
        for (file, trace) in answers::under(&self.files, self.output.output.as_deref()) {
            interrupt::watch();
            let marked = self.mark_file(&set, &file, trace);
            interrupt::check(|| match &marked[..] {
                [(_, verdict)] if is_alone => count(verdict.right_steps, "right step"),
                _ => count(all.len() as u64, "file"),
            })?;
            let file = file.display().to_string();
            all.extend(marked.into_iter().map(|(task, verdict)| Marked {
                file: file.clone(),
                task,
                verdict,
            }));
        }
        let error = match &all[..] {
            [only] if is_alone && only.verdict.mark() == Mark::Unreadable => {
                Some(only.verdict.finding())
            }
            _ => None,
        };
        if !(error.is_some() && self.format == Format::Text) {
            let mut out = self.output.open()?;
            self.print(&all, &set, is_alone, &mut out)?;
            out.finish()?;
        }
        let has = |is: fn(Mark) -> bool| all.iter().any(|marked| is(marked.verdict.mark()));
        match error {
            Some(error) => Err(error.into()),
            None if has(|mark| !matches!(mark, Mark::Right | Mark::Undecided)) => {
                Ok(Status::Negative)
            }
            None if has(|mark| mark == Mark::Undecided) => Ok(Status::Undecided),
            None => Ok(Status::Success),
        }
    }

    /// The machines that a trace may be of, the likeliest first.
    fn machines(&self) -> Vec<Semantics> {
        let others = machines::names().filter(|name| *name != "scc").filter_map(machines::named);
        let all = || {
            [built_in("scc")]
                .into_iter()
                .chain(others)
                .filter(|machine| !machine.is_compiled())
                .collect()
        };
        self.machine.map_or_else(all, |machine| vec![machine])
    }

    /// Each answer in a file. Its first state says which program it answers, or else the file's name.
    fn mark_file<'a>(
        &self,
        set: &'a Set,
        file: &Path,
        work: Result<Source, Diagnostic>,
    ) -> Vec<(Option<&'a Task>, Verdict)> {
        let named = set.task_of(file);
        let work = match work {
            Ok(work) => work,
            Err(error) => return vec![(named, Verdict::unreadable(error))],
        };
        let mut parts = set.parts(&work, |machine| self.grader(machine));
        if parts.is_empty() {
            parts.push((None, 0..usize::MAX));
        }
        let is_whole = parts.len() == 1;
        let mark = |(task, lines): (Option<&'a Task>, Range<usize>)| {
            let task = task.or(named.filter(|_| is_whole || lines.start == 0));
            let verdict = task.and_then(|task| self.mark(set, task, &work, lines.clone()));
            (task, verdict.unwrap_or_else(|| Verdict::unreadable(set.mismatch(lines.start))))
        };
        parts.into_iter().map(mark).collect()
    }

    fn grader<'a>(&self, machine: Semantics) -> Grader<'a> {
        Grader {
            steps: self.steps,
            is_strict: self.strict,
            limits: self.limits.limits(),
            options: self.notation.options(),
            should_stop: interrupt::is_requested,
            ..Grader::new(machine)
        }
    }

    fn mark(&self, set: &Set, task: &Task, work: &Source, lines: Range<usize>) -> Option<Verdict> {
        let graders = task.readings.iter().map(|(machine, program)| Grader {
            program: program.as_ref(),
            misconceptions: set.misconceptions.as_ref(),
            lines: lines.clone(),
            ..self.grader(*machine)
        });
        Grader::likeliest(graders, work)
    }

    fn print(
        &self,
        all: &[Marked],
        set: &Set,
        is_alone: bool,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let (names, is_guessed) = (self.notation.options().names, self.machine.is_none());
        match (self.format, all) {
            (Format::Text, [Marked { verdict, .. }]) if is_alone => {
                if is_guessed && verdict.machine != "scc" {
                    remark(&format!(
                        "note: read as a trace of {}; `-m` names another",
                        verdict.machine
                    ));
                }
                report::explained(verdict, names, out)
            }
            (Format::Text, _) if is_alone => report::sheet(all, set, names, out),
            (Format::Text, _) => out.lines(report::table(all, is_guessed)),
            (Format::Json, _) => {
                all.iter().try_for_each(|marked| out.text_line(marked.json(names)))
            }
            (Format::Csv, _) => out.write(report::csv(all)),
            (Format::Totals, _) => out.write(totals::csv(all, set, &self.files, self.points)),
            (Format::Gradescope, _) => {
                out.text_line(format!("{:#}", report::gradescope(all, set, self.points)))
            }
        }
    }

    /// A script gets an object even when nothing can be marked.
    fn refuse(&self, error: Diagnostic) -> Exit {
        let mut out = Output::stdout();
        out.text_line(Verdict::unreadable(error.clone()).json(self.notation.options().names))?;
        out.finish().and(Err(error.into()))
    }
}
