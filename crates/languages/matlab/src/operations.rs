//! The operations on arrays, which may fail and must be paid for.

mod arithmetic;
mod join;
mod range;
mod subscripts;

pub use range::Range;

use crate::array::{Array, Kind, Size};
use crate::fault::Fault;
use iswim_language::tokens::ProgramText;
use iswim_language::{Ending, Evaluated, Ledger};
use iswim_syntax::Span;

/// The phrase for which an operation is done, and the run that pays for it.
pub struct Site<'a, 'm> {
    pub text: &'a ProgramText,
    pub span: Span,
    pub ledger: &'a mut Ledger<'m>,
}

impl Site<'_, '_> {
    #[cold]
    pub fn fault(&self, fault: Fault) -> Box<Ending> {
        fault.at(self.text, self.span).into()
    }

    /// Fails unless there is memory for an array of this size. An empty one counts its longer side.
    fn make_room(&self, (rows, columns): Size) -> Evaluated<()> {
        self.ledger.make_room(rows.max(1).saturating_mul(columns.max(1)).saturating_mul(8))
    }

    /// The array whose element number `k`, from 0, is `element(k)`.
    fn make(&mut self, kind: Kind, size: Size, element: impl Fn(usize) -> f64) -> Evaluated<Array> {
        if size == (1, 1) {
            return Ok(Array::scalar(kind, element(0)));
        }
        self.make_room(size)?;
        self.ledger.work(size.0 * size.1)?;
        Ok(Array::new(kind, size, (0..size.0 * size.1).map(element).collect()))
    }

    /// `x`, as an element of an array of this kind.
    fn convert(&self, kind: Kind, x: f64) -> Evaluated<f64> {
        match kind {
            Kind::Double => Ok(x),
            _ if x.is_nan() => Err(self.fault(Fault::NotANumber)),
            Kind::Logical => Ok((x != 0.0).into()),
            Kind::Text => Ok((x as i64).rem_euclid(256) as f64),
        }
    }
}
