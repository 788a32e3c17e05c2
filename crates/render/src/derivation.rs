//! Derivations as text, JSON, a page and LaTeX.
//!
//! ```
//! use iswim_syntax::Doc;
//! use iswim_syntax::derivation::{Derivation, Node};
//!
//! let node = |depth, rule, judgment| Node::applied(depth, rule, Doc::from(judgment));
//! let nodes = vec![node(0, "Add", "1 + 2 ⇓ 3"), node(1, "Num", "1 ⇓ 1"), node(1, "Num", "2 ⇓ 2")];
//! let derivation = Derivation { nodes, definitions: Vec::new() };
//! let text = |width| Vec::from_iter(iswim_render::derivation::text(&derivation, width).map(|line| line.text()));
//! assert_eq!(text(80), [
//!     "───── Num   ───── Num",
//!     "1 ⇓ 1       2 ⇓ 2",
//!     "───────────────── Add",
//!     "    1 + 2 ⇓ 3",
//! ]);
//! assert_eq!(text(20), ["1 + 2 ⇓ 3  by Add", "  1 ⇓ 1  by Num", "  2 ⇓ 2  by Num"]);
//! ```

mod json;
mod language;
pub mod latex;
mod outline;
pub mod page;
mod steps;
mod tree;

pub use json::json;
pub use language::{
    add_result_json, result, result_latex, rules, rules_json, rules_latex, step, step_json,
    step_latex,
};
pub use outline::outline;
pub use steps::Reordering;

use crate::line;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::{Doc, Line, Role};

/// A tree with bars if that fits in `width` columns, and otherwise an outline. Then its definitions.
pub fn text(derivation: &Derivation, width: usize) -> impl Iterator<Item = Line> {
    laid_out(derivation, tree::tree(derivation, width), width)
}

/// The same, but always an outline.
pub fn outlined(derivation: &Derivation, width: usize) -> impl Iterator<Item = Line> {
    laid_out(derivation, None, width)
}

fn laid_out(
    derivation: &Derivation,
    tree: Option<Vec<Line>>,
    width: usize,
) -> impl Iterator<Item = Line> {
    let outlined = if tree.is_some() { &[][..] } else { &derivation.nodes };
    let outline = outlined.iter().flat_map(move |node| outline(node, width));
    let gap = derivation.definitions.first().map(|_| Line::default());
    let definitions = derivation.definitions.iter().enumerate();
    let definitions = definitions.flat_map(move |(index, doc)| definition(index, doc, width));
    tree.into_iter().flatten().chain(outline).chain(gap).chain(definitions)
}

fn definition(index: usize, definition: &Doc, width: usize) -> Vec<Line> {
    const LEAD: &str = "where ";
    let lead = line(Role::Faint, if index == 0 { LEAD } else { "" }).pad_to(LEAD.len()).clone();
    outline::hanging(lead, definition, width)
}

/// A node's judgment, in the role that shows what became of it.
fn judgment(node: &Node) -> Doc {
    let role = match node.kind {
        Kind::Applied | Kind::Condition => Role::Plain,
        Kind::Failed => Role::Redex,
        Kind::Unreached => Role::Faint,
    };
    let mut doc = Doc::new();
    doc.begin(role).append(&node.judgment).end();
    doc
}

/// What stands beside a node: the name of its rule, or why it has none.
fn label(node: &Node) -> (Role, &str) {
    match node.kind {
        Kind::Applied => (Role::Rule, &node.rule),
        Kind::Condition => (Role::Plain, ""),
        Kind::Failed => (Role::Redex, "✗ fails"),
        Kind::Unreached => (Role::Faint, "not reached"),
    }
}
