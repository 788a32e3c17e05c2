//! Holds each entry against the machine, up to the first mistake.

use crate::cursor::Parsed;
use crate::reference::{Print, Reference, Stop};
use crate::script::{Entry, Script, names};
use crate::states::{States, Written};
use crate::{Grader, Mark, Verdict};
use iswim_machine::RuleText;
use iswim_render::count;
use iswim_rewrite::{Ending, Exceeded, Rules};
use iswim_syntax::{Diagnostic, Span};
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

/// How far ahead a state is looked for, before it is called wrong and not early.
const MOST_SKIPPED: usize = 50;

struct Marking<'a> {
    grader: &'a Grader<'a>,
    script: &'a Script,
    reader: States<'a>,
    reference: Reference<'a>,
    /// Each state that was right, with the number of its step.
    states: Vec<(u64, Print)>,
    /// The reductions that an excerpt may still leave out.
    fuel: u64,
}

pub fn mark(grader: &Grader, rules: &Arc<Rules>, script: &Script) -> Parsed<Verdict> {
    let mut reader = States::new(rules, script, grader.program)?;
    let Some((first, later)) = script.entries.split_first() else {
        let empty = Diagnostic::new(format!("`{}` has no states", script.source.name()));
        return Err(script
            .error
            .clone()
            .unwrap_or(empty.with_help("write one on each line, as `iswim trace` does")));
    };
    let (reference, fuel) = (Reference::new(grader, &mut reader.engine), grader.limits.fuel);
    let mut marking = Marking { grader, script, reader, reference, states: Vec::new(), fuel };
    if let Break(verdict) = marking.start(first)? {
        return Ok(verdict);
    }
    let (mut last, mut unread) = (first, script.error.clone());
    for entry in later {
        let written = match marking.reader.read(entry) {
            Ok(written) => written,
            Err(error) => {
                unread = Some(error);
                break;
            }
        };
        if let Break(verdict) = marking.step(entry, written)? {
            return Ok(verdict);
        }
        last = entry;
    }
    match unread {
        // A finished run may have its result under it, after an empty line.
        Some(error) if !last.ends_paragraph || marking.advance().is_ok() => Err(error),
        _ => Ok(marking.end(last)),
    }
}

