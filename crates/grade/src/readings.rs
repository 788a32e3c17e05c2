//! The ways to read a line: which part of it is a state, if any is. The rest is its margins.
//!
//! A state may be found by its brackets, as a row of columns, or `bare` among labels. Each place where
//! one may be is offered to the reader of states, and those that it takes are the line's readings.

mod bare;

use crate::compare::missorted;
use crate::faults;
use crate::script::{
    Script, Sense, Token, is_margin, line_end, line_start, logical_line, term_words,
};
use crate::states::{States, Written};
use bare::Labels;
use iswim_rewrite::Ending;
use iswim_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::ops::Range;

const OPENERS: [char; 5] = ['<', '⟨', '〈', '‹', '('];
const MOST_OPENERS: usize = 64;
const MOST_COLUMNS: usize = 8;
/// A number with this many digits, on a line of its own, may be a student's.
const DIGITS_OF_A_STUDENT: usize = 5;

/// A line, or what is left of it after a state.
pub struct Line {
    pub span: Span,
    pub readings: Vec<Reading>,
    /// What it is if it is no state. With none, it must be one.
    pub aside: Option<Aside>,
    pub is_prose: bool,
}

pub enum Aside {
    /// Labels, rulings or definitions.
    Margin,
    /// Words, which might still stand for a step.
    Prose,
    Unreadable(Diagnostic),
}

#[derive(Clone, Default)]
pub struct Reading {
    pub span: Span,
    pub written: Written,
    /// The `#12` before it, by which an excerpt leaves steps out.
    pub number: Option<u64>,
    /// Whether `=` is before it.
    pub is_equation: bool,
    /// Whether words are before it, as in `Exercise 2: …`.
    pub has_caption: bool,
    /// Where reading goes on.
    pub next: usize,
}

impl Reading {
    /// What stands for a line that has no state.
    pub fn at(span: Span, next: usize) -> Reading {
        Reading { span, next, ..Reading::default() }
    }
}

pub struct Lines<'a> {
    script: &'a Script,
    labels: Labels<'a>,
    /// The words of the states so far.
    met: FxHashSet<&'a str>,
    /// The line in hand: where it starts, its readings, and why it has none.
    at: usize,
    readings: Vec<Reading>,
    error: Option<Diagnostic>,
}

