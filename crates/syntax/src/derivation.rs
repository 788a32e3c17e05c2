//! A derivation as plain data: what a solver makes, and what its printers take.
//!
//! It is a flat list, so it may be as deep as memory allows.
//!
//! ```
//! use iswim_syntax::Doc;
//! use iswim_syntax::derivation::{Derivation, Kind, Node};
//!
//! let nodes = vec![
//!     Node::applied(0, "Succ", Doc::from("2 nat")),
//!     Node::new(1, Kind::Condition, Doc::from("2 = 1 + 1")),
//!     Node::applied(1, "One", Doc::from("1 nat")),
//! ];
//! let derivation = Derivation { nodes, definitions: Vec::new() };
//! assert_eq!(derivation.premises(), [vec![1, 2], vec![], vec![]]);
//! ```

use crate::{Doc, Span};

/// A tree of judgments, or several trees one after another.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// Each conclusion comes before its premises, which are the deeper nodes that follow it.
    pub nodes: Vec<Node>,
    /// What the names in its judgments stand for, as in `Γ1 = x:int, y:bool`.
    pub definitions: Vec<Doc>,
}

/// One judgment of a derivation.
#[derive(Clone, Debug)]
pub struct Node {
    /// How many conclusions it serves: 0 for a root.
    pub depth: usize,
    /// What became of it.
    pub kind: Kind,
    /// The name of the rule that concludes it, which is empty unless one was applied.
    pub rule: Box<str>,
    /// The place of that rule in its file.
    pub rule_index: Option<usize>,
    /// What it says.
    pub judgment: Doc,
    /// The part of the program that it is about.
    pub span: Option<Span>,
}

/// What became of a judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A rule concludes it.
    Applied,
    /// It is a side condition, which holds without a rule.
    Condition,
    /// It was needed, and does not hold.
    Failed,
    /// It was never tried, as something before it failed.
    Unreached,
}

impl Node {
    /// A judgment that no rule concludes.
    pub fn new(depth: usize, kind: Kind, judgment: Doc) -> Node {
        Node { depth, kind, rule: "".into(), rule_index: None, judgment, span: None }
    }

    /// A judgment that `rule` concludes.
    pub fn applied(depth: usize, rule: &str, judgment: Doc) -> Node {
        Node { rule: rule.into(), ..Node::new(depth, Kind::Applied, judgment) }
    }
}

impl Derivation {
    /// For each node, the one that it is a premise of. A root has none.
    pub fn conclusions(&self) -> Vec<Option<usize>> {
        let (mut conclusions, mut path) = (Vec::new(), Vec::<usize>::new());
        for (index, node) in self.nodes.iter().enumerate() {
            while path.pop_if(|above| self.nodes[*above].depth >= node.depth).is_some() {}
            conclusions.push(path.last().copied());
            path.push(index);
        }
        conclusions
    }

    /// For each node, its premises and side conditions in order.
    pub fn premises(&self) -> Vec<Vec<usize>> {
        let mut premises = vec![Vec::new(); self.nodes.len()];
        for (index, conclusion) in self.conclusions().into_iter().enumerate() {
            if let Some(conclusion) = conclusion {
                premises[conclusion].push(index);
            }
        }
        premises
    }

    /// The nodes that are premises of no other.
    pub fn roots(&self) -> Vec<usize> {
        let conclusions = self.conclusions();
        (0..self.nodes.len()).filter(|&index| conclusions[index].is_none()).collect()
    }

    /// The rules that were applied, each before those of its premises.
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter(|node| node.kind == Kind::Applied).map(|node| &*node.rule)
    }
}
