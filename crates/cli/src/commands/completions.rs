//! `iswim completions`

use crate::Cli;
use crate::exit::{Exit, Status};
use crate::output::Output;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim completions bash > ~/.local/share/bash-completion/completions/iswim
  iswim completions fish > ~/.config/fish/completions/iswim.fish")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "iswim", &mut script);
        let mut out = Output::stdout();
        out.write(String::from_utf8_lossy(&script))?;
        out.finish()?;
        Ok(Status::Success)
    }
}
