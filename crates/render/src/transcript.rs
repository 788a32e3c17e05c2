//! A whole trace as text, as LaTeX or as the names of its rules, a piece at a time.

use crate::{Trace, latex, line, text};
use iswim_syntax::{Line, Program, Role};

/// How a trace is written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A state on each line, after its rule.
    Text,
    /// A fragment of LaTeX.
    Latex,
    /// The names of the rules, on one line.
    Rules,
}

/// Writes one trace: [`begin`](Transcript::begin), an [`entry`](Transcript::entry) for each state,
/// and [`end`](Transcript::end). Each piece has its own line ends.
pub struct Transcript {
    form: Form,
    width: usize,
    is_numbered: bool,
    has_named_a_rule: bool,
}

impl Transcript {
    /// States break at `width`, and have their steps' numbers if `is_numbered`.
    pub fn new(form: Form, width: usize, is_numbered: bool) -> Transcript {
        Transcript { form, width, is_numbered, has_named_a_rule: false }
    }

    /// What comes before the states: the program's definitions, if the states use their names.
    pub fn begin(&self, program: &Program, trace: &Trace) -> Line {
        let definitions =
            if trace.options().style.by_name { text::definitions(program) } else { Vec::new() };
        match self.form {
            Form::Text => joined(&definitions),
            Form::Latex => {
                plain(&(latex::BEGIN_TRACE.to_owned() + &latex::listing(&definitions, self.width)))
            }
            Form::Rules => Line::default(),
        }
    }

    /// The state that `trace` is in.
    pub fn entry(&mut self, trace: &mut Trace) -> Line {
        match self.form {
            Form::Text => joined(&text::entry(trace, self.width, self.is_numbered)),
            Form::Latex => plain(&latex::entry(trace, self.width, self.is_numbered)),
            Form::Rules if trace.rule().is_none() => Line::default(),
            Form::Rules => {
                let separator = if self.has_named_a_rule { " " } else { "" };
                self.has_named_a_rule = true;
                plain(&format!("{separator}{}", trace.rule_name()))
            }
        }
    }

    /// What comes after the last.
    pub fn end(&self, trace: &Trace) -> Line {
        match self.form {
            Form::Text => joined(text::ending(trace).as_slice()),
            Form::Latex => plain(&(latex::ending(trace) + latex::END_TRACE)),
            Form::Rules => plain("\n"),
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
