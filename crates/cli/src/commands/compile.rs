//! `iswim compile`

use crate::args::TermArgs;
use crate::exit::{Exit, Status};
use crate::input::Input;
use crate::output::{OutputArgs, report};
use clap::Args;
use iswim::{Diagnostic, Style};
use iswim_render::grouped;
use iswim_syntax::Doc;

/// Print the core term that a program stands for
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim compile -e '(let ([x 1]) (if0 x 2 3))'
  iswim compile --syntax redex program.iswim")]
pub struct Compile {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    terms: TermArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Compile {
    pub fn run(self) -> Exit {
        let program = self.input.program()?;
        let style = self.terms.style(Style::CORE);
        if self.terms.max_size.is_none() && !program.store().prints_whole(program.term(), style) {
            let message = format!(
                "written out, the core term has over {} nodes",
                grouped(style.max_nodes as u64)
            );
            report(
                "limit",
                &Diagnostic::new(message).with_help("to see the top of it, give `--max-size 2000`"),
            );
            return Ok(Status::Undecided);
        }
        let mut doc = Doc::new();
        doc.term(program.store(), program.term(), &[], style);
        let mut out = self.output.open()?;
        match out.width() {
            Some(width) => out.lines(doc.lines(width))?,
            None => out.text_line(doc.as_text())?,
        }
        out.finish()?;
        Ok(Status::Success)
    }
}
