//! A trace or a derivation as text to copy.

use crate::evidence::{Evidence, Exhibit};
use crate::setup::Subject;
use crate::{problem, tree};
use iswim_render::{Options, Trace, Transcript, derivation, latex};
use iswim_syntax::derivation::Kind;
use serde::Deserialize;
use serde_json::{Value, json};

/// A trace ends at the first state past this length.
const MOST_BYTES: usize = 1 << 20;
/// The columns that a tree with bars may take.
const WIDTH: usize = 120;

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
        Format::Text => Transcript::Text { width: usize::MAX, shows_derivations: false },
        Format::Latex => Transcript::Latex { width: latex::PAGE_WIDTH },
        Format::Rules => Transcript::Rules { has_begun: false },
    };
    let mut trace = Trace::new(subject.start(), Options::default());
    let mut text = transcript.begin(&subject.program, &trace).text();
    loop {
        text += &transcript.entry(&mut trace, false).text();
        if text.len() > MOST_BYTES || trace.has_just_looped() || !trace.advance() {
            break;
        }
    }
    let cut_at = (text.len() > MOST_BYTES).then(|| trace.step());
    text += &transcript.end(&trace).text();
    json!({ "text": text, "cutAt": cut_at })
}

/// What `iswim derive` prints.
pub fn derivations(evidence: &Evidence, format: Format) -> Result<Value, Value> {
    if evidence.exhibits.iter().any(|exhibit| exhibit.derivation.nodes.len() > tree::MOST_NODES) {
        return Err(problem::plain(
            "this derivation is too large to copy; `iswim derive` prints it",
        ));
    }
    let written = evidence.exhibits.iter().map(|Exhibit { derivation, .. }| match format {
        Format::Text => {
            derivation::text(derivation, WIDTH).map(|line| line.text() + "\n").collect()
        }
        Format::Latex => derivation::latex::fragment(derivation, latex::PAGE_WIDTH),
        Format::Rules if derivation.nodes.iter().any(|node| node.kind == Kind::Failed) => {
            String::new()
        }
        Format::Rules => Vec::from_iter(derivation.rule_names()).join(" ") + "\n",
    });
    Ok(json!({ "text": Vec::from_iter(written).join("\n"), "cutAt": null }))
}
