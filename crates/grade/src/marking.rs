//! From the entries that were aligned to a verdict: what is wrong with each, and with the end.

mod end;

use crate::alignment::{Entry, Link, align};
use crate::grader::Grader;
use crate::notes::{Label, Notes};
use crate::reference::{Reference, Rule};
use crate::score::Credit;
use crate::script::{Parsed, Script, line_end, range_of};
use crate::verdict::{Mark, Mistake, Verdict};
use iswim_notation::Tree;
use iswim_rewrite::Running;
use iswim_syntax::{Diagnostic, Program};

pub fn mark(grader: &Grader, script: &Script) -> Parsed<Verdict> {
    let mut range = range_of(&script.page, grader.lines.clone());
    let reference = &mut Reference::new(grader, script, range.clone())?;
    let loaded = grader.program.map(|program| reference.load(program));
    let entries = align(reference, range.clone(), loaded);
    let Some(last) = entries.last() else {
        let empty = Diagnostic::new(format!("`{}` has no states", script.source.name()));
        let empty = empty.with_note(&script.shape);
        return Err(empty.with_help("write one on each line, as `iswim trace` does"));
    };
    if grader.steps.is_some_and(|steps| last.number >= steps) {
        range.end = line_end(&script.page, last.reading.span.range().end);
    }
    let notes =
        Notes::of(script, &entries, range.clone(), grader.program.map_or("", Program::term_text));
    let fired = Vec::from_iter(entries.iter().map(|entry| fired_for(reference, entry)));
    let labels = notes.labels(script, &entries, &fired);

    let is_read = |entry: &&Entry| !matches!(entry.link, Link::Fails(Mark::Unreadable, _));
    let first = loaded.or(entries.iter().find(is_read).map(|first| first.from)).unwrap_or_default();
    let (mut verdict, mut credit) = (Verdict::default(), Credit::default());
    credit.right = first;
    for (entry, &label) in entries.iter().zip(&labels) {
        let mistake = judge(reference, first, entry, label);
        let is_step = matches!(entry.link, Link::Follows(_));
        credit.count(reference, entry, if is_step && mistake.is_some() { 0.5 } else { 1.0 });
        verdict.mistakes.extend(mistake);
        verdict.right_steps += u64::from(is_step && verdict.mistakes.is_empty());
    }
    let below = &script.page[last.reading.span.range().end.min(range.end)..range.end];
    let says_stopped = ["stopped early", "out of fuel"].iter().any(|words| below.contains(words));
    let may_stop = !grader.wants_whole_run() && (last.reading.number.is_some() || says_stopped);
    end::judge(reference, &entries, &notes, may_stop, &mut verdict);

    if !may_stop && !verdict.mistakes.is_empty() {
        let is_step = |entry: &&Entry| matches!(entry.link, Link::Follows(_));
        let seen =
            entries.iter().filter(is_step).map(|entry| reference.print(entry.from)).collect();
        credit.count_rest(reference, seen);
    }
    let is_in_no_step =
        |mistake: &&Mistake| mistake.rule.is_none() && mistake.mark != Mark::Unreadable;
    let forfeits = verdict.mistakes.iter().filter(is_in_no_step).count();
    let is_foreign = |span: &_| !script.vocabulary.is_rule(script.text(*span));
    let is_used = |span| labels.contains(&Label::Wrong(span));
    let ignored = notes.ignored.iter().filter(|&&span| !is_used(span));
    Ok(Verdict {
        score: if verdict.mistakes.is_empty() { 1.0 } else { credit.score(forfeits) },
        ignored: ignored.map(|&span| script.error(span, &script.page[span.range()])).collect(),
        states_read: entries.iter().filter(is_read).count(),
        foreign_labels: notes.names.iter().map(|name| name.span).filter(is_foreign).count(),
        ..verdict
    })
}

/// The rules that a label beside an entry may name. A step by a judgment has several, and so may a choice.
fn fired_for(reference: &mut Reference, entry: &Entry) -> Vec<Rule> {
    let rules = reference.script.rules;
    let has_several = rules.running == Running::Steps || rules.is_nondeterministic;
    match &entry.link {
        Link::Follows(route) if !has_several => Vec::from_iter(route.rules.last().copied()),
        Link::Follows(route) => reference.rules_between(entry.from, route.state),
        _ => Vec::new(),
    }
}

