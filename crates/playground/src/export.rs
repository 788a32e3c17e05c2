//! A trace as text to copy.

use crate::setup::Subject;
use iswim_render::{Options, Trace, latex, text};
use iswim_syntax::Line;
use serde::Deserialize;
use serde_json::{Value, json};

/// A trace ends at the first state past this length.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Text,
    Latex,
    Rules,
}

/// What `iswim trace` prints, and the last `step` in it if it was cut short.
pub fn trace(subject: &Subject, format: Format) -> Value {
    let plain = |lines: &[Line]| String::from_iter(lines.iter().map(|it| it.text() + "\n"));
    let definitions = text::definitions(&subject.program);
    let mut trace = Trace::new(subject.start(), Options::default());
    let mut out = match format {
        Format::Text => plain(&definitions),
        Format::Latex => {
            latex::BEGIN_TRACE.to_owned() + &latex::listing(&definitions, latex::PAGE_WIDTH)
        }
        Format::Rules => String::new(),
    };
    loop {
        out += &match format {
            Format::Text => plain(&text::entry(&mut trace, usize::MAX, false)),
            Format::Latex => latex::entry(&mut trace, latex::PAGE_WIDTH, false),
            Format::Rules if trace.step() > 1 => format!(" {}", trace.rule_name()),
            Format::Rules => trace.rule_name().into(),
        };
        if out.len() > MOST_BYTES || trace.has_just_looped() || !trace.advance() {
            break;
        }
    }
    let cut_at = (out.len() > MOST_BYTES).then(|| trace.step());
    match format {
        Format::Text => out += &plain(text::ending(&trace).as_slice()),
        Format::Latex => out += &(latex::ending(&trace) + latex::END_TRACE),
        Format::Rules => {}
    }
    json!({ "text": out, "cutAt": cut_at })
}
