//! Outcomes in sentences.

use crate::reference::{End, Reference};
use iswim_render::count;
use iswim_syntax::{Store, printable};

/// An answer or the name of an outcome, as what a machine does: "gives 7", "is stuck".
pub fn gives(outcome: &str) -> String {
    match outcome {
        "function" => "gives a function".into(),
        "stuck" => "is stuck".into(),
        "out-of-fuel" => "runs out of fuel".into(),
        "limit" => "reaches a limit".into(),
        integer => format!("gives {}", abridged(integer)),
    }
}

/// "standard reduction gives 7"
pub fn reference_does(store: &Store, reference: &Reference) -> String {
    let made = count(reference.reductions, "reduction");
    match reference.end {
        End::OutOfFuel => format!("standard reduction is still going after {made}"),
        _ => format!("standard reduction {}", gives(&reference.outcome(store))),
    }
}

/// Someone else's text on one line, with the middle left out if it is long.
pub fn abridged(text: &str) -> String {
    const KEPT: usize = 80;
    if text.len() <= 2 * KEPT {
        return printable(text);
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.ceil_char_boundary(text.len() - KEPT));
    printable(&format!("{}…{}", &text[..head], &text[tail..]))
}
