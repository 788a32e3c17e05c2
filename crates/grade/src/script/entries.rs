//! Splits a trace into entries. One that cannot be read does not spoil those after it.

use super::{Entry, Label, Script, labels};
use crate::cursor::{Cursor, Parsed};
use iswim_machine::Description;
use iswim_syntax::Span;

const OPENERS: [char; 5] = ['<', '⟨', '〈', '‹', '('];
/// As in `⟼ by beta`.
const MOST_TRAILING_WORDS: usize = 3;
/// A text with more lines than this that cannot be read is no trace.
const MOST_UNREAD: usize = 50;

pub struct Reader<'a> {
    pub script: &'a Script,
    pub cursor: Cursor<'a>,
    pub machine: &'static Description,
    pub entries: Vec<Entry>,
    /// A rule that was named on an arrow after the last state, and so gives the next.
    carried: Option<Span>,
    /// Those that have been defined since the last entry.
    environments: Vec<(Span, Span)>,
}

pub fn read(script: &Script, machine: &'static Description) -> Vec<Entry> {
    let mut cursor = Cursor::new(&script.source, &script.text);
    cursor.at = script.definitions.range().end;
    let (entries, carried, environments) = Default::default();
    let (mut reader, mut unread) =
        (Reader { script, cursor, machine, entries, carried, environments }, 0);
    reader.cursor.skip_blank();
    while !reader.cursor.rest().is_empty() && unread < MOST_UNREAD {
        let start = reader.cursor;
        if let Err(error) = reader.entry() {
            let is_remark = reader.is_remark(start.line()) || reader.is_prose();
            reader.cursor.take(reader.cursor.line().len());
            // A title is no entry, but a state that cannot be read is one.
            if !is_remark || !reader.entries.is_empty() {
                unread += 1;
                let (label, span) = (Label::default(), reader.cursor.since(start.at));
                // Later states need what its `where` names.
                let mut after = reader.cursor;
                if after.eat(&["where "]) && reader.environments().is_err() {
                    reader.cursor.take(reader.cursor.line().len());
                }
                let environments = std::mem::take(&mut reader.environments);
                let (forms, ends_paragraph) = (Err(error), false);
                reader.entries.push(Entry {
                    label,
                    forms,
                    span,
                    environments,
                    is_remark,
                    ends_paragraph,
                });
            }
        }
        reader.cursor.skip_blank();
    }
    // A student's number is no program that has a next state.
    if let [first, rest @ ..] = &reader.entries[..]
        && script.text(first.span).bytes().all(|it| it.is_ascii_digit())
        && first.span.range().len() > 4
        && rest.iter().filter(|it| it.forms.is_ok()).count() > 1
    {
        reader.entries.remove(0);
    }
    labels::settle(&mut reader.entries, script);
    reader.entries
}

