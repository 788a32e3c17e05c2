//! `iswim compile`

use crate::args::{Spelling, TermArgs};
use crate::exit::{Exit, Status};
use crate::input::{Input, Loaded};
use crate::output::OutputArgs;
use crate::remarks::report;
use clap::Args;
use iswim::{Diagnostic, Style};
use iswim_render::grouped;
use iswim_syntax::Doc;

/// Print the core term that a program stands for, or the ISWIM for one in another language
#[derive(Args)]
#[command(after_help = "\
Examples:
  iswim compile -e '(let ([x 1]) (if0 x 2 3))'
  iswim compile --syntax redex program.iswim
  iswim compile factorial.imp")]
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
        let wants_core =
            self.terms.max_size.is_some() || matches!(self.terms.syntax, Spelling::Redex);
        let program = match self.input.load(None)? {
            Loaded::Script(script) if !wants_core => {
                let translation = script.translate()?;
                let mut out = self.output.open()?;
                out.write(translation.text())?;
                return out.finish().map(|()| Status::Success);
            }
            loaded => loaded.into_program()?,
        };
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
        doc.term(program.store(), program.term(), style);
        let mut out = self.output.open()?;
        match out.width() {
            Some(width) => out.lines(doc.lines(width))?,
            None => out.text_line(doc.as_text())?,
        }
        out.finish()?;
        Ok(Status::Success)
    }
}
