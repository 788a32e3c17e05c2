//! Traces and rule tables as lines of text.

use crate::{Align, RuleNames, Shown, Table, Trace, conclusion, line};
use iswim_machine::{Description, RuleText};
use iswim_rewrite::Running;
use iswim_syntax::{Doc, Line, Program, Role, printable};
use unicode_width::UnicodeWidthStr;

/// The least room that a state is given, however narrow the terminal.
const LEAST_WIDTH: usize = 10;

/// How the last line starts in the trace of a run that was cut short.
pub const STOPPED_EARLY: &str = "; stopped early";

/// That line, if the run was cut short. A saved trace would otherwise look unfinished.
pub fn ending(trace: &Trace) -> Option<Line> {
    let outcome = trace.run().outcome().filter(|outcome| !outcome.is_decided())?;
    Some(line(Role::Faint, &format!("{STOPPED_EARLY}: {}", conclusion(outcome).0)))
}

/// A program's definitions as written, to stand above a trace that uses their names.
pub fn definitions(program: &Program) -> Vec<Line> {
    let lines = program.definitions().flat_map(str::lines);
    let mut lines: Vec<Line> = lines.map(|text| line(Role::Faint, &printable(text))).collect();
    if !lines.is_empty() {
        lines.push(Line::default());
    }
    lines
}

/// The state that `trace` is in, after the rule that led to it, and if `numbered` the step.
pub fn entry(trace: &mut Trace, width: usize, numbered: bool) -> Vec<Line> {
    let (shown, names) = (trace.show(), trace.options().names);
    let mut label = Line::default();
    if numbered {
        label.push(Role::Faint, &format!("#{:<6} ", trace.step()));
    }
    let machine = trace.run().semantics();
    let by_judgment = machine.file().is_some_and(|rules| rules.running == Running::Steps);
    // A step by a judgment is named by several rules.
    let indent = label.width() + name_width(&machine, names) * if by_judgment { 2 } else { 1 } + 2;
    if let Some(rule) = trace.rule() {
        label.push(role(rule), &trace.rule_name());
    }
    let mut lines = Vec::new();
    if label.width() + 2 > indent {
        // A long name has a line to itself.
        lines.push(std::mem::take(&mut label));
    }
    lines.extend(labelled(&label, &shown, indent, width));
    if let Some(remark) = trace.loop_remark().filter(|_| trace.has_just_looped()) {
        lines.push(line(Role::Faint, &format!("; {remark}")));
    }
    lines
}

/// A state at `indent` with `label` before its first line, and then its new environments.
pub fn labelled(label: &Line, shown: &Shown, indent: usize, width: usize) -> Vec<Line> {
    const WHERE: &str = "where ";
    let room = width.saturating_sub(indent).max(LEAST_WIDTH);
    let mut body = shown.state.lines(room);
    for (index, definition) in shown.environments.iter().enumerate() {
        for (number, text) in definition.lines(room - WHERE.len()).iter().enumerate() {
            let mut lead = line(Role::Faint, if index + number == 0 { WHERE } else { "" });
            lead.pad_to(WHERE.len()).append(text);
            body.push(lead);
        }
    }
    let indented = |(index, text): (usize, &Line)| {
        let mut lead = if index == 0 { label.clone() } else { Line::default() };
        lead.pad_to(indent).append(text);
        lead
    };
    body.iter().enumerate().map(indented).collect()
}

/// A rule in full: its name, its two sides and its condition.
pub fn statement(rule: &RuleText, names: RuleNames) -> Doc {
    let mut doc = Doc::new();
    doc.styled(role(rule), names.of(rule)).text(" ").open(" ");
    doc.text(rule.left).text(" ").space().text("⟼ ").open("");
    // An instruction's right side is a sentence, which may need to break.
    if rule.right.starts_with(|c: char| c.is_ascii_lowercase()) {
        for word in rule.right.split(' ') {
            doc.firm_space().text(word);
        }
    } else {
        doc.text(" ").text(rule.right);
    }
    doc.close("");
    if !rule.condition.is_empty() {
        doc.text(" ").space().styled(Role::Faint, rule.condition);
    }
    doc.close("");
    doc
}

pub(crate) fn rule_name(rule: &RuleText, names: RuleNames) -> Line {
    line(role(rule), names.of(rule))
}

fn role(rule: &RuleText) -> Role {
    if rule.is_reduction { Role::Reduction } else { Role::Rule }
}

pub(crate) fn name_width(machine: &Description, names: RuleNames) -> usize {
    machine.rules.iter().map(|rule| names.of(rule).width()).max().unwrap_or(0)
}

/// A machine's rule table. Where that is wider than `width`, each rule takes two lines.
pub fn rules(machine: &Description, names: RuleNames, width: usize) -> Vec<Line> {
    let (mut wide, mut narrow) = (Table::new(&[Align::Left; 4]), Table::new(&[Align::Left; 2]));
    for rule in machine.rules {
        let (left, condition) = (line(Role::Plain, rule.left), line(Role::Faint, rule.condition));
        let mut right = line(Role::Plain, &format!("⟼  {}", rule.right));
        wide.row([rule_name(rule, names), left.clone(), right.clone(), condition.clone()]);
        if !rule.condition.is_empty() {
            right.push(Role::Plain, "  ").append(&condition);
        }
        narrow.row([rule_name(rule, names), left]);
        narrow.row([Line::default(), right]);
    }
    let wide = wide.lines();
    let table = if wide.iter().all(|line| line.width() <= width) { wide } else { narrow.lines() };
    let title = line(Role::Strong, &format!("{}: {}", machine.name, machine.title));
    [title].into_iter().chain(table).collect()
}
