//! δ against plain arithmetic, where integers change from one form to the other.

use iswim_reduction::{Halt, delta};
use iswim_syntax::{IBig, MAX_INTEGER_BITS, Op, Store, Style};

fn apply(op: Op, a: impl Into<IBig>, b: impl Into<IBig>) -> Result<String, Halt> {
    let store = &mut Store::new();
    let (a, b) = (store.number(a.into()), store.number(b.into()));
    let result = delta(store, op, a.into(), (op.arity() == 2).then_some(b.into()))?;
    Ok(store.print(result, Style::READABLE))
}

#[test]
fn every_primitive_is_exact_at_word_boundaries() {
    let near = |bits: u32| [(1_i128 << bits) - 1, 1 << bits, (1 << bits) + 1];
    let edges: Vec<i128> =
        [0, 2, 31, 32, 61, 62, 63].into_iter().flat_map(near).flat_map(|n| [n, -n]).collect();
    for (a, b) in edges.iter().flat_map(|&a| edges.iter().map(move |&b| (a, b))) {
        let floor = (b != 0).then(|| (a * b.signum()).div_euclid(b.abs()));
        let expected = [
            (Op::Add1, Some((a + 1).to_string())),
            (Op::Sub1, Some((a - 1).to_string())),
            (Op::IsZero, Some((a == 0).to_string())),
            (Op::Add, Some((a + b).to_string())),
            (Op::Sub, Some((a - b).to_string())),
            (Op::Mul, Some((a * b).to_string())),
            (Op::Div, floor.map(|quotient| quotient.to_string())),
            (Op::Mod, floor.map(|quotient| (a - quotient * b).to_string())),
            (Op::Eq, Some((a == b).to_string())),
            (Op::Lt, Some((a < b).to_string())),
            (Op::Le, Some((a <= b).to_string())),
            (Op::Gt, Some((a > b).to_string())),
            (Op::Ge, Some((a >= b).to_string())),
        ];
        for (op, result) in expected {
            assert_eq!(apply(op, a, b), result.ok_or(Halt::Stuck), "({} {a} {b})", op.symbol());
        }
    }
}

#[test]
fn powers() {
    let huge = 10_i128.pow(30);
    let cases = [
        (0, 0, "1"),
        (0, huge, "0"),
        (1, huge, "1"),
        (-1, huge, "1"),
        (-1, huge + 1, "-1"),
        (huge, 0, "1"),
        (2, 62, "4611686018427387904"),
        (-2, 63, "-9223372036854775808"),
        (2, 64, "18446744073709551616"),
    ];
    for (base, exponent, result) in cases {
        assert_eq!(apply(Op::Pow, base, exponent).unwrap(), result);
    }
    assert_eq!(apply(Op::Pow, 1, -1), Err(Halt::Stuck));
    assert_eq!(apply(Op::Pow, 2, huge), Err(Halt::IntegerLimit));
}

#[test]
fn the_limit_on_integers_is_exact() {
    let largest = (IBig::ONE << MAX_INTEGER_BITS) - IBig::ONE;
    assert!(apply(Op::Pow, 2, MAX_INTEGER_BITS - 1).is_ok());
    assert!(apply(Op::Mul, largest.clone(), -1).is_ok());
    assert_eq!(apply(Op::Pow, 2, MAX_INTEGER_BITS), Err(Halt::IntegerLimit));
    assert_eq!(apply(Op::Add1, largest.clone(), 0), Err(Halt::IntegerLimit));
    assert_eq!(apply(Op::Mul, largest, 2), Err(Halt::IntegerLimit));
}
