//! A report for people.

use super::{Counterexample, Report, Tally};
use crate::Claim;
use crate::reference::End;
use iswim_render::{Align, Table, count, grouped, line};
use iswim_syntax::{Doc, Line, Role, printable};
use std::fmt;

const PAGE_WIDTH: usize = 100;
const NAMED_UNDECIDED: usize = 10;

impl Report {
    /// The report, fitted to `width` columns. A counterexample stays on one line, to be pasted.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        let mut sections = vec![self.theorems(), self.distribution(width), self.rules(width)];
        sections.extend(self.counterexamples.iter().map(|it| it.lines(width)));
        sections.push(self.conclusion(width));
        sections.retain(|section| !section.is_empty());
        sections.join(&Line::default())
    }

    /// Machines that fared alike share a row.
    fn theorems(&self) -> Vec<Line> {
        let mut rows: Vec<(Claim, Vec<&str>, Tally)> = Vec::new();
        for (claim, machine, tally) in self.tallies() {
            match rows.iter_mut().find(|row| (row.0, row.2) == (claim, tally)) {
                Some(row) => row.1.push(machine),
                None => rows.push((claim, vec![machine], tally)),
            }
        }
        let mut table = Table::with_headings(&[
            ("theorem", Align::Left),
            ("on", Align::Left),
            ("held", Align::Right),
            ("undecided", Align::Right),
            ("failed", Align::Right),
        ]);
        for (claim, machines, tally) in &rows {
            let figure = |n| line(if n == 0 { Role::Faint } else { Role::Plain }, &grouped(n));
            let words = [line(Role::Plain, claim.name()), line(Role::Plain, &machines.join(" "))];
            table.row(
                words.into_iter().chain([tally.held, tally.undecided, tally.failed].map(figure)),
            );
        }
        if rows.is_empty() { Vec::new() } else { table.lines() }
    }

    fn distribution(&self, width: usize) -> Vec<Line> {
        let outcomes = End::ALL.map(|end| (end.name().to_owned(), self.outcomes[end as usize]));
        let lengths = self.lengths().map(|(least, most, terms)| match most {
            0 => ("0".into(), terms),
            _ => (format!("{}–{}", grouped(least), grouped(most)), terms),
        });
        let mut lines = Vec::new();
        for (label, parts) in
            [("outcomes", outcomes.into()), ("reductions", Vec::from_iter(lengths))]
        {
            let seen = parts.iter().filter(|(_, terms)| *terms > 0);
            let words = seen.map(|(name, terms)| uses(Role::Name, &format!("{name} "), *terms));
            lines.extend(labelled(label, "reductions".len(), words.collect(), width));
        }
        lines
    }

    fn rules(&self, width: usize) -> Vec<Line> {
        let covered = || self.subjects.iter().filter(|subject| subject.has_coverage());
        let Some(indent) = covered().map(|it| it.name.len()).max() else { return Vec::new() };
        let mut lines = vec![line(Role::Faint, "uses of each rule")];
        for subject in covered() {
            let fired = subject.uses().filter(|&(_, times)| times > 0).map(|(rule, times)| {
                uses(if rule.is_reduction { Role::Reduction } else { Role::Rule }, rule.name, times)
            });
            lines.extend(labelled(subject.name, indent, fired.collect(), width));
        }
        let unfired = covered().filter_map(|subject| {
            let names = subject.uses().filter(|&(_, times)| times == 0).map(|(rule, _)| rule.name);
            let names: Vec<&str> = names.collect();
            (!names.is_empty()).then(|| format!("{}'s {}", subject.name, names.join(" ")))
        });
        lines.extend(match Vec::from_iter(unfired).join("; ") {
            none if none.is_empty() => vec![line(Role::Plain, "every rule fired")],
            unfired => sentence("never fired", &unfired, width),
        });
        lines
    }

    fn conclusion(&self, width: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        if !self.undecided_names.is_empty() {
            let (named, more) =
                self.undecided_names.split_at(self.undecided_names.len().min(NAMED_UNDECIDED));
            let mut words = printable(&named.join(", "));
            if !more.is_empty() {
                words += &format!(" and {} more", more.len());
            }
            lines = sentence("left undecided", &words, width);
        }
        for subject in &self.subjects {
            let tried = |claim: Claim| subject.tallies[claim as usize].total();
            let alone = tried(Claim::Determinism).saturating_sub(tried(Claim::Agreement));
            let words = match tried(Claim::Agreement) {
                _ if alone == 0 => continue,
                0 => format!(
                    "{} refines no semantics that has these terms; name one with `refines` or `--against`",
                    subject.name
                ),
                _ => format!(
                    "what {} refines lacks a form in {}",
                    subject.name,
                    count(alone, "term")
                ),
            };
            lines.extend(sentence("only determinism was checked", &words, width));
        }
        let (heading, found) = match self.counterexamples.len() as u64 {
            0 if self.was_interrupted => ("interrupted", "no counterexample so far".into()),
            0 if self.undecided == self.terms => ("undecided", "no counterexample".into()),
            0 => ("holds", "no counterexample".into()),
            found => ("fails", count(found, "counterexample")),
        };
        let (terms, undecided) = (count(self.terms, "term"), grouped(self.undecided));
        let mut words = format!("{found} in {terms}, {undecided} undecided");
        if !self.scopes.is_empty() {
            words += &format!(" ({})", self.scopes.join("; "));
        }
        lines.extend(sentence(heading, &words, width));
        lines
    }
}

