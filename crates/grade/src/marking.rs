//! From the entries that were aligned to a verdict: what is wrong with each, and with the end.

mod end;

use crate::alignment::{Entry, Link, align};
use crate::faults;
use crate::grader::Grader;
use crate::labels::{self, Label};
use crate::notes::Notes;
use crate::reference::{Reference, Rule};
use crate::score::Credit;
use crate::script::{Parsed, Script, Sense, line_end, range_of};
use crate::states::States;
use crate::verdict::{Mark, Mistake, Verdict};
use iswim_notation::Tree;
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Diagnostic, Program};
use std::sync::Arc;

struct Marking<'a> {
    grader: &'a Grader<'a>,
    script: &'a Script,
    reference: Reference<'a>,
    /// The first state of the right run.
    first: Tree,
    mistakes: Vec<Mistake>,
    /// How many of those are in no step.
    forfeits: usize,
}

pub fn mark(grader: &Grader, rules: &Arc<Rules>, script: &Script) -> Parsed<Verdict> {
    let mut range = range_of(&script.page, grader.lines);
    let states = States::new(rules, script, range.clone())?;
    let mut reference = Reference::new(grader, states);
    let loaded = grader.program.map(|program| reference.load(program));
    let entries = align(&mut reference, script, range.clone(), loaded);
    let Some(last) = entries.last() else {
        let empty = Diagnostic::new(format!("`{}` has no states", script.source.name()));
        let empty = empty.with_note(&script.shape);
        return Err(empty.with_help("write one on each line, as `iswim trace` does"));
    };
    if grader.steps.is_some_and(|steps| last.number >= steps) {
        range.end = line_end(&script.page, last.reading.span.range().end);
    }
    let notes = Notes::of(script, &entries, range.clone(), grader.program.map(Program::term_text));
    let fired = Vec::from_iter(entries.iter().map(|entry| fired_for(entry, rules, &mut reference)));
    let labels = labels::judge(script, &entries, &fired, &notes.names);

    let is_read = |entry: &&Entry| !matches!(entry.link, Link::Fails(Mark::Unreadable, _));
    let start = loaded.or(entries.iter().find(is_read).map(|first| first.from));
    let first = start.unwrap_or_default();
    let mut marking =
        Marking { grader, script, reference, first, mistakes: Vec::new(), forfeits: 0 };
    let (mut shares, mut right_steps) = (Vec::new(), 0);
    for (entry, &label) in entries.iter().zip(&labels) {
        let mistake = marking.judge(entry, label);
        let is_step = matches!(entry.link, Link::Follows(_));
        shares.push(if is_step && mistake.is_some() { 0.5 } else { 1.0 });
        marking.mistakes.extend(mistake);
        right_steps += u64::from(is_step && marking.mistakes.is_empty());
    }
    let below = &script.page[last.reading.span.range().end..range.end];
    let says_stopped = ["stopped early", "out of fuel"].iter().any(|words| below.contains(words));
    let may_stop = !grader.wants_whole_run() && (last.reading.number.is_some() || says_stopped);
    let ending = marking.end(&entries, &notes, may_stop);

    let Marking { mut reference, mistakes, forfeits, .. } = marking;
    let score = match start {
        _ if mistakes.is_empty() => 1.0,
        None => 0.0,
        Some(start) => {
            let mut credit = Credit::new(&mut reference, start);
            for (entry, share) in entries.iter().zip(shares) {
                credit.count(entry, share);
            }
            (0..forfeits).for_each(|_| credit.forfeit());
            if !may_stop {
                credit.count_rest();
            }
            credit.score()
        }
    };
    let words = notes.names.iter().flat_map(|name| script.tokens(name.span.range()));
    let is_used = |span| labels.contains(&Label::Wrong(span));
    let ignored = notes.ignored.into_iter().filter(|&span| !is_used(span));
    Ok(Verdict {
        right_steps,
        score,
        ignored: ignored.map(|span| script.error(span, &script.page[span.range()])).collect(),
        states_read: entries.iter().filter(is_read).count(),
        foreign_labels: words
            .filter(|word| matches!(word.sense, Sense::Name | Sense::Word))
            .count(),
        ..Verdict::of(grader.machine.name, mistakes, &ending.unwrap_or_default())
    })
}

/// The rules that a label beside an entry may name. A step by a judgment has several, and so may a choice.
fn fired_for(entry: &Entry, rules: &Rules, reference: &mut Reference) -> Vec<Rule> {
    let has_several = rules.running == Running::Steps || rules.is_nondeterministic;
    match &entry.link {
        Link::Follows(route) if !has_several => Vec::from_iter(route.rules.last().copied()),
        Link::Follows(route) if route.rules.len() == 1 => {
            reference.rules_between(entry.from, route.state)
        }
        _ => Vec::new(),
    }
}

