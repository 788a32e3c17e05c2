//! A whole trace in any format, a piece at a time.

use crate::{Trace, derivation, html, json, latex, line, text};
use iswim_syntax::{Line, Program, Role};

/// Writes one trace: [`begin`](Transcript::begin), an [`entry`](Transcript::entry) for each state,
/// and [`end`](Transcript::end). Each piece has its own line ends.
#[allow(missing_docs, reason = "states break at `width`; a step by a judgment has a derivation")]
pub enum Transcript {
    /// A state on each line, after its rule.
    Text { width: usize, shows_derivations: bool },
    /// The names of the rules, on one line.
    Rules { has_begun: bool },
    /// An object for each state.
    Json { shows_derivations: bool },
    /// A page.
    Html,
    /// A fragment of LaTeX.
    Latex { width: usize },
}

impl Transcript {
    /// What comes before the states, such as the program's definitions if the states use their names.
    pub fn begin(&self, program: &Program, trace: &Trace) -> Line {
        let options = trace.options();
        let definitions =
            if options.style.by_name { text::definitions(program) } else { Vec::new() };
        match *self {
            Transcript::Text { .. } => joined(&definitions),
            Transcript::Rules { .. } | Transcript::Json { .. } => Line::default(),
            Transcript::Html => {
                plain(&html::begin(program, &[trace.run().semantics()], options.names))
            }
            Transcript::Latex { width } => {
                plain(&(latex::BEGIN_TRACE.to_owned() + &latex::listing(&definitions, width)))
            }
        }
    }

    /// The state that `trace` is in, with the number of its step if `is_numbered`.
    pub fn entry(&mut self, trace: &mut Trace, is_numbered: bool) -> Line {
        match *self {
            Transcript::Text { width, shows_derivations } => {
                let mut lines = Vec::new();
                if shows_derivations && let Some(tree) = trace.derivation() {
                    lines.push(Line::default());
                    lines.extend(derivation::text(&tree, width));
                    lines.push(Line::default());
                }
                lines.extend(text::entry(trace, width, is_numbered));
                joined(&lines)
            }
            Transcript::Rules { .. } if trace.rule().is_none() => Line::default(),
            Transcript::Rules { ref mut has_begun } => {
                let separator = if *has_begun { " " } else { "" };
                *has_begun = true;
                plain(&format!("{separator}{}", trace.rule_name()))
            }
            Transcript::Json { shows_derivations } => {
                let mut object = json::entry(trace).to_string();
                // A derivation is text already, as it may be too deep for a JSON value.
                if shows_derivations && let Some(tree) = trace.derivation() {
                    let field = format!(r#","derivation":{}"#, derivation::json(&tree));
                    object.insert_str(object.len() - 1, &field);
                }
                plain(&(object + "\n"))
            }
            Transcript::Html => plain(&html::entry(trace)),
            Transcript::Latex { width } => plain(&latex::entry(trace, width, is_numbered)),
        }
    }

    /// What comes after the last.
    pub fn end(&self, trace: &Trace) -> Line {
        match self {
            Transcript::Text { .. } => joined(text::ending(trace).as_slice()),
            Transcript::Rules { .. } => plain("\n"),
            Transcript::Json { .. } => Line::default(),
            Transcript::Html => plain(&html::end(&html::ending(trace))),
            Transcript::Latex { .. } => plain(&(latex::ending(trace) + latex::END_TRACE)),
        }
    }
}

fn plain(text: &str) -> Line {
    line(Role::Plain, text)
}

fn joined(lines: &[Line]) -> Line {
    let mut all = Line::default();
    for line in lines {
        all.append(line);
        if let Some((_, last)) = all.0.last_mut() {
            last.truncate(last.trim_end_matches(' ').len());
        }
        all.push(Role::Plain, "\n");
    }
    all
}
