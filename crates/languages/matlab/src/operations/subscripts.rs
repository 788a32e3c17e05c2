//! `v(i)` and `A(i, j)`, to read and to assign.

use super::Site;
use crate::array::{Array, Kind};
use crate::fault::Fault;
use iswim_language::Evaluated;

/// A subscript that holds only whole numbers from 1 up.
struct Positions {
    numbers: Array,
    greatest: f64,
}

impl Positions {
    fn count(&self) -> usize {
        self.numbers.count()
    }

    /// Position number `k`, both counted from 0.
    fn get(&self, k: usize) -> usize {
        self.numbers.elements()[k] as usize - 1
    }
}

/// The text `':'` is a subscript as `:` is.
fn is_colon(subscript: &Array) -> bool {
    subscript.kind == Kind::Text && subscript.elements() == [b':'.into()]
}

impl Site<'_, '_> {
    /// Truth values pick the positions at which they are true.
    fn positions(&mut self, subscript: &Array) -> Evaluated<Positions> {
        if is_colon(subscript) {
            return Err(self.fault(Fault::ColonInTarget));
        }
        self.ledger.work(subscript.count())?;
        let numbers = if subscript.kind == Kind::Logical {
            let numbered = (1_u32..).zip(subscript.elements());
            let found: Vec<f64> = numbered
                .filter(|&(_, &truth)| truth != 0.0)
                .map(|(place, _)| place.into())
                .collect();
            let size = match subscript.size() {
                (1, 1) => (found.len(), found.len()),
                (1, _) => (1, found.len()),
                _ => (found.len(), 1),
            };
            Array::new(Kind::Double, size, found)
        } else {
            subscript.clone()
        };
        if let Some(&bad) = numbers.elements().iter().find(|&&x| x < 1.0 || x.fract() != 0.0) {
            return Err(self.fault(Fault::BadIndex(bad)));
        }
        Ok(Positions { greatest: numbers.elements().iter().copied().fold(0.0, f64::max), numbers })
    }

    fn within(&mut self, extent: usize, subscript: &Array) -> Evaluated<Positions> {
        if is_colon(subscript) {
            return Ok(Positions { numbers: self.whole(extent)?, greatest: extent as f64 });
        }
        let positions = self.positions(subscript)?;
        if positions.greatest > extent as f64 {
            return Err(self.fault(Fault::PastEnd { index: positions.greatest, extent }));
        }
        Ok(positions)
    }

    /// `v(i)` has the shape of i, except that a vector picked by a vector keeps its direction.
    pub fn access(&mut self, v: &Array, i: &Array) -> Evaluated<Array> {
        if is_colon(i) {
            return Ok(v.clone().into_column());
        }
        let i = self.within(v.count(), i)?;
        let size = if !v.is_vector() || !i.numbers.is_vector() {
            i.numbers.size()
        } else if v.rows == 1 {
            (1, i.count())
        } else {
            (i.count(), 1)
        };
        self.make(v.kind, size, |k| v.elements()[i.get(k)])
    }

    /// `A(i, j)`
    pub fn access_block(&mut self, a: &Array, i: &Array, j: &Array) -> Evaluated<Array> {
        let (i, j) = (self.within(a.rows, i)?, self.within(a.columns, j)?);
        let rows = i.count();
        self.make(a.kind, (rows, j.count()), |k| a.at(i.get(k % rows), j.get(k / rows)))
    }

    /// Column number `j`, from 0.
    pub fn column(&mut self, a: &Array, j: usize) -> Evaluated<Array> {
        self.make(a.kind, (a.rows, 1), |i| a.at(i, j))
    }

    /// `1:extent`
    pub fn whole(&mut self, extent: usize) -> Evaluated<Array> {
        self.make(Kind::Double, (1, extent), |k| k as f64 + 1.0)
    }

    /// `v(i) = new`. A vector grows as needed, with zeros.
    pub fn update(&mut self, v: &mut Array, i: &Array, new: &Array) -> Evaluated<()> {
        let i = self.positions(i)?;
        if new.count() != 1 && new.count() != i.count() {
            return Err(self.fault(Fault::Mismatch(i.numbers.size(), new.size())));
        }
        let needed = i.greatest as usize;
        if needed > v.count() {
            let size = match v.size() {
                (0 | 1, _) => (1, needed),
                (_, 1) => (needed, 1),
                _ => return Err(self.fault(Fault::CannotGrow)),
            };
            self.make_room(size)?;
            (v.rows, v.columns) = size;
            v.elements_mut().resize(needed, 0.0);
        }
        self.store(v, i.count(), |k| i.get(k), new)
    }

    /// `A(i, j) = new`. A matrix grows as needed, with zeros.
    pub fn update_block(
        &mut self,
        a: &mut Array,
        i: &Array,
        j: &Array,
        new: &Array,
    ) -> Evaluated<()> {
        let (i, j) = (self.positions(i)?, self.positions(j)?);
        let (block, count) = ((i.count(), j.count()), i.count() * j.count());
        let is_line = new.is_vector() && (block.0 == 1 || block.1 == 1) && new.count() == count;
        if new.count() != 1 && new.size() != block && !is_line {
            let is_nothing = count == 0 && new.count() == 0;
            return if is_nothing {
                Ok(())
            } else {
                Err(self.fault(Fault::Mismatch(block, new.size())))
            };
        }
        let (rows, columns) = (a.rows.max(i.greatest as usize), a.columns.max(j.greatest as usize));
        self.make_room(block)?;
        if (rows, columns) != a.size() {
            let old = |i, j| if i < a.rows && j < a.columns { a.at(i, j) } else { 0.0 };
            *a = self.make(a.kind, (rows, columns), |k| old(k % rows, k / rows))?;
        }
        self.store(a, count, |k| i.get(k % block.0) + j.get(k / block.0) * rows, new)
    }

    /// The array keeps its kind. In text, a number that is no byte becomes 0.
    fn store(
        &mut self,
        a: &mut Array,
        count: usize,
        position: impl Fn(usize) -> usize,
        new: &Array,
    ) -> Evaluated<()> {
        let (kind, elements) = (a.kind, a.elements_mut());
        for (k, &x) in new.elements().iter().cycle().take(count).enumerate() {
            let x = match kind {
                Kind::Text if x.round() < 0.0 || x.round() > 255.0 => 0.0,
                Kind::Text => x.round(),
                _ => x,
            };
            elements[position(k)] = self.convert(kind, x)?;
        }
        self.ledger.work(count)
    }
}
