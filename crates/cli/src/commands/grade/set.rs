//! The programs that were set, and which of them a trace answers.

use crate::commands::folders;
use crate::input::{self, LanguageArgs};
use iswim::{Diagnostic, Program, Semantics};
use std::cmp::Reverse;
use std::path::Path;

pub struct Set {
    pub tasks: Vec<Task>,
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
                files.iter().map(|it| Task::read(it, machines)).collect::<Result<_, _>>()?
            }
            Some(file) => vec![Task::read(file, machines)?],
        };
        Ok(Set { tasks, is_folder: path.is_some_and(Path::is_dir) })
    }

    /// The programs that a trace's own name or its folder's mentions. The likeliest is first: the
    /// one that comes last in its own.
    pub fn tasks_of(&self, file: &Path) -> Result<Vec<&Task>, Diagnostic> {
        if !self.is_folder {
            return Ok(vec![&self.tasks[0]]);
        }
        let folder = file.parent().and_then(Path::file_name).into_iter();
        let words = Vec::from_iter(
            folder.chain(file.file_stem()).flat_map(|it| words(&it.to_string_lossy())),
        );
        let end = |task: &Task| {
            let own = self::words(&task.name);
            Some((
                words.windows(own.len().max(1)).rposition(|it| it == own)? + own.len(),
                own.len(),
            ))
        };
        let mut named = Vec::from_iter(self.tasks.iter().filter(|it| end(it).is_some()));
        named.sort_by_key(|it| Reverse(end(it)));
        match named.is_empty() {
            false => Ok(named),
            true => Err(Diagnostic::new(format!(
                "its name does not say which program it answers, such as `{}`",
                self.tasks[0].name
            ))),
        }
    }
}

impl Task {
    fn read(path: &Path, machines: &[Semantics]) -> Result<Task, Diagnostic> {
        let source = input::read(path)?;
        let read = |&machine: &Semantics| {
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
    runs.filter(|it| it[0].is_alphanumeric())
        .map(|it| it.iter().skip_while(|&&c| c == '0').collect())
        .collect()
}
