//! The `iswim` command. Each subcommand is a file in `commands/`.

mod args;
mod colour;
mod commands;
mod ending;
mod evaluation;
mod exit;
mod input;
mod interrupt;
mod machine;
mod output;
mod progress;
mod record;
mod remarks;
mod script;
mod terminal;

use clap::{ColorChoice, Parser, Subcommand};
use commands::*;
use std::process::ExitCode;

/// Abstract machines for ISWIM, the call-by-value λ-calculus with primitives
#[derive(Parser)]
#[command(
    name = "iswim",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  iswim eval -e '((λx.(* x x)) 7)'
  iswim trace -m cc -e '(+ ((\\x.x) 3) 4)'
  iswim compare -m cc,scc program.iswim

Exit status:
  0  a value; all agree; no counterexample
  1  stuck; a disagreement; a counterexample; a wrong step
  2  bad input or usage
  3  out of fuel, or past a limit; cannot tell
  130  interrupted
  141  the output's reader left long before the end"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// When to use colour; auto honours NO_COLOR, CLICOLOR and CLICOLOR_FORCE
    // `colour::as_asked` acts on it.
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        help_heading = "Output"
    )]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Eval),
    Trace(trace::Trace),
    Step(step::Step),
    Derive(derive::Derive),
    Repl(repl::Repl),
    Compare(compare::Compare),
    Check(check::Check),
    Exercise(exercise::Exercise),
    Grade(grade::Grade),
    Graph(graph::Graph),
    Equal(equal::Equal),
    Bench(bench::Bench),
    Machines(machines::Machines),
    Rules(rules::Rules),
    Compile(compile::Compile),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    fn run(self) -> exit::Exit {
        match self {
            Command::Eval(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Step(command) => command.run(),
            Command::Derive(command) => command.run(),
            Command::Repl(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Exercise(command) => command.run(),
            Command::Grade(command) => command.run(),
            Command::Graph(command) => command.run(),
            Command::Equal(command) => command.run(),
            Command::Bench(command) => command.run(),
            Command::Machines(command) => command.run(),
            Command::Rules(command) => command.run(),
            Command::Compile(command) => command.run(),
            Command::Completions(command) => command.run(),
            Command::Man(command) => command.run(),
        }
    }
}

fn main() -> ExitCode {
    iswim::Source::on_open(record::record);
    let words: Vec<_> = std::env::args_os().collect();
    ExitCode::from(colour::as_asked(&words, || match Cli::parse_from(&words).command.run() {
        Ok(_) if interrupt::is_unanswered() => exit::INTERRUPTED,
        Ok(status) => status as u8,
        Err(failure) => failure.report(),
    }))
}
