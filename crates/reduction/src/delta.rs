//! δ, the meaning of the primitives.

use crate::Halt;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use iswim_syntax::{IBig, MAX_INTEGER_BITS, Number, Op, Store, Term};

/// What δ gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    /// An integer.
    Number(Number),
    /// A Church boolean.
    Truth(bool),
}

/// `δ(o, b ...)` on terms. It is undefined, and so stuck, on anything but integers.
#[inline(always)]
pub fn delta(store: &mut Store, op: Op, a: Term, b: Option<Term>) -> Result<Term, Halt> {
    let a = a.as_number().ok_or(Halt::Stuck)?;
    let b = b.map_or(Some(Number::ZERO), Term::as_number).ok_or(Halt::Stuck)?;
    Ok(match delta_on_numbers(store, op, a, b)? {
        Constant::Number(number) => number.into(),
        Constant::Truth(truth) => store.truth(truth),
    })
}

/// `δ(o, a, b)`. A primitive of one operand ignores `b`.
#[inline(always)]
pub fn delta_on_numbers(store: &mut Store, op: Op, a: Number, b: Number) -> Result<Constant, Halt> {
    match a.as_small().zip(b.as_small()).and_then(|(a, b)| delta_in_a_word(op, a, b)) {
        Some(result) => Ok(result),
        None => exactly(store, op, a, b),
    }
}

/// The common case. Operands have 63 bits, so only a product or a power can overflow an `i64`.
#[inline(always)]
pub fn delta_in_a_word(op: Op, a: i64, b: i64) -> Option<Constant> {
    let number = |value| Number::small(value).map(Constant::Number);
    let truth = |truth| Some(Constant::Truth(truth));
    match op {
        Op::Add1 => number(a + 1),
        Op::Sub1 => number(a - 1),
        Op::IsZero => truth(a == 0),
        Op::Add => number(a + b),
        Op::Sub => number(a - b),
        Op::Mul => number(a.checked_mul(b)?),
        // For a positive divisor, Euclidean division is floor division.
        Op::Div if b > 0 => number(a.div_euclid(b)),
        Op::Mod if b > 0 => number(a.rem_euclid(b)),
        Op::Pow => number(a.checked_pow(b.try_into().ok()?)?),
        Op::Eq => truth(a == b),
        Op::Lt => truth(a < b),
        Op::Le => truth(a <= b),
        Op::Gt => truth(a > b),
        Op::Ge => truth(a >= b),
        _ => None,
    }
}

/// The definition.
#[cold]
fn exactly(store: &mut Store, op: Op, a: Number, b: Number) -> Result<Constant, Halt> {
    store.charge_for(a);
    let (a, b) = (&*store.integer(a), &*store.integer(b));
    let truth = |truth| Ok(Constant::Truth(truth));
    let result = match op {
        Op::Add1 => a + 1,
        Op::Sub1 => a - 1,
        Op::IsZero => return truth(a.is_zero()),
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul if bits(a) + bits(b) > MAX_INTEGER_BITS + 1 => return Err(Halt::IntegerLimit),
        Op::Mul => a * b,
        Op::Div => floor_division(a, b)?.0,
        Op::Mod => floor_division(a, b)?.1,
        Op::Pow => power(a, b)?,
        Op::Eq => return truth(a == b),
        Op::Lt => return truth(a < b),
        Op::Le => return truth(a <= b),
        Op::Gt => return truth(a > b),
        Op::Ge => return truth(a >= b),
        _ => return Err(Halt::Stuck),
    };
    if bits(&result) > MAX_INTEGER_BITS {
        return Err(Halt::IntegerLimit);
    }
    Ok(Constant::Number(store.number(result)))
}

fn bits(value: &IBig) -> usize {
    value.unsigned_abs().bit_len()
}

/// The quotient rounded down, and the remainder, which has the divisor's sign.
fn floor_division(a: &IBig, b: &IBig) -> Result<(IBig, IBig), Halt> {
    if b.is_zero() {
        return Err(Halt::Stuck);
    }
    let (quotient, remainder) = a.div_rem(b);
    let rounded_up = !remainder.is_zero() && remainder.sign() != b.sign();
    Ok(if rounded_up { (quotient - 1, remainder + b) } else { (quotient, remainder) })
}

/// Refuses a result that is too large before computing it.
fn power(base: &IBig, exponent: &IBig) -> Result<IBig, Halt> {
    if *exponent < IBig::ZERO {
        return Err(Halt::Stuck);
    }
    if bits(base) <= 1 && !exponent.is_zero() {
        // The powers of 0, 1 and −1 repeat.
        return Ok(base.pow(if exponent.bit(0) { 1 } else { 2 }));
    }
    let exponent = usize::try_from(exponent).map_err(|_| Halt::IntegerLimit)?;
    let dropped = bits(base).saturating_sub(53);
    let log2 = (base.unsigned_abs() >> dropped).to_f64().value().log2() + dropped as f64;
    if log2 * exponent as f64 > (MAX_INTEGER_BITS + 1) as f64 {
        return Err(Halt::IntegerLimit);
    }
    Ok(base.pow(exponent))
}
