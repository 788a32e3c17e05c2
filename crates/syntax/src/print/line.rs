//! A line of text whose parts have roles.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What a piece of text is, for whoever colours it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nothing in particular.
    Plain,
    /// The redex.
    Redex,
    /// The hole, `□`.
    Hole,
    /// The name of a definition or an environment.
    Name,
    /// The name of a rule.
    Rule,
    /// The name of a rule that is a reduction.
    Reduction,
    /// A remark or an elision.
    Faint,
    /// A heading or a result.
    Strong,
}

/// One line of a laid-out [`Doc`](super::Doc).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line(pub Vec<(Role, String)>);

impl Line {
    /// Appends text.
    pub fn push(&mut self, role: Role, text: &str) -> &mut Line {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some((last, run)) if *last == role => run.push_str(text),
            _ => self.0.push((role, text.into())),
        }
        self
    }

    /// Appends another line.
    pub fn append(&mut self, other: &Line) -> &mut Line {
        other.0.iter().fold(self, |line, (role, text)| line.push(*role, text))
    }

    /// Appends spaces until it is `width` columns wide.
    pub fn pad_to(&mut self, width: usize) -> &mut Line {
        let missing = width.saturating_sub(self.width());
        self.push(Role::Plain, &" ".repeat(missing))
    }

    /// Its width in a terminal's columns.
    pub fn width(&self) -> usize {
        self.0.iter().map(|(_, text)| text.width()).sum()
    }

    /// The line cut into pieces of at most `width` columns, wherever that falls.
    pub fn folded(&self, width: usize) -> Vec<Line> {
        if self.width() <= width {
            return vec![self.clone()];
        }
        let (mut pieces, mut piece, mut column) = (Vec::new(), Line::default(), 0);
        for (role, text) in &self.0 {
            for c in text.chars() {
                let columns = c.width().unwrap_or(0);
                if column + columns > width && column > 0 {
                    pieces.push(std::mem::take(&mut piece));
                    column = 0;
                }
                piece.push(*role, c.encode_utf8(&mut [0; 4]));
                column += columns;
            }
        }
        pieces.push(piece);
        pieces
    }

    /// The text alone.
    pub fn text(&self) -> String {
        self.0.iter().map(|(_, text)| text.as_str()).collect()
    }
}
