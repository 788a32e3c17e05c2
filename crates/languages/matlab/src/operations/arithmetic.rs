//! Operators, `length` and `mod`.

use super::Site;
use crate::array::{Array, Kind};
use crate::fault::Fault;
use crate::syntax::{Operator, Operator::*, Unary};
use iswim_language::Evaluated;

impl Site<'_, '_> {
    /// A test holds if there are elements, and none is zero.
    pub fn holds(&mut self, a: &Array) -> Evaluated<bool> {
        self.refuse_nan(a)?;
        Ok(a.count() > 0 && !a.elements().contains(&0.0))
    }

    fn refuse_nan(&mut self, a: &Array) -> Evaluated<()> {
        if a.elements().iter().any(|x| x.is_nan()) {
            return Err(self.fault(Fault::NotANumber));
        }
        self.ledger.work(a.count())
    }

    pub fn unary(&mut self, operator: Unary, a: &Array) -> Evaluated<Array> {
        let x = a.elements();
        match operator {
            Unary::Plus => Ok(a.clone().into_doubles()),
            Unary::Minus => self.make(Kind::Double, a.size(), |k| -x[k]),
            Unary::Not => {
                self.refuse_nan(a)?;
                self.make(Kind::Logical, a.size(), |k| (x[k] == 0.0).into())
            }
            Unary::Length if x.is_empty() => Ok(Array::number(0.0)),
            Unary::Length => Ok(Array::number(a.rows.max(a.columns) as f64)),
        }
    }

    pub fn binary(&mut self, a: &Array, operator: Operator, b: &Array) -> Evaluated<Array> {
        match operator {
            Product if a.count() != 1 && b.count() != 1 => self.product(a, b),
            Divide if b.count() != 1 => Err(self.fault(Fault::MatrixDivisor)),
            Mod if a.kind != Kind::Double || b.kind != Kind::Double => {
                Err(self.fault(Fault::ModOfOtherKind))
            }
            _ => self.element_by_element(a, operator, b),
        }
    }

    /// A side of length 1 stretches to match the other array's.
    fn element_by_element(&mut self, a: &Array, operator: Operator, b: &Array) -> Evaluated<Array> {
        let kind = if operator.is_comparison() { Kind::Logical } else { Kind::Double };
        if let ([x], [y]) = (a.elements(), b.elements()) {
            return Ok(Array::scalar(kind, apply(*x, operator, *y)));
        }
        let side = |m, n| if m == 1 { Some(n) } else { (n == 1 || n == m).then_some(m) };
        let Some((rows, columns)) = side(a.rows, b.rows).zip(side(a.columns, b.columns)) else {
            return Err(self.fault(Fault::Mismatch(a.size(), b.size())));
        };
        let stretched =
            |array: &Array, k| array.at(k % rows % array.rows, k / rows % array.columns);
        self.make(kind, (rows, columns), |k| apply(stretched(a, k), operator, stretched(b, k)))
    }

    fn product(&mut self, a: &Array, b: &Array) -> Evaluated<Array> {
        if a.columns != b.rows {
            return Err(self.fault(Fault::Mismatch(a.size(), b.size())));
        }
        let mut product = self.make(Kind::Double, (a.rows, b.columns), |_| 0.0)?;
        for (k, sum) in product.elements_mut().iter_mut().enumerate() {
            self.ledger.work(a.columns)?;
            (0..a.columns).for_each(|i| *sum += a.at(k % a.rows, i) * b.at(i, k / a.rows));
        }
        Ok(product)
    }
}

fn apply(x: f64, operator: Operator, y: f64) -> f64 {
    match operator {
        Add => x + y,
        Subtract => x - y,
        Product | Times => x * y,
        Divide => x / y,
        Mod => modulo(x, y),
        Equal => (x == y).into(),
        Unequal => (x != y).into(),
        Less => (x < y).into(),
        AtMost => (x <= y).into(),
        Greater => (x > y).into(),
        AtLeast => (x >= y).into(),
    }
}

/// x - y·⌊x/y⌋ with the sign of y. A quotient that is whole but for rounding, as 5.3/0.1 is, leaves 0.
fn modulo(x: f64, y: f64) -> f64 {
    if y == 0.0 {
        return x;
    }
    let (quotient, nearest) = (x / y, (x / y).round());
    let divides = y.round() != y && ((quotient - nearest) / nearest).abs() < f64::EPSILON;
    let remainder = if divides { 0.0 } else { x - y * quotient.floor() };
    if x == y { remainder } else { remainder.copysign(y) }
}
