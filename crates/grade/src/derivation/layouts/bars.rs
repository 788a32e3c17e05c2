//! A tree that is drawn: each conclusion under a bar, and its premises over it.

use super::{Node, name_in};
use std::ops::Range;

const DASHES: [char; 7] = ['-', '=', '─', '━', '—', '_', '═'];

/// Some text with no wide gap in it, and the columns that it takes.
struct Chunk {
    bytes: Range<usize>,
    columns: Range<usize>,
}

struct Bar {
    columns: Range<usize>,
    rule: Option<String>,
    /// The node under it.
    conclusion: Option<usize>,
}

/// The nodes of a drawing. There are none if its bars may be mere rulings.
pub fn nodes(page: &str, range: Range<usize>) -> Vec<Node> {
    let (mut nodes, mut at, mut is_drawn) = (Vec::<Node>::new(), range.start, false);
    // The bars and the nodes of the line above.
    let (mut bars, mut row) = (Vec::<Bar>::new(), Vec::<(usize, Range<usize>)>::new());
    // The nodes that stand on those bars.
    let mut waiting = Vec::<(usize, usize)>::new();
    for line in page[range].split_inclusive('\n') {
        let (mut new_bars, mut new_row) = (Vec::<Bar>::new(), Vec::<(usize, Range<usize>)>::new());
        for Chunk { bytes, columns } in chunks(line, at) {
            let text = &page[bytes.clone()];
            if let Some((dashes, label)) = bar(text) {
                let columns = columns.start + dashes.start..columns.start + dashes.end;
                new_bars.push(Bar { columns, rule: name_in(&label), conclusion: None });
                continue;
            }
            let over = nearest(&bars, &columns).map(|index| &mut bars[index]);
            match (over, new_bars.last_mut(), new_row.last_mut()) {
                // The spaces within a judgment may be double.
                (Some(Bar { conclusion: Some(node), .. }), _, Some((last, before)))
                    if node == last && before.end + 2 == columns.start =>
                {
                    let whole = Node::at(page, nodes[*node].span.range().start..bytes.end);
                    (nodes[*node].text, nodes[*node].span) = (whole.text, whole.span);
                    before.end = columns.end;
                }
                (None, Some(bar), _) if bar.rule.is_none() && !text.contains(' ') => {
                    bar.rule = name_in(text)
                }
                (over, ..) => {
                    // Of the texts under a bar, its conclusion is the nearest to its middle.
                    if let Some(bar) = over {
                        let off_centre = |text: &Range<usize>| {
                            (text.start + text.end).abs_diff(bar.columns.start + bar.columns.end)
                        };
                        let rival = new_row.iter().find(|(node, _)| Some(*node) == bar.conclusion);
                        if rival.is_none_or(|(_, other)| off_centre(&columns) < off_centre(other)) {
                            bar.conclusion = Some(nodes.len());
                        }
                    }
                    new_row.push((nodes.len(), columns));
                    nodes.push(Node::at(page, bytes));
                }
            }
        }
        for bar in &bars {
            bar.conclusion.into_iter().for_each(|node| nodes[node].rule = bar.rule.clone());
        }
        for (premise, bar) in waiting.drain(..) {
            nodes[premise].conclusion = bars[bar].conclusion;
        }
        waiting.extend(
            row.iter().filter_map(|(node, columns)| Some((*node, nearest(&new_bars, columns)?))),
        );
        is_drawn |= bars.iter().any(|bar| bar.rule.is_some() && bar.conclusion.is_some());
        is_drawn |= new_bars.len() > 1;
        (bars, row, at) = (new_bars, new_row, at + line.len());
    }
    if is_drawn { nodes } else { Vec::new() }
}

/// The bar that shares the most columns with a text, if any shares some.
fn nearest(bars: &[Bar], columns: &Range<usize>) -> Option<usize> {
    let shared = |&index: &usize| {
        let bar = &bars[index].columns;
        bar.end.min(columns.end).saturating_sub(bar.start.max(columns.start))
    };
    (0..bars.len()).filter(|index| shared(index) > 0).max_by_key(shared)
}

/// The columns of the dashes in a text, if it is a bar, and what stands beside them.
fn bar(text: &str) -> Option<(Range<usize>, String)> {
    let start = DASHES.iter().filter_map(|dash| text.find(&dash.to_string().repeat(3))).min()?;
    let (before, rest) = text.split_at(start);
    let after = rest.trim_start_matches(DASHES);
    let columns = before.chars().count()..text.chars().count() - after.chars().count();
    (!after.starts_with('>')).then(|| (columns, format!("{before} {after}")))
}

/// A chunk ends at two spaces, and a bar starts a new one after a name.
fn chunks(line: &str, start: usize) -> Vec<Chunk> {
    let (mut chunks, mut column, mut has_bar) = (Vec::<Chunk>::new(), 0, false);
    for word in line.split_inclusive(char::is_whitespace) {
        let (text, at) = (word.trim_end(), start + (word.as_ptr().addr() - line.as_ptr().addr()));
        let (end, is_bar) = (column + text.chars().count(), bar(text).is_some());
        match chunks.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.columns.end + 1 == column && !(has_bar && is_bar) => {
                (last.bytes.end, last.columns.end) = (at + text.len(), end);
                has_bar |= is_bar;
            }
            _ => {
                chunks.push(Chunk { bytes: at..at + text.len(), columns: column..end });
                has_bar = is_bar;
            }
        }
        column = if word.ends_with('\t') { (end / 8 + 1) * 8 + 1 } else { end + 1 };
    }
    chunks
}
