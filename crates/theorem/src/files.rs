//! The theorems about a rule file, a file each. One run of the machine serves all three.

mod agreement;
mod determinism;
mod lockstep;
mod runner;
mod suspects;

pub use runner::{Finished, finish};
pub use suspects::suspects;

use crate::bounds::Bounds;
use crate::claim::{Claim, Verdict};
use crate::engines;
use iswim_notation::{GivenNames, Printer, Tree};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Store, Style, Term};
use lockstep::Lockstep;
use runner::{Runner, Stop};
use std::sync::Arc;

/// Checks on one term every theorem that speaks of `rules`, and counts the rules that it fires.
/// Gives the run that says what the term means: that of the refined semantics, if it has the term.
pub fn check(
    rules: &Arc<Rules>,
    (store, term): (&Store, Term),
    bounds: Bounds,
    uses: &mut [u64],
    record: &mut dyn FnMut(Claim, Verdict),
) -> Finished {
    let refined =
        rules.refines.as_ref().and_then(|it| Some((it, finish(it, (store, term), bounds, None)?)));
    engines::with(rules, |engine| {
        let program = engine.import(store, term);
        let given = GivenNames::of(engine.heap(), program);
        engine.start(program);
        let mut run = |lockstep: Option<Lockstep<'_>>| {
            let fuel =
                refined.as_ref().map_or(bounds.limits.fuel, |(_, it)| agreement::fuel(it, bounds));
            follow(Runner::new(engine, bounds, fuel), lockstep, &given, uses, record)
        };
        let ours = match &refined {
            Some((refined, _)) if rules.unloads() => engines::with(refined, |follower| {
                follower.load(store, term);
                run(Some(Lockstep::new(follower, &given)))
            }),
            _ => run(None),
        };
        match refined {
            Some((refined, theirs)) => {
                record(Claim::Agreement, agreement::judge(engine, &ours, &refined.name, &theirs));
                theirs
            }
            None => {
                if ours.stop == Stop::Spinning {
                    record(Claim::Progress, agreement::spinning(engine, &ours));
                }
                ours
            }
        }
    })
}

fn follow(
    mut runner: Runner,
    mut lockstep: Option<Lockstep>,
    given: &GivenNames,
    uses: &mut [u64],
    record: &mut dyn FnMut(Claim, Verdict),
) -> Finished {
    let mut determinism = Verdict::Held;
    lockstep.iter_mut().for_each(|it| it.start(&mut runner));
    let stop = loop {
        let step = match runner.step() {
            Ok(step) => step,
            Err(stop) => break stop,
        };
        uses[step.rule] += 1;
        if matches!(determinism, Verdict::Held) {
            determinism = determinism::judge(&mut runner, &step);
        }
        lockstep.iter_mut().for_each(|it| it.after(&step, &mut runner));
    };
    record(Claim::Determinism, determinism);
    lockstep.into_iter().for_each(|it| record(Claim::Lockstep, it.verdict(stop)));
    runner.finished(stop, given)
}

/// A state in an explanation.
fn shown(engine: &Engine, tree: Tree) -> String {
    Printer::whole(engine.heap(), tree, Style::CORE.with_max_nodes(40))
}

/// Lines of an explanation, each with its label.
fn laid_out(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(label, text)| format!("\n    {label:width$}  {text}")).collect()
}
