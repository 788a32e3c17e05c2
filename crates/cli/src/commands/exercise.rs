//! `iswim exercise`

use crate::args::NotationArgs;
use crate::exit::{Exit, Failure, Status};
use crate::output::Output;
use crate::{interrupt, machine};
use clap::Args;
use iswim::{Diagnostic, Semantics};
use iswim_grade::exercise::{Setter, sheet};
use iswim_render::count;
use iswim_syntax::printable;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// Nobody traces more than this by hand.
const MOST_STEPS: u64 = 200;

/// Write programs to trace or judgments to derive, with their keys and a sheet
#[derive(Args)]
#[command(after_help = "\
The folder gets 01.iswim and its trace 01.key.txt, and so on, and sheet.tex for pdflatex.

Examples:
  iswim exercise -m scc --count 30 --seed 4 --steps 8..14 -o week3
  iswim exercise -m control --steps 4..6 --rules capture,resume -o week9
  iswim exercise -m stlc --derivations --steps 5..8 -o week10")]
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

    /// Set derivations, of the file's first judgment or of the one that the first of --rules concludes
    #[arg(long, visible_alias = "derive")]
    derivations: bool,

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
        let mut setter =
            Setter::new(self.machine, self.seed, self.steps, &self.rules, self.derivations)?;
        let (mut exercises, options) = (Vec::new(), self.notation.options());
        interrupt::watch();
        for found in 0..self.count {
            interrupt::check(|| count(found.into(), "exercise"))?;
            exercises.push(setter.another()?);
        }
        // A small grammar may have no program left over to be the example.
        let example = setter.another().ok();
        let folder = printable(&self.output.display().to_string());
        std::fs::create_dir_all(&self.output)
            .map_err(|error| Failure::writing(&format!("`{folder}`"), &error))?;
        let digits = self.count.to_string().len().max(2);
        let is_replaced = |name: &str| {
            name.len() == digits
                && name.parse().is_ok_and(|number| (1..=self.count).contains(&number))
        };
        if let Some(file) = in_the_way(&self.output, is_replaced) {
            let error =
                Diagnostic::new(format!("`{folder}` has `{file}`, which is no part of this set"));
            return Err(error.with_help("move it away, or write to another folder").into());
        }
        for (exercise, number) in exercises.iter().zip(1..) {
            let path = self.output.join(format!("{number:0digits$}"));
            write(
                &path.with_extension("iswim"),
                &format!("{}\n", exercise.program.source().text()),
            )?;
            write(&path.with_extension("key.txt"), &exercise.key(options))?;
        }
        write(
            &self.output.join("sheet.tex"),
            &sheet(self.machine, example.as_ref(), &exercises, options),
        )?;
        let (mut out, exercises) = (Output::stdout(), count(self.count.into(), "exercise"));
        out.text_line(format!("wrote {exercises} with keys, and sheet.tex, in {folder}"))?;
        out.finish().map(|()| Status::Success)
    }
}

/// A numbered program that would be left among the new ones, or be lost. One that has a key was
/// written by this command, and can be again.
fn in_the_way(folder: &Path, is_replaced: impl Fn(&str) -> bool) -> Option<String> {
    let names = std::fs::read_dir(folder).ok()?.flatten();
    let is_in_the_way = |name: &String| {
        name.strip_suffix(".iswim").filter(|stem| stem.parse::<u16>().is_ok()).is_some_and(
            |number| !is_replaced(number) || !folder.join(format!("{number}.key.txt")).exists(),
        )
    };
    names.filter_map(|entry| entry.file_name().into_string().ok()).filter(is_in_the_way).min()
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let mut file = Output::file(path)?;
    file.write(text)?;
    file.finish()
}
