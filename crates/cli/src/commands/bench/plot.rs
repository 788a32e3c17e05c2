//! The times as an SVG: a bar for each program and machine, on one logarithmic axis.

use super::report::duration;
use super::{Measurement, Results};
use iswim_syntax::printable;

const WIDTH: f64 = 760.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = 170.0;
const TOP: f64 = 52.0;
const ROW: f64 = 17.0;
/// Okabe and Ito's colours, which stay distinct to colour-blind readers.
const COLOURS: [&str; 7] =
    ["#999999", "#e69f00", "#56b4e9", "#0072b2", "#009e73", "#d55e00", "#cc79a7"];

pub fn svg(all: &[Results]) -> String {
    let measurements = || all.iter().flat_map(|results| &results.measurements);
    let first = measurements()
        .map(|measured| (measured.range().0 / 1.5).log10())
        .fold(f64::MAX, f64::min)
        .floor();
    let last = measurements()
        .map(|measured| measured.range().1.log10())
        .fold(first + 1.0, f64::max)
        .ceil();
    let x =
        |seconds: f64| LEFT + (seconds.log10() - first) / (last - first) * (WIDTH - LEFT - RIGHT);
    let height = TOP + ROW * (measurements().count() as f64 + 1.6 * all.len() as f64) + 10.0;

    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0}" width="{WIDTH}" height="{height:.0}" font-family="sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        text(
            12.0,
            20.0,
            r#"font-size="14" font-weight="bold""#,
            "Time to run each program (logarithmic; shorter is faster)",
        ),
    ];
    for power in first as i32..=last as i32 {
        let seconds = 10_f64.powi(power);
        let (at, bottom) = (x(seconds), height - 8.0);
        parts.push(format!(r##"<path d="M{at:.1} {TOP}V{bottom:.1}" stroke="#ddd"/>"##));
        let label = duration(seconds).replace(".00", "").replace(".0", "");
        parts.push(text(at, TOP - 6.0, r##"text-anchor="middle" fill="#555""##, &label));
    }
    let mut y = TOP;
    for results in all {
        y += 1.6 * ROW;
        parts.push(text(12.0, y - 6.0, r#"font-weight="bold""#, &results.program));
        for (measured, colour) in results.measurements.iter().zip(COLOURS.iter().cycle()) {
            parts.extend(bar(measured, colour, y, x));
            y += ROW;
        }
    }
    parts.join("\n") + "\n</svg>\n"
}

/// A machine's name, its median, its range and its label. `x` places a time on the axis.
fn bar(measured: &Measurement, colour: &str, y: f64, x: impl Fn(f64) -> f64) -> [String; 4] {
    let length = x(measured.median()) - LEFT;
    let (shortest, longest) = measured.range();
    let (from, to, middle) = (x(shortest), x(longest), y + 6.5);
    let time = duration(measured.median());
    let (opacity, label) = match &measured.outcome {
        Some(outcome) if outcome.is_decided() => (1.0, time),
        Some(outcome) => (0.35, format!("over {time} ({})", outcome.name())),
        None => (0.35, format!("over {time} (time box)")),
    };
    [
        text(LEFT - 6.0, y + 11.0, r#"text-anchor="end""#, measured.machine.name),
        format!(
            r#"<rect x="{LEFT}" y="{y:.1}" width="{length:.1}" height="13" fill="{colour}" opacity="{opacity}"/>"#
        ),
        format!(r#"<path d="M{from:.1} {middle:.1}H{to:.1}" stroke="black"/>"#),
        text(to + 6.0, y + 11.0, "", &label),
    ]
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content =
        printable(content).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#)
}
