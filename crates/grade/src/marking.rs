//! Holds each entry against the machine, up to the first mistake.

use crate::canonical::Canonical;
use crate::cursor::Parsed;
use crate::reference::Reference;
use crate::resolve::{Fault, Resolver, State};
use crate::script::{Entry, Script, names};
use crate::terms::Terms;
use crate::{Grader, Mark, Verdict};
use iswim_machine::{Notation, RuleText, Run};
use iswim_reduction::Halt;
use iswim_render::{StatePrinter, count};
use iswim_syntax::{Diagnostic, Fingerprints, Span};
use std::ops::ControlFlow::{self, Break, Continue};

/// How far ahead a state is looked for, before it is called wrong and not early.
const MOST_SKIPPED: usize = 50;

struct Marking<'a> {
    grader: &'a Grader<'a>,
    script: &'a Script,
    resolver: Resolver<'a>,
    reference: Reference<'a>,
    /// Each state that was right, with the number of its step.
    states: Vec<(u64, Canonical)>,
    /// The reductions that an excerpt may still leave out.
    fuel: u64,
}

pub fn mark(grader: &Grader, script: &Script) -> Parsed<Verdict> {
    let mut resolver = Resolver::new(Terms::new(script, grader.program)?);
    let Some((first, later)) = script.entries.split_first() else {
        let empty = Diagnostic::new(format!("`{}` has no states", script.source.name()));
        return Err(script
            .error
            .clone()
            .unwrap_or(empty.with_help("write one on each line, as `iswim trace` does")));
    };
    let state =
        resolver.state(first).map_err(|(Fault::Unreadable(it) | Fault::Impossible(it))| it)?;
    if let Some(verdict) = wrong_start(grader, &mut resolver, first, &state) {
        return Ok(verdict);
    }
    let canonical = resolver.canonical(&state);
    let reference =
        Reference::at(grader, resolver.terms.store(), &resolver.bindings, (&state, canonical));
    let unreached = || script.source.error(first.span, "the machine cannot be put in this state");
    let (reference, fuel) = (reference.ok_or_else(unreached)?, grader.limits.fuel);
    let states = vec![(first.label.number.unwrap_or(0), canonical)];

    let mut marking = Marking { grader, script, resolver, reference, states, fuel };
    let (mut last, mut unread) = (first, script.error.clone());
    for entry in later {
        let written = match marking.resolver.state(entry) {
            Ok(state) => Ok(marking.resolver.canonical(&state)),
            Err(Fault::Impossible(flaw)) => Err(flaw),
            Err(Fault::Unreadable(error)) => {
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
        Some(error) if !last.ends_paragraph || !marking.is_over() => Err(error),
        _ => Ok(marking.end(last)),
    }
}

fn wrong_start(
    grader: &Grader,
    resolver: &mut Resolver,
    entry: &Entry,
    state: &State,
) -> Option<Verdict> {
    let program = grader.program?;
    let written = Fingerprints::default().of(resolver.terms.store(), state.control.term);
    if state.frames.is_empty()
        && written == Fingerprints::default().of(program.store(), program.term())
    {
        return None;
    }
    let finding =
        resolver.terms.script.source.error(entry.span, "this is not the program, as it is loaded");
    let loaded =
        StatePrinter::new(grader.options).show(&Run::new(grader.machine, program, grader.limits));
    Some(Verdict {
        mark: Mark::WrongStart,
        right_steps: 0,
        finding,
        rule: None,
        expected: Some(loaded),
    })
}

impl Marking<'_> {
    /// `written` is the entry's state, or the reason that no run has such a state.
    fn step(&mut self, entry: &Entry, written: Parsed<Canonical>) -> Parsed<ControlFlow<Verdict>> {
        let number = self.number(entry)?;
        let rule = match self.run_to(number, entry.span) {
            Continue(rule) => rule,
            Break(verdict) => return Ok(Break(verdict)),
        };
        let store = self.resolver.terms.store();
        let actual = self.reference.canonical(store);
        let (mark, finding) = match (written, entry.label.rule) {
            (Err(flaw), _) => (Mark::WrongState, flaw),
            (Ok(written), _) if !written.equals(store, actual) => {
                return Ok(Break(self.wrong_state(entry.span, number, rule, written, actual)));
            }
            (_, Some(word)) if !names(rule, self.script.text(word)) => {
                let (said, name) = (self.script.text(word), self.grader.options.names.of(rule));
                let message = format!(
                    "the state of step {number} is right, but its rule is {name}, not {said}"
                );
                (Mark::WrongRule, self.script.source.error(word, message))
            }
            (Ok(written), _) => {
                self.states.push((number, written));
                return Ok(Continue(()));
            }
        };
        Ok(Break(self.correction(mark, finding, rule)))
    }

    /// Whether no rule applies. If one does, it is fired.
    fn is_over(&mut self) -> bool {
        self.reference.step(self.resolver.terms.store()).is_err()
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
        let (mut taken, store) = (self.last_number(), self.resolver.terms.store());
        let (mark, message) = loop {
            if (self.grader.should_stop)() {
                break (Mark::Undecided, format!("stopped at step {taken}"));
            }
            match self.reference.step(store) {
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
                Err(halt @ (Halt::Final | Halt::Stuck)) => {
                    let reason = self.reference.explain(store, halt);
                    break (
                        Mark::PastTheEnd,
                        format!("no rule applies after step {taken}, as {reason}"),
                    );
                }
                Err(halt) => break (Mark::Undecided, self.reference.explain(store, halt)),
            }
        };
        Break(self.verdict(mark, self.script.source.error(span, message)))
    }

    fn wrong_state(
        &mut self,
        span: Span,
        number: u64,
        rule: &'static RuleText,
        written: Canonical,
        actual: Canonical,
    ) -> Verdict {
        let (source, names) = (&self.script.source, self.grader.options.names);
        let store = self.resolver.terms.store();
        let right_parts = (
            store.equal(written.control, actual.control),
            store.equal(written.context, actual.context),
        );
        let detail = match right_parts {
            _ if self.grader.machine.notation == Notation::Program => "",
            (true, _) => "; its control is right, but its context is not",
            (_, true) => "; its context is right, but its control is not",
            _ => "",
        };
        let finding = source.error(span, format!("step {number} does not follow{detail}"));
        let wrong = self.correction(Mark::WrongState, finding, rule);

        let (store, mut fired) = (self.resolver.terms.store(), vec![names.of(rule)]);
        while fired.len() <= MOST_SKIPPED
            && let Ok(rule) = self.reference.step(store)
        {
            fired.push(names.of(rule));
            if self.reference.canonical(store).equals(store, written) {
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
        let store = self.resolver.terms.store();
        let ending = match (self.reference.step(store), repeated) {
            (Err(Halt::MemoryLimit), _) => {
                let limit = Diagnostic::new(self.reference.explain(store, Halt::MemoryLimit));
                return self.verdict(Mark::Undecided, limit);
            }
            (Err(halt), _) => self.reference.explain(store, halt),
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
    fn repeated(&mut self) -> Option<u64> {
        let (store, ((_, last), earlier)) =
            (self.resolver.terms.store(), self.states.split_last()?);
        earlier.iter().find(|(_, state)| state.equals(store, *last)).map(|(number, _)| *number)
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
        let expected = Some(self.reference.show(self.resolver.terms.store()));
        Verdict { rule: Some(rule), expected, ..self.verdict(mark, finding) }
    }
}
