//! A derivation as an outline, with each premise indented under its conclusion.

use super::{judgment, label};
use crate::line;
use iswim_syntax::derivation::{Kind, Node};
use iswim_syntax::{Doc, Line, Role};

/// A deeper node is indented no further, and starts with its depth.
const DEEPEST_INDENT: usize = 30;
/// The least room that is left for a line's text, however narrow the page.
const LEAST_WIDTH: usize = 20;
/// How much further the later lines of a judgment are indented.
const HANG: usize = 4;

/// `JUDGMENT  by RULE`. It needs no other node, so an outline can be written as it is derived.
pub fn outline(node: &Node, width: usize) -> Vec<Line> {
    let deepest = DEEPEST_INDENT.min(width / 5);
    let mut lead = line(Role::Plain, &"  ".repeat(node.depth.min(deepest)));
    if node.depth > deepest {
        lead.push(Role::Faint, &format!("[{}] ", node.depth));
    }
    let (mut doc, (role, label)) = (judgment(node), label(node));
    if !label.is_empty() {
        let by = if node.kind == Kind::Applied { "by " } else { "" };
        doc.firm_space().text(" ").styled(Role::Faint, by).styled(role, label);
    }
    hanging(lead, &doc, width)
}

/// `doc` after `lead`, with any later lines further in.
pub(super) fn hanging(lead: Line, doc: &Doc, width: usize) -> Vec<Line> {
    let indent = lead.width();
    let room = width.saturating_sub(indent).max(LEAST_WIDTH);
    let whole = doc.line();
    let parts = if whole.width() <= room { vec![whole] } else { doc.lines(room - HANG) };
    let mut leads = [lead].into_iter();
    let placed = |part: &Line| {
        let mut line =
            leads.next().unwrap_or_else(|| line(Role::Plain, &" ".repeat(indent + HANG)));
        line.append(part);
        line
    };
    parts.iter().map(placed).collect()
}
