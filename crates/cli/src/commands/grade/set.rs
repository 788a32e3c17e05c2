//! The programs that were set, and which of them a trace answers.

use crate::commands::folders;
use crate::input::{self, LanguageArgs};
use iswim::{Diagnostic, Program, Semantics, Source};
use iswim_grade::{Grader, Misconceptions};
use iswim_rewrite::Engine;
use std::cmp::Reverse;
use std::ops::Range;
use std::path::Path;

pub struct Set {
    pub tasks: Vec<Task>,
    /// The ways to get the machine wrong, if it was named.
    pub misconceptions: Option<Misconceptions>,
    /// Whether a trace must name its program.
    is_folder: bool,
}

/// One program, or whichever a trace starts with.
pub struct Task {
    /// The program's file, without its extension.
    pub name: String,
    /// Each machine that can run it, with the program as that machine reads it.
    pub readings: Vec<(Semantics, Option<Program>)>,
}

impl Set {
    pub fn read(path: Option<&Path>, machines: &[Semantics]) -> Result<Set, Diagnostic> {
        let tasks = match path {
            None => vec![Task {
                name: String::new(),
                readings: machines.iter().map(|&it| (it, None)).collect(),
            }],
            Some(folder) if folder.is_dir() => {
                let files = folders::programs(folder, &["iswim"])?;
                files.iter().map(|file| Task::read(file, machines)).collect::<Result<_, _>>()?
            }
            Some(file) => vec![Task::read(file, machines)?],
        };
        let misconceptions = if let [only] = machines { Misconceptions::of(*only) } else { None };
        Ok(Set { tasks, misconceptions, is_folder: path.is_some_and(Path::is_dir) })
    }

    /// The program that a file's own name or its folder's mentions last.
    pub fn task_of(&self, file: &Path) -> Option<&Task> {
        if !self.is_folder {
            return self.tasks.first();
        }
        let names = file.parent().and_then(Path::file_name).into_iter().chain(file.file_stem());
        let words = Vec::from_iter(names.flat_map(|name| words(&name.to_string_lossy())));
        let end = |task: &Task| {
            let own = self::words(&task.name);
            let start = words.windows(own.len().max(1)).rposition(|run| run == own)?;
            Some((start + own.len(), own.len()))
        };
        self.tasks.iter().filter(|task| end(task).is_some()).min_by_key(|task| Reverse(end(task)))
    }

    /// The lines of each answer in a file, as the first machine that finds a program in it reads them.
    pub fn parts<'g>(
        &self,
        work: &Source,
        grader: impl Fn(Semantics) -> Grader<'g>,
    ) -> Vec<(Option<&Task>, Range<usize>)> {
        let parts_for = |&(machine, _): &(Semantics, _)| {
            let readable =
                self.tasks.iter().filter_map(|task| Some((task, task.program(machine)?)));
            let (tasks, programs): (Vec<_>, Vec<_>) = readable.unzip();
            let parts = grader(machine).parts(work, &programs).into_iter().flatten();
            Vec::from_iter(parts.map(|part| (part.program.map(|at| tasks[at]), part.lines)))
        };
        let mut all = self.tasks[0].readings.iter().filter(|_| self.is_folder).map(parts_for);
        all.find(|parts| parts.iter().any(|(task, _)| task.is_some())).unwrap_or_default()
    }

    /// Why the work from a line on answers no program.
    pub fn mismatch(&self, line: usize) -> Diagnostic {
        Diagnostic::new(if line == 0 {
            let name = &self.tasks[0].name;
            format!(
                "neither its first state nor its name says which program it answers, such as `{name}`"
            )
        } else {
            format!("the work after line {line} starts with no program that was set")
        })
    }
}

impl Task {
    fn program(&self, machine: Semantics) -> Option<&Program> {
        let (_, program) = self.readings.iter().find(|(known, _)| known.name == machine.name)?;
        program.as_ref()
    }

    fn read(path: &Path, machines: &[Semantics]) -> Result<Task, Diagnostic> {
        let source = input::read(path)?;
        let read = |&machine: &Semantics| {
            // On a file that has judgments, it may be a question such as `∅ ⊢ 1 : ?`.
            if let Some(rules) = machine.file().filter(|rules| !rules.judgments.is_empty()) {
                let question = |_| {
                    Engine::new(rules.clone())
                        .read_question(&source)
                        .map(|_| Program::of_text(source.clone()))
                };
                return Ok((machine, Some(rules.parse_term(&source).or_else(question)?)));
            }
            let loaded = LanguageArgs::default().load(&source, input::parser(Some(machine)))?;
            Ok((machine, Some(loaded.into_program()?)))
        };
        let readings = Vec::from_iter(machines.iter().map(read));
        match readings.first() {
            Some(Err(error)) if readings.iter().all(Result::is_err) => {
                Err(Diagnostic::clone(error))
            }
            _ => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
                Ok(Task { name, readings: readings.into_iter().flatten().collect() })
            }
        }
    }
}

/// The runs of letters and of digits in a name, so that `Ex7` has the `07` in it.
fn words(name: &str) -> Vec<String> {
    let letters = Vec::from_iter(name.to_lowercase().chars());
    let runs = letters.chunk_by(|a, b| {
        (a.is_numeric(), a.is_alphabetic()) == (b.is_numeric(), b.is_alphabetic())
    });
    runs.filter(|run| run[0].is_alphanumeric())
        .map(|run| run.iter().skip_while(|&&c| c == '0').collect())
        .collect()
}
