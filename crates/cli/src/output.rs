//! Where results go, and remarks.

use crate::exit::Failure;
use clap::{Args, ColorChoice};
use iswim::Diagnostic;
use iswim_syntax::Line;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write to this file, which is replaced only once the output is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Fit this many columns [default: $COLUMNS, or the terminal's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..))]
    pub width: Option<u16>,

    /// When to use colour; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

/// Standard output, or a file.
pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    name: String,
    /// The file being written, and the one that it is to replace.
    replacement: Option<(TempPath, PathBuf)>,
    is_terminal: bool,
    colour: bool,
    width: Option<usize>,
}

impl OutputArgs {
    pub fn open(&self) -> Result<Output, Failure> {
        let path = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let mut output = path.map_or_else(|| Ok(Output::stdout()), Output::file)?;
        output.width = self.width.map(usize::from).or(output.width);
        if self.color != ColorChoice::Auto {
            output.colour = self.color == ColorChoice::Always;
        }
        Ok(output)
    }
}

impl Output {
    fn new(writer: Box<dyn Write>, name: String) -> Output {
        let writer = BufWriter::new(writer);
        Output { writer, name, replacement: None, is_terminal: false, colour: false, width: None }
    }

    pub fn stdout() -> Output {
        let is_terminal = io::stdout().is_terminal();
        let columns = std::env::var("COLUMNS").ok().and_then(|text| text.parse::<u16>().ok());
        let measured = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
        let width = columns.or_else(measured).map(|width| usize::from(width).max(20));
        let plain = Output::new(Box::new(io::stdout()), "the output".into());
        Output { is_terminal, colour: is_terminal && colour_is_welcome(), width, ..plain }
    }

    /// Writes beside `path`, so that a failure leaves whatever is there as it was.
    pub fn file(path: &Path) -> Result<Output, Failure> {
        let name = format!("`{}`", path.display());
        let failed = |error| Failure::writing(&name, &error);
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file()) {
            // A device or a pipe cannot be replaced, and has no contents to lose.
            return Ok(Output::new(Box::new(File::create(path).map_err(failed)?), name));
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let temporary =
            tempfile::Builder::new().prefix(".iswim-").make_in(folder, |it| File::create_new(it));
        let (file, temporary) = temporary.map_err(failed)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions()).map_err(failed)?;
        }
        Ok(Output { replacement: Some((temporary, target)), ..Output::new(Box::new(file), name) })
    }

    /// The columns to fit, if the output is a terminal or the user has said.
    pub fn width(&self) -> Option<usize> {
        self.width
    }

    pub fn has_colour(&self) -> bool {
        self.colour
    }

    pub fn write(&mut self, text: impl Display) -> Result<(), Failure> {
        let written = write!(self.writer, "{text}");
        let shown =
            written.and_then(|()| if self.is_terminal { self.writer.flush() } else { Ok(()) });
        shown.map_err(|error| Failure::writing(&self.name, &error))
    }

    pub fn text_line(&mut self, text: impl Display) -> Result<(), Failure> {
        self.write(format_args!("{text}\n"))
    }

    pub fn line(&mut self, line: &Line) -> Result<(), Failure> {
        let text = if self.colour { iswim_render::paint(line) } else { line.text() };
        self.text_line(text.trim_end())
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = Line>) -> Result<(), Failure> {
        lines.into_iter().try_for_each(|line| self.line(&line))
    }

    /// Flushes, and puts a file in its place. Without this, a file is discarded.
    pub fn finish(self) -> Result<(), Failure> {
        let failed = |error: &io::Error| Failure::writing(&self.name, error);
        self.writer
            .into_inner()
            .map_err(|it| failed(it.error()))?
            .flush()
            .map_err(|it| failed(&it))?;
        match self.replacement {
            Some((temporary, target)) => temporary.persist(target).map_err(|it| failed(&it.error)),
            None => Ok(()),
        }
    }
}

fn colour_is_welcome() -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    !refused && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A line on standard error. If that is closed, there is nobody to tell.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn report(heading: &str, diagnostic: &Diagnostic) {
    remark(&diagnostic.render(heading, io::stderr().is_terminal() && colour_is_welcome()));
}
