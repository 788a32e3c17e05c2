//! Marks a derivation. Each node is judged by itself, so any valid derivation is right.
//!
//! The work's `layouts` give its nodes, the `forest` reads their judgments and joins them into trees,
//! and `inference` says what is wrong with one. Here the nodes are counted, a point for each.

mod forest;
mod inference;
mod layouts;

pub use forest::Forest;

use crate::grader::Grader;
use crate::score::share;
use crate::script::Parsed;
use crate::verdict::{Mark, Mistake, Verdict};
use iswim_render::count;
use iswim_syntax::Diagnostic;
use rustc_hash::FxHashSet;

pub fn mark(grader: &Grader, mut forest: Forest) -> Parsed<Verdict> {
    let Some(&first) = forest.roots.first() else {
        let empty = Diagnostic::new(format!("`{}` has no derivation", forest.source.name()));
        let help = "write `JUDGMENT  by RULE` on each line, with its premises indented below it";
        return Err(empty.with_help(help));
    };
    let mut mistakes = Vec::new();
    // The nodes to judge, each with whether it is part of an answer to the question, and so can earn.
    let mut pending = Vec::from_iter(forest.roots.iter().map(|&root| (root, true)));
    let mut right_size = 0;
    if let Some(program) = grader.program {
        let answer = forest.answer_to(program.source())?;
        if answer.is_none() && forest.judgments[first].is_ok() {
            let finding = forest.error(first, "this is not the judgment that was asked for");
            mistakes.push(Mistake::new(Mark::WrongStart, finding));
        }
        pending = vec![(answer.unwrap_or(first), answer.is_some())];
        right_size = forest.size_of_answer(program.source())?;
    }
    let conclusion = forest.nodes[pending[0].0].text.clone();
    let (mut earned, mut due, mut right_steps) = (0.0, 0, 0);
    while let Some((node, is_relevant)) = pending.pop() {
        let fault = inference::judge(&mut forest, node, grader.is_strict);
        // Under a faulty node, a premise earns only once, and only if it is about a part of that.
        let mut seen = FxHashSet::default();
        for premise in forest.premises[node].clone() {
            let serves = fault.is_none()
                || (forest.is_about_a_part(premise, node) && seen.insert(forest.print(premise)));
            pending.push((premise, is_relevant && serves));
        }
        if is_relevant {
            earned += fault.as_ref().map_or(1.0, |fault| fault.share);
        }
        due += 1 + fault.as_ref().map_or(0, |fault| fault.missing);
        right_steps += u64::from(fault.is_none());
        mistakes.extend(fault.map(|fault| fault.mistake));
    }
    mistakes.sort_by_key(|mistake| {
        let place = mistake.finding.place().map(|place| (place.line(), place.column()));
        (mistake.mark != Mark::WrongStart, place)
    });
    let score = if mistakes.is_empty() { 1.0 } else { share(earned, due.max(right_size) as f64) };
    let ending = format!("a derivation of `{conclusion}`, by {}", count(right_steps, "rule"));
    let ignored = forest.ignored;
    Ok(Verdict {
        mistakes,
        right_steps,
        score,
        ignored,
        ending,
        states_read: due,
        ..Verdict::default()
    })
}