impl Marking<'_> {
    fn judge(&mut self, entry: &Entry, label: Label) -> Option<Mistake> {
        let (script, written) = (self.script, &entry.reading.written);
        let error = |message: &str| script.error(entry.reading.span, message);
        let names = self.grader.options.names;
        match &entry.link {
            Link::Unknown => None,
            Link::Restates => written.slip.clone().map(|slip| self.forfeit(Mark::WrongState, slip)),
            Link::Fails(Mark::Unreadable, error) => {
                Some(Mistake::new(Mark::Unreadable, error.clone()))
            }
            Link::Fails(mark, finding) => Some(self.forfeit(*mark, finding.clone())),
            Link::Starts => {
                let invention = self.invention(entry, entry.from)?;
                Some(self.forfeit(Mark::WrongStart, invention))
            }
            Link::StartsWrongly(_) => {
                let finding = error("this is not the program, as it is loaded");
                let expected = Some(self.reference.show(entry.from));
                Some(Mistake { expected, ..self.forfeit(Mark::WrongStart, finding) })
            }
            Link::Follows(route) => {
                let rule = *route.rules.last()?;
                let right = format!("the state of step {} is right, but its rule is", entry.number);
                let slip = written.slip.clone().or_else(|| self.invention(entry, route.state));
                let (mark, finding) = match (slip, label) {
                    (Some(slip), _) => (Mark::WrongState, slip),
                    (None, Label::Wrong(span)) => {
                        let (name, word) = (names.of(rule), &script.page[span.range()]);
                        (Mark::WrongRule, script.error(span, format!("{right} {name}, not {word}")))
                    }
                    (None, Label::Missing) if self.grader.is_strict => {
                        (Mark::MissingRule, error(&format!("{right} not named")))
                    }
                    _ => return None,
                };
                Some(self.correction(mark, finding, (rule, route.state)))
            }
            Link::Skips(route) => {
                let fired = Vec::from_iter(route.rules.iter().map(|rule| names.of(rule)));
                let message =
                    format!("this state is {} steps on, by {}", fired.len(), fired.join(" "));
                let next = self.reference.step_towards(entry.from, written.tree).ok()?;
                Some(self.correction(Mark::SkippedStep, error(&message), next))
            }
            Link::Wrong => self.wrong_state(entry),
        }
    }

    fn wrong_state(&mut self, entry: &Entry) -> Option<Mistake> {
        let (script, reading) = (self.script, &entry.reading);
        let (rule, right) = self.reference.step_towards(entry.from, reading.written.tree).ok()?;
        let Reference { states, comparer, .. } = &mut self.reference;
        let flaw = || faults::flaw(&mut states.engine, script, &reading.written, reading.span);
        let finding = reading.written.slip.clone().or_else(flaw).unwrap_or_else(|| {
            let (rules, heap) = (states.engine.rules().clone(), states.engine.heap_mut());
            let differences =
                comparer.differences(heap, &rules.registers, reading.written.tree, right);
            let colon = if differences.is_empty() { "" } else { ": " };
            let message = format!("step {} does not follow{colon}", entry.number);
            script.error(reading.span, message + &differences.join(", and "))
        });
        let step = [self.first, entry.from, reading.written.tree];
        let known = self.grader.misconceptions;
        let misconception = known.and_then(|known| known.explain(&states.engine, step, rule.name));
        let misconception = misconception.map(|words| format!("this is what happens if {words}"));
        let finding = misconception.iter().fold(finding, Diagnostic::with_note);
        Some(Mistake { misconception, ..self.correction(Mark::WrongState, finding, (rule, right)) })
    }

    /// Under `strict`, a binding that the machine's state lacks.
    fn invention(&mut self, entry: &Entry, actual: Tree) -> Option<Diagnostic> {
        let Reference { states, comparer, .. } = &mut self.reference;
        let written = Some(entry.reading.written.tree).filter(|_| self.grader.is_strict)?;
        let name = faults::invented(states.engine.heap_mut(), comparer, written, actual)?;
        Some(
            self.script
                .error(entry.reading.span, format!("no rule has made this binding of `{name}`")),
        )
    }

    fn forfeit(&mut self, mark: Mark, finding: Diagnostic) -> Mistake {
        self.forfeits += 1;
        Mistake::new(mark, finding)
    }

    /// A mistake, with the rule that applied there and the state that it gives.
    fn correction(
        &mut self,
        mark: Mark,
        finding: Diagnostic,
        (rule, state): (Rule, Tree),
    ) -> Mistake {
        Mistake {
            rule: Some(rule),
            expected: Some(self.reference.show(state)),
            ..Mistake::new(mark, finding)
        }
    }
}
