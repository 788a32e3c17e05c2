//! Integers to Maya numerals and back, in less than quadratic time.

use crate::syntax::Digit;
use iswim_language::{Value, integers};
use iswim_syntax::{IBig, MAX_INTEGER_BITS};

/// An integer, which people see in both notations.
#[derive(Debug)]
pub struct Number(pub IBig);

impl Value for Number {
    fn plain(&self) -> String {
        self.0.to_string()
    }

    fn readable(&self) -> String {
        format!("{}  ({})", self.0, write(&self.0))
    }
}

/// The numeral for `n`. There are no negative numerals, so -7 is the expression `∅▽:|`.
pub fn write(n: &IBig) -> String {
    let in_twenties = n.in_radix(20).to_string();
    let digit = |value: u32| match value as usize {
        0 => "∅".to_owned(),
        value => ["", ".", ":", "⁝", "⁞"][value % 5].to_owned() + &"|".repeat(value / 5),
    };
    let digits: Vec<String> =
        in_twenties.chars().filter_map(|c| c.to_digit(20)).map(digit).collect();
    format!("{}{}", if *n < IBig::ZERO { "∅▽" } else { "" }, digits.join(","))
}

/// The value of a numeral, unless it is past the limit on integers.
pub fn read(digits: &[Digit]) -> Option<IBig> {
    let symbol = |digit: &Digit| char::from_digit(u32::from(digit.dots + 5 * digit.bars), 20);
    let in_twenties: String = digits.iter().map(symbol).collect::<Option<_>>()?;
    // A digit is worth over four bits, so a longer numeral is refused without the work of reading it.
    (in_twenties.trim_start_matches('0').len() <= MAX_INTEGER_BITS / 4).then_some(())?;
    IBig::from_str_radix(&in_twenties, 20)
        .ok()
        .filter(|value| integers::bits(value) <= MAX_INTEGER_BITS)
}
