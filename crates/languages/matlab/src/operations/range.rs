//! `a:s:b`

use super::Site;
use crate::array::{Array, Kind};
use crate::fault::Fault;
use iswim_language::Evaluated;

/// How far, relatively, rounding may have carried the last element past the limit.
const TOLERANCE: f64 = 3.0 * f64::EPSILON;

/// A range that is not yet written out, as `for` needs it.
#[derive(Clone, Copy)]
pub struct Range {
    kind: Kind,
    pub first: f64,
    pub step: f64,
    pub limit: f64,
    pub count: usize,
}

impl Range {
    /// Element number `k`, from 0. It never passes the limit.
    pub fn number(&self, k: usize) -> f64 {
        let x = if k == 0 { self.first } else { self.first + k as f64 * self.step };
        let has_arrived = if self.step > 0.0 { x >= self.limit } else { x <= self.limit };
        if has_arrived && k > 0 && k + 1 == self.count { self.limit } else { x }
    }

    pub fn element(&self, k: usize) -> Array {
        Array::scalar(self.kind, self.number(k))
    }
}

fn count(first: f64, step: f64, limit: f64) -> usize {
    let is_whole = [first, step, limit].iter().all(|x| x.fract() == 0.0 && x.abs() < 1e18);
    let steps = (limit - first) / step;
    if step == 0.0 || (step > 0.0 && first > limit) || (step < 0.0 && first < limit) {
        0
    } else if is_whole {
        ((limit as i64 - first as i64) / step as i64) as usize + 1
    } else {
        let next = first + (steps.floor() + 1.0) * step;
        let is_near = (next - limit).abs() < next.abs().max(limit.abs()) * TOLERANCE;
        let falls_short = steps >= 1.0 && (is_near || (steps * (1.0 + TOLERANCE)).floor() > steps);
        (steps as usize).saturating_add(1 + usize::from(falls_short))
    }
}

impl Site<'_, '_> {
    /// Only the first element of each operand counts.
    pub fn range(&self, a: &Array, s: &Array, b: &Array) -> Evaluated<Range> {
        if [a, s, b].iter().any(|operand| operand.kind == Kind::Logical) {
            return Err(self.fault(Fault::RangeOfTruths));
        }
        let is_text = a.kind == Kind::Text && b.kind == Kind::Text;
        let kind = if is_text { Kind::Text } else { Kind::Double };
        let (first, step, limit) =
            match [a, s, b].map(|operand| operand.elements().first().copied()) {
                [Some(first), Some(step), Some(limit)] => (first, step, limit),
                _ => (1.0, 1.0, 0.0),
            };
        if [first, step, limit].iter().any(|x| x.is_nan()) {
            return Ok(Range { kind: Kind::Double, first: f64::NAN, step, limit, count: 1 });
        }
        Ok(Range { kind, first, step, limit, count: count(first, step, limit) })
    }

    pub fn write_out(&mut self, range: &Range) -> Evaluated<Array> {
        self.make(range.kind, (1, range.count), |k| range.number(k))
    }
}
