//! A stuck run, explained.

use iswim_machine::{Outcome, Run};
use iswim_syntax::{Diagnostic, Program, Store, Style, Term, View};

/// A compiled machine's run may stand for far more reductions than it counted. Only the place of an
/// error in the prelude is at stake, which is worth about a second.
const REPLAY_FUEL: u64 = 50_000_000;

/// For a run of `program` that is stuck: the reason, the redex, and its place in the source.
/// A rule file gives the nearest rule, and the part of it that did not match.
pub fn explain_stuck(program: &Program, run: &Run) -> Option<Diagnostic> {
    let Some(Outcome::Stuck(stuck)) = run.outcome() else { return None };
    if let Some(explanation) = run.explanation() {
        return Some(explanation.clone());
    }
    let redex = run.store().print(stuck.redex, Style::READABLE.with_max_nodes(60));
    let mut explanation =
        Diagnostic::new(stuck.reason.to_string()).with_note(format!("the stuck redex is {redex}"));

    let follows_reductions = run.semantics().follows_reductions();
    let fuel = if follows_reductions { run.counts().reductions } else { REPLAY_FUEL };
    let origins = match stuck.origin {
        Some(origin) if program.span(origin).is_some() => Some((origin, None)),
        _ => iswim_cek::stuck_origins(program, run.limits().with_fuel(fuel)),
    };
    let (origin, last_written) =
        origins.map_or((stuck.origin, None), |(origin, last)| (Some(origin), last));
    if let Some(place) = origin.and_then(|origin| program.place(origin)) {
        explanation = explanation.at(place);
    } else if let Some(place) = last_written.and_then(|call| program.place(call)) {
        explanation =
            explanation.at(place).with_note("it is stuck in the prelude, after this call");
    } else if origin.is_some() && !program.source().text().is_empty() {
        explanation = explanation.with_note("it is stuck in the prelude");
    }
    if let Some(help) = infix(run.store(), stuck.redex) {
        explanation = explanation.with_help(help);
    }
    Some(explanation)
}

/// `f n + 1` reads as passing `+` on, and is stuck where an integer is applied to `(λx.(λy.(+ x y)))`.
fn infix(store: &Store, redex: Term) -> Option<String> {
    let View::App(_, argument) = store.view(redex) else { return None };
    let View::Prim(op, x, y) = store.view(store.body(store.body(argument)?)?) else { return None };
    ((x, y) == (Term::var(1), Some(Term::var(0))))
        .then(|| format!("`{0}` is not infix: write `({0} M N)`", op.symbol()))
}
