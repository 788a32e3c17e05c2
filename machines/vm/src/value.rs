//! Values, in one word each.

use iswim_syntax::Number;

/// A place for a value in a frame.
pub type Register = u32;
/// Which of a program's [`Stage`](crate::code::Stage)s a function has.
pub type StageId = u32;

/// An integer as [`Number::to_word`] has it, or a function: two bits that say if it is a boolean,
/// 30 of where in the heap its fields are, 30 of [`Stage`](crate::code::Stage), and `01`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub u64);

const FUNCTION: u64 = 0b01;

impl Value {
    /// What δ gives. Every program starts with the code of these two.
    pub const FALSE: Value = Value::boolean(0, false);
    pub const TRUE: Value = Value::boolean(2, true);

    #[inline(always)]
    pub const fn function(stage: StageId, fields_at: usize) -> Value {
        Value((fields_at as u64) << 32 | (stage << 2) as u64 | FUNCTION)
    }

    /// A `(λx.(λy.x))` or `(λx.(λy.y))`, marked so that a branch knows it at sight. It has no fields.
    pub const fn boolean(stage: StageId, truth: bool) -> Value {
        Value(Value::function(stage, 0).0 | (2 + truth as u64) << 62)
    }

    #[inline(always)]
    pub fn is(self, truth: bool) -> bool {
        self.0.rotate_left(2) & 0b1111 == Value::truth(truth).0.rotate_left(2) & 0b1111
    }

    /// Of a function, whether it is marked as a boolean.
    #[inline(always)]
    pub fn is_boolean(self) -> bool {
        self.0 >> 63 == 1
    }

    #[inline(always)]
    pub fn truth(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    /// The stage of a function.
    #[inline(always)]
    pub fn stage(self) -> Option<StageId> {
        (self.0 & 0b11 == FUNCTION).then_some(self.stage_or_large())
    }

    /// For an integer this is past any stage, so one test checks both the tag and the bounds.
    #[inline(always)]
    pub fn stage_or_large(self) -> StageId {
        (self.0 as u32 ^ FUNCTION as u32).rotate_right(2)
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
