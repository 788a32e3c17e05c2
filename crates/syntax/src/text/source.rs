//! A program's text.

use super::{Diagnostic, decode, pasted};
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The most bytes that a program's text may have.
pub const MAX_INPUT_BYTES: usize = 64 << 20;

static ON_OPEN: OnceLock<fn(&Path, &Source)> = OnceLock::new();

/// Text to parse, with a name for error messages. Lines end in `\n` and accents are composed.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    guessed_encoding: Option<&'static str>,
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// No place.
    #[doc(hidden)]
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// The span of these bytes.
    pub fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// Its bytes.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Source {
    /// Takes text that is already decoded.
    pub fn new(name: &str, text: &str) -> Source {
        let mut text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        text = text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
        if !is_nfc(&text) {
            text = text.nfc().collect();
        }
        Source { name: name.into(), text: text.into(), guessed_encoding: None }
    }

    /// Reads a file in UTF-8, UTF-16 or a Windows code page.
    pub fn open(path: &Path) -> Result<Source, Diagnostic> {
        let name = path.display().to_string();
        if path.is_dir() {
            let error = Diagnostic::new(format!("`{name}` is a folder, not a file"));
            return Err(error.with_help("name one of the files in it"));
        }
        match std::fs::File::open(path) {
            Ok(file) => Source::read(&name, file)
                .inspect(|source| ON_OPEN.get().into_iter().for_each(|tell| tell(path, source))),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err(Diagnostic::new(format!("there is no file `{name}`")))
            }
            Err(error) => Err(unreadable(&name, &error)),
        }
    }

    /// Has `tell` called with each file that is opened from now on, whichever crate opens it. That
    /// is how a front end knows all its inputs. Only the first call counts.
    #[doc(hidden)]
    pub fn on_open(tell: fn(&Path, &Source)) {
        ON_OPEN.get_or_init(|| tell);
    }

    /// Reads to the end of `reader`, as [`Source::open`] reads a file.
    pub fn read(name: &str, reader: impl Read) -> Result<Source, Diagnostic> {
        let mut bytes = Vec::new();
        let mut bounded = reader.take(MAX_INPUT_BYTES as u64 + 1);
        bounded.read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        if bytes.len() > MAX_INPUT_BYTES {
            let limit = MAX_INPUT_BYTES >> 20;
            return Err(Diagnostic::new(format!(
                "`{name}` is past the input limit of {limit} MiB"
            )));
        }
        let decoded = decode::decode(&bytes).map_err(|cause| {
            Diagnostic::new(format!("`{name}` {cause}")).with_help("save it as plain text in UTF-8")
        })?;
        Ok(Source { guessed_encoding: decoded.guess, ..Source::new(name, &decoded.text) })
    }

    /// The name that errors show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The code page that the text was taken to be in, if it was not Unicode.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }

    /// The text as it would have been typed: `𝜆` is `λ`, `−` is `-`, `≤` is `<=`, and so on.
    /// Every parser starts here, and its spans refer to the result.
    #[doc(hidden)]
    pub fn retyped(&self) -> Source {
        self.retyped_outside(&[])
    }

    /// Like [`Source::retyped`], but leaves `literals`, which are in order, as they are.
    #[doc(hidden)]
    pub fn retyped_outside(&self, literals: &[Range<usize>]) -> Source {
        if self.text.is_ascii() {
            return self.clone();
        }
        let mut text = String::with_capacity(self.text.len());
        let mut position = 0;
        for literal in literals {
            pasted::retype(&self.text[position..literal.start], &mut text);
            text.push_str(&self.text[literal.clone()]);
            position = literal.end;
        }
        pasted::retype(&self.text[position..], &mut text);
        Source { text: text.into(), ..self.clone() }
    }

    /// The character at a line and column, each from 1, or else the end of the text.
    #[doc(hidden)]
    pub fn span_at(&self, line: usize, column: usize) -> Span {
        let lines = self.text.split_inclusive('\n').take(line.saturating_sub(1));
        let (start, end) = (lines.map(str::len).sum::<usize>(), self.text.len());
        let found = self.text[start..].char_indices().nth(column.saturating_sub(1));
        Span::new(found.map_or(end..end, |(at, c)| start + at..start + at + c.len_utf8()))
    }

    /// An error at `span`.
    #[doc(hidden)]
    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.place(span))
    }
}

fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read `{name}`: {error}"))
}
