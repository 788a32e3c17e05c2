//! `iswim repl`

mod commands;
mod editor;
mod it;
mod session;

use crate::exit::{Exit, Failure, Status};
use crate::interrupt;
use crate::machine;
use crate::remarks::{READER_LEFT, remark};
use clap::Args;
use editor::Editor;
use iswim::Semantics;
use session::Session;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

/// Define and evaluate terms at a prompt, and trace or step the last one
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim repl
  iswim repl -m cek lists.iswim")]
pub struct Repl {
    /// Files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The machine for terms and commands [default: each command's own]
    #[arg(short, long, value_parser = machine::Parser)]
    machine: Option<Semantics>,
}

impl Repl {
    pub fn run(self) -> Exit {
        let mut session = Session::new(self.machine);
        self.files.iter().try_for_each(|path| session.load(path))?;
        let mut editor = Editor::new()?;
        if io::stdin().is_terminal() {
            interrupt::return_to_prompt();
            remark("Type a term or a definition. `:help` lists the commands, and Ctrl-D leaves.");
        }
        while !session.is_over()
            && READER_LEFT.get().is_none()
            && let Some(input) = editor.read(session.names())?
        {
            let entered = input.map_err(Failure::from).and_then(|text| session.enter(text.trim()));
            if let Err(failure) = entered {
                failure.report();
            }
        }
        Ok(Status::Success)
    }
}
