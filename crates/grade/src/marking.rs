//! Holds each entry against the machine. After a mistake it goes on from the state that was written.

mod ends;
mod lines;

use crate::cursor::Parsed;
use crate::reference::{Print, Reference};
use crate::score::Credit;
use crate::script::{Entry, Script};
use crate::states::{States, Written};
use crate::{Grader, Mark, Mistake, Verdict, faults};
use iswim_machine::RuleText;
use iswim_notation::Tree;
use iswim_rewrite::{Ending, Rules};
use iswim_syntax::Diagnostic;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

/// After this many, marking stops.
const MOST_MISTAKES: usize = 100;

struct Marking<'a> {
    grader: &'a Grader<'a>,
    script: &'a Script,
    reader: States<'a>,
    reference: Reference<'a>,
    /// Each state that was read, with the number of its step.
    states: Vec<(u64, Print)>,
    /// After a wrong state, the one that should be in its place. A trace may come back to that run.
    intended: Option<Tree>,
    /// How many entries since the last state could not be read.
    unread: u64,
    /// Whether the next entry may only say the last state again.
    may_restate: bool,
    /// Whether an empty line follows the last state.
    is_apart: bool,
    mistakes: Vec<Mistake>,
    credit: Credit,
    /// The reductions that an excerpt may still leave out.
    fuel: u64,
}

pub fn mark(grader: &Grader, rules: &Arc<Rules>, script: &Script) -> Parsed<Verdict> {
    let mut reader = States::new(rules, script, grader.program)?;
    let Some((first, later)) = script.entries.split_first() else {
        let empty = Diagnostic::new(format!("`{}` has no states", script.source.name()));
        let empty = empty.with_note(&script.shape);
        return Err(empty.with_help("write one on each line, as `iswim trace` does"));
    };
    let (reference, fuel) = (Reference::new(grader, &mut reader.engine), grader.limits.fuel);
    let (states, intended, unread, may_restate, mistakes, credit) = Default::default();
    let mut marking = Marking {
        grader,
        script,
        reader,
        reference,
        states,
        intended,
        unread,
        may_restate,
        is_apart: first.ends_paragraph,
        mistakes,
        credit,
        fuel,
    };
    let start = match marking.start(first) {
        Ok(start) => start,
        Err(error) => {
            let is_read =
                |it: &&Entry| marking.reader.read(it).is_ok_and(|it| it.unbound.is_empty());
            let states_read = later.iter().filter(is_read).take(2).count();
            return Ok(Verdict {
                machine: grader.machine.name,
                states_read,
                ..Verdict::unreadable(error)
            });
        }
    };
    let ending = marking.follow(first, later).and_then(|last| marking.end(last));
    let Marking { mut reader, mut reference, mistakes, credit, .. } = marking;
    let is_excerpt = !grader.wants_whole_run() && first.label.number.is_some();
    let score = match mistakes.is_empty() {
        true => 1.0,
        false if is_excerpt => credit.score(0),
        false => credit.score(reference.length(&mut reader.engine, start)),
    };
    let is_foreign = |word| !script.is_rule(script.text(word));
    let labels = script.entries.iter().filter_map(|it| it.label.rule);
    Ok(Verdict {
        right_steps: credit.right_steps,
        score,
        states_read: credit.states_read,
        foreign_labels: labels.filter(|&it| is_foreign(it)).count(),
        ..Verdict::of(grader.machine.name, mistakes, &ending.unwrap_or_default())
    })
}

