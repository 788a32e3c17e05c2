//! `iswim man`

use crate::Cli;
use crate::exit::{Exit, Failure, Status};
use crate::output::Output;
use clap::{Args, Command, CommandFactory};
use std::path::PathBuf;

/// Print the manual page, or write one for each command
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim man | man -l -
  iswim man --dir ~/.local/share/man/man1")]
pub struct Man {
    /// Write iswim.1, iswim-eval.1 and the rest into this folder
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
}

impl Man {
    pub fn run(self) -> Exit {
        let mut root = Cli::command().disable_help_subcommand(true);
        root.build();
        let Some(folder) = &self.dir else { return write(&root, Output::stdout()) };
        let name = format!("`{}`", folder.display());
        std::fs::create_dir_all(folder).map_err(|error| Failure::writing(&name, &error))?;
        for command in root.get_subcommands().chain([&root]) {
            let file = clap_mangen::Man::new(command.clone()).get_filename();
            write(command, Output::file(&folder.join(file))?)?;
        }
        Ok(Status::Success)
    }
}

fn write(command: &Command, mut out: Output) -> Exit {
    let mut page = Vec::new();
    let rendered = clap_mangen::Man::new(command.clone()).render(&mut page);
    rendered.map_err(|error| Failure::writing("the manual page", &error))?;
    // Without its first line, groff takes λ for two Latin-1 characters.
    out.write(format_args!(".\\\" -*- coding: UTF-8 -*-\n{}", String::from_utf8_lossy(&page)))?;
    out.finish()?;
    Ok(Status::Success)
}
