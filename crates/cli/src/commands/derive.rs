//! `iswim derive`

use crate::args::{self, LimitArgs, TermArgs};
use crate::exit::{Exit, Failure, Status};
use crate::input::Input;
use crate::output::{Output, OutputArgs};
use crate::remarks::{remark, report};
use crate::{interrupt, machine};
use clap::{Args, ValueEnum};
use iswim::{Diagnostic, Limit, Limits, Semantics, Source, Style};
use iswim_render::{count, derivation, latex};
use iswim_rewrite::{Engine, Exceeded, Findings, Question};
use iswim_syntax::derivation::Derivation;
use serde_json::json;

/// The inference rules that a search may apply, unless it is told.
pub const USUAL_FUEL: u64 = 10_000_000;
/// The columns that a tree may take where there is no terminal to fit.
pub const USUAL_WIDTH: usize = 120;

/// Derive a judgment by a file's inference rules, or say why there is no derivation
#[derive(Args)]
#[command(after_help = "\
`?` is unknown. A bare program is put into the file's first judgment. Fuel counts the rules applied,
and is 10^7 by default.

Examples:
  iswim derive -m stlc -e 'λf:int → int. f 3'
  iswim derive -m stlc -e '∅ ⊢ ? : int → int'
  iswim derive -m while -e '⟨x := 1 ; y := x + 1, ∅⟩ ⇓ ?' --format html -o derivation.html")]
pub struct Derive {
    #[command(flatten)]
    input: Input,

    /// The language or rule file that has the rules
    #[arg(short, long, value_parser = machine::Parser)]
    machine: Semantics,

    /// How to print the derivation
    #[arg(long, default_value = "text")]
    format: Format,

    /// Print every derivation, or at most this many [default: 100]
    #[arg(long, value_name = "MOST", num_args = 0..=1, require_equals = true, default_missing_value = "100", value_parser = args::amount)]
    all: Option<u64>,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    terms: TermArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// A tree where that fits, and otherwise an outline
    Text,
    /// The names of the rules, each before its premises'
    Rules,
    /// An object for each derivation: outcome, unknowns and derivation
    Json,
    /// One page that needs no network, with parts that fold
    Html,
    /// A LaTeX fragment, which needs the package mathpartir
    Latex,
    /// A whole LaTeX document
    LatexDocument,
}

/// How to answer a question.
pub struct Answering {
    pub machine: Semantics,
    pub format: Format,
    pub most: usize,
    pub limits: Limits,
    pub style: Style,
}

impl Derive {
    pub fn run(self) -> Exit {
        let source = self.input.source()?;
        let limits = self.limits.limits_with_default_fuel(USUAL_FUEL);
        let most = self.all.unwrap_or(1).max(1) as usize;
        let style = self.terms.style(Style::READABLE);
        let answering =
            Answering { machine: self.machine, format: self.format, most, limits, style };
        answering.answer(|engine| engine.read_question(&source), self.output.open()?)
    }
}

impl Answering {
    pub fn answer(
        &self,
        ask: impl FnOnce(&mut Engine) -> Result<Question, Diagnostic>,
        mut out: Output,
    ) -> Exit {
        let mut engine = self.machine.searcher(self.limits)?;
        let question = ask(&mut engine)?;
        interrupt::watch();
        engine.set_interrupt(interrupt::is_requested);
        let findings = engine.derive(
            &question,
            self.most,
            Some(self.style).filter(|_| self.format != Format::Rules),
        );
        let progress = count(engine.fuel_spent(), "rule");
        interrupt::check(|| progress.clone())?;
        self.write(&findings, &question.source, &mut out)?;
        out.finish()?;
        Ok(self.explain(findings, &progress))
    }

