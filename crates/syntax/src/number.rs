//! Integers in one word: 63 bits in place, anything larger as a key into the store.

use crate::tag;
use dashu_int::{IBig, ops::BitTest, ops::UnsignedAbs};

/// The most bits that an integer's magnitude may have.
pub const MAX_INTEGER_BITS: usize = 1 << 24;

/// An integer `b`. Each value has one form: it is small whenever it fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(pub(crate) u64);

impl Number {
    /// The integer 0.
    pub const ZERO: Number = Number(0);
    /// The integer 1.
    pub const ONE: Number = Number(2);

    /// `value`, if it fits in place.
    #[inline(always)]
    pub fn small(value: i64) -> Option<Number> {
        value.checked_mul(2).map(|doubled| Number(doubled as u64))
    }

    /// The value, if it is held in place.
    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    /// The word behind it, for machines whose values are single words too.
    ///
    /// A small integer `n` is the word `2n`, and a big one ends in the bits `1111`.
    /// Every other odd word is free for the machine's own use.
    #[doc(hidden)]
    #[inline(always)]
    pub fn to_word(self) -> u64 {
        self.0
    }

    /// The inverse of [`Number::to_word`].
    #[doc(hidden)]
    #[inline(always)]
    pub fn from_word(word: u64) -> Option<Number> {
        (word & 1 == 0 || word & tag::MASK == tag::BIG).then_some(Number(word))
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Number {
        Number((i64::from(value) << 1) as u64)
    }
}

/// Reads a signed decimal numeral, unless it is malformed or past [`MAX_INTEGER_BITS`].
pub fn parse_integer(numeral: &str) -> Option<IBig> {
    let digits = numeral.strip_prefix(['+', '-']).unwrap_or(numeral);
    // A digit is worth over three bits, so a longer numeral is refused without the work of reading it.
    let readable = digits.trim_start_matches('0').len() <= MAX_INTEGER_BITS / 3;
    if !readable || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let value: IBig = numeral.parse().ok()?;
    ((&value).unsigned_abs().bit_len() <= MAX_INTEGER_BITS).then_some(value)
}