impl Reader<'_> {
    fn entry(&mut self) -> Parsed<()> {
        if self.entries.is_empty() && self.environments()? {
            return Ok(());
        }
        let mut label = Label { rule: self.carried.take(), ..Label::default() };
        let start = self.cursor;
        label.has_caption = self.entries.is_empty() && self.caption();
        self.label(&mut label)?;
        // A line that has only a label gives it to the state below.
        let is_rule = |word| self.script.is_rule(self.script.text(word));
        let is_label =
            label.rule.map_or(!self.entries.is_empty() || label.number.is_some(), is_rule);
        if self.cursor.at_line_end() && is_label {
            self.cursor.skip_blank();
        } else if self.cursor.at_line_end() {
            self.cursor = start;
        }
        let span = self.state()?;
        self.environments()?;
        self.trailer(&mut label)?;
        self.environments()?;
        let environments = std::mem::take(&mut self.environments);
        let ends_paragraph = self.cursor.is_before_empty_line();
        let is_written_out = |it: &Entry| {
            let text = self.script.text(it.span);
            let is_map = |sign: &&str| self.script.has_maps && !sign.ends_with('(');
            ["δ(", "delta(", "←", "<-", ":="].iter().any(|it| !is_map(it) && text.contains(it))
        };
        match self.entries.last_mut().filter(|it| label.is_equation && is_written_out(it)) {
            Some(last) if last.forms.is_ok() => {
                last.forms.iter_mut().for_each(|forms| forms.push(span));
                last.environments.extend(environments);
                last.label.rule = last.label.rule.or(label.rule);
                last.ends_paragraph = ends_paragraph;
            }
            _ => {
                let (forms, is_remark) = (Ok(vec![span]), false);
                self.entries.push(Entry {
                    label,
                    forms,
                    span,
                    environments,
                    is_remark,
                    ends_paragraph,
                });
            }
        }
        Ok(())
    }

    /// The words before a first state, as in `Exercise 2: ⟨…⟩`.
    fn caption(&mut self) -> bool {
        let (line, mut ahead) = (self.cursor.line(), self.cursor);
        let words = line[..line.find(OPENERS).unwrap_or(0)].trim_end();
        let is_rule = self.script.is_rule(words.trim_end_matches(':'));
        let is_numbered =
            ["step", "state", "by", "rule"].iter().any(|it| words.to_lowercase().starts_with(it));
        ahead.take(words.len());
        let is_caption = words.starts_with(char::is_alphabetic)
            && words.ends_with([':', '.'])
            && !(is_rule || is_numbered || words.contains('λ') || words.starts_with("lambda"))
            && !self.script.is_remark(ahead.line());
        self.cursor = if is_caption { ahead } else { self.cursor };
        is_caption
    }

    fn is_remark(&self, line: &str) -> bool {
        if self.entries.is_empty() {
            self.script.is_title(line)
        } else {
            self.script.is_remark(line)
        }
    }

    /// Whether words stand where a bare term should.
    fn is_prose(&self) -> bool {
        self.script.is_bare && self.script.is_remark(self.cursor.line())
    }

    fn state(&mut self) -> Parsed<Span> {
        let line = self.cursor.line();
        let is_remark = self.is_remark(line) && (self.script.is_bare || self.entries.is_empty());
        let found = match self.script.is_bare {
            true if !is_remark => return self.program(),
            false if !is_remark && line.starts_with(OPENERS) => self.items(|_| false),
            _ => Err(self.cursor.expected("a state")),
        };
        found.map_err(|error| error.with_note(&self.script.shape))
    }

    /// Passes over an item, and over others for as long as the text `goes_on`.
    fn items(&mut self, goes_on: impl Fn(&str) -> bool) -> Parsed<Span> {
        let tokens =
            self.script.read_while(self.cursor.at..self.script.text.len(), false, goes_on)?;
        let missing = || self.cursor.expected("an environment, such as `∅` or `{}`");
        let span = tokens.items().span().ok_or_else(missing)?;
        self.cursor.at = span.range().end;
        Ok(span)
    }

    /// Whatever comes after a state on its line, up to any next state.
    fn trailer(&mut self, label: &mut Label) -> Parsed<()> {
        self.cursor.eat_here(&["`", ".", ","]);
        if label.rule.is_none() && !self.cursor.at_line_end() {
            label.rule = self.rule();
        }
        self.cursor.at_line_end();
        if self.cursor.eat_here(&["# ", "-- ", "// ", "% "]) {
            self.cursor.take(self.cursor.line().len());
        }
        let is_joined = self.arrow();
        if is_joined && !self.cursor.at_line_end() {
            self.carried = self.rule();
        }
        let goes_on =
            |it: &Cursor| ["=", "≡", "where "].iter().any(|word| it.rest().starts_with(word));
        if is_joined || self.cursor.at_line_end() || goes_on(&self.cursor) {
            return Ok(());
        }
        let error = self.cursor.expected("the end of the line");
        Err(error.with_note("an arrow leads to the next state; a comment starts with `;`"))
    }

    /// A state of standard reduction, without any rule or arrow that ends its line.
    fn program(&mut self) -> Parsed<Span> {
        let mut term = { self.cursor }.term()?;
        let start = term.range().start;
        // A bracket that is left open must not take in the lines below.
        self.script.read(term)?;
        if let Some(end) = self.first_arrow(self.cursor.text(term)) {
            term = Span::new(term.range().start..term.range().start + end);
        }
        let text = self.cursor.text(term);
        let starts_word = |&at: &usize| !text[at + 1..].starts_with([' ', '\t']);
        let gaps = text.rmatch_indices([' ', '\t']).map(|it| it.0).filter(starts_word);
        for gap in gaps.take(MOST_TRAILING_WORDS) {
            self.cursor.at = start + gap + 1;
            let is_label = self.arrow() | self.rule().is_some();
            if is_label && self.cursor.at >= term.range().end {
                term = Span::new(start..start + text[..gap].trim_end().len());
            }
        }
        term = Span::new(start..start + self.cursor.text(term).trim_end_matches('`').len());
        self.cursor.at = term.range().end;
        Ok(term)
    }

    /// Any number of `where ρ1 = …`, in which a map's `where` may be left out. Says if there was one.
    fn environments(&mut self) -> Parsed<bool> {
        let (script, known) = (self.script, self.environments.len());
        let header = |ahead: &mut Cursor| {
            let is_listed = ahead.eat(&[","]);
            let is_apart = ahead.at > 0 && ahead.is_before_empty_line();
            if !ahead.eat(&["where ", "and "]) && (is_apart || !(script.has_maps || is_listed)) {
                return None;
            }
            ahead.skip_blank();
            let name = ahead.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
            let is_name = ahead.text(name).starts_with(|c: char| !c.is_ascii_digit());
            (is_name && !{ *ahead }.eat(&["=>", "==>"]) && ahead.eat(&["="])).then_some(name)
        };
        while !script.is_bare
            && let Some(name) = self.cursor.attempt(header)
        {
            let goes_on = |rest: &str| {
                rest.starts_with('(') || rest.trim_start_matches(' ').starts_with(['[', '{'])
            };
            let value = self.items(goes_on)?;
            self.environments.push((name, value));
        }
        Ok(self.environments.len() > known)
    }
}
