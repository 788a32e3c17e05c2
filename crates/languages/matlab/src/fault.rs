//! Run-time errors. The rules and the translation have the same ones.

use crate::array::Size;
use crate::{spelling, subset};
use iswim_language::Ending;
use iswim_language::tokens::ProgramText;
use iswim_syntax::Span;

pub enum Fault {
    Unbound,
    Mismatch(Size, Size),
    BadIndex(f64),
    PastEnd { index: f64, extent: usize },
    CannotGrow,
    ModOfOtherKind,
    RangeOfTruths,
    ColonInTarget,
    // The next two need a fraction, so only the rules meet them.
    NotANumber,
    MatrixDivisor,
    // The last two are the limits of the translation.
    PastExactIntegers,
    TooManyElements,
}

impl Fault {
    /// The fault that `runtime.iswim` reports with these numbers.
    pub fn from_details(details: &[i64]) -> Option<Fault> {
        Some(match *details {
            [] => Fault::Unbound,
            [1, a, b, c, d] => Fault::Mismatch((a as usize, b as usize), (c as usize, d as usize)),
            [2, index] => Fault::BadIndex(index as f64),
            [3, index, extent] => Fault::PastEnd { index: index as f64, extent: extent as usize },
            [4] => Fault::CannotGrow,
            [5] => Fault::ModOfOtherKind,
            [6] => Fault::RangeOfTruths,
            [7] => Fault::PastExactIntegers,
            [8] => Fault::TooManyElements,
            [9] => Fault::ColonInTarget,
            _ => return None,
        })
    }

    /// The end of a run that meets this fault in the phrase at `span`.
    #[cold]
    pub fn at(self, text: &ProgramText, span: Span) -> Ending {
        let error = |message: &str| text.error(span, message);
        let uncovered = |message| {
            let help = "run it by MATLAB's own rules, without a machine";
            Ending::Uncovered(error(message).with_help(help))
        };
        Ending::Stuck(match self {
            Fault::Unbound => {
                let name = text.quote(span);
                let error = error(&format!("`{name}` has no value"));
                if subset::is_other_function(&name) {
                    error.with_note(subset::outside(&format!("the function `{name}`")))
                } else {
                    error.with_help(format!("assign to it first, or start with `--set {name}=0`"))
                }
            }
            Fault::Mismatch((a, b), (c, d)) => {
                error(&format!("the sizes {a}×{b} and {c}×{d} do not match"))
            }
            Fault::BadIndex(index) => {
                let index = spelling::number(index + 0.0);
                error(&format!("an index is a whole number from 1 up, not {index}"))
            }
            Fault::PastEnd { index, extent } => error(&format!(
                "index {} is past the end, which is {extent}",
                spelling::number(index)
            )),
            Fault::CannotGrow => error("a matrix cannot grow by a single subscript")
                .with_help("give the row and the column, as in `A(3, 1) = …`"),
            Fault::ModOfOtherKind => error("`mod` takes numbers, not text or truth values")
                .with_help("to make a number of one, add 0"),
            Fault::RangeOfTruths => error("a range is of numbers or text, not truth values")
                .with_help("to make a number of one, add 0"),
            Fault::ColonInTarget => {
                error(&subset::outside("the subscript `':'` on the left of `=`"))
                    .with_help("write `1:end`")
            }
            Fault::NotANumber => error("NaN is neither a truth value nor a character"),
            Fault::MatrixDivisor => error(&subset::outside("division by a vector or matrix")),
            Fault::PastExactIntegers => {
                return uncovered(
                    "a number is past ±2^53, where doubles round and integers do not",
                );
            }
            Fault::TooManyElements => {
                return uncovered("an array would have more than 2^24 elements");
            }
        })
    }
}
