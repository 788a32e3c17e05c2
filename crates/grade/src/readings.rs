//! The ways to read a line: which part of it is a state, if any is. The rest is its margins.

use crate::compare::missorted;
use crate::faults;
use crate::script::{Script, Sense, Token, line_end, line_start, logical_line, term_words};
use crate::states::{States, Written};
use iswim_rewrite::Ending;
use iswim_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The most places that are tried for a state to start at, and to end at.
const MOST_PLACES: usize = 8;
/// A number with this many digits, on a line of its own, may be a student's.
const DIGITS_OF_A_STUDENT: usize = 5;

/// A line, or what is left of it after a state.
pub struct Line {
    pub span: Span,
    pub readings: Vec<Reading>,
    /// What it is if it is no state.
    pub aside: Option<Aside>,
}

#[derive(Clone)]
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
    /// How many lines start with each token. A bullet or a count is one of several.
    leads: FxHashMap<&'a str, usize>,
    /// The words of the states so far.
    met: FxHashSet<&'a str>,
    /// The line in hand: where it starts, its readings, and why it has none.
    at: usize,
    readings: Vec<Reading>,
    error: Option<Diagnostic>,
}

impl<'a> Lines<'a> {
    pub fn new(script: &'a Script) -> Lines<'a> {
        let mut leads = FxHashMap::default();
        for (lead, _) in script.page.lines().filter_map(|line| line.trim().split_once([' ', '\t']))
        {
            *leads.entry(lead).or_default() += 1;
        }
        Lines { script, leads, met: FxHashSet::default(), at: 0, readings: Vec::new(), error: None }
    }

    /// The line that goes on from `at`.
    pub fn at(&mut self, at: usize, states: &mut States) -> Line {
        let script = self.script;
        let (end, whole) = (line_end(&script.page, at), logical_line(&script.text, at));
        let tokens = script.tokens(at..end);
        (self.at, self.error) = (at, None);
        if script.is_bare {
            for end in [Some(whole), self.hanging(&tokens, whole)].into_iter().flatten() {
                self.bare(&script.tokens(at..end), states);
            }
        } else {
            self.bracketed(&tokens, states);
        }
        self.columns(at..end, states);
        let readings = std::mem::take(&mut self.readings);
        let is_definition = script.abbreviations.is_within(&(at..end));
        let has_words = tokens.iter().any(|token| token.sense == Sense::Word);
        let is_whole_line = at == line_start(&script.page, at);
        let is_prose = script.vocabulary.is_prose(&tokens);
        let start = tokens.first().map_or(end, |first| first.at);
        let span = Span::new(start..if is_definition { whole } else { end });
        let aside = match readings.first() {
            _ if is_definition => Some(Aside::Margin),
            None if !is_prose && !is_margin(&tokens) => {
                let error =
                    self.error.take().unwrap_or_else(|| script.error(span, "expected a state"));
                Some(Aside::Unreadable(error))
            }
            None if has_words && is_whole_line => Some(Aside::Prose),
            None => Some(Aside::Margin),
            Some(_) if !script.is_bare => None,
            Some(_)
                if tokens.iter().all(|token| token.sense != Sense::Number)
                    && is_margin(&tokens) =>
            {
                Some(Aside::Margin)
            }
            // `Answer: 7` and a student's number are programs too, but none that takes a step.
            Some(reading) => {
                let digits = script.text(span).bytes().take_while(u8::is_ascii_digit).count();
                states.engine.state = reading.written.tree;
                let is_final = matches!(states.engine.successors(1), Err(Ending::Final(_)));
                let is_result = is_final && (reading.has_caption || digits >= DIGITS_OF_A_STUDENT);
                (is_result || (has_words && is_prose && !reading.has_caption))
                    .then_some(Aside::Prose)
            }
        };
        Line { span, readings, aside }
    }

    /// A state that has brackets of its own may have any words around it.
    fn bracketed(&mut self, tokens: &[Token], states: &mut States) {
        let (script, mut passed) = (self.script, 0);
        let marginal = tokens.iter().filter(|token| token.sense != Sense::Comment);
        let openers = marginal
            .filter_map(|token| Some(token.at + token.text.find(['<', '⟨', '〈', '‹', '('])?));
        for start in openers.take(MOST_PLACES * MOST_PLACES) {
            let head = script.tokens(self.at..start);
            let head = &head[usize::from(head.first().is_some_and(|quote| quote.text == ">"))..];
            let count = |sense| head.iter().filter(|token| token.sense == sense).count();
            let is_inside = count(Sense::Open) > count(Sense::Close) && self.error.is_some();
            if start < passed || is_inside || !script.vocabulary.is_prose(head) {
                continue;
            }
            match script.read_while(start..script.text.len(), false, |_| false) {
                Ok(item) => {
                    let span = item.items().span().unwrap_or_default();
                    passed = span.range().end;
                    if self.offer(&[span], passed, states) {
                        return;
                    }
                }
                Err(error) => {
                    self.error = self.error.take().or(Some(error.with_note(&script.shape)))
                }
            }
        }
    }

    /// A state may have a column for each of its parts, or for each of its registers.
    fn columns(&mut self, line: Range<usize>, states: &mut States) {
        let text = self.script.text[line.clone()].replace("|-", "--");
        let gap = ["|", "\t"].into_iter().find(|gap| text.trim().contains(gap)).unwrap_or("  ");
        let (mut cells, mut at) = (Vec::new(), line.start);
        for cell in text.split(gap) {
            let inside = cell.trim_matches([' ', '\t', '`']);
            let start = at + cell.find(inside).unwrap_or(0);
            cells.extend((!inside.is_empty()).then(|| Span::new(start..start + inside.len())));
            at += cell.len() + gap.len();
        }
        cells.truncate(MOST_PLACES);
        for row in states.widths().into_iter().flat_map(|width| cells.windows(width)) {
            let head = self.script.tokens(line.start..row[0].range().start);
            let first = self.script.text(row[0]);
            let is_label = self.script.vocabulary.is_rule(first) && first.parse::<u8>().is_err();
            if !is_label && self.script.vocabulary.is_prose(&head) {
                self.offer(row, row[row.len() - 1].range().end, states);
            }
        }
    }

    /// A state with no brackets of its own has only labels around it, which a term may look like.
    fn bare(&mut self, tokens: &[Token], states: &mut States) {
        let (mut first, mut starts, known) = (0, vec![0], self.readings.len());
        while let Some(length) = self.label(tokens, first) {
            first += length;
            starts.push(first);
        }
        // `- 3 1` is a difference, and `- (add1 2)` an item of a list.
        let is_bullet = |index: usize| tokens[index].sense == Sense::Formal;
        for (place, &first) in starts.iter().enumerate().take(2 * MOST_PLACES) {
            if place > 0 && is_bullet(starts[place - 1]) && !self.readings.is_empty() {
                break;
            }
            let Some(start) = tokens.get(first).filter(|token| token.sense != Sense::Comment)
            else {
                break;
            };
            for (end, next) in self.ends(&tokens[first..]).into_iter().rev() {
                self.offer(&[Span::new(start.at..end)], next, states);
            }
        }
        self.readings[known..].reverse();
    }

    /// Where the lines below end that are further in than this one, if there are any. A language
    /// of one's own needs no brackets to go on in those.
    fn hanging(&self, tokens: &[Token], mut end: usize) -> Option<usize> {
        let (page, start) = (&self.script.page, end);
        let first = tokens.first().filter(|_| self.script.vocabulary.is_own)?;
        let column = first.at - line_start(page, first.at);
        for line in page.get(end + 1..)?.split('\n').take(MOST_PLACES * MOST_PLACES) {
            if line.trim().is_empty() || line.len() - line.trim_start().len() <= column {
                break;
            }
            end += line.len() + 1;
        }
        (end > start).then_some(end)
    }

    /// The number of tokens in the label that starts at an index, if one does.
    fn label(&self, tokens: &[Token], index: usize) -> Option<usize> {
        let is_common =
            |lead: &str, least| self.leads.get(lead).is_some_and(|&lines| lines >= least);
        let is_count = |number: &Token, after: &Token| {
            let number = number.text.parse::<u64>().unwrap_or(0);
            let mut neighbours = [number.wrapping_sub(1), number.wrapping_add(1)].into_iter();
            neighbours.any(|other| is_common(&other.to_string(), 1))
                || (number <= 2 && after.sense == Sense::Arrow)
        };
        let rest = &tokens[index..];
        let is_announced = index > 0 && (tokens[index - 1].is("step state |"));
        let colon = rest.iter().position(|token| token.is(": =") || token.sense == Sense::Formal);
        match (rest.first()?.sense, rest.get(1)) {
            (Sense::Punctuation, Some(number))
                if rest[0].is("#") && number.sense == Sense::Number =>
            {
                Some(2)
            }
            (Sense::Number, Some(after)) if after.is(". ) :") => Some(2),
            (Sense::Number, Some(after)) if is_announced || is_count(&rest[0], after) => Some(1),
            (Sense::Formal, _) if rest[0].is("- * >") && index == 0 => {
                is_common(rest[0].text, 2).then_some(1)
            }
            (Sense::Formal, _) if rest[0].is("-") => {
                rest.get(2).filter(|head| head.sense == Sense::Arrow).map(|_| 1)
            }
            (Sense::Word | Sense::Name, _) => {
                let is_own = self.script.vocabulary.knows(rest[0].text);
                colon.filter(|&at| rest[at].is(": =") && !is_own).map(|at| at + 1)
            }
            (Sense::Open, _) => {
                let close = rest.iter().position(|token| token.sense == Sense::Close)?;
                (close <= 3 && is_margin(&rest[1..close])).then_some(close + 1)
            }
            (Sense::Rule | Sense::Filler | Sense::Arrow | Sense::Punctuation, _) => Some(1),
            _ => None,
        }
    }

    /// Where a bare state may end, each with the place where reading goes on.
    fn ends(&self, tokens: &[Token]) -> Vec<(usize, usize)> {
        let (mut ends, mut depth) = (Vec::new(), 0);
        let stop = tokens.last().map_or(0, |last| last.end());
        for (index, token) in tokens.iter().enumerate() {
            depth += i32::from(token.sense == Sense::Open) - i32::from(token.sense == Sense::Close);
            let rest = &tokens[index + 1..];
            let Some(after) = rest.first() else {
                ends.push((token.end(), stop));
                break;
            };
            let is_apart = after.at > token.end() + 1 || after.is(", ( | .");
            let is_remark = || {
                let first = rest.iter().find(|word| word.text.starts_with(char::is_alphanumeric));
                first.is_some_and(|word| {
                    matches!(word.sense, Sense::Word | Sense::Filler | Sense::Rule)
                }) && self.script.vocabulary.is_prose(rest)
            };
            let has_number = || rest.iter().any(|token| token.sense == Sense::Number);
            if depth != 0 || after.sense == Sense::Close {
                continue;
            } else if after.sense == Sense::Comment {
                ends.push((token.end(), stop));
                break;
            } else if after.sense == Sense::Arrow || after.is("= ≡") {
                ends.extend((ends.len() < MOST_PLACES).then_some((token.end(), token.end())));
            } else if (is_margin(rest) && !has_number()) || (is_apart && is_remark()) {
                ends.extend((ends.len() < MOST_PLACES).then_some((token.end(), stop)));
            }
        }
        ends
    }

    /// Adds the reading that has these parts, if they are a state, and says whether they are.
    fn offer(&mut self, parts: &[Span], next: usize, states: &mut States) -> bool {
        let (script, span) = (self.script, parts[0].to(parts[parts.len() - 1]));
        let head = script.tokens(self.at..span.range().start);
        let has_caption = head.iter().any(|token| matches!(token.sense, Sense::Word | Sense::Name));
        let read = states.read(parts).and_then(|written| {
            faults::unknown_name(script, &written, &self.met).map_or(Ok(written), Err)
        });
        // Words, columns and round brackets may hold other things than states.
        let text = script.text(span);
        let is_in_doubt =
            has_caption || parts.len() > 1 || text.starts_with('(') && !text.contains(',');
        let written = match read {
            Ok(written) => written,
            Err(error) => {
                if parts.len() == 1 && (self.error.is_none() || script.is_bare) {
                    self.error = Some(error);
                }
                return false;
            }
        };
        let is_checked =
            is_in_doubt && (!script.is_bare || parts.len() > 1) && written.elision.is_none();
        if is_checked && missorted(&states.engine, written.tree).is_some() {
            return false;
        }
        let numbered = head.windows(2).find(|pair| pair[0].text == "#");
        self.met.extend(term_words(text));
        self.readings.push(Reading {
            span,
            written,
            number: numbered.and_then(|pair| pair[1].text.parse().ok()),
            is_equation: head.iter().any(|token| token.is("= ≡")),
            has_caption,
            next,
        });
        true
    }
}

fn is_margin(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| !matches!(token.sense, Sense::Formal | Sense::Name | Sense::Word))
}
