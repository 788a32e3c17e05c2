//! One step of a trace, written by a student and marked by the grader.

use crate::problem;
use crate::setup::Subject;
use iswim::Source;
use iswim_grade::{Grader, Mark};
use iswim_render::{Options, line, text};
use iswim_syntax::Role;
use serde_json::{Value, json};

/// The grader is given an excerpt: the state after `step`, and then the answer.
pub fn grade(subject: &Subject, step: u64, answer: &str) -> Result<Value, Value> {
    let shown = subject.follow(Options::default()).show(step, None).shown.clone();
    if shown.state.is_elided() || shown.environments.iter().any(|map| map.is_elided()) {
        return Err(problem::plain("this state is too large to write out, so pick the rule"));
    }
    let label = line(Role::Plain, &format!("#{step} "));
    let mut given = text::definitions(&subject.program);
    given.extend(text::labelled(&label, &shown, label.width(), usize::MAX));
    let excerpt = String::from_iter(given.iter().map(|line| line.text() + "\n")) + answer.trim();

    let grader = Grader { limits: subject.limits, ..Grader::new(subject.machine) };
    let verdict = grader.grade(&Source::new("answer", &excerpt));
    if verdict.mark() == Mark::Unreadable {
        return Err(problem::error(verdict.finding()));
    }
    let is_right = matches!(verdict.mark(), Mark::Right | Mark::Unfinished);
    if is_right && verdict.right_steps == 0 {
        return Err(problem::plain("there is no state in this answer"));
    }
    Ok(json!({
        "isRight": is_right,
        "rule": verdict.mistakes.first().and_then(|first| Some(first.rule?.name)),
        "rightSteps": verdict.right_steps,
        "finding": problem::of(verdict.mark().name(), &verdict.finding()),
    }))
}