/// What is wrong with an entry, in work whose right run starts from `first`.
fn judge(reference: &mut Reference, first: Tree, entry: &Entry, label: Label) -> Option<Mistake> {
    let (script, names) = (reference.script, reference.grader.options.names);
    let (written, is_strict) = (&entry.reading.written, reference.grader.is_strict);
    let error = |message: &str| script.error(entry.reading.span, message);
    let mut invention = || {
        let heap = is_strict.then(|| reference.states.engine.heap_mut())?;
        let name = reference.comparer.invented(heap, written.tree, entry.state)?;
        Some(error(&format!("no rule has made this binding of `{name}`")))
    };
    match &entry.link {
        Link::Unknown => None,
        Link::Restates => Some(Mistake::new(Mark::WrongState, written.slip.clone()?)),
        Link::Fails(mark, finding) => Some(Mistake::new(*mark, finding.clone())),
        Link::Starts => Some(Mistake::new(Mark::WrongStart, invention()?)),
        Link::StartsWrongly(_) => {
            let finding = error("this is not the program, as it is loaded");
            let expected = Some(reference.show(entry.from));
            Some(Mistake { expected, ..Mistake::new(Mark::WrongStart, finding) })
        }
        Link::Follows(route) => {
            let rule = *route.rules.last()?;
            let right = format!("the state of step {} is right, but its rule is", entry.number);
            let (mark, finding) = match (written.slip.clone().or_else(invention), label) {
                (Some(slip), _) => (Mark::WrongState, slip),
                (None, Label::Wrong(span)) => {
                    let (name, word) = (names.of(rule), &script.page[span.range()]);
                    (Mark::WrongRule, script.error(span, format!("{right} {name}, not {word}")))
                }
                (None, Label::Missing) if is_strict => {
                    (Mark::MissingRule, error(&format!("{right} not named")))
                }
                _ => return None,
            };
            Some(correction(reference, mark, finding, (rule, route.state)))
        }
        Link::Skips(route) => {
            let fired = Vec::from_iter(route.rules.iter().map(|rule| names.of(rule)));
            let message = format!("this state is {} steps on, by {}", fired.len(), fired.join(" "));
            let next = reference.step_towards(entry.from, written.tree).ok()?;
            Some(correction(reference, Mark::SkippedStep, error(&message), next))
        }
        Link::Wrong => wrong_state(reference, first, entry),
    }
}

fn wrong_state(reference: &mut Reference, first: Tree, entry: &Entry) -> Option<Mistake> {
    let (span, written) = (entry.reading.span, &entry.reading.written);
    let (rule, right) = reference.step_towards(entry.from, written.tree).ok()?;
    let Reference { states, comparer, script, grader } = reference;
    let finding =
        written.slip.clone().or_else(|| states.flaw(written, span)).unwrap_or_else(|| {
            let clauses = comparer.wrong_registers(&mut states.engine, written.tree, right);
            let colon = if clauses.is_empty() { "" } else { ": " };
            script.error(
                span,
                format!("step {} does not follow{colon}{}", entry.number, clauses.join(", and ")),
            )
        });
    let step = [first, entry.from, written.tree];
    let misconception =
        grader.misconceptions.and_then(|known| known.explain(&states.engine, step, rule.name));
    let misconception = misconception.map(|words| format!("this is what happens if {words}"));
    let finding = misconception.iter().fold(finding, Diagnostic::with_note);
    Some(Mistake {
        misconception,
        ..correction(reference, Mark::WrongState, finding, (rule, right))
    })
}

/// A mistake, with the rule that applied there and the state that it gives.
fn correction(
    reference: &mut Reference,
    mark: Mark,
    finding: Diagnostic,
    (rule, state): (Rule, Tree),
) -> Mistake {
    Mistake {
        rule: Some(rule),
        expected: Some(reference.show(state)),
        ..Mistake::new(mark, finding)
    }
}
