//! Where results go.

mod file;

use crate::exit::Failure;
use crate::remarks::READER_LEFT;
use crate::{colour, interrupt};
use clap::Args;
use file::Replacement;
use iswim_syntax::Line;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write to this file, which is replaced only once the output is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Fit this many columns [default: $COLUMNS, or the terminal's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..))]
    pub width: Option<u16>,
}

/// Standard output, or a file.
///
/// Once a pipe's reader has left, writes do nothing. The command goes on, so that its exit status is
/// what it would have been, until [`interrupt::check`] says that it has had long enough.
pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    name: String,
    replacement: Option<Replacement>,
    is_terminal: bool,
    is_unread: bool,
    colour: bool,
    width: Option<usize>,
}

impl OutputArgs {
    pub fn open(&self) -> Result<Output, Failure> {
        let path = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let mut output = path.map_or_else(|| Ok(Output::stdout()), Output::file)?;
        output.width = self.width.map(usize::from).or(output.width);
        Ok(output)
    }
}

impl Output {
    fn new(writer: Box<dyn Write>, name: String) -> Output {
        Output {
            writer: BufWriter::new(writer),
            name,
            replacement: None,
            is_terminal: false,
            is_unread: false,
            colour: false,
            width: None,
        }
    }

    pub fn stdout() -> Output {
        let is_terminal = io::stdout().is_terminal();
        let columns = std::env::var("COLUMNS").ok().and_then(|text| text.parse::<u16>().ok());
        let measured = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
        let width = columns.or_else(measured).map(|width| usize::from(width).max(20));
        let plain = Output::new(Box::new(io::stdout()), "the output".into());
        Output { is_terminal, colour: colour::suits(&io::stdout()), width, ..plain }
    }

    /// A failure leaves whatever is at `path` as it was. No input is ever replaced.
    pub fn file(path: &Path) -> Result<Output, Failure> {
        let name = format!("`{}`", path.display());
        let (writer, replacement) =
            file::open(path).map_err(|error| Failure::writing(&name, &error))?;
        Ok(Output { replacement, colour: colour::is_demanded(), ..Output::new(writer, name) })
    }

    /// The columns to fit, if the output is a terminal or the user has said.
    pub fn width(&self) -> Option<usize> {
        self.width
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn has_colour(&self) -> bool {
        self.colour
    }

    pub fn write(&mut self, text: impl Display) -> Result<(), Failure> {
        let is_terminal = self.is_terminal;
        self.attempt(|writer| {
            write!(writer, "{text}")?;
            if is_terminal { writer.flush() } else { Ok(()) }
        })
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Box<dyn Write>>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match if self.is_unread { Ok(()) } else { write(&mut self.writer) } {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.is_unread = true;
                READER_LEFT.get_or_init(Instant::now);
                Ok(())
            }
            written => written.map_err(|error| Failure::writing(&self.name, &error)),
        }
    }

    /// Whether nobody will see what is written, so that it is not worth preparing.
    pub fn is_unread(&self) -> bool {
        self.is_unread
    }

    pub fn text_line(&mut self, text: impl Display) -> Result<(), Failure> {
        self.write(format_args!("{text}\n"))
    }

    /// A line that may take seconds to spell out and to scroll past, as an integer can. Ctrl-C
    /// stops either, and reports `progress`.
    pub fn long_line(
        &mut self,
        value: impl Display + Send + Sync + 'static,
        progress: impl Fn() -> String,
    ) -> Result<(), Failure> {
        const PIECE: usize = 1 << 14;
        let text = interrupt::abandoning(move || value.to_string(), &progress)?;
        let mut rest = text.as_str();
        while !rest.is_empty() && !interrupt::is_requested() {
            let piece;
            (piece, rest) = rest.split_at(rest.floor_char_boundary(PIECE));
            self.write(piece)?;
        }
        self.text_line("")?;
        interrupt::check(progress)
    }

    /// Text that has its own line ends.
    pub fn piece(&mut self, piece: &Line) -> Result<(), Failure> {
        self.write(if self.colour { iswim_render::paint(piece) } else { piece.text() })
    }

    pub fn line(&mut self, line: &Line) -> Result<(), Failure> {
        let text = if self.colour { iswim_render::paint(line) } else { line.text() };
        self.text_line(text.trim_end())
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = Line>) -> Result<(), Failure> {
        let mut lines = lines.into_iter();
        while !self.is_unread
            && let Some(line) = lines.next()
        {
            self.line(&line)?;
        }
        Ok(())
    }

    /// Flushes, and puts a file in its place. Without this, a file is discarded.
    pub fn finish(mut self) -> Result<(), Failure> {
        self.attempt(BufWriter::flush)?;
        let committed = self.replacement.map_or(Ok(()), Replacement::commit);
        committed.map_err(|error| Failure::writing(&self.name, &error))
    }
}
