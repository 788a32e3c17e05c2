//! δ, with a bug.

use crate::*;
use iswim_reduction::Halt;
use iswim_syntax::{IBig, Number, Op, Store, Term};

pub fn delta(bug: u8, store: &mut Store, op: Op, a: Term, b: Option<Term>) -> Result<Term, Halt> {
    let zero = Term::from(Number::ZERO);
    let or_zero = |it: Term| if it.is_lambda() { zero } else { it };
    let (a, b) = match b {
        Some(b) if bug == OPERANDS_REVERSED => (b, Some(a)),
        _ if bug == FUNCTION_IS_ZERO => (or_zero(a), b.map(or_zero)),
        _ => (a, b),
    };
    let right = iswim_reduction::delta(store, op, a, b);
    let integer = |it: Term| Some(store.integer(it.as_number()?).into_owned());
    let (Some(a), Some(b)) = (integer(a), integer(b.unwrap_or(zero))) else { return right };

    let wrong = match (bug, op, right.ok().and_then(integer)) {
        (TRUTHS_SWAPPED, ..) if op.is_test() => {
            return Ok(store.truth(right? == store.truth(false)));
        }
        (AT_MOST_IS_LESS, Op::Le, _) => return Ok(store.truth(a < b)),
        (COMPARES_32_BITS, Op::Lt, _) => return Ok(store.truth(wrapped(a, 32) < wrapped(b, 32))),
        (DIVISION_TRUNCATES, Op::Div, Some(_)) => a / b,
        (REMAINDER_IS_POSITIVE, Op::Mod, Some(remainder)) if remainder < IBig::ZERO => {
            remainder - b
        }
        (DIVISION_BY_ZERO, Op::Div, None) => IBig::ZERO,
        (ZERO_TO_THE_ZERO, Op::Pow, Some(_)) if a.is_zero() => IBig::ZERO,
        (NEGATIVE_EXPONENT, Op::Pow, None) if b < IBig::ZERO => IBig::ZERO,
        (WRAPS_AT_64_BITS, _, Some(result)) => wrapped(result, 64),
        (SUCCESSOR_WRAPS, Op::Add1, Some(result)) if a == wrapped(a.clone(), 63) => {
            wrapped(result, 63)
        }
        _ => return right,
    };
    Ok(store.number(wrong).into())
}

/// As a two's-complement integer of so many bits.
fn wrapped(integer: IBig, bits: usize) -> IBig {
    let half = IBig::ONE << (bits - 1);
    ((integer + &half) & ((IBig::ONE << bits) - 1)) - half
}
