//! `iswim rules`

use super::derive::USUAL_WIDTH;
use crate::args::Names;
use crate::exit::{Exit, Status};
use crate::input;
use crate::machine;
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use iswim::languages::Language;
use iswim::{Description, Diagnostic, Line, Semantics, machines};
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

    fn text(&self, machine: Semantics, width: Option<usize>) -> Vec<Line> {
        let mut lines =
            text::rules(&table(machine), self.names.into(), width.unwrap_or(usize::MAX));
        let rules = machine.file().filter(|rules| definition::is_more_than_a_table(rules));
        lines
            .extend(rules.map_or(Vec::new(), |rules| {
                definition::lines(rules, width.unwrap_or(USUAL_WIDTH))
            }));
        lines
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
        let mut fragments = String::new();
        for (index, &machine) in machines.iter().enumerate() {
            match self.format {
                Format::Text | Format::File => {
                    out.write(if index > 0 { "\n" } else { "" })?;
                    out.lines(self.text(machine, out.width()))?;
                }
                Format::Json => {
                    let mut object = json::rules(&table(machine), self.names.into());
                    if let Some(rules) = machine.file().filter(|rules| !rules.judgments.is_empty())
                    {
                        object["inferences"] = definition::json(rules);
                    }
                    out.text_line(object)?;
                }
                Format::Latex | Format::LatexDocument => {
                    fragments += &latex::rules(&table(machine), self.names.into());
                    fragments.extend(machine.file().map(|rules| definition::latex(rules)));
                }
            }
        }
        if self.format == Format::LatexDocument && fragments.contains("{mathpar}") {
            out.write(derivation::latex::document(&fragments))?;
        } else {
            crate::latex::write(&mut out, self.format == Format::LatexDocument, |out| {
                out.write(&fragments)
            })?;
        }
        out.finish()?;
        Ok(Status::Success)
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
