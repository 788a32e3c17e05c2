//! Determinism: at most one rule applies to a state, and it has one result.

use super::runner::{Runner, Step};
use super::{laid_out, shown};
use crate::claim::Verdict;

pub fn judge(runner: &mut Runner, step: &Step) -> Verdict {
    let (rules, (first, result)) = (runner.engine.rules().clone(), step.successors[0]);
    let name = |rule: usize| rules.rules[rule].clause.name.as_str();
    let mut differs = |&&(rule, other): &&(usize, _)| {
        name(rule) != name(first) || !runner.fingerprints.equal(runner.engine.heap(), result, other)
    };
    let Some(&(second, other)) = step.successors[1..].iter().find(|successor| differs(successor))
    else {
        return Verdict::Held;
    };

    let (a, b, number) = (name(first), name(second), runner.parting().step);
    let words = if a == b {
        format!("at step {number}, rule {a} applies in two ways")
    } else {
        format!("at step {number}, rules {a} and {b} both apply")
    };
    let (gives, shown) =
        ([format!("{a} gives"), format!("{b} gives")], |tree| shown(runner.engine, tree));
    let rows = [("in", shown(step.before)), (&gives[0], shown(result)), (&gives[1], shown(other))];
    Verdict::failed(words + &laid_out(&rows), None).blaming(if first == second {
        vec![first]
    } else {
        vec![first, second]
    })
}
