//! `iswim rules`

use crate::args::{self, Names};
use crate::exit::{Exit, Status};
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use iswim::{Semantics, machines};
use iswim_render::{json, latex, text};

/// Print a machine's rule table
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim rules -m scc
  iswim rules -m cc,scc --names book")]
pub struct Rules {
    /// The machines [default: all]
    #[arg(short, long, value_delimiter = ',', value_parser = args::machine(), ignore_case = true)]
    machine: Vec<Semantics>,

    /// How to print the tables
    #[arg(long, default_value = "text")]
    format: Format,

    /// Which names the rules go by
    #[arg(long, default_value = "short")]
    names: Names,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// A table for each machine
    Text,
    /// JSON Lines: an object for each machine
    Json,
    /// A LaTeX fragment, which needs the package amssymb
    Latex,
    /// A whole LaTeX document
    LatexDocument,
}

impl Rules {
    pub fn run(self) -> Exit {
        let machines = if self.machine.is_empty() { machines::ALL } else { &self.machine };
        let mut out = self.output.open()?;
        crate::latex::write(&mut out, self.format == Format::LatexDocument, |out| {
            for (index, machine) in machines.iter().enumerate() {
                match self.format {
                    Format::Text => {
                        out.write(if index > 0 { "\n" } else { "" })?;
                        out.lines(text::rules(
                            machine,
                            self.names.into(),
                            out.width().unwrap_or(usize::MAX),
                        ))?;
                    }
                    Format::Json => out.text_line(json::rules(machine, self.names.into()))?,
                    Format::Latex | Format::LatexDocument => {
                        out.write(latex::rules(machine, self.names.into()))?
                    }
                }
            }
            Ok(())
        })?;
        out.finish()?;
        Ok(Status::Success)
    }
}
