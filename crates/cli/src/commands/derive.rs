//! `iswim derive`

use crate::args::{self, Format, LimitArgs, TermArgs};
use crate::exit::{Exit, Failure, Status};
use crate::input::Input;
use crate::output::{Output, OutputArgs};
use crate::remarks::{remark, report};
use crate::{ending, interrupt, machine};
use clap::Args;
use iswim::{Diagnostic, Limit, Limits, Outcome, Role, Semantics, Source, Style};
use iswim_render::{count, derivation, latex, line};
use iswim_rewrite::{Engine, Findings, Question};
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
        let style = (self.format != Format::Rules).then_some(self.style);
        let findings = engine.derive(&question, self.most, style);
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
        match self.format {
            Format::Text => {
                for (index, tree) in trees(findings).enumerate() {
                    out.write(if index > 0 { "\n" } else { "" })?;
                    out.lines(derivation::text(tree, out.width().unwrap_or(USUAL_WIDTH)))?;
                }
            }
            Format::Rules => {
                for derived in &findings.derived {
                    out.text_line(Vec::from_iter(derived.derivation.rule_names()).join(" "))?;
                }
            }
            Format::Json => out.text_line(json_lines(findings).join("\n"))?,
            Format::Html => out.write(self.page(findings, question))?,
            Format::Latex => out.write(fragments(findings, out))?,
            Format::LatexDocument => out.write(latex::document(&fragments(findings, out)))?,
        }
        Ok(())
    }

    fn page(&self, findings: &Findings, question: &Source) -> String {
        let mut whole = Derivation::default();
        for tree in trees(findings) {
            whole.nodes.extend_from_slice(&tree.nodes);
            whole.definitions.extend_from_slice(&tree.definitions);
        }
        let title = format!("{}: {}", self.machine.name, self.machine.title);
        let summary = findings
            .why_not
            .as_ref()
            .map(|why_not| line(Role::Redex, why_not.explanation.message()));
        derivation::page::whole(&whole, &title, question.text(), summary.as_slice())
    }

    /// Tells on standard error why there is no derivation, or why there may be more.
    fn explain(&self, findings: Findings, progress: &str) -> Status {
        if let Some(why_not) = findings.why_not {
            report("no derivation", &why_not.explanation);
            return Status::Negative;
        }
        let Some(exceeded) = findings.exceeded else {
            if self.most > 1 && findings.derived.len() == self.most {
                let (most, more) = (self.most, self.most * 10);
                remark(&format!(
                    "note: stopped at {most} derivations; for more, give `--all={more}`"
                ));
            }
            return Status::Success;
        };
        let outcome = Outcome::of_exceeded(exceeded, self.limits);
        let general = |message: String| ending::with_help(Diagnostic::new(message), &outcome);
        let cause = match (&outcome, findings.trouble) {
            (Outcome::Limit(Limit::Effort | Limit::Unknown), Some(rule_to_blame)) => rule_to_blame,
            (Outcome::Limit(limit), _) => general(limit.to_string()),
            _ => general(format!("the search is out of fuel, after {progress}")),
        };
        if findings.derived.is_empty() {
            report("cannot tell", &cause);
            return Status::Undecided;
        }
        report("there may be more", &cause);
        Status::Success
    }
}

/// The derivations, or else the attempt that got furthest.
fn trees(findings: &Findings) -> impl Iterator<Item = &Derivation> {
    let attempt = findings.why_not.iter().map(|why_not| &why_not.attempt);
    findings.derived.iter().map(|derived| &derived.derivation).chain(attempt)
}

/// They fit a page, and not the terminal.
fn fragments(findings: &Findings, out: &Output) -> String {
    let width = out.width().filter(|_| !out.is_terminal()).unwrap_or(latex::PAGE_WIDTH);
    trees(findings).map(|tree| derivation::latex::fragment(tree, width)).collect()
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
