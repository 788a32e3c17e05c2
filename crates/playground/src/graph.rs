//! Every state that a machine can reach, by any of its rules.

use crate::problem;
use crate::setup::Subject;
use iswim::Style;
use iswim_render::{graph, html};
use iswim_syntax::Line;
use serde_json::{Value, json};

const MOST_STATES: usize = 100;
/// The columns of a state's box, and the most nodes of the tree in it.
const LABEL_WIDTH: usize = 44;
const LABEL_NODES: usize = 100;

/// The nearest states, each with its edges. The first is the loaded one.
pub fn states(subject: &Subject) -> Result<Value, Value> {
    if subject.machine.is_compiled() {
        return Err(problem::plain("this machine runs compiled code, so it has no states to draw"));
    }
    let style = Style::READABLE.with_max_nodes(LABEL_NODES);
    let nodes = graph::states(subject.machine, &subject.program, MOST_STATES, style, || false);
    let nodes = nodes.iter().map(|node| {
        let label: Vec<Line> = node.label.iter().flat_map(|text| text.lines(LABEL_WIDTH)).collect();
        json!({
            "label": html::lines(&label),
            "edges": node.edges,
            "hasStandardEdge": node.has_standard_edge,
            "isComplete": node.is_complete,
            "isFinal": node.is_final,
        })
    });
    Ok(json!({ "nodes": Value::from_iter(nodes) }))
}
