//! Numbers and outcomes in sentences.

use iswim_machine::{Counts, Outcome};

/// `1,234,567`
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `2,000 steps`
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `9 steps and 3 reductions`
pub fn progress(counts: Counts) -> String {
    format!("{} and {}", count(counts.steps, "step"), count(counts.reductions, "reduction"))
}

/// A heading for the last state of a run, and a clause that explains it.
pub fn conclusion(outcome: &Outcome) -> (&'static str, String) {
    match outcome {
        Outcome::Value(answer) => ("final", format!("the answer is {answer}")),
        Outcome::Stuck(stuck) => ("stuck", stuck.reason.to_string()),
        Outcome::Limit(limit) => ("limit", limit.to_string()),
        _ => ("out of fuel", "to go further, give a larger `--fuel`".into()),
    }
}
