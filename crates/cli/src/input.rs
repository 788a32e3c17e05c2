//! Where a command's program comes from.

use crate::output::remark;
use clap::Args;
use iswim::{Diagnostic, Program, Source};
use iswim_syntax::printable;
use std::path::{Path, PathBuf};

#[derive(Args, Clone)]
#[group(required = true, multiple = false)]
pub struct Input {
    /// The program's file, or - for standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// The program itself
    #[arg(short = 'e', long = "expr", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

impl Input {
    pub fn source(&self) -> Result<Source, Diagnostic> {
        match &self.file {
            Some(path) => read(path),
            None => Ok(Source::new("-e", self.text.as_deref().unwrap_or_default())),
        }
    }

    pub fn program(&self) -> Result<Program, Diagnostic> {
        Program::parse(&self.source()?)
    }
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    let source = match path.to_str() {
        Some("-") => Source::read("standard input", std::io::stdin().lock())?,
        Some(text) if text.contains(['(', 'λ']) && !path.exists() => Source::open(path)
            .map_err(|error| error.with_help("to give the program itself, put `-e` before it"))?,
        _ => Source::open(path)?,
    };
    if let Some(encoding) = source.guessed_encoding() {
        remark(&format!(
            "note: `{}` is not UTF-8, so it is read as {encoding}",
            printable(source.name())
        ));
    }
    Ok(source)
}
