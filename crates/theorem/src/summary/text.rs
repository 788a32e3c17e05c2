//! A summary for people.

use super::{Conclusion, Found, Summary, Translations};
use crate::Claim;
use iswim_render::{Align, Table, count, grouped, line};
use iswim_syntax::{Doc, Line, Role, printable};
use std::fmt;

const PAGE_WIDTH: usize = 100;
const NAMED_UNDECIDED: usize = 10;
/// Premises that hold less than once in this many tries are seldom met.
const SELDOM: u64 = 50;

impl Summary {
    /// The report, fitted to `width` columns. A counterexample stays on one line, to be pasted, and
    /// so does the verdict, which is last.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        let mut sections = vec![self.theorem_table(), self.distribution(width), self.uses(width)];
        sections.push(self.translation_table());
        sections.extend(self.counterexamples.iter().map(|found| found.lines(width)));
        sections.push([self.remarks(width), vec![self.verdict()]].concat());
        sections.retain(|section| !section.is_empty());
        let mut lines = sections.join(&Line::default());
        // Names, terms and whole reports come from files.
        for (_, text) in lines.iter_mut().flat_map(|line| &mut line.0) {
            *text = printable(text);
        }
        lines
    }

    /// Machines that fared alike share a row.
    fn theorem_table(&self) -> Vec<Line> {
        let mut rows: Vec<(&str, Vec<&str>, [u64; 3])> = Vec::new();
        for row in &self.theorems {
            let counts = [row.held, row.undecided, row.failed];
            match rows.iter_mut().find(|(name, _, known)| *name == row.theorem && *known == counts)
            {
                Some((_, machines, _)) => machines.push(&row.machine),
                None => rows.push((&row.theorem, vec![&row.machine], counts)),
            }
        }
        let rows =
            rows.into_iter().map(|(name, machines, counts)| (name, machines.join(" "), counts));
        table("theorem", ["held", "undecided", "failed"], rows.collect())
    }

    fn translation_table(&self) -> Vec<Line> {
        let rows = self.translations.iter();
        let rows = rows.map(|row| (row.language.as_str(), row.machines.join(" "), row.counts()));
        table("translation", ["held", "undecided", "untranslated", "failed"], rows.collect())
    }

    fn distribution(&self, width: usize) -> Vec<Line> {
        let outcomes = [
            ("value", self.outcomes.value),
            ("stuck", self.outcomes.stuck),
            ("out-of-fuel", self.outcomes.out_of_fuel),
            ("limit", self.outcomes.limit),
        ];
        let outcomes = outcomes.map(|(name, terms)| (name.to_owned(), terms));
        let lengths = self.reductions.iter().map(|length| match length.most {
            0 => ("0".into(), length.terms),
            most => (format!("{}–{}", grouped(length.least), grouped(most)), length.terms),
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

    fn uses(&self, width: usize) -> Vec<Line> {
        let indent = self.coverage.iter().map(|coverage| coverage.machine.len()).max();
        let Some(indent) = indent else { return Vec::new() };
        let mut lines = vec![line(Role::Faint, "uses of each rule")];
        let mut unfired = Vec::new();
        for coverage in &self.coverage {
            let fired = coverage.rules.iter().filter(|rule| rule.times > 0).map(|rule| {
                let role = if rule.is_reduction { Role::Reduction } else { Role::Rule };
                uses(role, &rule.rule, rule.times)
            });
            lines.extend(labelled(&coverage.machine, indent, fired.collect(), width));
            let names = Vec::from_iter(coverage.unfired());
            if !names.is_empty() {
                unfired.push(format!("{}'s {}", coverage.machine, names.join(" ")));
            }
        }
        if unfired.is_empty() {
            lines.push(line(Role::Plain, "every rule fired"));
        } else {
            lines.extend(sentence("never fired", &unfired.join("; "), width));
        }
        lines
    }

    /// The detail behind the verdict.
    fn remarks(&self, width: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        if !self.scopes.is_empty() {
            lines.extend(sentence("tried", &self.scopes.join("; "), width));
        }
        if !self.undecided_names.is_empty() {
            let (named, more) =
                self.undecided_names.split_at(self.undecided_names.len().min(NAMED_UNDECIDED));
            let mut words = named.join(", ");
            if !more.is_empty() {
                words += &format!(" and {} more", more.len());
            }
            lines.extend(sentence("left undecided", &words, width));
        }
        for row in self
            .stated()
            .filter(|row| row.total() > 0 && row.total() < row.unmet.unwrap_or(0) / SELDOM)
        {
            let words = format!(
                "the premises of {} held in {} of {} tries",
                row.theorem,
                grouped(row.total()),
                grouped(row.total() + row.unmet.unwrap_or(0))
            );
            lines.extend(sentence("seldom tested", &words, width));
        }
        lines.extend(self.warnings.iter().flat_map(|warning| sentence("warning", warning, width)));
        if let Some(example) = &self.overdue.example {
            let words = format!(
                "the machine should have ended on {example} but reached a limit, and repeated no state; \
                 if it is only slow, give more `--fuel`"
            );
            lines.extend(sentence("may never end", &words, width));
        }
        for (machine, terms) in self.without_agreement() {
            let words = if self.tried(Claim::Agreement, machine) == 0 {
                format!(
                    "{machine} refines no semantics that has these terms; name one with `refines` or `--against`"
                )
            } else {
                format!("what {machine} refines lacks a form in {}", count(terms, "term"))
            };
            lines.extend(sentence("only determinism was checked", &words, width));
        }
        lines
    }

    fn verdict(&self) -> Line {
        let conclusion = self.conclusion();
        let found = match conclusion {
            Conclusion::Fails => count(self.counterexamples.len() as u64, "counterexample"),
            Conclusion::Interrupted => "no counterexample so far".into(),
            _ => "no counterexample".into(),
        };
        let mut words =
            format!(": {found} in {}, {} undecided", self.subjects(), grouped(self.undecided));
        if let (Some(shards), Some(missing)) = (self.shards, &self.missing) {
            words += &format!(", over {}", count(shards, "shard"));
            if !missing.is_empty() {
                let missing = Vec::from_iter(missing.iter().map(u64::to_string));
                words += &format!("; missing: {}", missing.join(" "));
            }
            if self.interrupted {
                words += "; some were interrupted";
            }
        }
        if conclusion == Conclusion::Overdue {
            words += &format!("; the machine may never end on {}", grouped(self.overdue.terms));
        }
        let untested = self.untested();
        if conclusion != Conclusion::Fails && !untested.is_empty() {
            words += &format!("; not tested: {}", untested.join(", and "));
        }
        let mut verdict = line(Role::Strong, conclusion.name());
        verdict.push(Role::Plain, &words);
        verdict
    }

    /// `60 terms and 20 programs`
    fn subjects(&self) -> String {
        let programs =
            self.translations.iter().map(Translations::total).fold(0, u64::saturating_add);
        match (self.terms.saturating_sub(programs), programs) {
            (terms, 0) => count(terms, "term"),
            (0, programs) => count(programs, "program"),
            (terms, programs) => {
                format!("{} and {}", count(terms, "term"), count(programs, "program"))
            }
        }
    }
}

impl Found {
    fn lines(&self, width: usize) -> Vec<Line> {
        let is_expectation = self.theorem == Claim::ExpectedOutcome.name();
        let Some(machine) = self.machine.as_ref().filter(|_| !is_expectation) else {
            return sentence(&self.origin, &self.explanation, width);
        };
        let heading = format!("counterexample to {} on {machine}", self.theorem);
        let mut lines = sentence(&heading, &self.origin, width);
        lines.push(Line::default());
        lines.extend(indented(Role::Strong, &self.term));
        lines.push(Line::default());
        // An explanation's later lines are laid out already.
        let mut explanation = self.explanation.lines();
        lines.extend(wrapped(Doc::new(), explanation.next().unwrap_or_default(), width));
        lines.extend(explanation.map(|text| line(Role::Plain, text)));
        for rule in &self.rules {
            lines.push(Line::default());
            lines.push(line(Role::Faint, &format!("{}:{}", rule.file, rule.line)));
            lines.extend(indented(Role::Plain, &rule.text));
        }
        let traces = self.traces(width);
        if !traces.is_empty() {
            lines.push(Line::default());
        }
        lines.extend(traces);
        lines
    }
}

fn indented(role: Role, text: &str) -> impl Iterator<Item = Line> {
    text.lines().map(move |text| line(role, &format!("    {text}")))
}

/// A row for each thing that was checked, with the machines that it was checked on and its counts.
fn table<const N: usize>(
    what: &str,
    counted: [&str; N],
    rows: Vec<(&str, String, [u64; N])>,
) -> Vec<Line> {
    if rows.is_empty() {
        return Vec::new();
    }
    let mut headings = vec![(what, Align::Left), ("on", Align::Left)];
    headings.extend(counted.map(|heading| (heading, Align::Right)));
    let mut table = Table::with_headings(&headings);
    for (name, machines, counts) in rows {
        let figure = |n| line(if n == 0 { Role::Faint } else { Role::Plain }, &grouped(n));
        let words = [line(Role::Plain, name), line(Role::Plain, &machines)];
        table.row(words.into_iter().chain(counts.map(figure)));
    }
    table.lines()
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
    let padding = " ".repeat(indent.saturating_sub(label.chars().count()) + 1);
    doc.styled(Role::Strong, &format!("{label}{padding}")).open("");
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

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines = self.lines(PAGE_WIDTH);
        let lines: Vec<String> =
            lines.iter().map(|line| line.text().trim_end().to_owned()).collect();
        f.write_str(&lines.join("\n"))
    }
}
