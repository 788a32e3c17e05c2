//! A graph in Graphviz's language.

use crate::{Graph, symbol};
use iswim_syntax::{Doc, Style};

const STANDARD: &str = r##", color="#b3261e", fontcolor="#b3261e", penwidth=2.5"##;

impl Graph {
    /// The graph as DOT, with terms broken to `width` columns. The standard path is thick and red,
    /// a normal form has a double border, and a term with reductions left out has a dashed one.
    pub fn dot(&self, style: Style, width: usize) -> String {
        let mut is_on_path = vec![false; self.nodes.len()];
        let mut next = Some(0);
        while let Some(at) = next.filter(|&at| !is_on_path[at]) {
            is_on_path[at] = true;
            next = self.nodes[at].edges.first().filter(|edge| edge.is_standard).map(|edge| edge.to);
        }

        let mut dot = String::from("digraph reductions {\n");
        dot += "  node [shape=box, style=rounded, fontname=monospace];\n";
        for (index, node) in self.nodes.iter().enumerate() {
            let mut doc = Doc::new();
            doc.term(self.store(), node.term, &[], style);
            let lines = doc.lines(width).into_iter().flat_map(|line| line.folded(width));
            let label: String = lines.map(|line| escaped(&line.text()) + r"\l").collect();
            let border = match node.is_complete {
                true if node.edges.is_empty() => ", peripheries=2",
                true => "",
                false => r#", style="rounded,dashed""#,
            };
            dot += &format!("  n{index} [label=\"{label}\"{border}];\n");
        }
        for (index, node) in self.nodes.iter().enumerate() {
            for edge in &node.edges {
                let look = if edge.is_standard && is_on_path[index] { STANDARD } else { "" };
                dot += &format!(
                    "  n{index} -> n{} [label=\"{}\"{look}];\n",
                    edge.to,
                    symbol(edge.reduction)
                );
            }
        }
        dot + "}\n"
    }
}

/// Graphviz reads `&amp;` and its like even in a plain label.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
