//! `iswim equal`

use crate::args::{self, TermArgs};
use crate::evaluation::warn;
use crate::exit::{Exit, Failure, Status};
use crate::output::{Output, OutputArgs};
use crate::remarks::report;
use crate::{input, interrupt};
use clap::{Args, ValueEnum};
use iswim::{Diagnostic, Program, Source, Style, View};
use iswim_reduction::calculus::{
    Bound, Calculus, Doubt, Equality, Reductions, equal, next_to_equate, symbol,
};
use iswim_render::{Shown, count, line, text};
use iswim_syntax::Role;
use std::path::PathBuf;

const SIDES: [&str; 2] = ["first", "second"];

#[derive(Clone, Copy, ValueEnum)]
pub enum CalculusName {
    /// λv: β only where the argument is a value
    Value,
    /// λβ: β on any argument
    Beta,
    /// λβη: also λx.M x = M
    BetaEta,
}

impl From<CalculusName> for Calculus {
    fn from(name: CalculusName) -> Calculus {
        match name {
            CalculusName::Value => Calculus::Value,
            CalculusName::Beta => Calculus::Beta,
            CalculusName::BetaEta => Calculus::BetaEta,
        }
    }
}

/// Decide whether two terms are equal in the calculus λv, λβ or λβη
#[derive(Args)]
#[command(after_help = "\
The terms may have free variables, and the second sees the definitions of the first. The exit status
is 0 if they have a common reduct, 1 if their normal forms differ, and 3 if it cannot tell.

Examples:
  iswim equal -e '(λx.λy.x y) y' -e 'λz.y z'
  iswim equal --calculus beta -e 'plus one one' -e two
  iswim equal left.iswim right.iswim")]
pub struct Equal {
    /// A term's file, or - for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// A term itself, which comes after any file
    #[arg(short = 'e', long = "expr", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,

    /// Which redexes to contract
    #[arg(long, default_value = "value")]
    calculus: CalculusName,

    /// The most reductions on the way to each normal form, or `unlimited`
    #[arg(long, value_name = "N", default_value = "10000", value_parser = args::amount, help_heading = "Limits")]
    fuel: u64,

    /// Show definitions whole, and not by their names
    #[arg(long, help_heading = "Notation")]
    expand: bool,

    #[command(flatten)]
    terms: TermArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Equal {
    pub fn run(self) -> Exit {
        let (programs, calculus) = (self.programs()?, self.calculus.into());
        programs.iter().for_each(warn);
        let mut out = self.output.open()?;
        interrupt::watch();
        let equality = equal(programs.clone(), calculus, self.fuel, interrupt::is_requested);
        let stronger = match equality {
            Equality::Equal(_) => None,
            _ => next_to_equate(&programs, calculus, self.fuel, interrupt::is_requested),
        };
        interrupt::check(|| "a search that had found no common reduct".into())?;

        let (status, heading, reason) = match &equality {
            Equality::Equal(both) if both.iter().all(|side| side.steps.is_empty()) => {
                (Status::Success, "equal", "they are the same term, up to renaming".into())
            }
            Equality::Equal(_) => (Status::Success, "equal", "they have a common reduct".into()),
            Equality::Different(_) => {
                (Status::Negative, "different", "their normal forms differ".into())
            }
            Equality::Unknown(side, doubt) => {
                (Status::Undecided, "cannot tell", self.doubt(SIDES[*side], *doubt))
            }
        };
        if let Equality::Equal(both) | Equality::Different(both) = &equality {
            both.iter().try_for_each(|derivation| self.show(derivation, &mut out))?;
        }
        out.line(line(Role::Strong, heading).push(Role::Plain, &format!(": {reason}")))?;
        out.finish()?;
        if let Some(stronger) = stronger {
            report("note", &equal_in(stronger));
            if let Some(note) = programs.iter().find_map(computed_first) {
                report("note", &note);
            }
        }
        Ok(status)
    }

    fn programs(&self) -> Result<[Program; 2], Diagnostic> {
        let given = self.files.len() + self.texts.len();
        let not_two = || {
            Diagnostic::new(format!("`equal` compares two terms, but was given {given}"))
                .with_help("give two files, or `-e M -e N`")
        };
        if given != 2 {
            return Err(not_two());
        }
        let files = self.files.iter().map(|path| input::program(path, Program::parse_open));
        let texts = self.texts.iter().map(|text| Program::parse_open(&Source::new("-e", text)));
        let programs: Result<Vec<_>, _> = files.chain(texts).collect();
        let [first, second]: [Program; 2] = programs?.try_into().map_err(|_| not_two())?;
        let second = second.after(&first)?;
        Ok([first, second])
    }

    fn doubt(&self, side: &str, doubt: Doubt) -> String {
        let reason = match doubt {
            Doubt::Bound(Bound::Terms) => {
                format!(
                    "has no normal form within {}; try a larger `--fuel`",
                    count(self.fuel, "reduction")
                )
            }
            Doubt::Bound(bound) => format!("was not taken to a normal form, as {bound}"),
            _ => "loops, so it has no normal form".into(),
        };
        format!("no common reduct was found, and the {side} term {reason}")
    }

    fn show(&self, derivation: &Reductions, out: &mut Output) -> Result<(), Failure> {
        let style = self.terms.style(Style::READABLE.with_names(!self.expand));
        let (program, width) = (&derivation.program, out.width().unwrap_or(usize::MAX));
        let steps = derivation
            .steps
            .iter()
            .map(|&(reduction, term)| (format!("⟶{}", symbol(reduction)), term));
        let terms = [(String::new(), program.term())].into_iter().chain(steps);
        for (index, (arrow, term)) in terms.enumerate() {
            if out.is_unread() {
                break;
            }
            interrupt::check(|| format!("showing {}", count(index as u64, "term")))?;
            let mut shown = Shown::default();
            shown.state.term(program.store(), term, style);
            out.lines(text::labelled(&line(Role::Reduction, &arrow), &shown, 4, width))?;
        }
        out.text_line("")
    }
}

/// A definition that is not a value is part of the term, and no mere abbreviation.
fn computed_first(program: &Program) -> Option<Diagnostic> {
    let View::App(first, _) = program.store().view(program.term()) else { return None };
    let (name, place) = program.computed_definition(first)?;
    let note = Diagnostic::new(format!("`{name}` is computed first, whether it is used or not"));
    Some(note.at(place).with_help("write its term in its place, or give `--calculus beta`"))
}

/// Why terms that were not found to be equal are so in a stronger calculus.
fn equal_in(stronger: Calculus) -> Diagnostic {
    match stronger {
        Calculus::Value | Calculus::Beta => {
            Diagnostic::new("they are equal in λβ, and not here only because β is by value")
                .with_note(
                    "in λv, `((λx.M) N)` is a redex only if N is a value, which `(f x)` is not",
                )
                .with_help("to contract it whatever N is, give `--calculus beta`")
        }
        Calculus::BetaEta => Diagnostic::new("they are equal in λβη, where `(λx.(M x))` is M")
            .with_help("to use η too, give `--calculus beta-eta`"),
    }
}
