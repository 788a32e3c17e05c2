//! Values, in one word each.

use crate::code::ShapeId;
use iswim_syntax::Number;

/// An integer as [`Number::to_word`] has it, or a function: 32 bits that say where in the heap its
/// fields are, 30 of [`Shape`](crate::code::Shape), and the bits `01`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub u64);

const FUNCTION: u64 = 0b01;

impl Value {
    /// Every program starts with the code of these two, so that a branch knows them at sight.
    pub const FALSE: Value = Value::function(0, 0);
    pub const TRUE: Value = Value::function(2, 0);

    #[inline(always)]
    pub const fn function(shape: ShapeId, fields_at: usize) -> Value {
        Value((fields_at as u64) << 32 | (shape as u64) << 2 | FUNCTION)
    }

    #[inline(always)]
    pub fn truth(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    /// The shape of a function.
    #[inline(always)]
    pub fn shape(self) -> Option<ShapeId> {
        (self.0 & 0b11 == FUNCTION).then_some(self.0 as u32 >> 2)
    }

    #[inline(always)]
    pub fn fields_at(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        Number::from_word(self.0)
    }

    /// Twice each of two small integers. These add, subtract and compare just as the integers do.
    #[inline(always)]
    pub fn both_doubled(self, other: Value) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0 as i64, other.0 as i64))
    }

    #[inline(always)]
    pub fn from_doubled(doubled: i64) -> Value {
        Value(doubled as u64)
    }
}

impl From<Number> for Value {
    #[inline(always)]
    fn from(number: Number) -> Value {
        Value(number.to_word())
    }
}