impl Marking<'_> {
    /// Marks the entries after the first. It gives the last, unless the end cannot be judged.
    fn follow<'e>(&mut self, mut last: &'e Entry, later: &'e [Entry]) -> Option<&'e Entry> {
        for (index, entry) in later.iter().enumerate() {
            let has_equation = self.script.is_bare && self.script.text(entry.span).contains(" =");
            let is_result = last.ends_paragraph
                && (entry.label.is_equation
                    || has_equation
                    || self.script.has_margin_between(last.span, entry.span));
            if self.has_all_steps() || (is_result && self.is_over()) {
                break;
            }
            if entry.is_remark && self.unread == 0 && self.goes_on_after(&later[index..]) {
                continue;
            }
            let has_ended = || last.ends_paragraph || later[index..].iter().all(|it| it.is_remark);
            match self.reader.read(entry).and_then(|written| self.step(entry, written)) {
                Ok(Continue(())) if self.mistakes.len() < MOST_MISTAKES => last = entry,
                Ok(_) => return None,
                // A finished run may have its result or other words under it.
                Err(_) if self.unread == 0 && has_ended() && self.is_over() => break,
                Err(error) => {
                    if self.unread == 0 {
                        self.mistakes.push(Mistake::new(Mark::Unreadable, error));
                        self.credit.lose(1);
                    }
                    self.unread += 1;
                }
            }
        }
        (self.unread == 0).then_some(last)
    }

    /// Whether the first state after some remarks follows, so that none of them stood for a state.
    fn goes_on_after(&mut self, entries: &[Entry]) -> bool {
        let next = entries.iter().find(|it| !it.is_remark).map(|it| self.reader.read(it));
        let Some(Ok(written)) = next else { return false };
        self.leads_to(self.reader.engine.state, written.tree)
    }

    /// Whether one step takes a state to another. New places in a store may have any names, and the
    /// machine is left to take those of `next`.
    fn leads_to(&mut self, state: Tree, next: Tree) -> bool {
        let added = self.reader.engine.new_keys(state, next).into_iter();
        let orders = added.flat_map(|keys| [keys.iter().rev().copied().collect(), keys]);
        std::iter::once(Vec::new()).chain(orders).any(|keys| {
            self.reader.engine.choose_keys(keys);
            self.successor(state).is_some_and(|(_, it)| self.print(it) == self.print(next))
        })
    }

    /// Marks one entry. It is an error if that has a word that means nothing.
    fn step(&mut self, entry: &Entry, written: Written) -> Parsed<ControlFlow<()>> {
        let (number, print) = (self.number(entry)?, self.print(written.tree));
        let before = (self.kept_state(), self.intended);
        self.reader.engine.choose_keys(Vec::new());
        if !self.reader.engine.new_keys(before.0, written.tree).is_empty() {
            self.leads_to(before.0, written.tree);
        }
        let fired = self.fire(number, print);
        let follows = fired.is_ok() && self.actual() == print;
        // The question may stand above a trace, and its result below.
        let is_apart = std::mem::replace(&mut self.is_apart, entry.ends_paragraph)
            && entry.label.rule.is_none()
            && (self.states.len() == 1 || fired.is_err());
        let may_restate =
            std::mem::replace(&mut self.may_restate, written.is_written_out) || is_apart;
        if !follows {
            let unknown = faults::unknown_name(self.reader.engine.rules(), self.script, &written);
            let is_same = self.states.last().is_some_and(|it| it.1 == print);
            if unknown.is_some() || (is_same && (may_restate || entry.label.is_equation)) {
                (self.reader.engine.state, self.intended) = before;
                return unknown.map_or(Ok(Continue(())), Err);
            }
        }
        self.credit.states_read += 1;
        let skipped = match fired {
            Ok(rule) if follows => {
                self.judge_line(entry, number, rule, &written);
                0
            }
            Ok(rule) => self.wrong_state(entry, number, rule, &written),
            Err((mark, message)) => {
                self.mistakes.push(Mistake::new(mark, self.script.error(entry.span, message)));
                self.credit.lose(1);
                return Ok(Break(()));
            }
        };
        self.unread = 0;
        self.states.push((number.saturating_add(skipped), print));
        Ok(Continue(()))
    }

    /// Takes a step from the last state. If only the run that was intended leads to `written`, or
    /// leads anywhere, the step is that run's.
    fn fire(&mut self, number: u64, written: Print) -> Result<&'static RuleText, (Mark, String)> {
        let intended = self.intended.and_then(|it| self.successor(it));
        let fired = self.run_to(number);
        self.intended = intended.map(|(_, state)| state);
        let Some((rule, state)) = intended else { return fired };
        let is_back = self.print(state) == written;
        if !is_back && !matches!(fired, Err((Mark::PastTheEnd, _))) {
            return fired;
        }
        let follows = fired.is_ok() && self.actual() == written;
        self.credit.is_astray &= !is_back;
        (self.reader.engine.state, self.intended) = (state, None);
        if follows { fired } else { Ok(rule) }
    }

    /// Takes the steps up to this one, and gives its rule.
    fn run_to(&mut self, number: u64) -> Result<&'static RuleText, (Mark, String)> {
        let mut taken = self.last_number();
        Err(loop {
            if (self.grader.should_stop)() {
                break (Mark::Undecided, format!("stopped at step {taken}"));
            }
            match self.advance() {
                Ok(rule) if taken + 1 == number => return Ok(rule),
                Ok(rule) if rule.is_reduction && self.fuel == 0 => {
                    break (
                        Mark::Undecided,
                        format!("the fuel ran out on the way to step {number}"),
                    );
                }
                Ok(rule) => {
                    (taken, self.fuel) = (taken + 1, self.fuel - u64::from(rule.is_reduction))
                }
                Err(stop @ Ending::Exceeded(_)) => break (Mark::Undecided, self.explain(stop)),
                Err(stop) => {
                    let reason = self.explain(stop);
                    break (
                        Mark::PastTheEnd,
                        format!("no rule applies after step {taken}, as {reason}"),
                    );
                }
            }
        })
    }

    /// A step's number lets an excerpt leave steps out, unless a whole run was asked for.
    fn number(&self, entry: &Entry) -> Parsed<u64> {
        let last = self.last_number();
        let given = entry.label.number.filter(|_| !self.grader.wants_whole_run());
        let number = given.unwrap_or(last.saturating_add(1));
        let disorder =
            || self.script.error(entry.span, format!("step {number} cannot follow step {last}"));
        if number > last { Ok(number) } else { Err(disorder()) }
    }

    fn last_number(&self) -> u64 {
        self.states.last().map_or(0, |(number, _)| *number)
    }

    fn advance(&mut self) -> Result<&'static RuleText, Ending> {
        self.reference.step(&mut self.reader.engine)
    }

    /// The rule that applies to a state, and what it gives. The machine stays where it is.
    fn successor(&mut self, state: Tree) -> Option<(&'static RuleText, Tree)> {
        let current = self.kept_state();
        self.reader.engine.state = state;
        let next = self.advance().ok().map(|rule| (rule, self.kept_state()));
        self.reader.engine.state = current;
        next
    }

    /// The state that the machine is in, which will be kept through every collection.
    fn kept_state(&mut self) -> Tree {
        self.reader.engine.heap_mut().pin();
        self.reader.engine.state
    }

    fn print(&mut self, state: Tree) -> Print {
        self.reference.print(&mut self.reader.engine, state)
    }

    /// The state that the machine is in.
    fn actual(&mut self) -> Print {
        self.print(self.reader.engine.state)
    }

    fn explain(&mut self, stop: Ending) -> String {
        self.reference.explain(&mut self.reader.engine, stop)
    }

    /// A mistake, where `rule` has just given the state that the machine is in.
    fn correction(&mut self, mark: Mark, finding: Diagnostic, rule: &'static RuleText) -> Mistake {
        let expected = Some(self.reference.show(&mut self.reader.engine));
        Mistake { mark, finding, rule: Some(rule), expected }
    }
}
