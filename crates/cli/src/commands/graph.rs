//! `iswim graph`

use super::equal::CalculusName;
use crate::args::{self, TermArgs};
use crate::evaluation::warn;
use crate::exit::{Exit, Status};
use crate::input::Input;
use crate::output::{Output, OutputArgs};
use crate::remarks::report;
use crate::{interrupt, machine};
use clap::Args;
use iswim::{Diagnostic, Program, Semantics, Style};
use iswim_reduction::calculus::Bound;
use iswim_render::{Options, count, graph};

/// The columns of a node, and the most nodes of the term in it.
const LABEL_WIDTH: usize = 50;
const LABEL_NODES: usize = 200;

/// Draw every reduction of a term in the calculus λv, λβ or λβη, or every step of a machine, as DOT
#[derive(Args)]
#[command(after_help = "\
The term may have free variables. The standard path is thick and red, a normal form has a double
border, and a term with reductions left out has a dashed one.

Examples:
  iswim graph -e '(+ ((λx.x) 3) ((λy.y) 4))' | dot -Tsvg -o graph.svg
  iswim graph -m normal -e '(λx.x) ((λy.y) 1)'
  iswim graph --max-nodes 20 -e '(λx.x x x) (λx.x x x)'")]
pub struct Graph {
    #[command(flatten)]
    input: Input,

    /// Which redexes to contract
    #[arg(long, default_value = "value")]
    calculus: CalculusName,

    /// Draw this machine's states, with every rule that applies to each
    #[arg(short, long, value_parser = machine::Parser, conflicts_with = "calculus")]
    machine: Option<Semantics>,

    /// The most terms to draw
    #[arg(long, value_name = "N", default_value = "100", value_parser = args::amount)]
    max_nodes: u64,

    /// Show definitions whole, and not by their names
    #[arg(long, help_heading = "Notation")]
    expand: bool,

    #[command(flatten)]
    terms: TermArgs,

    #[command(flatten)]
    output: OutputArgs,
}

fn draw_states(
    machine: Semantics,
    program: &Program,
    most: usize,
    style: Style,
    width: usize,
    mut out: Output,
) -> Exit {
    let options = Options { style, ..Options::default() };
    let nodes = graph::states(machine, program, most, options, interrupt::is_requested);
    let states = count(nodes.len() as u64, "state");
    interrupt::check(|| states.clone())?;
    out.write(iswim_reduction::calculus::dot(&nodes, width))?;
    out.finish()?;
    if nodes.iter().all(|node| node.is_complete) {
        return Ok(Status::Success);
    }
    let cut = Diagnostic::new(format!("the graph is cut at {states}"));
    let cut = if nodes.len() < most {
        cut.with_note("a step cannot be taken; `eval` on this machine says why")
    } else {
        cut.with_help("to see more, give a larger `--max-nodes`")
    };
    report("limit", &cut);
    Ok(Status::Undecided)
}

impl Graph {
    pub fn run(self) -> Exit {
        let program = match self.machine {
            Some(machine) if machine.is_compiled() => {
                return Err(
                    Diagnostic::new("vm runs compiled code, so it has no states to draw").into()
                );
            }
            Some(machine) => self.input.load(Some(machine))?.into_program()?,
            None => self.input.open_program()?,
        };
        warn(&program);
        if self.max_nodes == 0 {
            return Err(
                Diagnostic::new("`--max-nodes` must be at least 1, for the term itself").into()
            );
        }
        let mut out = self.output.open()?;
        interrupt::watch();
        let most = self.max_nodes.try_into().unwrap_or(usize::MAX);
        let style = Style::READABLE.with_names(!self.expand).with_max_nodes(LABEL_NODES);
        let style = self.terms.style(style);
        let width = self.output.width.map_or(LABEL_WIDTH, usize::from);
        if let Some(machine) = self.machine {
            return draw_states(machine, &program, most, style, width, out);
        }
        let graph = iswim_reduction::calculus::Graph::of(
            program,
            self.calculus.into(),
            most,
            interrupt::is_requested,
        );
        let terms = count(graph.terms() as u64, "term");
        interrupt::check(|| terms.clone())?;

        out.write(graph.dot(style, width))?;
        out.finish()?;
        let Some(bound) = graph.bound() else { return Ok(Status::Success) };
        let cut = Diagnostic::new(format!("the graph is cut at {terms}"));
        report(
            "limit",
            &match bound {
                Bound::Terms => cut.with_help("to see more, give a larger `--max-nodes`"),
                _ => cut.with_note(bound.to_string()),
            },
        );
        Ok(Status::Undecided)
    }
}