impl Marking<'_> {
    /// Puts the machine in the first state.
    fn start(&mut self, entry: &Entry) -> Parsed<ControlFlow<Verdict>> {
        let written = self.reader.read(entry)?;
        let (engine, source) = (&mut self.reader.engine, &self.script.source);
        let print = self.reference.print(engine, written.tree);
        self.states.push((entry.label.number.unwrap_or(0), print));
        engine.state = written.tree;
        let is_stuck = engine.successors(1).is_ok_and(|it| it.is_empty());
        if let Some(flaw) = self
            .flaw(entry.span, written)
            .filter(|_| is_stuck || self.grader.machine.follows_reductions())
        {
            return Err(flaw);
        }
        let Some(program) = self.grader.program else { return Ok(Continue(())) };
        Reference::start(&mut self.reader.engine, program);
        if self.actual() == print {
            return Ok(Continue(()));
        }
        let finding = source.error(entry.span, "this is not the program, as it is loaded");
        let expected = Some(self.reference.show(&mut self.reader.engine));
        Ok(Break(Verdict { expected, ..self.verdict(Mark::WrongStart, finding) }))
    }

    /// Why no run has such a state. A rule file's may have free variables, such as locations.
    fn flaw(&mut self, span: Span, written: Written) -> Option<Diagnostic> {
        let flaw = Reference::flaw(&mut self.reader.engine, &written)
            .map(|it| self.script.source.error(span, it));
        written.unbound.filter(|_| self.grader.machine.follows_reductions()).or(flaw)
    }

    fn step(&mut self, entry: &Entry, written: Written) -> Parsed<ControlFlow<Verdict>> {
        let (number, print) =
            (self.number(entry)?, self.reference.print(&mut self.reader.engine, written.tree));
        let rule = match self.run_to(number, entry.span) {
            Continue(rule) => rule,
            Break(verdict) => return Ok(Break(verdict)),
        };
        let (mark, finding) = match entry.label.rule {
            _ if self.actual() != print => match self.flaw(entry.span, written) {
                Some(flaw) => (Mark::WrongState, flaw),
                None => return Ok(Break(self.wrong_state(entry.span, number, rule, print))),
            },
            Some(word) if !names(rule, self.script.text(word)) => {
                let (said, name) = (self.script.text(word), self.grader.options.names.of(rule));
                let message = format!(
                    "the state of step {number} is right, but its rule is {name}, not {said}"
                );
                (Mark::WrongRule, self.script.source.error(word, message))
            }
            _ => {
                self.states.push((number, print));
                return Ok(Continue(()));
            }
        };
        Ok(Break(self.correction(mark, finding, rule)))
    }

    fn advance(&mut self) -> Result<&'static RuleText, Stop> {
        self.reference.step(&mut self.reader.engine)
    }

    /// The state that the machine is in.
    fn actual(&mut self) -> Print {
        let state = self.reader.engine.state;
        self.reference.print(&mut self.reader.engine, state)
    }

    fn explain(&mut self, stop: Stop) -> String {
        self.reference.explain(&mut self.reader.engine, stop)
    }

    fn last_number(&self) -> u64 {
        self.states.last().map_or(0, |(number, _)| *number)
    }

    /// A step's number lets an excerpt leave steps out, unless a whole run was asked for.
    fn number(&self, entry: &Entry) -> Parsed<u64> {
        let last = self.last_number();
        let given = entry.label.number.filter(|_| self.grader.program.is_none());
        let number = given.unwrap_or(last.saturating_add(1));
        let disorder = || {
            self.script.source.error(entry.span, format!("step {number} cannot follow step {last}"))
        };
        if number > last { Ok(number) } else { Err(disorder()) }
    }

    /// Takes the steps up to this one, and gives its rule.
    fn run_to(&mut self, number: u64, span: Span) -> ControlFlow<Verdict, &'static RuleText> {
        let mut taken = self.last_number();
        let (mark, message) = loop {
            if (self.grader.should_stop)() {
                break (Mark::Undecided, format!("stopped at step {taken}"));
            }
            match self.advance() {
                Ok(rule) if taken + 1 == number => return Continue(rule),
                Ok(rule) if rule.is_reduction && self.fuel == 0 => {
                    break (
                        Mark::Undecided,
                        format!("the fuel ran out on the way to step {number}"),
                    );
                }
                Ok(rule) => {
                    (taken, self.fuel) = (taken + 1, self.fuel - u64::from(rule.is_reduction))
                }
                Err(stop) if stop.is_limit() => break (Mark::Undecided, self.explain(stop)),
                Err(stop) => {
                    let reason = self.explain(stop);
                    break (
                        Mark::PastTheEnd,
                        format!("no rule applies after step {taken}, as {reason}"),
                    );
                }
            }
        };
        Break(self.verdict(mark, self.script.source.error(span, message)))
    }

    fn wrong_state(
        &mut self,
        span: Span,
        number: u64,
        rule: &'static RuleText,
        written: Print,
    ) -> Verdict {
        let (source, names, actual) =
            (&self.script.source, self.grader.options.names, self.actual());
        let detail = match (written.control == actual.control, written.context == actual.context) {
            (true, _) => "; its control is right, but its context is not",
            (_, true) => "; its context is right, but its control is not",
            _ => "",
        };
        let finding = source.error(span, format!("step {number} does not follow{detail}"));
        let wrong = self.correction(Mark::WrongState, finding, rule);

        let mut fired = vec![names.of(rule)];
        while fired.len() <= MOST_SKIPPED
            && let Ok(rule) = self.advance()
        {
            fired.push(names.of(rule));
            if self.actual() == written {
                let message =
                    format!("this state is {} steps on, by {}", fired.len(), fired.join(" "));
                return Verdict {
                    mark: Mark::SkippedStep,
                    finding: source.error(span, message),
                    ..wrong
                };
            }
        }
        wrong
    }

    fn end(&mut self, last: &Entry) -> Verdict {
        let steps = count(self.states.len() as u64 - 1, "step");
        let may_stop = self.grader.program.is_none();
        let is_excerpt = may_stop && last.label.number.is_some();
        let (repeated, number) = (self.repeated(), self.last_number());
        let ending = match (self.advance(), repeated) {
            (Err(stop @ (Stop::Memory | Stop::Ended(Ending::Exceeded(Exceeded::Effort)))), _) => {
                let limit = Diagnostic::new(self.explain(stop));
                return self.verdict(Mark::Undecided, limit);
            }
            (Err(stop), _) => self.explain(stop),
            (_, Some(earlier)) => {
                format!("it loops: step {number} is back in the state of step {earlier}")
            }
            _ if is_excerpt || (may_stop && self.script.says_stopped) => "the run goes on".into(),
            (Ok(rule), _) => {
                let message =
                    format!("it is right for {steps}, but a rule applies to its last state");
                return self.correction(
                    Mark::Unfinished,
                    self.script.source.error(last.span, message),
                    rule,
                );
            }
        };
        let extent = if is_excerpt { format!("an excerpt of {steps}") } else { steps };
        self.verdict(Mark::Right, Diagnostic::new(format!("{extent}, and {ending}")))
    }

    /// An earlier step that gave the last state.
    fn repeated(&self) -> Option<u64> {
        let ((_, last), earlier) = self.states.split_last()?;
        earlier.iter().find(|(_, state)| state == last).map(|(number, _)| *number)
    }

    fn verdict(&self, mark: Mark, finding: Diagnostic) -> Verdict {
        Verdict {
            mark,
            right_steps: self.states.len() as u64 - 1,
            finding,
            rule: None,
            expected: None,
        }
    }

    /// A mistake, where `rule` has just given the state that the machine is in.
    fn correction(&mut self, mark: Mark, finding: Diagnostic, rule: &'static RuleText) -> Verdict {
        let expected = Some(self.reference.show(&mut self.reader.engine));
        Verdict { rule: Some(rule), expected, ..self.verdict(mark, finding) }
    }
}
