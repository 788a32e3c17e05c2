//! A graph in Graphviz's language.

use super::{Graph, symbol};
use iswim_syntax::{Doc, Style};

const STANDARD: &str = r##", color="#b3261e", fontcolor="#b3261e", penwidth=2.5"##;

/// A term or a state.
#[derive(Default)]
pub struct Node {
    /// Its text, and anything that goes under that.
    pub label: Vec<Doc>,
    /// The rule and the place of each successor.
    pub edges: Vec<(String, usize)>,
    /// Whether its first edge is the one that a run takes.
    pub has_standard_edge: bool,
    /// Whether none of its edges is left out.
    pub is_complete: bool,
    /// Whether a run that came to it would have a value.
    pub is_final: bool,
}

impl Graph {
    /// The graph as [`dot`] draws it. The path is that of standard reduction.
    pub fn dot(&self, style: Style, width: usize) -> String {
        let nodes = self.nodes.iter().map(|node| {
            let mut label = Doc::new();
            label.term(self.store(), node.term, style);
            Node {
                label: vec![label],
                edges: node
                    .edges
                    .iter()
                    .map(|edge| (symbol(edge.reduction).into(), edge.to))
                    .collect(),
                has_standard_edge: node.edges.first().is_some_and(|edge| edge.is_standard),
                is_complete: node.is_complete,
                is_final: node.edges.is_empty(),
            }
        });
        dot(&Vec::from_iter(nodes), width)
    }
}

/// A graph as DOT, with labels broken to `width` columns. The path of a run is thick and red, a
/// final node has a double border, and one with edges left out has a dashed one.
pub fn dot(nodes: &[Node], width: usize) -> String {
    let mut is_on_path = vec![false; nodes.len()];
    let mut next = Some(0);
    while let Some(at) = next.filter(|&at| !is_on_path[at]) {
        is_on_path[at] = true;
        next = nodes[at].edges.first().filter(|_| nodes[at].has_standard_edge).map(|edge| edge.1);
    }

    let mut dot = String::from("digraph reductions {\n");
    dot += "  node [shape=box, style=rounded, fontname=monospace];\n";
    for (index, node) in nodes.iter().enumerate() {
        let lines =
            node.label.iter().flat_map(|doc| doc.lines(width)).flat_map(|line| line.folded(width));
        let label: String = lines.map(|line| escaped(&line.text()) + r"\l").collect();
        let border = if !node.is_complete {
            r#", style="rounded,dashed""#
        } else if node.is_final {
            ", peripheries=2"
        } else {
            ""
        };
        dot += &format!("  n{index} [label=\"{label}\"{border}];\n");
    }
    for (from, node) in nodes.iter().enumerate() {
        for (index, (rule, to)) in node.edges.iter().enumerate() {
            let look = if index == 0 && node.has_standard_edge && is_on_path[from] {
                STANDARD
            } else {
                ""
            };
            dot += &format!("  n{from} -> n{to} [label=\"{}\"{look}];\n", escaped(rule));
        }
    }
    dot + "}\n"
}

/// Graphviz reads `&amp;` and its like even in a plain label.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
