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
use crate::engines::{self, Input};
use iswim_notation::{GivenNames, Printer, Tree};
use iswim_rewrite::{Engine, Rules, Running, Use, Watch};
use iswim_syntax::Style;
use lockstep::Lockstep;
use runner::{Runner, Stop};
use std::sync::Arc;

/// Checks on one term every theorem that speaks of `rules`, and notes what applies.
/// Gives the run that says what the term means: that of the refined semantics, if it has the term.
pub fn check(
    rules: &Arc<Rules>,
    input: Input,
    bounds: Bounds,
    record: &mut dyn FnMut(Claim, Verdict),
) -> (Finished, Watch) {
    let refined = rules
        .refines
        .as_ref()
        .and_then(|refined| Some((refined, finish(refined, input, bounds, None)?)));
    engines::with(rules, |engine| {
        let program = input.import(engine);
        engine.watch(true);
        let given = input.given_names(engine.heap(), program);
        engine.start(program);
        let mut run = |lockstep: Option<Lockstep<'_>>| {
            let fuel = refined
                .as_ref()
                .map_or(bounds.limits.fuel, |(_, theirs)| agreement::fuel(theirs, bounds));
            follow(Runner::new(engine, bounds, fuel), lockstep, &given, record)
        };
        let ours = match &refined {
            Some((refined, _)) if rules.unloads() => engines::with(refined, |follower| {
                let program = input.import(follower);
                follower.start(program);
                run(Some(Lockstep::new(follower, &given)))
            }),
            _ => run(None),
        };
        let mut watch = engine.watch(false);
        if rules.running != Running::Steps {
            watch.uses.extend(ours.fired.iter().map(|&rule| Use::Rule(rule.into())));
        }
        let meant = match refined {
            Some((refined, theirs)) => {
                let verdict = agreement::judge(engine, &ours, &refined.name, &theirs);
                // Where either has choices, two runs may both be right.
                let may_differ = (rules.is_nondeterministic || refined.is_nondeterministic)
                    && matches!(verdict, Verdict::Failed(_));
                record(Claim::Agreement, if may_differ { Verdict::Undecided } else { verdict });
                theirs
            }
            None => {
                if ours.stop == Stop::Spinning {
                    record(Claim::Progress, agreement::spinning(engine, &ours));
                }
                ours
            }
        };
        (meant, watch)
    })
}

fn follow(
    mut runner: Runner,
    mut lockstep: Option<Lockstep>,
    given: &GivenNames,
    record: &mut dyn FnMut(Claim, Verdict),
) -> Finished {
    let is_deterministic = !runner.engine.rules().is_nondeterministic;
    let mut determinism = Verdict::Held;
    if let Some(lockstep) = &mut lockstep {
        lockstep.start(&mut runner);
    }
    let stop = loop {
        let step = match runner.step() {
            Ok(step) => step,
            Err(stop) => break stop,
        };
        if is_deterministic && matches!(determinism, Verdict::Held) {
            determinism = determinism::judge(&mut runner, &step);
        }
        if let Some(lockstep) = &mut lockstep {
            lockstep.after(&step, &mut runner);
        }
    };
    if is_deterministic {
        record(Claim::Determinism, determinism);
    }
    if let Some(lockstep) = lockstep {
        record(Claim::Lockstep, lockstep.verdict(stop));
    }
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
