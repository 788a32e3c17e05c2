//! What pasting from a PDF, a slide or a word processor does to a program, undone.

use unicode_normalization::UnicodeNormalization;

/// Appends `text` to `out` as it would have been typed.
pub fn retype(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            _ if c.is_ascii() => out.push(c),
            // Invisible: soft hyphen, zero-width spaces and joiners, direction marks.
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}' => {}
            _ if c.is_whitespace() => out.push(' '),
            '−' | '‐' | '‑' | '‒' | '–' => out.push('-'),
            '×' | '∗' => out.push('*'),
            '÷' | '∕' => out.push('/'),
            'ˆ' => out.push('^'),
            '∼' | '˜' => out.push('~'),
            '∣' => out.push('|'),
            '￢' => out.push('¬'),
            '∆' => out.push('Δ'),
            '‘' | '’' | '′' => out.push('\''),
            '“' | '”' | '„' => out.push('"'),
            '≤' | '⩽' => out.push_str("<="),
            '≥' | '⩾' => out.push_str(">="),
            '≔' => out.push_str(":="),
            '→' => out.push_str("->"),
            // Mathematical italics (𝜆, 𝑥, ℎ), ligatures (ﬁ) and full-width forms.
            '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' =>
            {
                out.extend(c.nfkc());
            }
            _ => out.push(c),
        }
    }
}
