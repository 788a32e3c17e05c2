//! The shape of a derivation, however it is laid out. What its judgments say is not read here.

mod bars;
mod latex;
mod outline;

use crate::script::{Script, range_of};
use iswim_syntax::{Source, Span};
use std::ops::Range;

/// A judgment or a side condition, as it is written.
#[derive(Default)]
pub struct Node {
    pub text: String,
    pub span: Span,
    pub rule: Option<String>,
    /// The node that it is a premise of.
    pub conclusion: Option<usize>,
}

/// The nodes in some lines of a piece of work, and the text that their places are in.
pub fn nodes(work: &Source, script: &Script, lines: Range<usize>) -> (Vec<Node>, Source) {
    let expanded = Source::new(work.name(), &iswim_render::latex::expand(work.text()));
    let set = latex::nodes(expanded.text(), range_of(expanded.text(), lines.clone()));
    if !set.is_empty() {
        return (set, expanded);
    }
    let range = range_of(&script.page, lines);
    // Each paragraph may be a drawing or a tree in braces, and what is between those is an outline.
    let (mut all, mut start, mut at) = (Vec::new(), range.start, range.start);
    for paragraph in script.page[range.clone()].split_inclusive("\n\n") {
        let (own, is_closed) = (
            at..at + paragraph.len(),
            paragraph.matches('{').count() == paragraph.matches('}').count(),
        );
        let mut drawn = bars::nodes(&script.page, own.clone());
        if drawn.is_empty()
            && is_closed
            && outline::has_braces(paragraph)
            && !outline::has_braces(&script.page[start..at])
        {
            drawn = outline::nodes(script, own);
        }
        if !drawn.is_empty() {
            append(&mut all, outline::nodes(script, start..at));
            append(&mut all, drawn);
            start = at + paragraph.len();
        }
        at += paragraph.len();
    }
    append(&mut all, outline::nodes(script, start..range.end));
    (all, script.source.clone())
}

fn append(all: &mut Vec<Node>, more: Vec<Node>) {
    let before = all.len();
    all.extend(
        more.into_iter()
            .map(|node| Node { conclusion: node.conclusion.map(|at| before + at), ..node }),
    );
}

impl Node {
    fn at(text: &str, range: Range<usize>) -> Node {
        let inside = text[range.clone()].trim().trim_end_matches(',');
        let start = range.end - text[range].trim_start().len();
        Node {
            text: inside.into(),
            span: Span::new(start..start + inside.len()),
            ..Node::default()
        }
    }
}

/// The name in `T-Abs`, `(T-Abs)` or `[by rule T-Abs]`.
fn name_in(label: &str) -> Option<String> {
    let mut words = label.split(|c: char| c.is_whitespace() || "()[]{}:,;".contains(c));
    words.find(|word| !["", "by", "rule"].contains(word)).map(String::from)
}
