//! `J by Rule`, with its premises indented below it, or in braces after it.

use super::{Node, name_in};
use crate::script::{Script, Sense, line_end};
use std::ops::Range;

/// What may stand before a judgment, as part of its indentation.
const BULLETS: [&str; 8] = [" ", "\t", "- ", "* ", "• ", "├─", "└─", "│"];

/// Whether some rule's name has a brace after it.
pub fn has_braces(text: &str) -> bool {
    let is_braced = |(at, _)| text[label_end(text, at)..].trim_start_matches(' ').starts_with('{');
    text.match_indices(" by ").any(is_braced)
}

pub fn nodes(script: &Script, range: Range<usize>) -> Vec<Node> {
    let page = &script.page[..range.end];
    if has_braces(&page[range.start..]) {
        return braced(script, page, range.start);
    }
    let mut lines = Vec::<(usize, Node)>::new();
    let (mut at, has_labels) = (range.start, page[range.start..].contains(" by "));
    while at < page.len() {
        let (end, mut rest) = (line_end(page, at), &page[at..]);
        while let Some(after) = BULLETS.iter().find_map(|bullet| rest.strip_prefix(bullet)) {
            rest = after;
        }
        let mut start = page.len() - rest.len();
        // A judgment that has no label yet goes on in a line that is further in.
        let mut indent = page[at..start].chars().count();
        let goes_on = |(above, node): &mut (usize, Node)| {
            let is_next = page[node.span.range().end..start].matches('\n').count() == 1;
            has_labels && is_next && node.rule.is_none() && *above + 4 <= indent
        };
        if let Some((above, node)) = lines.pop_if(goes_on) {
            (indent, start) = (above, node.span.range().start);
        }
        lines.extend(
            Some((indent, labelled(script, start..end))).filter(|(_, node)| !node.text.is_empty()),
        );
        at = end + 1;
    }
    // An outline may end with its conclusion, as a tree does.
    let mut named = lines.iter().filter(|(_, node)| node.rule.is_some()).map(|(indent, _)| indent);
    let mut order = Vec::from_iter(0..lines.len());
    if named.next().zip(named.next_back()).is_some_and(|(first, last)| first > last) {
        order.reverse();
    }
    let mut path = Vec::<usize>::new();
    for index in order {
        while path.pop_if(|above| lines[*above].0 >= lines[index].0).is_some() {}
        lines[index].1.conclusion = path.last().copied();
        path.push(index);
    }
    lines.into_iter().map(|(_, node)| node).collect()
}

/// A line, with any rule that is named after `by`, or is its first word or its last.
fn labelled(script: &Script, line: Range<usize>) -> Node {
    let (page, tokens) = (&script.page, script.tokens(line.clone()));
    let is_apart = |before: usize, after: usize| page[before..after].contains("  ");
    let (text, label) = match tokens[..] {
        _ if let Some(by) = tokens.iter().rposition(|token| token.text == "by") => {
            let is_bracketed = by > 0 && tokens[by - 1].is("( [");
            let start = tokens[by - usize::from(is_bracketed)].at;
            (line.start..start, start..line.end)
        }
        [.., open, name, close]
            if open.is("( [") && name.sense == Sense::Rule && close.is(") ]") =>
        {
            (line.start..open.at, open.at..line.end)
        }
        [.., last, name] if name.sense == Sense::Rule && is_apart(last.end(), name.at) => {
            (line.start..name.at, name.at..line.end)
        }
        [name, next, ..]
            if name.sense == Sense::Rule && (next.is(":") || is_apart(name.end(), next.at)) =>
        {
            (if next.is(":") { next.end() } else { next.at }..line.end, name.span().range())
        }
        _ => (line, 0..0),
    };
    Node { rule: name_in(&page[label]), ..Node::at(page, text) }
}

/// The end of the name that follows the ` by ` at a place.
fn label_end(page: &str, by: usize) -> usize {
    let name = page[by + " by ".len()..].trim_start();
    page.len() - name.trim_start_matches(|c: char| !c.is_whitespace() && !"{};".contains(c)).len()
}

fn braced(script: &Script, page: &str, mut at: usize) -> Vec<Node> {
    let (mut nodes, mut open, mut start, mut depth) = (Vec::new(), Vec::new(), at, 0);
    let has_semicolons = script.vocabulary.knows(";");
    while let Some(c) = page[at..].chars().next() {
        let (rest, is_label) = (&page[at + c.len_utf8()..], page[at..].starts_with(" by "));
        let ends_line = || rest[..line_end(rest, 0)].trim().is_empty();
        // A judgment may have braces and semicolons of its own.
        let ends_node = match c {
            '}' => depth == 0,
            ';' => !has_semicolons || ends_line() || page[start..at].trim().is_empty(),
            '\n' => open.is_empty() && !rest.starts_with(' '),
            _ => is_label || rest.is_empty(),
        };
        depth += i32::from(c == '{') - i32::from(c == '}' && depth > 0);
        let mut next = page.len() - rest.len();
        if ends_node {
            let node = Node { conclusion: open.last().copied(), ..Node::at(page, start..at) };
            if is_label {
                next = label_end(page, at);
                let rule = name_in(&page[at..next]);
                if let Some(inside) = page[next..].trim_start_matches(' ').strip_prefix('{') {
                    next = page.len() - inside.len();
                    open.push(nodes.len());
                }
                nodes.push(Node { rule, ..node });
            } else if !node.text.is_empty() {
                nodes.push(node);
            }
            open.pop_if(|_| c == '}');
            (start, depth) = (next, 0);
        }
        at = next;
    }
    nodes
}