    fn write(
        &self,
        findings: &Findings,
        question: &Source,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let attempt = findings.why_not.iter().map(|why_not| &why_not.attempt);
        let all = findings.derived.iter().map(|derived| &derived.derivation).chain(attempt);
        match self.format {
            Format::Text => all.enumerate().try_for_each(|(index, tree)| {
                out.write(if index > 0 { "\n" } else { "" })?;
                out.lines(derivation::text(tree, out.width().unwrap_or(USUAL_WIDTH)))
            }),
            Format::Rules => findings.derived.iter().try_for_each(|derived| {
                out.text_line(Vec::from_iter(derived.derivation.rule_names()).join(" "))
            }),
            Format::Json => {
                json_lines(findings).into_iter().try_for_each(|line| out.text_line(line))
            }
            Format::Html => {
                let mut whole = Derivation::default();
                for tree in all {
                    whole.nodes.extend_from_slice(&tree.nodes);
                    whole.definitions.extend_from_slice(&tree.definitions);
                }
                let summary = Vec::from_iter(findings.why_not.iter().map(|why_not| {
                    iswim_render::line(iswim::Role::Redex, why_not.explanation.message())
                }));
                out.write(derivation::page::whole(
                    &whole,
                    &format!("{}: {}", self.machine.name, self.machine.title),
                    question.text(),
                    &summary,
                ))
            }
            Format::Latex | Format::LatexDocument => {
                let width = out.width().filter(|_| !out.is_terminal()).unwrap_or(latex::PAGE_WIDTH);
                let fragments =
                    String::from_iter(all.map(|tree| derivation::latex::fragment(tree, width)));
                out.write(if self.format == Format::Latex {
                    fragments
                } else {
                    derivation::latex::document(&fragments)
                })
            }
        }
    }

    /// Tells on standard error why there is no derivation, or why there may be more.
    fn explain(&self, findings: Findings, progress: &str) -> Status {
        if let Some(why_not) = findings.why_not {
            report("no derivation", &why_not.explanation);
            return Status::Negative;
        }
        let cause = match findings.exceeded {
            None if self.most > 1 && findings.derived.len() == self.most => {
                remark(&format!(
                    "note: stopped at {} derivations; for more, give `--all={}`",
                    self.most,
                    self.most * 10
                ));
                return Status::Success;
            }
            None => return Status::Success,
            Some(Exceeded::Fuel) => {
                Diagnostic::new(format!("the search is out of fuel, after {progress}"))
                    .with_help("to go further, give a larger `--fuel`, or `--fuel unlimited`")
            }
            Some(Exceeded::Integer) => Diagnostic::new(Limit::Integer.to_string()),
            Some(Exceeded::Memory) => {
                Diagnostic::new(Limit::Memory(self.limits.memory).to_string())
                    .with_help("if it is not running away, give a larger `--max-memory`")
            }
            Some(Exceeded::Unknown) => {
                findings.trouble.unwrap_or(Diagnostic::new(Limit::Unknown.to_string()))
            }
            Some(_) => findings.trouble.unwrap_or(Diagnostic::new(Limit::Effort.to_string())),
        };
        report(
            if findings.derived.is_empty() { "cannot tell" } else { "there may be more" },
            &cause,
        );
        if findings.derived.is_empty() { Status::Undecided } else { Status::Success }
    }
}

/// A derivation is text already, as it may be too deep for a JSON value.
fn json_lines(findings: &Findings) -> Vec<String> {
    let outcome = json!(findings.outcome());
    let derived = findings.derived.iter().map(|derived| {
        format!(
            r#"{{"outcome":{outcome},"unknowns":{},"derivation":{}}}"#,
            json!(derived.unknowns),
            derivation::json(&derived.derivation)
        )
    });
    match &findings.why_not {
        _ if !findings.derived.is_empty() => derived.collect(),
        Some(why_not) => vec![format!(
            r#"{{"outcome":{outcome},"reason":{},"attempt":{}}}"#,
            json!(why_not.explanation.message()),
            derivation::json(&why_not.attempt)
        )],
        None => vec![format!(r#"{{"outcome":{outcome}}}"#)],
    }
}
