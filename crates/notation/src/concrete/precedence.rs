//! Which of two forms takes an operand that stands between them.

use super::{ConcreteSyntax, Piece, Production, Row, SortId};

/// How a form binds beside another of its own level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a → b → c` is `a → (b → c)`.
    Right,
    /// `a < b < c` is an error.
    Neither,
}

/// A line of `precedence`.
#[derive(Clone, Debug)]
pub struct Level {
    /// How its forms bind beside each other.
    pub associativity: Associativity,
    /// Its forms.
    pub forms: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// As `t[x←v]` is.
    Tightest,
    /// At this line of `precedence`, counted from the tightest.
    Listed(usize, Associativity),
    Unlisted,
}

impl Production {
    /// In `… a later b`, where this form ends with a: whether `later` takes a from it.
    pub(crate) fn yields_to(&self, later: &Production) -> bool {
        match (self.rank, later.rank) {
            (Rank::Tightest, _) => later.rank == Rank::Tightest,
            (_, Rank::Tightest) => true,
            // A form that starts with a token reaches as far right as it can.
            (Rank::Unlisted, _) => self.first_operand().is_none(),
            (Rank::Listed(ours, associativity), Rank::Listed(theirs, _)) => {
                theirs < ours || theirs == ours && associativity != Associativity::Left
            }
            (Rank::Listed(..), Rank::Unlisted) => false,
        }
    }

    /// Whether this form keeps a for itself. If it neither yields nor keeps, the text is ambiguous;
    /// and if it does both, the text has no reading.
    pub(crate) fn keeps_from(&self, later: &Production) -> bool {
        match (self.rank, later.rank) {
            (Rank::Tightest, rank) => rank != Rank::Tightest,
            (Rank::Listed(ours, associativity), Rank::Listed(theirs, _)) => {
                ours < theirs || theirs == ours && associativity != Associativity::Right
            }
            _ => false,
        }
    }
}

impl ConcreteSyntax {
    /// The rank of a form whose parts are of these sorts. `t + t` and `τ + τ` may be listed apart.
    pub(super) fn rank(&self, tag: &str, parts: &[SortId]) -> Rank {
        let mut best = None;
        for (line, level) in self.levels.iter().enumerate() {
            for row in level.forms.iter().filter(|row| row.tag() == tag) {
                let listed = row.pieces.iter().filter_map(|(piece, _)| match piece {
                    Piece::Slot(word) => self.sort_of(word),
                    _ => None,
                });
                let agreeing = listed.zip(parts).filter(|(sort, part)| sort == *part).count();
                if best.is_none_or(|(most, _)| agreeing > most) {
                    best = Some((agreeing, Rank::Listed(line, level.associativity)));
                }
            }
        }
        best.map_or(Rank::Unlisted, |(_, rank)| rank)
    }

    /// Whether some alternative or spelling has the tokens of this [tag](Row::tag).
    pub fn has_tag(&self, tag: &str) -> bool {
        self.rows.contains_key(tag)
    }
}
