//! Whether one node of a derivation follows from its premises, and if not, why.

use super::forest::Forest;
use crate::compare::shown;
use crate::verdict::{Mark, Mistake};
use iswim_notation::{Bracket, Shapes, Tree};
use iswim_rewrite::Exceeded;
use iswim_syntax::{Diagnostic, nearest};

/// So many premises of one rule can be named as missing.
const MOST_MISSING: usize = 6;

pub struct Fault {
    pub mistake: Mistake,
    /// How much of the node's point it leaves.
    pub share: f64,
    /// How many more premises the node should have.
    pub missing: usize,
}

/// How a node stands to a rule that can conclude it.
struct Fit<'a> {
    rule: &'a str,
    /// The premises that it lacks, and those of its own that the rule does not use.
    missing: Vec<Tree>,
    unused: Vec<usize>,
}

fn fault(mark: Mark, finding: Diagnostic, share: f64) -> Fault {
    Fault { mistake: Mistake::new(mark, finding), share, missing: 0 }
}

/// What is wrong with a node, if anything. If it `is_strict`, the node must name its rule.
pub fn judge(forest: &mut Forest, node: usize, is_strict: bool) -> Option<Fault> {
    let conclusion = match &forest.judgments[node] {
        Ok(tree) => *tree,
        Err(error) => return Some(fault(Mark::Unreadable, error.clone(), 0.0)),
    };
    let (written, named) = (forest.nodes[node].rule.clone(), forest.rule_of(node));
    // The first rule that fits in part is the one that was meant, unless another was named.
    let mut meant = None;
    for rule in named.into_iter().chain(&forest.rules.inferences) {
        let is_named = named.is_some_and(|named| named.name == rule.name);
        match fit(forest, node, conclusion, &rule.name) {
            Ok(Some(fit)) if fit.missing.is_empty() && fit.unused.is_empty() => {
                let (mark, but) = match written {
                    None if is_strict => (Mark::MissingRule, "its rule is not named".into()),
                    Some(word) if !is_named => {
                        (Mark::WrongRule, format!("by {}, not {word}", fit.rule))
                    }
                    _ => return None,
                };
                return Some(fault(
                    mark,
                    forest.error(node, format!("this follows, but {but}")),
                    0.5,
                ));
            }
            Ok(fit) if is_named || written.is_none() => meant = meant.or(fit),
            Ok(_) => {}
            Err(_) => {
                let finding = forest.error(node, "it cannot be told whether this follows");
                return Some(fault(Mark::Undecided, finding, 0.0));
            }
        }
    }
    Some(match meant {
        _ if forest.is_bare(node) => {
            fault(Mark::Unfinished, forest.error(node, "this has no derivation"), 0.0)
        }
        Some(fit) => of_premises(forest, node, fit),
        None => fault(Mark::WrongStep, misfit(forest, node), 0.0),
    })
}

fn fit<'a>(
    forest: &mut Forest,
    node: usize,
    conclusion: Tree,
    rule: &'a str,
) -> Result<Option<Fit<'a>>, Exceeded> {
    let all = forest.premises[node].clone();
    let (read, assumed): (Vec<usize>, Vec<Tree>) = all
        .iter()
        .filter_map(|&premise| Some((premise, *forest.judgments[premise].as_ref().ok()?)))
        .unzip();
    let Some(needed) = needs(forest, conclusion, rule, assumed)? else { return Ok(None) };
    let mut fit = Fit { rule, missing: Vec::new(), unused: read.clone() };
    for premise in needed {
        let heap = forest.engine.heap_mut();
        let named = heap.with_names_for_unknowns(premise);
        let print = Some(forest.comparer.print(heap, named));
        fit.unused.retain(|&given| forest.print(given) != print);
        if read.iter().all(|&given| forest.print(given) != print) {
            fit.missing.push(premise);
        }
    }
    // What cannot be read may be just what is needed.
    fit.missing.truncate(fit.missing.len().saturating_sub(all.len() - read.len()));
    Ok(Some(fit))
}

/// The premises by which a rule concludes a judgment: those that are `assumed` if they will do.
fn needs(
    forest: &mut Forest,
    conclusion: Tree,
    rule: &str,
    mut assumed: Vec<Tree>,
) -> Result<Option<Vec<Tree>>, Exceeded> {
    if let Some(needed) = forest.engine.follows(conclusion, rule, &assumed)? {
        return Ok(Some(needed));
    }
    // With any judgment assumed, the rule itself says what it needs.
    let heap = forest.engine.heap_mut();
    for form in (0..MOST_MISSING).flat_map(|_| &forest.rules.judgments) {
        let mut parts = vec![heap.word(form.tag().unwrap_or_default())];
        parts.resize_with(form.parts().len(), || heap.unknown(Shapes::ANY));
        assumed.push(heap.list(Bracket::Form, &parts, false));
    }
    Ok(forest.engine.follows(conclusion, rule, &assumed).unwrap_or_default())
}

/// The fault of a node whose rule is right and whose premises are not.
fn of_premises(forest: &Forest, node: usize, Fit { rule, missing, unused }: Fit) -> Fault {
    let show = |&tree| shown(forest.engine.heap(), tree);
    let (mark, place, words) = match (unused.first(), missing.first().map(show)) {
        (Some(&odd), Some(needed)) => {
            (Mark::WrongPremise, odd, format!("needs `{needed}`, not this"))
        }
        (Some(&odd), None) => (Mark::WrongPremise, odd, "has no use for this premise".into()),
        (None, needed) => (
            Mark::MissingPremise,
            node,
            format!("needs the premise `{}`", needed.unwrap_or_default()),
        ),
    };
    let share = if forest.premises[node].is_empty() { 0.0 } else { 0.5 };
    let fault = fault(mark, forest.error(place, format!("{rule} {words}")), share);
    Fault { missing: missing.len().saturating_sub(unused.len()), ..fault }
}

/// Why a node that no premises would justify is wrong.
fn misfit(forest: &Forest, node: usize) -> Diagnostic {
    if let Some(rule) = forest.rule_of(node) {
        let mut note = format!("it concludes `{}`", rule.left);
        let premises = Vec::from_iter(rule.conditions.iter().map(ToString::to_string));
        if !premises.is_empty() {
            note += &format!(", from `{}`", premises.join("` and `"));
        }
        return forest
            .error(node, format!("this does not follow by {}", rule.name))
            .with_note(note);
    }
    let Some(word) = &forest.nodes[node].rule else {
        return forest.error(node, "no rule concludes this");
    };
    let error = forest.error(node, format!("there is no rule {word}"));
    match nearest(word, forest.rules.inferences.iter().map(|rule| &*rule.name)) {
        Some(near) => error.with_help(format!("did you mean {near}?")),
        None => error,
    }
}
