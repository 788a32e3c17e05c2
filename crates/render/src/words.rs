//! Numbers in sentences.

use iswim_machine::Counts;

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
