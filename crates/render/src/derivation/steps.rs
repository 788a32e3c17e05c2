//! From the lines of a language's own semantics to the nodes of a derivation.

use iswim_language::Step;
use iswim_syntax::derivation::{Kind, Node};
use iswim_syntax::{Doc, Role};
use std::collections::BTreeMap;

/// Puts each conclusion before its premises. A semantics may show premises first, as it cannot know
/// which rule applies until it has worked them out, so those are held back until then.
#[derive(Default)]
pub struct Reordering {
    /// By their depth: premises that await their conclusion, each followed by its own.
    waiting: BTreeMap<usize, Vec<Node>>,
}

impl Reordering {
    /// Takes a line, and gives the nodes that can now be written.
    pub fn add(&mut self, step: &Step) -> Vec<Node> {
        let mut nodes = vec![Reordering::node(step)];
        if step.rule.is_some() {
            nodes.extend(self.waiting.remove(&(step.depth + 1)).unwrap_or_default());
        }
        if let Some(depth) = step.early_depth {
            self.waiting.entry(depth).or_default().append(&mut nodes);
        }
        nodes
    }

    /// The premises whose conclusions never came, as the run stopped.
    pub fn finish(self) -> Vec<Node> {
        let mut nodes = Vec::new();
        for premises in self.waiting.into_values() {
            nodes.push(Node::new(0, Kind::Unreached, Doc::from("…")));
            nodes.extend(premises);
        }
        nodes
    }

    /// A line by itself.
    pub fn node(step: &Step) -> Node {
        let mut judgment = Doc::from(step.text.as_str());
        if let Some(state) = &step.state {
            judgment.text(if step.text.is_empty() { "" } else { "    " }).styled(Role::Name, state);
        }
        match step.rule {
            Some(rule) => Node::applied(step.depth, rule, judgment),
            None if step.number == 0 => Node::new(step.depth, Kind::Condition, judgment),
            // It says what the equation before it comes to, so it is the last thing under that.
            None => Node::new(step.depth + 1, Kind::Condition, judgment),
        }
    }
}
