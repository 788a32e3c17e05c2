//! The foot of a comparison: what each machine did, and the verdict.

use super::verdict::abridged;
use super::{Comparison, LISTED_STEPS, Verdict};
use crate::{Align, Table, grouped, line};
use iswim_syntax::{Doc, Line, Role};
use unicode_width::UnicodeWidthStr;

/// Steps and uses of each rule for each machine, and the verdict, within `width` columns.
pub fn summary(comparison: &Comparison, verdict: &Verdict, width: usize) -> Vec<Line> {
    let names = comparison.options().names;
    let role = |is_reduction| if is_reduction { Role::Reduction } else { Role::Rule };
    let columns = [
        ("", Align::Left),
        ("steps", Align::Right),
        ("reductions", Align::Right),
        ("outcome", Align::Left),
    ];
    let mut totals = Table::with_headings(&columns);
    let (mut sequences, mut uses) = (Vec::new(), Vec::new());
    for tally in comparison.tallies() {
        let (machine, counts) = (tally.run.semantics(), tally.run.counts());
        let outcome = tally
            .run
            .outcome()
            .map_or("stopped".into(), |outcome| abridged(&outcome.to_string(), 16));
        let figures = [grouped(counts.steps), grouped(counts.reductions), outcome];
        let figures = figures.map(|text| line(Role::Plain, &text));
        totals.row([line(Role::Strong, machine.name)].into_iter().chain(figures));

        let fired = tally.usage.first.iter().map(|&rule| machine.rule(rule));
        let fired =
            fired.map(|rule| Doc::new().styled(role(rule.is_reduction), names.of(rule)).clone());
        sequences.push((machine.name, fired.collect::<Vec<_>>()));

        // A rule table is short enough to list whole, but an instruction set is not.
        let listed = tally.uses().filter(|&(_, uses)| uses > 0 || !machine.is_compiled());
        let listed = listed.map(|(rule, uses)| {
            let (name, number) = if uses == 0 {
                (Role::Faint, Role::Faint)
            } else {
                (role(rule.is_reduction), Role::Plain)
            };
            Doc::new().styled(name, names.of(rule)).styled(number, &format!("×{uses} ")).clone()
        });
        uses.push((machine.name, listed.collect::<Vec<_>>()));
    }

    let mut lines = Vec::new();
    if sequences.iter().all(|(_, rules)| rules.len() <= LISTED_STEPS) {
        lines.extend(section("rules fired", &sequences, width));
    }
    lines.extend(section("uses of each rule", &uses, width));
    lines.push(Line::default());
    lines.extend(totals.lines());
    lines.extend(comparison.parting.lines(width));
    lines.push(Line::default());
    let mut sentence = Doc::new();
    sentence
        .styled(Role::Strong, verdict.name())
        .text(":")
        .space()
        .append(&verdict.explanation().into());
    lines.extend(sentence.lines(width));
    lines.iter().flat_map(|line| line.folded(width)).collect()
}

/// Under a heading, each machine's name and its words. It is left out if there are no words.
fn section(heading: &str, rows: &[(&str, Vec<Doc>)], width: usize) -> Vec<Line> {
    if rows.iter().all(|(_, words)| words.is_empty()) {
        return Vec::new();
    }
    let indent = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0) + 1;
    let mut lines = vec![Line::default(), line(Role::Faint, heading)];
    for (name, words) in rows {
        let mut doc = Doc::new();
        doc.styled(Role::Strong, &format!("{name:indent$}")).open("");
        words.iter().fold(&mut doc, |doc, word| doc.space().append(word)).close("");
        lines.extend(doc.lines(width));
    }
    lines
}
