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
    /// A state is right, but no rule is named for it, and the grader is strict.
    MissingRule,
    /// A line cannot be read, and so is neither right nor wrong.
    Unreadable,
    /// In a derivation, a rule cannot conclude what stands under it.
    WrongStep,
    /// A rule needs a premise that is not there.
    MissingPremise,
    /// A premise is not one that its rule needs.
    WrongPremise,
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
            Mark::MissingRule => "missing rule",
            Mark::Unreadable => "error",
            Mark::WrongStep => "wrong step",
            Mark::MissingPremise => "missing premise",
            Mark::WrongPremise => "wrong premise",
        }
    }

    /// Its name for a script, such as `skipped-step`.
    pub fn code(self) -> String {
        self.name().replace(' ', "-")
    }
}

/// A line that is wrong, or that could not be judged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mistake {
    /// Its kind.
    pub mark: Mark,
    /// A sentence about it, and its place.
    pub finding: Diagnostic,
    /// The rule that applied there.
    pub rule: Option<&'static RuleText>,
    /// The state that should have been written.
    pub expected: Option<Shown>,
    /// A sentence on the wrong machine that takes just this step, if one is known.
    pub misconception: Option<String>,
}

impl Mistake {
    pub(crate) fn new(mark: Mark, finding: Diagnostic) -> Mistake {
        Mistake { mark, finding, rule: None, expected: None, misconception: None }
    }

    fn json(&self, names: RuleNames) -> Value {
        let environments = self.expected.iter().flat_map(|shown| &shown.environments);
        json!({
            "verdict": self.mark.code(),
            "message": self.finding.message(),
            "line": self.finding.place().map(Place::line),
            "rule": self.rule.map(|rule| names.of(rule)),
            "expected": self.expected.as_ref().map(|shown| shown.state.as_text()),
            "environments": Value::from_iter(environments.map(|definition| definition.as_text())),
            "misconception": self.misconception,
        })
    }
}

/// A mark, and the reasons for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// Every mistake, each judged from the state that was written before it.
    pub mistakes: Vec<Mistake>,
    /// How many of the steps that are written come before any mistake.
    pub right_steps: u64,
    /// The share of the right run, or of a derivation, that the work accounts for, from 0 to 1.
    pub score: f64,
    /// The words that were not marked, each as a message at its place.
    pub ignored: Vec<Diagnostic>,
    /// The name of the machine that the work was held against, if any.
    pub machine: &'static str,
    /// What there is to say of work that is right.
    pub(crate) ending: String,
    /// How well the work suits that machine: its states that could be read, and its labels that name no rule.
    pub(crate) states_read: usize,
    pub(crate) foreign_labels: usize,
}

impl Verdict {
    /// The verdict on work of which nothing could be read.
    pub fn unreadable(error: Diagnostic) -> Verdict {
        Verdict { mistakes: vec![Mistake::new(Mark::Unreadable, error)], ..Verdict::default() }
    }

    /// Right, or the kind of the first mistake.
    pub fn mark(&self) -> Mark {
        self.mistakes.first().map_or(Mark::Right, |first| first.mark)
    }

    /// A sentence on the first mistake, with its place; or else on how the work ends.
    pub fn finding(&self) -> Diagnostic {
        self.mistakes.first().map_or(Diagnostic::new(&self.ending), |first| first.finding.clone())
    }

    /// The verdict for a script. These fields are kept stable.
    pub fn json(&self, names: RuleNames) -> Value {
        let right = Mistake::new(Mark::Right, self.finding());
        let mut object = self.mistakes.first().unwrap_or(&right).json(names);
        if let Some(fields) = object.as_object_mut() {
            fields.shift_insert(2, "right_steps".into(), self.right_steps.into());
        }
        object["score"] = self.score.into();
        object["machine"] = Some(self.machine).filter(|name| !name.is_empty()).into();
        object["mistakes"] = self.mistakes.iter().map(|mistake| mistake.json(names)).collect();
        let ignored = |words: &Diagnostic| json!({ "line": words.place().map(Place::line), "text": words.message() });
        object["ignored"] = self.ignored.iter().map(ignored).collect();
        object
    }
}