impl Counterexample {
    fn lines(&self, width: usize) -> Vec<Line> {
        let origin = printable(&self.origin);
        let heading = match self.claim {
            Claim::ExpectedOutcome => return sentence(&origin, &self.explanation, width),
            claim => format!("counterexample to {} on {}", claim.name(), self.machine),
        };
        let mut lines = sentence(&heading, &origin, width);
        lines.push(Line::default());
        lines.extend(self.term.lines().map(|text| line(Role::Strong, &format!("    {text}"))));
        lines.push(Line::default());
        // An explanation's later lines are laid out already.
        let mut explanation = self.explanation.lines();
        lines.extend(wrapped(Doc::new(), explanation.next().unwrap_or_default(), width));
        lines.extend(explanation.map(|text| line(Role::Plain, text)));
        for rule in &self.blamed {
            let place = format!(
                "{}:{}",
                printable(rule.source.name()),
                rule.source.place(rule.span).line()
            );
            lines.extend([Line::default(), line(Role::Faint, &place)]);
            let text = rule.source.text()[rule.span.range()].lines();
            lines.extend(text.map(|it| line(Role::Plain, &format!("    {}", printable(it)))));
        }
        let traces = self.traces(width);
        if !traces.is_empty() {
            lines.push(Line::default());
        }
        lines.extend(traces);
        lines
    }
}

/// `name×1,000`
fn uses(role: Role, name: &str, times: u64) -> Doc {
    Doc::new().styled(role, name).text(&format!("×{} ", grouped(times))).clone()
}

fn labelled(label: &str, indent: usize, words: Vec<Doc>, width: usize) -> Vec<Line> {
    if words.is_empty() {
        return Vec::new();
    }
    let mut doc = Doc::new();
    doc.styled(Role::Strong, &format!("{label:indent$} ")).open("");
    words.iter().fold(&mut doc, |doc, word| doc.space().append(word)).close("");
    doc.lines(width)
}

fn sentence(heading: &str, words: &str, width: usize) -> Vec<Line> {
    let mut doc = Doc::new();
    doc.styled(Role::Strong, heading).text(":").space();
    wrapped(doc, words, width)
}

/// Lines are not broken inside brackets, so a term stays whole.
fn wrapped(mut doc: Doc, words: &str, width: usize) -> Vec<Line> {
    let mut depth = 0;
    let mut words = words.split(|c| {
        depth += i32::from(matches!(c, '(' | '⟨')) - i32::from(matches!(c, ')' | '⟩'));
        c == ' ' && depth <= 0
    });
    doc.text(words.next().unwrap_or_default());
    words.fold(&mut doc, |doc, word| doc.space().text(word)).lines(width)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines = self.lines(PAGE_WIDTH);
        let lines: Vec<String> = lines.iter().map(|it| it.text().trim_end().to_owned()).collect();
        f.write_str(&lines.join("\n"))
    }
}
