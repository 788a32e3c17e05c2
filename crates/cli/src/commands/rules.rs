//! `iswim rules`

use crate::args::Names;
use crate::exit::{Exit, Status};
use crate::input;
use crate::machine;
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use iswim::languages::Language;
use iswim::{Diagnostic, Semantics, machines};
use iswim_render::{derivation, json, latex, text};

/// Print a machine's rule table, or a language's equations
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim rules -m scc
  iswim rules -m cc,scc --names book
  iswim rules -m scc --format file > mine.rules
  iswim rules --lang maya")]
pub struct Rules {
    /// The machines [default: sr,cc,scc,ck,cek,vm]
    #[arg(short, long, value_delimiter = ',', value_parser = machine::Parser)]
    machine: Vec<Semantics>,

    /// The language whose own equations or rules to print
    #[arg(long, value_name = "LANGUAGE", value_parser = input::language(), ignore_case = true, conflicts_with = "machine")]
    lang: Option<input::Choice>,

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
    /// A rule file that runs, to start a machine of your own from
    File,
}

impl Rules {
    fn language(&self, language: Language) -> Exit {
        let mut out = self.output.open()?;
        crate::latex::write(&mut out, self.format == Format::LatexDocument, |out| {
            match self.format {
                Format::Text | Format::File => {
                    out.lines(derivation::rules(language, out.width().unwrap_or(usize::MAX)))
                }
                Format::Json => out.text_line(derivation::rules_json(language)),
                Format::Latex | Format::LatexDocument => {
                    out.write(derivation::rules_latex(language))
                }
            }
        })?;
        out.finish().map(|()| Status::Success)
    }

    fn file(&self) -> Exit {
        let refusal = |message: &str| {
            Diagnostic::new(message).with_help("name one that has rules, as in `-m scc`")
        };
        let [machine] = self.machine[..] else {
            return Err(refusal("a rule file holds one machine").into());
        };
        let rules = machine
            .as_file()
            .ok_or_else(|| refusal("vm runs compiled code, so it has no rule file"))?;
        let mut out = self.output.open()?;
        out.write(rules.source.text())?;
        out.finish().map(|()| Status::Success)
    }

    pub fn run(self) -> Exit {
        if self.format == Format::File {
            return self.file();
        }
        if let Some(language) = self.lang.flatten() {
            return self.language(language);
        }
        let machines = if self.machine.is_empty() { machines::ALL } else { &self.machine };
        let mut out = self.output.open()?;
        crate::latex::write(&mut out, self.format == Format::LatexDocument, |out| {
            for (index, machine) in machines.iter().enumerate() {
                match self.format {
                    Format::Text | Format::File => {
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
