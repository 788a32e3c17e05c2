//! A piece of work as text: its definitions, and what its words mean.

mod definitions;
mod plain;
mod printed;
mod words;

pub use definitions::{Abbreviation, Abbreviations, logical_line};
pub use words::{Sense, Token, Vocabulary, is_margin, names, names_all, term_words};

use iswim_machine::Semantics;
use iswim_notation::{Bracket, Lexer, Node, Pattern, Tokens};
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Program, Source, Span};
use plain::plain;
use std::ops::Range;

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Script {
    pub source: Source,
    /// The source's text, with spaces in place of its comments.
    pub text: String,
    /// The source's text, with spaces in place of its definitions. States and margins are left.
    pub page: String,
    /// The definitions of the programs that were set; and its own, on the lines where they were.
    pub given: String,
    pub defines: String,
    pub abbreviations: Abbreviations,
    pub vocabulary: Vocabulary,
    /// How a state is written, as a remark.
    pub shape: String,
    /// Whether a state has no brackets of its own to tell it from its margins.
    pub is_bare: bool,
    /// Whether the machine has closures `⟨M, ρ⟩`; and tuples within terms.
    pub has_closures: bool,
    has_tuples_in_forms: bool,
}

impl Script {
    pub fn of(work: &Source, machine: Semantics, rules: &Rules, set: &[&Program]) -> Script {
        let source = rules.grammar.syntax.retyped(&plain(work));
        let mut vocabulary = Vocabulary::of(machine, rules);
        let semicolons = source.text().match_indices(';').map(|(at, _)| at);
        let comments =
            semicolons.filter(|&at| !vocabulary.knows(";") || at == line_start(source.text(), at));
        let text = blanked(source.text(), comments.map(|at| at..line_end(source.text(), at)));
        let (places, defines) = definitions::defines(&text);
        let given = Vec::from_iter(set.iter().flat_map(|program| program.definitions())).join("\n");
        vocabulary.learn(&given);
        vocabulary.learn(&defines);
        let abbreviations = Abbreviations::of(&blanked(&text, places.clone()), &vocabulary);

        let grammar = &rules.grammar;
        let is_tuple = |part: &Pattern| matches!(part.node, Node::List(Bracket::Tuple, _));
        let mut alternatives = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        let mut in_terms = grammar.terms().alternatives.iter().flat_map(|(form, _)| form.all());
        Script {
            page: blanked(&blanked(source.text(), places), abbreviations.clauses()),
            shape: format!("the first state of {} is `{}`", machine.name, rules.first_state()),
            is_bare: vocabulary.is_bare,
            has_closures: alternatives.any(|(form, _)| is_closure(rules, form)),
            has_tuples_in_forms: in_terms.any(is_tuple),
            source,
            text,
            given,
            defines,
            abbreviations,
            vocabulary,
        }
    }

    /// Whether a line gives a name to something.
    pub fn is_definition(&self, line: &str) -> bool {
        !Abbreviations::of(line, &self.vocabulary).all.is_empty()
    }

    /// The tokens of a margin, or of a line that may have one.
    pub fn tokens(&self, range: Range<usize>) -> Vec<Token<'_>> {
        self.vocabulary.tokens(&self.page, range)
    }

    /// The items at `span`.
    pub fn read(&self, span: Span) -> Parsed<Tokens<'_>> {
        self.read_while(span.range(), self.is_bare, |_| true)
    }

    /// The items from the start of `range`, for as long as the text after one `goes_on`.
    pub fn read_while(
        &self,
        range: Range<usize>,
        is_term: bool,
        goes_on: impl Fn(&str) -> bool,
    ) -> Parsed<Tokens<'_>> {
        let is_name = &|word: &str| {
            word.starts_with('<')
                && word.contains(char::is_alphanumeric)
                && self.vocabulary.knows(word)
        };
        let Script { ref source, has_tuples_in_forms, has_closures, .. } = *self;
        Lexer { source, has_tuples_in_forms, has_closures, is_term, is_name }
            .read_while(range, goes_on)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.error(span, message)
    }
}

/// Whether a pattern is a pair `⟨M, ρ⟩`.
pub fn is_closure(rules: &Rules, pattern: &Pattern) -> bool {
    let is_map = |part| rules.grammar.sort_of(part).is_some_and(|sort| sort.is_map);
    let is_tuple = matches!(pattern.node, Node::List(Bracket::Tuple, _));
    is_tuple && matches!(pattern.parts()[..], [_, map] if is_map(map))
}

/// The bytes of some lines, which are counted from 0.
pub fn range_of(text: &str, (first, end): (usize, usize)) -> Range<usize> {
    let start = |line| text.split_inclusive('\n').take(line).map(str::len).sum();
    start(first)..start(end)
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// A text with spaces in place of some parts, which are in order. Its lines stay where they are.
pub fn blanked(text: &str, parts: impl IntoIterator<Item = Range<usize>>) -> String {
    let mut kept = String::with_capacity(text.len());
    for part in parts {
        if part.start >= kept.len() {
            kept += &text[kept.len()..part.start];
            kept.extend(text[part].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }
    let rest = &text[kept.len()..];
    kept + rest
}
