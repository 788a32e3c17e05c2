//! The trait, and the loop that drives it.

use crate::{Description, Meter, Rule, State};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{IBig, Roots, Store, Term};
use std::fmt;

/// What a value is worth to an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// `b`
    Integer(IBig),
    /// Any λ.
    Function,
    /// Any other tree that a rule file gives, as it prints: `(throw 3)`.
    Other(String),
}

impl Answer {
    /// The answer of a value.
    pub fn of(store: &Store, value: Term) -> Answer {
        value
            .as_number()
            .map_or(Answer::Function, |n| Answer::Integer(store.integer(n).into_owned()))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Answer::Integer(integer) => integer.fmt(f),
            Answer::Function => f.write_str("function"),
            Answer::Other(text) => f.write_str(text),
        }
    }
}

/// Where a machine is stuck.
#[derive(Clone, Copy, Debug)]
pub struct StuckAt {
    /// The application or primitive of values that cannot be contracted.
    pub redex: Term,
    /// The subterm of the loaded program that it came from, if the machine knows.
    pub origin: Option<Term>,
}

/// An abstract machine. Its terms live in a [`Store`] that the caller holds.
///
/// A machine whose state is a term in a context needs only the items that have no default.
pub trait Machine: Sized + 'static {
    /// Its name and its rules.
    const DESCRIPTION: &'static Description;

    /// The state `⟨M, E⟩`, for a closed term. Programs are loaded with `E = □`.
    fn load(store: &mut Store, term: Term, context: Context) -> Self;

    /// Fires the one rule that applies. On a [`Halt`] the state must be left as it was.
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt>;

    /// The state, with at most `max_frames` of the innermost frames.
    fn state(&self, store: &Store, max_frames: usize) -> State;

    /// The number of frames in the context.
    fn depth(&self) -> usize;

    /// Names every term that the state holds. A machine with its own heap collects that too.
    fn collect(&mut self, roots: &mut Roots);

    /// The memory that it takes beside the store.
    fn bytes(&self) -> usize {
        self.depth() * size_of::<iswim_reduction::Frame>()
    }

    /// Whether it is time to [`collect`](Machine::collect). It is asked after each reduction.
    #[inline(always)]
    fn is_crowded(&self, store: &Store) -> bool {
        store.is_crowded()
    }

    /// The program that the state stands for, which in a final state is the value.
    fn unload(&self, store: &mut Store) -> Term {
        self.state(store, usize::MAX).unload(store)
    }

    /// The answer of a final state.
    fn answer(&self, store: &mut Store) -> Answer {
        let value = self.unload(store);
        Answer::of(store, value)
    }

    /// The redex of a stuck state.
    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        let nearby = self.state(store, 1).unload(store);
        StuckAt { redex: iswim_reduction::standard::decompose(store, nearby).1, origin: None }
    }

    /// Steps until the meter's budget is spent or the machine is crowded, stopping just after a
    /// reduction. This is the inner loop of every run that is not traced.
    #[inline]
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        meter.drive(self, store, |_| {})
    }
}

impl Meter {
    /// The inner loop.
    #[inline(always)]
    pub(crate) fn drive<M: Machine>(
        &mut self,
        machine: &mut M,
        store: &mut Store,
        mut watch: impl FnMut(&M),
    ) -> Result<(), Halt> {
        // Locals stay in registers.
        let mut counts = self.counts;
        let budget = self.budget;
        let result = loop {
            watch(machine);
            match machine.step(store) {
                Ok(rule) if rule.is_reduction() => {
                    counts.steps += 1;
                    counts.reductions += 1;
                    if counts.steps >= budget || machine.is_crowded(store) {
                        break Ok(());
                    }
                }
                Ok(_) => counts.steps += 1,
                Err(halt) => break Err(halt),
            }
        };
        self.counts = counts;
        result
    }
}
