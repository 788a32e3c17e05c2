//! A trace as text to copy.

use crate::setup::Subject;
use iswim_render::{Form, Options, Trace, Transcript, latex};
use serde::Deserialize;
use serde_json::{Value, json};

/// A trace ends at the first state past this length.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Text,
    Latex,
    Rules,
}

/// What `iswim trace` prints, and the last `step` in it if it was cut short.
pub fn trace(subject: &Subject, format: Format) -> Value {
    let mut transcript = match format {
        Format::Text => Transcript::new(Form::Text, usize::MAX, false),
        Format::Latex => Transcript::new(Form::Latex, latex::PAGE_WIDTH, false),
        Format::Rules => Transcript::new(Form::Rules, usize::MAX, false),
    };
    let mut trace = Trace::new(subject.start(), Options::default());
    let mut text = transcript.begin(&subject.program, &trace).text();
    loop {
        text += &transcript.entry(&mut trace).text();
        if text.len() > MOST_BYTES || trace.has_just_looped() || !trace.advance() {
            break;
        }
    }
    let cut_at = (text.len() > MOST_BYTES).then(|| trace.step());
    text += &transcript.end(&trace).text();
    json!({ "text": text, "cutAt": cut_at })
}
