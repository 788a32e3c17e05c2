//! Where a command's program comes from.

mod language;

pub use language::{Choice, LanguageArgs, Loaded, language};

use crate::machine::built_in;
use crate::record::record;
use clap::Args;
use iswim::{Diagnostic, Program, Semantics, Source, machines};
use std::path::{Path, PathBuf};

#[derive(Args, Clone)]
pub struct Input {
    #[command(flatten)]
    origin: Origin,

    #[command(flatten)]
    language: LanguageArgs,
}

#[derive(Args, Clone)]
#[group(required = true, multiple = false)]
struct Origin {
    /// The program's file, or - for standard input
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,

    /// The program itself
    #[arg(short = 'e', long = "expr", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
}

impl Input {
    pub fn source(&self) -> Result<Source, Diagnostic> {
        match &self.origin.file {
            Some(path) => read(path),
            None => Ok(Source::new("-e", self.origin.text.as_deref().unwrap_or_default())),
        }
    }

    /// The program, which may use the forms that `machine` adds.
    pub fn load(&self, machine: Option<Semantics>) -> Result<Loaded, Diagnostic> {
        self.language.load(&self.source()?, parser(machine))
    }

    /// The ISWIM program, which may have free variables, or the translation of one in another language.
    pub fn open_program(&self) -> Result<Program, Diagnostic> {
        self.language.load(&self.source()?, Program::parse_open)?.into_program()
    }
}

/// Reads ISWIM as `machine` does.
pub fn parser(machine: Option<Semantics>) -> impl Fn(&Source) -> Result<Program, Diagnostic> {
    move |source| machines::parse(machine.unwrap_or(built_in("sr")), source)
}

/// The program in a file, or its translation if the extension names another language.
pub fn program(
    path: &Path,
    iswim: impl Fn(&Source) -> Result<Program, Diagnostic>,
) -> Result<Program, Diagnostic> {
    LanguageArgs::default().load(&read(path)?, iswim)?.into_program()
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    match path.to_str() {
        Some("-") => Source::read("standard input", std::io::stdin().lock())
            .inspect(|source| record(path, source)),
        Some(text) if text.contains(['(', 'λ']) && !path.exists() => Source::open(path)
            .map_err(|error| error.with_help("to give the program itself, put `-e` before it")),
        _ => Source::open(path),
    }
}
