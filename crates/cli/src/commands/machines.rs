//! `iswim machines`

use crate::exit::{Exit, Status};
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use iswim::{Semantics, machines};
use iswim_render::{Align, Table, line};
use iswim_syntax::{Line, Role};
use serde_json::json;

/// List the machines, with what each is for
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim machines
  iswim rules -m cesk
  iswim rules -m scc --format file > mine.rules")]
pub struct Machines {
    /// How to print the list
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A table
    Text,
    /// JSON Lines: machine, title, refines, keywords and kind
    Json,
}

impl Machines {
    pub fn run(self) -> Exit {
        let mut out = self.output.open()?;
        let columns = ["machine", "refines", "adds", "what it is"];
        let mut table = Table::with_headings(&columns.map(|column| (column, Align::Left)));
        let mut all = Vec::from_iter(machines::names().filter_map(machines::named));
        all.sort_by_key(|&machine| KINDS.iter().position(|&known| known == kind(machine)));
        let mut headings = Vec::new();
        for (index, &machine) in all.iter().enumerate() {
            if index == 0 || kind(all[index - 1]) != kind(machine) {
                headings.push((index + 1, kind(machine)));
            }
            let (refines, keywords) = (refined(machine), keywords(machine));
            if let Format::Json = self.format {
                out.text_line(json!({ "machine": machine.name, "title": machine.title, "refines": refines, "keywords": keywords, "kind": kind(machine) }))?;
            }
            let cells = [refines.unwrap_or_default(), &keywords.join(" "), machine.title];
            table.row(
                [line(Role::Strong, machine.name)]
                    .into_iter()
                    .chain(cells.map(|cell| line(Role::Plain, cell))),
            );
        }
        if let Format::Text = self.format {
            let mut lines = table.lines();
            for (at, kind) in headings.into_iter().rev() {
                lines.splice(at..at, [Line::default(), line(Role::Name, kind)]);
            }
            out.lines(lines)?;
        }
        out.finish().map(|()| Status::Success)
    }
}

const KINDS: [&str; 4] = [
    "ISWIM by value",
    "other orders and more forms",
    "ISWIM by inference rules",
    "languages of their own",
];

fn kind(machine: Semantics) -> &'static str {
    match machine.file() {
        Some(rules) if !rules.grammar.syntax.is_bracketed => KINDS[3],
        Some(rules) if !rules.judgments.is_empty() => KINDS[2],
        Some(rules) if rules.definition().name != "sr" => KINDS[1],
        _ => KINDS[0],
    }
}

fn refined(machine: Semantics) -> Option<&'static str> {
    match machine.as_file() {
        Some(rules) => rules.refines.as_ref().map(|refined| refined.name.as_str()),
        None => Some("sr"),
    }
}

/// The words that start its new forms.
fn keywords(machine: Semantics) -> Vec<&'static str> {
    let keywords = machine.file().into_iter().flat_map(|rules| &rules.dialect.keywords);
    keywords
        .filter(|(word, usage)| usage.contains(&format!("({word} ")))
        .map(|(word, _)| word.as_str())
        .collect()
}
