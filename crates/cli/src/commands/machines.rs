//! `iswim machines`

use crate::exit::{Exit, Status};
use crate::output::OutputArgs;
use clap::{Args, ValueEnum};
use iswim::{Semantics, machines};
use iswim_render::{Align, Table, line};
use iswim_syntax::{Line, Role};
use serde_json::{Value, json};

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
        let mut all = Vec::from_iter(machines::names().filter_map(machines::named));
        all.sort_by_key(|&machine| KINDS.iter().position(|&known| known == kind(machine)));
        match self.format {
            Format::Text => out.lines(table(&all))?,
            Format::Json => {
                all.into_iter().try_for_each(|machine| out.text_line(object(machine)))?
            }
        }
        out.finish()?;
        Ok(Status::Success)
    }
}

/// One table, with a heading before each kind of machine.
fn table(all: &[Semantics]) -> Vec<Line> {
    let columns = ["machine", "refines", "adds", "what it is"];
    let mut table = Table::with_headings(&columns.map(|column| (column, Align::Left)));
    for &machine in all {
        table.row([
            line(Role::Strong, machine.name),
            line(Role::Plain, refined(machine).unwrap_or_default()),
            line(Role::Plain, &keywords(machine).join(" ")),
            line(Role::Plain, machine.title),
        ]);
    }
    let mut rows = table.lines().into_iter();
    let mut lines = Vec::from_iter(rows.next());
    for group in all.chunk_by(|&a, &b| kind(a) == kind(b)) {
        lines.extend([Line::default(), line(Role::Name, kind(group[0]))]);
        lines.extend(rows.by_ref().take(group.len()));
    }
    lines
}

fn object(machine: Semantics) -> Value {
    json!({
        "machine": machine.name,
        "title": machine.title,
        "refines": refined(machine),
        "keywords": keywords(machine),
        "kind": kind(machine),
    })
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
