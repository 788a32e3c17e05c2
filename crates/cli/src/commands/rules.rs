//! `iswim rules`

use super::derive::USUAL_WIDTH;
use crate::args::Names;
use crate::exit::{Exit, Failure, Status};
use crate::input;
use crate::machine;
use crate::output::{Output, OutputArgs};
use clap::{Args, ValueEnum};
use iswim::languages::Language;
use iswim::{Description, Diagnostic, Semantics, machines};
use iswim_render::{definition, derivation, json, latex, text};
use iswim_rewrite::Running;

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
    pub fn run(self) -> Exit {
        let mut out = self.output.open()?;
        match self.lang.flatten() {
            _ if self.format == Format::File => out.write(self.file()?)?,
            Some(language) => self.write_language(language, &mut out)?,
            None if self.machine.is_empty() => self.write_machines(machines::ALL, &mut out)?,
            None => self.write_machines(&self.machine, &mut out)?,
        }
        out.finish()?;
        Ok(Status::Success)
    }

    fn file(&self) -> Result<&str, Diagnostic> {
        let refusal =
            |message| Diagnostic::new(message).with_help("name one that has rules, as in `-m scc`");
        let [machine] = self.machine[..] else {
            return Err(refusal("a rule file holds one machine"));
        };
        let rules = machine
            .as_file()
            .ok_or_else(|| refusal("vm runs compiled code, so it has no rule file"))?;
        Ok(rules.source.text())
    }

    fn write_language(&self, language: Language, out: &mut Output) -> Result<(), Failure> {
        match self.format {
            Format::Text | Format::File => {
                out.lines(derivation::rules(language, out.width().unwrap_or(usize::MAX)))
            }
            Format::Json => out.text_line(derivation::rules_json(language)),
            Format::Latex => out.write(derivation::rules_latex(language)),
            Format::LatexDocument => out.write(latex::document(&derivation::rules_latex(language))),
        }
    }

    fn write_machines(&self, machines: &[Semantics], out: &mut Output) -> Result<(), Failure> {
        let (names, mut fragments) = (self.names.into(), String::new());
        for (index, &machine) in machines.iter().enumerate() {
            let (table, file) = (table(machine), machine.file());
            match self.format {
                Format::Text | Format::File => {
                    out.write(if index > 0 { "\n" } else { "" })?;
                    out.lines(text::rules(&table, names, out.width().unwrap_or(usize::MAX)))?;
                    if let Some(rules) =
                        file.filter(|rules| definition::is_more_than_a_table(rules))
                    {
                        out.lines(definition::lines(rules, out.width().unwrap_or(USUAL_WIDTH)))?;
                    }
                }
                Format::Json => {
                    let mut object = json::rules(&table, names);
                    if let Some(rules) = file.filter(|rules| !rules.judgments.is_empty()) {
                        object["inferences"] = definition::json(rules);
                    }
                    out.text_line(object)?;
                }
                Format::Latex | Format::LatexDocument => {
                    fragments += &latex::rules(&table, names);
                    fragments.extend(
                        file.map(|rules| definition::latex(rules, definition::Extent::Whole)),
                    );
                }
            }
        }
        out.write(if self.format == Format::LatexDocument {
            latex::document(&fragments)
        } else {
            fragments
        })
    }
}

/// The rules of a file that runs by a judgment are shown as the inference rules that they are.
fn table(machine: Semantics) -> Description {
    let mut description = *machine.description();
    if machine.file().is_some_and(|rules| rules.running != Running::Rules) {
        description.rules = &[];
    }
    description
}
