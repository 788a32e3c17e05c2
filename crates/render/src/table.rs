//! Columns of text.

use iswim_syntax::{Line, Role};

/// A line in one role.
pub fn line(role: Role, text: &str) -> Line {
    let mut line = Line::default();
    line.push(role, text);
    line
}

/// Which side of its column a cell keeps to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    /// For words.
    Left,
    /// For numbers.
    Right,
}

/// Rows of cells, in columns as wide as they need.
pub struct Table {
    aligns: Vec<Align>,
    rows: Vec<Vec<Line>>,
}

impl Table {
    /// A table with no headings.
    pub fn new(aligns: &[Align]) -> Table {
        Table { aligns: aligns.to_vec(), rows: Vec::new() }
    }

    /// A table with these headings.
    pub fn with_headings(columns: &[(&str, Align)]) -> Table {
        let headings = columns.iter().map(|(heading, _)| line(Role::Strong, heading)).collect();
        Table { aligns: columns.iter().map(|column| column.1).collect(), rows: vec![headings] }
    }

    /// Adds a row, which may stop short.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Line>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The table, with two spaces between columns.
    pub fn lines(&self) -> Vec<Line> {
        let width =
            |column| self.rows.iter().filter_map(|row| row.get(column)).map(Line::width).max();
        let widths: Vec<usize> =
            (0..self.aligns.len()).map(|column| width(column).unwrap_or(0)).collect();
        let lay_out = |row: &Vec<Line>| {
            let (mut line, mut start) = (Line::default(), 0);
            for ((cell, &width), &align) in row.iter().zip(&widths).zip(&self.aligns) {
                let indent = if align == Align::Right { width - cell.width() } else { 0 };
                if cell.width() > 0 {
                    line.pad_to(start + indent).append(cell);
                }
                start += width + 2;
            }
            line
        };
        self.rows.iter().map(lay_out).collect()
    }
}
