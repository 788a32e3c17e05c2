//! A derivation as JSON. Scripts rely on these fields.
//!
//! It is written as text, since a nested value this deep could be neither printed nor dropped.

use iswim_syntax::Doc;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use serde_json::{Value, json};

/// An object for each root, on a line of its own: `rule`, `judgment`, `premises` and `conditions`.
///
/// A premise with no `rule` has a `status`, which is `failed` or `not reached`. A judgment may have
/// the `span` of its part of the program, in bytes, and a root has any `definitions`.
pub fn json(derivation: &Derivation) -> String {
    let mut out = String::new();
    let mut open: Vec<Open> = Vec::new();
    for node in &derivation.nodes {
        while let Some(done) = open.pop_if(|above| above.depth >= node.depth) {
            out += &done.end();
        }
        match open.last_mut() {
            Some(above) if node.kind == Kind::Condition => {
                above.conditions.push(node.judgment.as_text());
                continue;
            }
            Some(above) if above.has_premises => out.push(','),
            Some(above) => above.has_premises = true,
            None if out.is_empty() => {}
            None => out.push('\n'),
        }
        let definitions = if open.is_empty() { &derivation.definitions[..] } else { &[] };
        out += &start(node, definitions);
        open.push(Open { depth: node.depth, has_premises: false, conditions: Vec::new() });
    }
    out.extend(open.iter().rev().map(Open::end));
    out
}

/// A node whose list of premises has been started.
struct Open<'a> {
    depth: usize,
    has_premises: bool,
    conditions: Vec<&'a str>,
}

impl Open<'_> {
    fn end(&self) -> String {
        format!("],\"conditions\":{}}}", json!(self.conditions))
    }
}

/// A node's object, up to its first premise.
fn start(node: &Node, definitions: &[Doc]) -> String {
    let rule = (node.kind == Kind::Applied).then_some(&*node.rule);
    let mut out =
        format!("{{\"rule\":{},\"judgment\":{}", json!(rule), json!(node.judgment.as_text()));
    match node.kind {
        Kind::Applied | Kind::Condition => {}
        Kind::Failed => out += ",\"status\":\"failed\"",
        Kind::Unreached => out += ",\"status\":\"not reached\"",
    }
    if let Some(span) = node.span {
        out += &format!(",\"span\":[{},{}]", span.range().start, span.range().end);
    }
    if !definitions.is_empty() {
        out +=
            &format!(",\"definitions\":{}", Value::from_iter(definitions.iter().map(Doc::as_text)));
    }
    out + ",\"premises\":["
}
