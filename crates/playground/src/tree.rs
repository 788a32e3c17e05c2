//! A derivation as the page draws it.

use iswim::Source;
use iswim_render::html;
use iswim_syntax::Span;
use iswim_syntax::derivation::{Derivation, Kind};
use serde_json::{Value, json};

/// The most judgments that are sent, which are those nearest to the root; and the most trees and definitions.
pub const MOST_NODES: usize = 3000;
const MOST_TREES: usize = 20;
const MOST_DEFINITIONS: usize = 100;

/// Each of its trees, of which the last has its definitions. Its spans are of `question`, and `open` is
/// the node that a student is to choose a rule for.
pub fn each(derivation: &Derivation, question: &Source, open: Option<usize>) -> Vec<Value> {
    let tree =
        |root| json!({ "nodes": nodes(derivation, root, question, open), "definitions": [] });
    let mut trees = Vec::from_iter(derivation.roots().into_iter().take(MOST_TREES).map(tree));
    if let Some(last) = trees.last_mut() {
        let definitions = derivation.definitions.iter().take(MOST_DEFINITIONS);
        last["definitions"] = definitions.map(|text| html::runs(&text.line())).collect();
    }
    trees
}

fn nodes(
    derivation: &Derivation,
    root: usize,
    question: &Source,
    open: Option<usize>,
) -> Vec<Value> {
    let (nodes, premises) = (&derivation.nodes, derivation.premises());
    let is_unfinished = unfinished(derivation, open);
    // Each node is sent with its premises as the next nodes that are still to be sent.
    let (mut order, mut sent) = (vec![root], Vec::new());
    while let Some(&index) = order.get(sent.len()).filter(|_| sent.len() < MOST_NODES) {
        let (node, first_premise) = (&nodes[index], order.len());
        order.extend(&premises[index]);
        let state = match node.kind {
            _ if open == Some(index) => "open",
            Kind::Applied if is_unfinished[index] => "unfinished",
            Kind::Applied => "derived",
            Kind::Condition => "condition",
            Kind::Failed => "failed",
            Kind::Unreached => "unreached",
        };
        sent.push(json!({
            "judgment": html::runs(&node.judgment.line()),
            "state": state,
            "rule": (node.kind == Kind::Applied).then_some(&*node.rule),
            "ruleIndex": node.rule_index,
            "part": node.span.and_then(|span| in_characters(question.text(), span)),
            "premises": Value::from_iter(first_premise..order.len()),
        }));
    }
    sent
}

/// For each node, whether the failed or the open one is above it.
fn unfinished(derivation: &Derivation, open: Option<usize>) -> Vec<bool> {
    let conclusions = derivation.conclusions();
    let failed = derivation.nodes.iter().position(|node| node.kind == Kind::Failed);
    let mut is_unfinished = vec![false; conclusions.len()];
    for index in std::iter::successors(failed.or(open), |&index| conclusions[index]) {
        is_unfinished[index] = true;
    }
    is_unfinished
}

fn in_characters(text: &str, span: Span) -> Option<[usize; 2]> {
    let start = text.get(..span.range().start)?.chars().count();
    Some([start, start + text.get(span.range())?.chars().count()])
}
