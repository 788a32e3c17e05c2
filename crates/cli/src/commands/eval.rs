//! `iswim eval`

use crate::args::{self, LimitArgs, TermArgs};
use crate::exit::Exit;
use crate::input::Input;
use crate::output::Output;
use crate::{ending, progress};
use clap::{Args, ValueEnum};
use iswim::{Run, Semantics, Style};
use iswim_render::json;

/// Run a program and print its answer
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim eval -e '(^ 2 100)'
  iswim eval -m cc --format json program.iswim
  iswim eval --value -e '(pair 1 (+ 1 1))'")]
pub struct Eval {
    #[command(flatten)]
    input: Input,

    /// The machine to run it on
    #[arg(short, long, default_value = "vm", value_parser = args::machine(), ignore_case = true)]
    machine: Semantics,

    /// How to print the result
    #[arg(long, default_value = "text")]
    format: Format,

    /// Print the final value itself, and not `function`
    #[arg(long)]
    value: bool,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    terms: TermArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The answer
    Text,
    /// One object: machine, outcome, answer, steps, reductions
    Json,
}

impl Eval {
    pub fn run(self) -> Exit {
        let program = self.input.program()?;
        let mut run = Run::new(self.machine, &program, self.limits.limits());
        let outcome = progress::finish(&mut run)?;
        let value = (self.value && outcome.answer().is_some()).then(|| {
            let value = run.unload();
            run.store().print(value, self.terms.style(Style::READABLE))
        });

        let mut out = Output::stdout();
        match (self.format, value, outcome.answer()) {
            (Format::Json, value, _) => {
                let mut result = json::result(&run);
                if self.value {
                    result["value"] = value.into();
                }
                out.text_line(result)?;
            }
            (Format::Text, Some(value), _) => out.text_line(value)?,
            (Format::Text, None, Some(answer)) => out.text_line(answer)?,
            (Format::Text, None, None) => {}
        }
        out.finish()?;
        Ok(ending::explain(&program, &run))
    }
}
