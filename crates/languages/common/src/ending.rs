//! How a run ends, in the language's own terms.

use iswim_machine::Limit;
use iswim_syntax::Diagnostic;
use std::fmt;

/// A result, or the early end of the run. The box keeps the frames of deep evaluations small.
pub type Evaluated<T> = Result<T, Box<Ending>>;

/// A value of some language.
pub trait Value: fmt::Debug + Send + Sync {
    /// Its spelling for programs.
    fn plain(&self) -> String;

    /// Its spelling for people, which may say more and may elide.
    fn readable(&self) -> String {
        self.plain()
    }
}

/// How a run ends.
#[derive(Debug)]
#[non_exhaustive]
pub enum Ending {
    /// The value of a lone expression.
    Answer(Box<dyn Value>),
    /// The state that statements leave, in the order of the names.
    State(Vec<(String, Box<dyn Value>)>),
    /// A run-time error, with its place.
    Stuck(Diagnostic),
    /// The next step would be one too many.
    OutOfFuel,
    /// It needs more than it may have.
    Limit(Limit),
    /// A translation came to a value that it does not cover. This too is the outcome `limit`.
    Uncovered(Diagnostic),
    /// The [`Observer`](crate::Observer) stopped it.
    Stopped,
}

impl Ending {
    /// A final state, from its bindings in any order.
    #[doc(hidden)]
    pub fn state<'a, V: Value + 'static>(bindings: impl Iterator<Item = (&'a str, V)>) -> Ending {
        let mut state: Vec<(String, Box<dyn Value>)> =
            bindings.map(|(name, value)| (name.into(), Box::new(value) as _)).collect();
        state.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ending::State(state)
    }

    /// `value`, `stuck`, `out-of-fuel` or `limit`, unless the run was stopped.
    pub fn outcome(&self) -> Option<&'static str> {
        Some(match self {
            Ending::Answer(_) | Ending::State(_) => "value",
            Ending::Stuck(_) => "stuck",
            Ending::OutOfFuel => "out-of-fuel",
            Ending::Limit(_) | Ending::Uncovered(_) => "limit",
            Ending::Stopped => return None,
        })
    }

    /// Whether the run came to its own end: a value, or stuck.
    pub fn is_decided(&self) -> bool {
        matches!(self, Ending::Answer(_) | Ending::State(_) | Ending::Stuck(_))
    }

    /// Whether two runs end with the same values, or with the same error at the same place.
    pub fn agrees_with(&self, other: &Ending) -> bool {
        let plain = |ending: &Ending| match ending {
            Ending::Answer(value) => vec![value.plain()],
            Ending::State(state) => state.iter().map(|(_, value)| value.plain()).collect(),
            _ => Vec::new(),
        };
        self.to_string() == other.to_string() && plain(self) == plain(other)
    }
}

/// One line: the answer, `{x = 1, y = 2}`, the error with its place, or else the outcome.
impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ending::Answer(value) => f.write_str(&value.readable()),
            Ending::State(state) => {
                let bindings =
                    state.iter().map(|(name, value)| format!("{name} = {}", value.readable()));
                write!(f, "{{{}}}", bindings.collect::<Vec<_>>().join(", "))
            }
            Ending::Stuck(error) => match error.place() {
                Some(at) => {
                    write!(f, "stuck at {}:{}: {}", at.line(), at.column(), error.message())
                }
                None => write!(f, "stuck: {}", error.message()),
            },
            _ => f.write_str(self.outcome().unwrap_or("stopped")),
        }
    }
}
