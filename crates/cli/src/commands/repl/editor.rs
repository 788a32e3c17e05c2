//! The prompt: editing, completion, history, and input that goes on over several lines.

use super::commands::COMMANDS;
use iswim::{Diagnostic, Op, Source};
use iswim_syntax::{MAX_INPUT_BYTES, is_unfinished, prelude_names};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context};
use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

/// A term, a definition or a command; or else why it was not text, which spoils only that input.
pub type Input = Result<String, Diagnostic>;

pub struct Editor {
    editor: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
    /// Lines from a pipe that are decoded, and not yet taken.
    piped: VecDeque<String>,
}

impl Editor {
    pub fn new() -> Result<Editor, Diagnostic> {
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        let config = config.max_history_size(1000).map_err(unreadable)?.build();
        let mut editor = rustyline::Editor::with_config(config).map_err(unreadable)?;
        let history = io::stdin().is_terminal().then(history_file).flatten();
        // The history is a convenience: the prompt works the same where it cannot be kept.
        if let Some(path) = &history {
            let _ = editor.load_history(path);
        }
        Ok(Editor { editor, history, piped: VecDeque::new() })
    }

    /// The next whole input, or `None` at the end. Tab completes `defined`, among other names.
    pub fn read(&mut self, defined: Vec<String>) -> Result<Option<Input>, Diagnostic> {
        if !io::stdin().is_terminal() {
            return self.read_piped().map_err(|error| unreadable(error.into()));
        }
        self.editor.set_helper(Some(Helper { defined, unfinished: Cell::default() }));
        let input = match self.editor.readline("iswim> ") {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Eof) => {
                return Ok(self
                    .editor
                    .helper()
                    .and_then(|helper| helper.unfinished.take())
                    .map(Ok));
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                let error = Diagnostic::new("the terminal sent a key that is not UTF-8");
                return Ok(Some(Err(error.with_help("set it to UTF-8, or type `\\` for `λ`"))));
            }
            Err(error) => return Err(unreadable(error)),
        };
        if let Some(path) = &self.history {
            let _ = self.editor.append_history(path);
        }
        Ok(Some(Ok(input)))
    }

    /// A pipe is decoded as a file is, but a line at a time, since whoever writes to it may be
    /// waiting for an answer.
    fn read_piped(&mut self) -> io::Result<Option<Input>> {
        let mut text = String::new();
        while text.is_empty() || is_unfinished(&text) {
            if self.piped.is_empty() {
                let bytes = next_bytes()?;
                match Source::read("standard input", &bytes[..]) {
                    Ok(source) => {
                        crate::record::record(Path::new("-"), &source);
                        self.piped.extend(source.text().split_inclusive('\n').map(String::from));
                    }
                    Err(error) => return Ok(Some(Err(error))),
                }
            }
            let Some(line) = self.piped.pop_front() else { break };
            text += &line;
        }
        Ok((!text.is_empty()).then_some(Ok(text)))
    }
}

/// A line of standard input; or all of it if it is in UTF-16, where a line does not end at a byte.
fn next_bytes() -> io::Result<Vec<u8>> {
    let mut stdin = io::stdin().lock().take(MAX_INPUT_BYTES as u64 + 1);
    let start = stdin.fill_buf()?;
    let is_marked = matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let is_utf16 = is_marked || start.iter().take(4).any(|&byte| byte == 0);
    let mut bytes = Vec::new();
    if is_utf16 { stdin.read_to_end(&mut bytes) } else { stdin.read_until(b'\n', &mut bytes) }?;
    Ok(bytes)
}

fn unreadable(error: ReadlineError) -> Diagnostic {
    Diagnostic::new(format!("cannot read the input: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let state =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("iswim");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Helper {
    defined: Vec<String>,
    /// Where the input ends in the middle of a term, that is still to be reported.
    unfinished: Cell<Option<String>>,
}

impl rustyline::Helper for Helper {}

impl rustyline::highlight::Highlighter for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            self.unfinished.set(Some(context.input().into()));
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl rustyline::completion::Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let word = line[..at].rsplit(|c: char| c.is_whitespace() || "()[].\\λ".contains(c)).next();
        let word = word.unwrap_or_default();
        let commands = COMMANDS.iter().map(|&(name, ..)| name);
        let built_in = commands.chain(prelude_names()).chain(Op::ALL.iter().map(|op| op.symbol()));
        let names = built_in
            .chain(["define", "lambda", "letrec"])
            .map(String::from)
            .chain(self.defined.clone());
        let mut found: Vec<String> = names.filter(|name| name.starts_with(word)).collect();
        found.sort();
        found.dedup();
        Ok((at - word.len(), found))
    }
}