impl<'a> Lines<'a> {
    pub fn new(script: &'a Script) -> Lines<'a> {
        let (labels, met) = (Labels::of(script), FxHashSet::default());
        Lines { script, labels, met, at: 0, readings: Vec::new(), error: None }
    }

    /// The line that goes on from `at`.
    pub fn at(&mut self, at: usize, states: &mut States) -> Line {
        let (script, end) = (self.script, line_end(&self.script.page, at));
        let tokens = script.tokens(at..end);
        (self.at, self.error) = (at, None);
        if script.is_bare {
            self.find_bare(logical_line(&script.text, at), states);
            if let Some(end) = bare::hanging(script, &tokens, logical_line(&script.text, at)) {
                self.find_bare(end, states);
            }
        } else {
            self.find_bracketed(&tokens, states);
        }
        self.find_columns(at..end, states);

        let start = tokens.first().map_or(end, |first| first.at);
        let mut line = Line {
            span: Span::new(start..end),
            readings: std::mem::take(&mut self.readings),
            aside: Some(Aside::Margin),
            is_prose: script.vocabulary.is_prose(&tokens),
        };
        if script.abbreviations.is_within(&(at..end)) {
            line.span = Span::new(start..logical_line(&script.text, at));
        } else {
            line.aside = self.aside(&line, &tokens, states);
        }
        line
    }

    fn aside(&mut self, line: &Line, tokens: &[Token], states: &mut States) -> Option<Aside> {
        let has = |sense| tokens.iter().any(|token| token.sense == sense);
        let Some(reading) = line.readings.first() else {
            if !line.is_prose && !is_margin(tokens) {
                let plain = || self.script.error(line.span, "expected a state");
                return Some(Aside::Unreadable(self.error.take().unwrap_or_else(plain)));
            }
            let is_whole_line = self.at == line_start(&self.script.page, self.at);
            return Some(if has(Sense::Word) && is_whole_line {
                Aside::Prose
            } else {
                Aside::Margin
            });
        };
        if !self.script.is_bare {
            return None;
        } else if is_margin(tokens) && !has(Sense::Number) {
            return Some(Aside::Margin);
        }
        // `Answer: 7` and a student's number are programs too, but none that takes a step.
        let digits = self.script.text(line.span).bytes().take_while(u8::is_ascii_digit).count();
        states.engine.state = reading.written.tree;
        let is_final = matches!(states.engine.successors(1), Err(Ending::Final(_)));
        let is_result = is_final && (reading.has_caption || digits >= DIGITS_OF_A_STUDENT);
        let is_sentence = has(Sense::Word) && line.is_prose && !reading.has_caption;
        (is_result || is_sentence).then_some(Aside::Prose)
    }

    /// A state that has brackets of its own is the first group that reads as one. Any words may be
    /// around it.
    fn find_bracketed(&mut self, tokens: &[Token], states: &mut States) {
        let (script, mut passed) = (self.script, 0);
        let uncommented = tokens.iter().filter(|token| token.sense != Sense::Comment);
        let openers = uncommented.filter_map(|token| Some(token.at + token.text.find(OPENERS)?));
        for start in openers.take(MOST_OPENERS) {
            let mut head = script.tokens(self.at..start);
            if head.first().is_some_and(|quote| quote.text == ">") {
                head.remove(0);
            }
            let count = |sense| head.iter().filter(|token| token.sense == sense).count();
            let is_in_broken_group =
                self.error.is_some() && count(Sense::Open) > count(Sense::Close);
            if start < passed || is_in_broken_group || !script.vocabulary.is_prose(&head) {
                continue;
            }
            match script.read_while(start..script.text.len(), false, |_| false) {
                Ok(group) => {
                    let span = group.items().span().unwrap_or_default();
                    passed = span.range().end;
                    if self.offer(&[span], passed, states) {
                        return;
                    }
                }
                Err(error) => drop(self.error.get_or_insert(error.with_note(&script.shape))),
            }
        }
    }

    /// A state with no brackets of its own may start after any label, and end before any remark.
    fn find_bare(&mut self, end: usize, states: &mut States) {
        let (tokens, known) = (self.script.tokens(self.at..end), self.readings.len());
        for (first, is_after_bullet) in self.labels.starts(&tokens) {
            // `- 3 1` is a difference, and `- (add1 2)` an item of a list.
            if is_after_bullet && !self.readings.is_empty() {
                break;
            }
            for (end, next) in bare::ends(self.script, &tokens[first..]).into_iter().rev() {
                self.offer(&[Span::new(tokens[first].at..end)], next, states);
            }
        }
        self.readings[known..].reverse();
    }

    /// A state may have a column for each of its parts, or for each of its registers.
    fn find_columns(&mut self, line: Range<usize>, states: &mut States) {
        let (script, cells) = (self.script, cells(&self.script.text, line));
        for row in states.widths().into_iter().flat_map(|width| cells.windows(width)) {
            let (head, first) = (script.tokens(self.at..row[0].range().start), script.text(row[0]));
            let is_label = script.vocabulary.is_rule(first) && first.parse::<u8>().is_err();
            if !is_label && script.vocabulary.is_prose(&head) {
                self.offer(row, row[row.len() - 1].range().end, states);
            }
        }
    }

    /// Adds the reading that has these columns, if they are a state, and says whether they are.
    fn offer(&mut self, columns: &[Span], next: usize, states: &mut States) -> bool {
        let (script, span) = (self.script, columns[0].to(columns[columns.len() - 1]));
        let read = states.read(columns);
        let written = match read.and_then(|written| faults::if_known(script, written, &self.met)) {
            Ok(written) => written,
            Err(error) => {
                if columns.len() == 1 && (self.error.is_none() || script.is_bare) {
                    self.error = Some(error);
                }
                return false;
            }
        };
        let (head, text) = (script.tokens(self.at..span.range().start), script.text(span));
        let has_caption = head.iter().any(|token| matches!(token.sense, Sense::Word | Sense::Name));
        // Columns, round brackets and the brackets in a sentence may hold other things than states.
        let is_round = text.starts_with('(') && !text.contains(',');
        let is_in_doubt = columns.len() > 1 || (!script.is_bare && (is_round || has_caption));
        if is_in_doubt
            && written.elision.is_none()
            && missorted(&states.engine, written.tree).is_some()
        {
            return false;
        }
        let numbered = head.windows(2).find(|pair| pair[0].text == "#");
        let number = numbered.and_then(|pair| pair[1].text.parse().ok());
        let is_equation = head.iter().any(|token| token.is("= ≡"));
        self.met.extend(term_words(text));
        self.readings.push(Reading { span, written, number, is_equation, has_caption, next });
        true
    }
}

/// What stands between the bars of a line, or else its tabs, or else its wide gaps.
fn cells(text: &str, line: Range<usize>) -> Vec<Span> {
    let (mut cells, mut at) = (Vec::new(), line.start);
    let text = text[line].replace("|-", "--");
    let gap = ["|", "\t"].into_iter().find(|gap| text.trim().contains(gap)).unwrap_or("  ");
    for cell in text.split(gap) {
        let inside = cell.trim_matches([' ', '\t', '`']);
        if !inside.is_empty() && cells.len() < MOST_COLUMNS {
            let start = at + cell.find(inside).unwrap_or(0);
            cells.push(Span::new(start..start + inside.len()));
        }
        at += cell.len() + gap.len();
    }
    cells
}
