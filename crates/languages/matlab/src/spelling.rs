//! Values as text: as Octave's `mat2str` spells them, and as its `disp` lays them out.

use crate::array::{Array, Kind};
use iswim_language::Value;
use iswim_syntax::printable;

/// The most elements that a final state shows to people, and that a derivation shows.
const READABLE_ELEMENTS: usize = 10_000;
const BRIEF_ELEMENTS: usize = 20;

impl Value for Array {
    fn plain(&self) -> String {
        literal(self, usize::MAX, number)
    }

    fn readable(&self) -> String {
        described(self, READABLE_ELEMENTS)
    }
}

pub fn brief(array: &Array) -> String {
    described(array, BRIEF_ELEMENTS)
}

/// Unlike the plain spelling, this tells truth values from numbers, and empty sizes apart.
fn described(array: &Array, most: usize) -> String {
    let (rows, columns) = array.size();
    let element = if array.kind == Kind::Logical { |x| (x != 0.0).to_string() } else { number };
    let shown = printable(&literal(array, most, element));
    match array.count() {
        0 if (rows, columns) == (0, 0) => shown,
        count if count == 0 || count > most => format!("{shown} ({rows}×{columns})"),
        _ => shown,
    }
}

/// `3`, `[1 2;3 4]`, `"text"` or `["ab";"cd"]`, with at most `most` elements.
fn literal(array: &Array, most: usize, element: fn(f64) -> String) -> String {
    let is_text = array.kind == Kind::Text;
    if array.count() == 0 {
        return if is_text { "\"\"" } else { "[]" }.into();
    }
    let is_bare = if is_text { array.rows == 1 } else { array.count() == 1 };
    let (mut text, mut left) = (String::from(if is_bare { "" } else { "[" }), most);
    for i in 0..array.rows {
        let shown = left.min(array.columns);
        text += if i > 0 { ";" } else { "" };
        if is_text {
            text += &format!("\"{}\"", characters(array, i, shown));
        } else {
            text.extend(
                (0..shown)
                    .map(|j| if j > 0 { " " } else { "" }.to_owned() + &element(array.at(i, j))),
            );
        }
        left -= shown;
        if left == 0 && array.count() > most {
            text += " …";
            break;
        }
    }
    text + if is_bare { "" } else { "]" }
}

fn characters(array: &Array, row: usize, count: usize) -> String {
    let bytes: Vec<u8> = (0..count).map(|j| array.at(row, j) as u8).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// C's `%.15g`.
pub fn number(x: f64) -> String {
    if !x.is_finite() {
        return if x.is_nan() {
            "NaN"
        } else if x > 0.0 {
            "Inf"
        } else {
            "-Inf"
        }
        .into();
    } else if x.fract() == 0.0 && x.abs() < 1e15 {
        return if x == 0.0 { x.to_string() } else { (x as i64).to_string() };
    }
    let trim = |digits: &str| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    match scientific(x, 14) {
        (digits, 14) => digits.replace('.', ""),
        (_, exponent @ -4..14) => trim(&format!("{x:.*}", (14 - exponent) as usize)),
        (digits, exponent) => format!("{}e{exponent:+03}", trim(&digits)),
    }
}

fn scientific(x: f64, decimals: usize) -> (String, i32) {
    let text = format!("{x:.decimals$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.into(), exponent.parse().unwrap_or(0))
}

/// The lines that `disp` prints, with five significant digits. A row is never split.
pub fn displayed(array: &Array) -> impl Iterator<Item = String> {
    let (rows, columns) = array.size();
    let layout = Layout::of(array);
    let line = move |i| match array.kind {
        Kind::Text if array.count() == 0 => String::new(),
        Kind::Text => characters(array, i, columns),
        _ if array.count() == 0 => format!("[]({rows}x{columns})"),
        _ if array.count() == 1 => layout.cell(array.at(0, 0)),
        _ => (0..columns)
            .map(|j| format!("  {:>1$}", layout.cell(array.at(i, j)), layout.width))
            .collect(),
    };
    (0..if array.count() == 0 { 1 } else { rows }).map(line)
}

/// The form that all the numbers of an array share.
struct Layout {
    width: usize,
    /// How many follow the point, unless there is an exponent.
    decimals: Option<usize>,
}

impl Layout {
    fn of(array: &Array) -> Layout {
        let finite = || array.elements().iter().filter(|x| x.is_finite()).map(|x| x.abs());
        let digits =
            |x: Option<f64>| x.filter(|&x| x > 0.0).map_or(0, |x| x.log10().floor() as i32 + 1);
        let (most, least) = (digits(finite().reduce(f64::max)), digits(finite().reduce(f64::min)));
        let after_point = |digits| match digits {
            0 => 4,
            5.. => 5,
            _ => (5 - digits) as usize,
        };
        let is_whole = finite().all(|x| x.fract() == 0.0);
        let decimals = if is_whole { 0 } else { after_point(most).max(after_point(least)) };
        let width = 1 + most.max(1) as usize + if is_whole { 0 } else { 1 + decimals };
        let widest = match (is_whole, array.count()) {
            (true, 1) => 8,
            (true, _) => 7,
            (false, _) => 9,
        };
        match array.kind {
            Kind::Logical => Layout { width: 1, decimals: Some(0) },
            _ if width > widest => Layout { width: 11, decimals: None },
            _ if finite().count() < array.count() => {
                Layout { width: width.max(4), decimals: Some(decimals) }
            }
            _ => Layout { width, decimals: Some(decimals) },
        }
    }

    fn cell(&self, x: f64) -> String {
        match self.decimals {
            _ if x == 0.0 || !x.is_finite() => number(x + 0.0),
            Some(decimals) => format!("{x:.decimals$}"),
            None => {
                let (digits, exponent) = scientific(x, 4);
                format!("{digits}e{exponent:+03}")
            }
        }
    }
}
