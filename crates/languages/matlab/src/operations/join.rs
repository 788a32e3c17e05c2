//! `[a b; c d]`

use super::Site;
use crate::array::{Array, Kind, Size};
use crate::fault::Fault;
use iswim_language::Evaluated;

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Across,
    Down,
}

/// The size of two arrays together. One that is 0×0, 1×0 or 0×1 gives way if it does not fit.
fn joined(direction: Direction, a: Size, b: Size) -> Option<Size> {
    let is_slight = |(rows, columns): Size| rows + columns == 1;
    Some(match direction {
        Direction::Across if a.0 == b.0 => (a.0, a.1 + b.1),
        Direction::Down if a.1 == b.1 => (a.0 + b.0, a.1),
        _ if b == (0, 0) => a,
        _ if a == (0, 0) => b,
        _ if is_slight(a) && is_slight(b) => (0, 0),
        _ if is_slight(a) => b,
        _ if is_slight(b) => a,
        _ => return None,
    })
}

impl Site<'_, '_> {
    /// Rows that are all text are padded with spaces to the longest.
    pub fn matrix(&mut self, rows: &[Vec<Array>]) -> Evaluated<Array> {
        let is_text = rows.iter().flatten().all(|part| part.kind == Kind::Text);
        let rows = rows.iter().map(|row| self.join(Direction::Across, row));
        let mut rows: Vec<Array> = rows.collect::<Evaluated<_>>()?;
        if is_text {
            let width = rows.iter().map(|row| row.columns).max().unwrap_or(0);
            self.make_room((rows.iter().map(|row| row.rows).sum(), width))?;
            for row in &mut rows {
                let element = |k| row.elements().get(k).copied().unwrap_or(b' '.into());
                *row = self.make(Kind::Text, (row.rows, width), element)?;
            }
        }
        self.join(Direction::Down, &rows)
    }

    fn join(&mut self, direction: Direction, parts: &[Array]) -> Evaluated<Array> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let kind = parts.iter().map(|part| part.kind).max().unwrap_or(Kind::Double);
        let size = parts.iter().try_fold((0, 0), |size, part| {
            let mismatch = || self.fault(Fault::Mismatch(size, part.size()));
            joined(direction, size, part.size()).ok_or_else(mismatch)
        })?;
        let mut whole = self.make(kind, size, |_| 0.0)?;
        let (elements, mut corner) = (whole.elements_mut(), 0);
        for part in parts.iter().filter(|part| part.count() > 0) {
            for (k, &x) in part.elements().iter().enumerate() {
                elements[corner + k % part.rows + k / part.rows * size.0] =
                    self.convert(kind, x)?;
            }
            corner += if direction == Direction::Across { part.count() } else { part.rows };
        }
        Ok(whole)
    }
}
