//! `iswim exercise`

use crate::args::NotationArgs;
use crate::exit::{Exit, Failure, Status};
use crate::output::Output;
use crate::{interrupt, machine};
use clap::Args;
use iswim::Semantics;
use iswim_grade::exercise::{Setter, sheet};
use iswim_render::count;
use iswim_syntax::printable;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// Nobody traces more than this by hand.
const MOST_STEPS: u64 = 200;

/// Write programs to trace by hand, with their keys and a sheet
#[derive(Args)]
#[command(after_help = "\
The folder gets 01.iswim and its trace 01.key.txt, and so on, and sheet.tex for pdflatex.

Examples:
  iswim exercise -m scc --count 30 --seed 4 --steps 8..14 -o week3
  iswim exercise -m control --steps 4..6 --rules capture,resume -o week9")]
pub struct Exercise {
    /// The machine to trace them on
    #[arg(short, long, default_value = "scc", value_parser = machine::Parser)]
    machine: Semantics,

    /// How many to write
    #[arg(long, value_name = "N", default_value = "10", value_parser = clap::value_parser!(u16).range(1..=9999))]
    count: u16,

    /// The same seed gives the same exercises
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,

    /// How many steps each takes: a number, or the least and the most
    #[arg(long, value_name = "A..B", default_value = "8..14", value_parser = steps)]
    steps: RangeInclusive<u64>,

    /// Rules that each must use, such as B,C
    #[arg(long, visible_alias = "using", value_name = "RULES", value_delimiter = ',')]
    rules: Vec<String>,

    /// The folder to write them in
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    #[command(flatten)]
    notation: NotationArgs,
}

fn steps(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    match (least.parse(), most.trim_start_matches('=').parse()) {
        (Ok(least), Ok(most)) if least > most => Err("the least comes first".into()),
        (Ok(least @ 1..), Ok(most @ ..=MOST_STEPS)) => Ok(least..=most),
        _ => Err(format!("expected a number or a range such as 8..14, from 1 to {MOST_STEPS}")),
    }
}

impl Exercise {
    pub fn run(self) -> Exit {
        let mut setter = Setter::new(self.machine, self.seed, self.steps, &self.rules)?;
        let (mut exercises, options) = (Vec::new(), self.notation.options());
        interrupt::watch();
        for found in 0..self.count {
            interrupt::check(|| count(found.into(), "exercise"))?;
            exercises.push(setter.another()?);
        }
        let folder = printable(&self.output.display().to_string());
        std::fs::create_dir_all(&self.output)
            .map_err(|it| Failure::writing(&format!("`{folder}`"), &it))?;
        let digits = self.count.to_string().len().max(2);
        for (exercise, number) in exercises.iter().zip(1..) {
            let path = self.output.join(format!("{number:0digits$}"));
            write(
                &path.with_extension("iswim"),
                &format!("{}\n", exercise.program.source().text()),
            )?;
            write(&path.with_extension("key.txt"), &exercise.key(options))?;
        }
        write(&self.output.join("sheet.tex"), &sheet(self.machine, &exercises, options.names))?;
        let (mut out, exercises) = (Output::stdout(), count(self.count.into(), "exercise"));
        out.text_line(format!("wrote {exercises} with keys, and sheet.tex, in {folder}"))?;
        out.finish().map(|()| Status::Success)
    }
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let mut file = Output::file(path)?;
    file.write(text)?;
    file.finish()
}
