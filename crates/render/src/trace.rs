//! One run, a state at a time. Nothing is kept, so a trace of any length streams.

use crate::loops::Loops;
use crate::{Options, Shown, StatePrinter, count};
use iswim_machine::{Rule, RuleText, Run};
use iswim_syntax::derivation::Derivation;

/// A run that is being shown.
pub struct Trace {
    run: Run,
    options: Options,
    printer: StatePrinter,
    rule: Option<Rule>,
    loops: Loops,
    /// An earlier step and a later one that gave the same state.
    repeat: Option<(u64, u64)>,
}

/// Which states of a trace to show.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The first step; the loaded state is step 0.
    pub from: Option<u64>,
    /// The last step.
    pub to: Option<u64>,
    /// The rules whose results to show, by index; all, if this is empty.
    pub only: Vec<usize>,
}

impl Selection {
    /// Whether it leaves anything out.
    pub fn is_partial(&self) -> bool {
        self.from.is_some() || self.to.is_some() || !self.only.is_empty()
    }

    /// Whether it includes the state that `trace` is in.
    pub fn includes(&self, trace: &Trace) -> bool {
        let by_rule = || trace.rules().iter().any(|rule| self.only.contains(&rule.index()));
        self.from.is_none_or(|from| from <= trace.step()) && (self.only.is_empty() || by_rule())
    }

    /// Whether the state that `trace` is in is the last that it could include.
    pub fn ends_at(&self, trace: &Trace) -> bool {
        self.to.is_some_and(|to| to <= trace.step())
    }
}

impl Trace {
    /// Starts at the state that `run` is in.
    pub fn new(run: Run, options: Options) -> Trace {
        let printer = StatePrinter::new(options);
        Trace { loops: Loops::of(&run), run, options, printer, rule: None, repeat: None }
    }

    /// Takes a step, and says whether there was one to take.
    pub fn advance(&mut self) -> bool {
        self.printer.pass(&mut self.run);
        self.run.step().map(|rule| self.rule = Some(rule)).is_some()
    }

    /// Shows the current state, and notes whether it has shown the same one before.
    pub fn show(&mut self) -> Shown {
        self.printer.pass(&mut self.run);
        let (step, counts) = (self.step(), self.run.counts());
        let Some(seen) = self.run.see(self.options.style.max_frames()) else {
            return self.printer.show(&mut self.run);
        };
        self.repeat = self.repeat.or_else(|| Some((self.loops.earlier(&seen, step)?, step)));
        self.printer.show_at(seen, counts)
    }

    /// The number of the step that gave the current state.
    pub fn step(&self) -> u64 {
        self.run.counts().steps
    }

    /// The place in its table of the rule that gave the current state.
    pub fn rule_index(&self) -> Option<usize> {
        self.rule.map(Rule::index)
    }

    /// The rule that gave the current state.
    pub fn rule(&self) -> Option<&'static RuleText> {
        self.rule.map(|rule| self.run.semantics().rule(rule))
    }

    /// That rule, or all those of a step by a judgment.
    fn rules(&self) -> Vec<Rule> {
        let rules = self.run.rules_of_step();
        if rules.is_empty() { Vec::from_iter(self.rule) } else { rules }
    }

    /// The name of the step to the current state, such as `C` or `E-App1/E-Beta`. The loaded state has none.
    pub fn rule_name(&self) -> String {
        let name = |rule| self.options.names.of(self.run.semantics().rule(rule));
        Vec::from_iter(self.rules().into_iter().map(name)).join("/")
    }

    /// The derivation of that step, if it was by a judgment.
    pub fn derivation(&mut self) -> Option<Derivation> {
        self.run.see(0)?.engine.derivation_of_step(self.options.style)
    }

    /// Whether the current state is the first to repeat an earlier one.
    pub fn has_just_looped(&self) -> bool {
        self.repeat.is_some_and(|(_, later)| later == self.step())
    }

    /// If a state has been shown twice, a sentence that says so.
    pub fn loop_remark(&self) -> Option<String> {
        let (earlier, later) = self.repeat?;
        let state = if earlier == 0 {
            "the first state".into()
        } else {
            format!("the state of step {earlier}")
        };
        let period =
            if later == earlier + 1 { "step".into() } else { count(later - earlier, "step") };
        Some(format!("it loops: step {later} is back in {state}, and so on every {period}"))
    }

    /// The run.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// The run, to unload it.
    pub fn run_mut(&mut self) -> &mut Run {
        &mut self.run
    }

    /// How it is shown.
    pub fn options(&self) -> Options {
        self.options
    }
}
