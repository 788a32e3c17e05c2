//! `iswim graph`

use super::equal::CalculusName;
use crate::args::{self, TermArgs};
use crate::evaluation::warn;
use crate::exit::{Exit, Status};
use crate::input::Input;
use crate::output::OutputArgs;
use crate::remarks::report;
use crate::{interrupt, machine};
use clap::Args;
use iswim::{Diagnostic, Program, Semantics, Style};
use iswim_reduction::calculus::{self, Bound};
use iswim_render::{count, graph};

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

/// A graph as DOT.
struct Drawing {
    dot: String,
    /// `100 terms`
    size: String,
    cut: Option<Cut>,
}

/// Why a graph is not whole.
enum Cut {
    AtMaxNodes,
    Because(String),
}

impl Graph {
    pub fn run(self) -> Exit {
        let program = self.program()?;
        warn(&program);
        let mut out = self.output.open()?;
        interrupt::watch();
        let Drawing { dot, size, cut } = self.draw(program);
        interrupt::check(|| size.clone())?;
        out.write(dot)?;
        out.finish()?;

        let limit = Diagnostic::new(format!("the graph is cut at {size}"));
        match cut {
            None => return Ok(Status::Success),
            Some(Cut::AtMaxNodes) => {
                report("limit", &limit.with_help("to see more, give a larger `--max-nodes`"))
            }
            Some(Cut::Because(cause)) => report("limit", &limit.with_note(cause)),
        }
        Ok(Status::Undecided)
    }

    fn program(&self) -> Result<Program, Diagnostic> {
        if self.max_nodes == 0 {
            return Err(Diagnostic::new("`--max-nodes` must be at least 1, for the term itself"));
        }
        match self.machine {
            Some(machine) if machine.is_compiled() => {
                Err(Diagnostic::new("vm runs compiled code, so it has no states to draw"))
            }
            Some(machine) => self.input.load(Some(machine))?.into_program(),
            None => self.input.open_program(),
        }
    }

    fn draw(&self, program: Program) -> Drawing {
        let most = self.max_nodes.try_into().unwrap_or(usize::MAX);
        let style =
            self.terms.style(Style::READABLE.with_names(!self.expand).with_max_nodes(LABEL_NODES));
        let width = self.output.width.map_or(LABEL_WIDTH, usize::from);
        let Some(machine) = self.machine else {
            let graph =
                calculus::Graph::of(program, self.calculus.into(), most, interrupt::is_requested);
            let cut = graph.bound().map(|bound| match bound {
                Bound::Terms => Cut::AtMaxNodes,
                _ => Cut::Because(bound.to_string()),
            });
            return Drawing {
                dot: graph.dot(style, width),
                size: count(graph.terms() as u64, "term"),
                cut,
            };
        };
        let nodes = graph::states(machine, &program, most, style, interrupt::is_requested);
        let cut = if nodes.iter().all(|node| node.is_complete) {
            None
        } else if nodes.len() < most {
            Some(Cut::Because("a step cannot be taken; `eval` on this machine says why".into()))
        } else {
            Some(Cut::AtMaxNodes)
        };
        Drawing { dot: calculus::dot(&nodes, width), size: count(nodes.len() as u64, "state"), cut }
    }
}
