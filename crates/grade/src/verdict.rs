//! What the grader found.

use iswim_machine::RuleText;
use iswim_render::{RuleNames, Shown};
use iswim_syntax::{Diagnostic, Place};
use serde_json::{Value, json};

/// Right, or the kind of the first mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Every step follows, and the trace ends where it should.
    Right,
    /// It does not start with the program that was set.
    WrongStart,
    /// A state does not follow from the one before.
    WrongState,
    /// A state comes later in the run than it is written.
    SkippedStep,
    /// A state is right, but not the rule that is named for it.
    WrongRule,
    /// A rule applies to its last state.
    Unfinished,
    /// It goes on from a state to which no rule applies.
    PastTheEnd,
    /// The grader reached a limit, or was stopped, before it found a mistake.
    Undecided,
}

impl Mark {
    /// Its name, such as `skipped step`.
    pub fn name(self) -> &'static str {
        match self {
            Mark::Right => "right",
            Mark::WrongStart => "wrong start",
            Mark::WrongState => "wrong state",
            Mark::SkippedStep => "skipped step",
            Mark::WrongRule => "wrong rule",
            Mark::Unfinished => "unfinished",
            Mark::PastTheEnd => "past the end",
            Mark::Undecided => "undecided",
        }
    }
}

/// A mark, and the reason for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Right, or the kind of the first mistake.
    pub mark: Mark,
    /// How many of the steps that are written come before any mistake.
    pub right_steps: u64,
    /// A sentence about it, and the place of the mistake.
    pub finding: Diagnostic,
    /// The rule that applied there.
    pub rule: Option<&'static RuleText>,
    /// The state that should have been written.
    pub expected: Option<Shown>,
}

impl Verdict {
    /// The verdict for a script. These fields are kept stable.
    pub fn json(&self, names: RuleNames) -> Value {
        let environments = self.expected.iter().flat_map(|it| &it.environments);
        json!({
            "verdict": self.mark.name().replace(' ', "-"),
            "message": self.finding.message(),
            "right_steps": self.right_steps,
            "line": self.finding.place().map(Place::line),
            "rule": self.rule.map(|rule| names.of(rule)),
            "expected": self.expected.as_ref().map(|it| it.state.as_text()),
            "environments": Value::from_iter(environments.map(|it| it.as_text())),
        })
    }
}
