//! What a language's own semantics spends, and the derivation that it shows on the way.

use crate::{Ending, Evaluated};
use iswim_machine::{Limit, Limits};
use std::ops::ControlFlow;

/// The work between polls: little enough to answer Ctrl-C at once, enough to cost nothing.
const STRETCH: usize = 1 << 14;

/// A line of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// How many steps have been taken, with this one.
    pub number: u64,
    /// The equation or rule. A line that only works out an earlier equation's right side has none.
    pub rule: Option<&'static str>,
    /// How many equations or rules it serves.
    pub depth: usize,
    /// The depth of the nearest premise that it is part of whose conclusion is shown later.
    #[doc(hidden)]
    pub early_depth: Option<usize>,
    /// The equation or judgement, for the phrases at hand.
    pub text: String,
    /// The state or heap, on the lines that show it.
    pub state: Option<String>,
}

/// Whoever watches a run. Each method can stop it. `()` ignores everything, and a `String` keeps
/// what the program prints.
pub trait Observer {
    /// Whether to work out the lines for [`Observer::step`].
    fn wants_steps(&self) -> bool {
        false
    }

    /// The next line of the derivation.
    fn step(&mut self, _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// A line that the program prints.
    fn print(&mut self, _line: &str) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called many times a second, with the steps so far.
    fn poll(&mut self, _steps: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}

impl Observer for String {
    fn print(&mut self, line: &str) -> ControlFlow<()> {
        self.extend([line, "\n"]);
        ControlFlow::Continue(())
    }
}

/// Stops a run once this function is true.
pub struct Until<'a>(pub &'a dyn Fn() -> bool);

impl Observer for Until<'_> {
    fn poll(&mut self, _: u64) -> ControlFlow<()> {
        if self.0() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Counts a run's steps and memory against its limits, and reports to its [`Observer`].
///
/// Lines are given as closures, which are called only if they are wanted.
pub struct Ledger<'a> {
    limits: Limits,
    observer: &'a mut dyn Observer,
    is_traced: bool,
    steps: u64,
    depth: usize,
    /// When traced, the depths that [`Ledger::descend`] led to.
    early_depths: Vec<usize>,
    held_bytes: usize,
    work_since_poll: usize,
}

type Text<'a> = &'a dyn Fn() -> String;

impl<'a> Ledger<'a> {
    /// A ledger that has counted nothing.
    pub fn new(limits: Limits, observer: &'a mut dyn Observer) -> Ledger<'a> {
        let is_traced = observer.wants_steps();
        Ledger {
            limits,
            observer,
            is_traced,
            steps: 0,
            depth: 0,
            early_depths: Vec::new(),
            held_bytes: 0,
            work_since_poll: 0,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether lines are wanted.
    pub fn is_traced(&self) -> bool {
        self.is_traced
    }

    /// Applies an equation or rule.
    #[inline]
    pub fn apply(&mut self, rule: &'static str, text: Text) -> Evaluated<()> {
        self.spend()?;
        self.show(Some(rule), text, None)
    }

    /// Applies an equation or rule, and shows the state that it gives.
    #[inline]
    pub fn apply_in(&mut self, rule: &'static str, text: Text, state: Text) -> Evaluated<()> {
        self.spend()?;
        self.show(Some(rule), text, Some(state))
    }

    /// Applies an equation whose right side is worked out by the lines up to [`Ledger::close`].
    #[inline]
    pub fn open(&mut self, rule: &'static str, text: Text) -> Evaluated<()> {
        self.apply(rule, text)?;
        self.depth += 1;
        Ok(())
    }

    /// Shows what the last open equation comes to.
    #[inline]
    pub fn close(&mut self, text: Text) -> Evaluated<()> {
        self.ascend();
        self.show(None, text, None)
    }

    /// Shows what is given: the state or heap that the run starts in.
    pub fn start(&mut self, text: Text, state: Text) -> Evaluated<()> {
        self.show(None, text, Some(state))
    }

    /// Makes the next lines premises of a later one.
    #[inline]
    pub fn descend(&mut self) {
        self.depth += 1;
        if self.is_traced {
            self.early_depths.push(self.depth);
        }
    }

    /// Undoes [`Ledger::descend`] or [`Ledger::open`].
    #[inline]
    pub fn ascend(&mut self) {
        self.early_depths.pop_if(|depth| *depth == self.depth);
        self.depth -= 1;
    }

    #[inline]
    fn spend(&mut self) -> Evaluated<()> {
        if self.steps == self.limits.fuel {
            return Err(Ending::OutOfFuel.into());
        }
        self.steps += 1;
        self.work(1)
    }

    #[inline]
    fn show(
        &mut self,
        rule: Option<&'static str>,
        text: Text,
        state: Option<Text>,
    ) -> Evaluated<()> {
        if self.is_traced { self.report(rule, text, state) } else { Ok(()) }
    }

    #[cold]
    fn report(
        &mut self,
        rule: Option<&'static str>,
        text: Text,
        state: Option<Text>,
    ) -> Evaluated<()> {
        let (text, state) = (text(), state.map(|state| state()));
        let (depth, early_depth) = (self.depth, self.early_depths.last().copied());
        heed(self.observer.step(&Step {
            number: self.steps,
            rule,
            depth,
            early_depth,
            text,
            state,
        }))
    }

    /// Notes work that is worth about this many steps, so that a slow step can be stopped too.
    #[inline]
    pub fn work(&mut self, amount: usize) -> Evaluated<()> {
        self.work_since_poll += amount;
        if self.work_since_poll < STRETCH {
            return Ok(());
        }
        self.work_since_poll = 0;
        heed(self.observer.poll(self.steps))
    }

    /// Prints a line for the program.
    pub fn print(&mut self, line: &str) -> Evaluated<()> {
        heed(self.observer.print(line))?;
        self.work(line.len())
    }

    /// Fails unless there is room for this many more bytes.
    #[inline]
    pub fn make_room(&self, bytes: usize) -> Evaluated<()> {
        if self.held_bytes.saturating_add(bytes) > self.limits.memory {
            return Err(Ending::Limit(Limit::Memory(self.limits.memory)).into());
        }
        Ok(())
    }

    /// Counts bytes as live, until they are released.
    #[inline]
    pub fn hold(&mut self, bytes: usize) -> Evaluated<()> {
        self.make_room(bytes)?;
        self.held_bytes += bytes;
        Ok(())
    }

    /// Undoes [`Ledger::hold`].
    #[inline]
    pub fn release(&mut self, bytes: usize) {
        self.held_bytes -= bytes;
    }
}

fn heed(flow: ControlFlow<()>) -> Evaluated<()> {
    if flow.is_break() { Err(Ending::Stopped.into()) } else { Ok(()) }
}
