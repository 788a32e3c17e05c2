//! A derivation as the books draw it: premises side by side, over a bar, over their conclusion.
//!
//! Each subtree is a [`Block`]. Neighbours are pushed together until some row of one is about to
//! touch the same row of the other, so a short premise fits in under the crown of a tall one.

use super::{judgment, label};
use crate::line;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::{Line, Role};

/// A derivation that is larger or deeper is not read as a tree, however wide the page.
const MOST_NODES: usize = 2000;
const MOST_DEPTH: usize = 100;
/// The columns between neighbours.
const GAP: isize = 3;

/// Its lines, if they fit in `width` columns.
pub fn tree(derivation: &Derivation, width: usize) -> Option<Vec<Line>> {
    let nodes = &derivation.nodes;
    if nodes.len() > MOST_NODES || nodes.iter().any(|node| node.depth > MOST_DEPTH) {
        return None;
    }
    // Going backwards, the blocks of a node's premises are on top of the stack when it is met.
    let mut blocks: Vec<(usize, Block)> = Vec::new();
    for node in nodes.iter().rev() {
        let mut premises = Block::default();
        while let Some((_, premise)) = blocks.pop_if(|(depth, _)| *depth > node.depth) {
            premises.put_beside(premise);
        }
        let block = premises.conclude(node);
        if block.width() > width {
            return None;
        }
        blocks.push((node.depth, block));
    }
    let trees = Vec::from_iter(blocks.iter().rev().map(|(_, block)| block.lines()));
    Some(trees.join(&Line::default()))
}

/// Some text, and the column where it starts.
struct Piece {
    start: isize,
    text: Line,
}

impl Piece {
    fn end(&self) -> isize {
        self.start + self.text.width() as isize
    }
}

/// Rows from the bottom up, each with its pieces from left to right. No row is empty.
#[derive(Default)]
struct Block(Vec<Vec<Piece>>);

fn start(row: &[Piece]) -> isize {
    row.first().map_or(0, |piece| piece.start)
}

fn end(row: &[Piece]) -> isize {
    row.last().map_or(0, Piece::end)
}

impl Block {
    fn left(&self) -> isize {
        self.0.iter().map(|row| start(row)).min().unwrap_or(0)
    }

    fn width(&self) -> usize {
        self.0.iter().map(|row| end(row)).max().unwrap_or(0).abs_diff(self.left())
    }

    /// Puts `other` on its right, as near as it can go.
    fn put_beside(&mut self, other: Block) {
        let rows = self.0.iter().zip(&other.0);
        let shift = rows.map(|(ours, theirs)| end(ours) + GAP - start(theirs)).max().unwrap_or(0);
        self.0.resize_with(self.0.len().max(other.0.len()), Vec::new);
        for (ours, theirs) in self.0.iter_mut().zip(other.0) {
            ours.extend(
                theirs.into_iter().map(|piece| Piece { start: piece.start + shift, ..piece }),
            );
        }
    }

    /// These premises, with a bar and `node` under them.
    fn conclude(self, node: &Node) -> Block {
        let conclusion = judgment(node).line();
        let (left, right) = self.0.first().map_or((0, 0), |row| (start(row), end(row)));
        let length = right.abs_diff(left).max(conclusion.width());
        let centred = |width: usize| (left + right - width as isize).div_euclid(2);

        let mut rows = vec![vec![Piece { start: centred(conclusion.width()), text: conclusion }]];
        if node.kind != Kind::Condition || !self.0.is_empty() {
            rows.push(vec![Piece { start: centred(length), text: bar(node, length) }]);
        }
        rows.extend(self.0);
        Block(rows)
    }

    fn lines(&self) -> Vec<Line> {
        let left = self.left();
        let joined = |row: &Vec<Piece>| {
            let mut line = Line::default();
            for piece in row {
                line.pad_to(piece.start.abs_diff(left)).append(&piece.text);
            }
            line
        };
        self.0.iter().rev().map(joined).collect()
    }
}

/// A bar with its label. It is broken where no rule was applied.
fn bar(node: &Node, length: usize) -> Line {
    let (role, label) = label(node);
    let mut bar = match node.kind {
        Kind::Applied | Kind::Condition => line(Role::Faint, &"─".repeat(length)),
        Kind::Failed | Kind::Unreached => line(role, &"╌".repeat(length)),
    };
    if !label.is_empty() {
        bar.push(Role::Plain, " ").push(role, label);
    }
    bar
}
