//! The prompt: editing, completion, history, and input that goes on over several lines.

use super::session::COMMANDS;
use iswim::{Diagnostic, Op};
use iswim_syntax::{is_unfinished, prelude_names};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context};
use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub struct Editor {
    editor: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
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
        Ok(Editor { editor, history })
    }

    /// The next whole input, or `None` at the end. Tab completes `defined`, among other names.
    pub fn read(&mut self, defined: Vec<String>) -> Result<Option<String>, Diagnostic> {
        self.editor.set_helper(Some(Helper { defined, unfinished: Cell::default() }));
        let input = match self.editor.readline("iswim> ") {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Eof) => {
                return Ok(self.editor.helper().and_then(|it| it.unfinished.take()));
            }
            Err(error) => return Err(unreadable(error)),
        };
        if let Some(path) = &self.history {
            let _ = self.editor.append_history(path);
        }
        Ok(Some(input))
    }
}

fn unreadable(error: ReadlineError) -> Diagnostic {
    Diagnostic::new(format!("cannot read the input: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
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
        Ok(match is_unfinished(context.input()) {
            true => {
                self.unfinished.set(Some(context.input().into()));
                ValidationResult::Incomplete
            }
            false => ValidationResult::Valid(None),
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
        let commands = COMMANDS.iter().map(|command| command.0);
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
