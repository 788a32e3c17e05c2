//! A trace as it is laid out: definitions, then entries, each a state with its labels.

mod entries;
mod labels;
mod margins;

pub use labels::{Label, names};
use margins::uncoloured;

use crate::Grader;
use crate::cursor::{Cursor, Parsed};
use iswim_machine::RuleText;
use iswim_notation::{Bracket, Lexer, Node, Pattern, Tokens};
use iswim_render::text::STOPPED_EARLY;
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, IBig, Op, Source, Span, parse_integer, prelude_names};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

const KEYWORDS: [&str; 6] = ["lambda", "let", "let*", "letrec", "if", "if0"];

pub struct Script {
    pub source: Source,
    /// The source's text, with spaces in place of its comments and its Markdown.
    pub text: String,
    pub definitions: Span,
    pub entries: Vec<Entry>,
    /// Whether it ends with the remark of a run that was cut short.
    pub says_stopped: bool,
    /// How a state is written, as a remark.
    pub shape: String,
    /// Whether a state is a whole program, and so has no brackets of its own.
    pub is_bare: bool,
    /// Whether the machine has maps; and closures `⟨M, ρ⟩`; and tuples within terms.
    pub has_maps: bool,
    pub has_closures: bool,
    has_tuples_in_forms: bool,
    /// The keywords of programs, and every word of a definition. These mean nothing else.
    vocabulary: FxHashSet<String>,
    /// The keywords of the first state, such as `mt`, which every state is likely to have.
    landmarks: Vec<String>,
    rules: &'static [RuleText],
}

pub struct Entry {
    pub label: Label,
    /// The state, with any other forms of it that `=` joins to it; or why it cannot be read.
    pub forms: Parsed<Vec<Span>>,
    pub span: Span,
    /// The two sides of each `where ρ1 = …`.
    pub environments: Vec<(Span, Span)>,
    /// Whether it is words, and was never meant as a state.
    pub is_remark: bool,
    /// Whether an empty line comes after it.
    pub ends_paragraph: bool,
}

/// The names and numbers in a term.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "()[].λ\\".contains(c)).filter(|it| !it.is_empty())
}

impl Script {
    pub fn of(source: &Source, grader: &Grader, rules: &Rules) -> Script {
        let plain = uncoloured(source.text().as_bytes());
        let source = Source::new(source.name(), &String::from_utf8_lossy(&plain)).retyped();
        let given = grader.program.iter().flat_map(|it| it.definitions()).flat_map(words);
        let reserved = rules.dialect.keywords.iter().map(|(word, _)| word.as_str());
        let last_line = source.text().trim_end().lines().next_back().unwrap_or_default();
        let (grammar, first) = (&rules.grammar, rules.first_state());
        let is_tuple = |it: &Pattern| matches!(it.node, Node::List(Bracket::Tuple, _));
        let is_map = |it: &Pattern| grammar.sort_of(it).is_some_and(|it| it.is_map);
        let is_closure =
            |it: &Pattern| is_tuple(it) && matches!(it.parts()[..], [_, map] if is_map(map));
        let mut alternatives = grammar.sorts.iter().flat_map(|it| &it.alternatives);
        let mut in_terms = grammar.terms().alternatives.iter().flat_map(|it| it.0.all());
        let mut script = Script {
            says_stopped: last_line.starts_with(STOPPED_EARLY),
            shape: format!("the first state of {} is `{first}`", grader.machine.name),
            is_bare: rules.control().is_none(),
            has_maps: grammar.sorts.iter().any(|it| it.is_map),
            has_closures: alternatives.any(|it| is_closure(&it.0)),
            has_tuples_in_forms: in_terms.any(is_tuple),
            vocabulary: given.chain(reserved).chain(KEYWORDS).map(String::from).collect(),
            landmarks: grammar.keywords(first).map(ToString::to_string).collect(),
            rules: grader.machine.description().rules,
            text: margins::without_comments(source.text()),
            definitions: Span::default(),
            entries: Vec::new(),
            source,
        };
        script.vocabulary.extend(prelude_names().map(String::from));
        script.find_definitions();
        Script { entries: entries::read(&script, grader.machine.description()), ..script }
    }

    /// Blanks the Markdown, and finds the definitions that follow any title.
    fn find_definitions(&mut self) {
        self.text = without_unused_equations(&self.text);
        // What is defined at the very top is known first, as it may look like Markdown.
        let at_top = definitions(Cursor::new(&self.source, &self.text)).unwrap_or_default();
        self.vocabulary.extend(words(&self.text[at_top.range()]).map(String::from));
        self.text = self.without_markdown(at_top.range().end);
        let mut cursor = Cursor::new(&self.source, &self.text);
        self.definitions = loop {
            cursor.skip_blank();
            match definitions(cursor) {
                Some(found) => break found,
                None if self.is_title(cursor.line()) => cursor.take(cursor.line().len()),
                None => return,
            };
        };
        self.vocabulary.extend(words(&self.text[self.definitions.range()]).map(String::from));
    }

    /// The integer that is given as the result somewhere after `last`, and its place.
    pub fn claimed_result(&self, last: Span) -> Option<(IBig, Span)> {
        let text = self.source.text();
        text[last.range().end..].lines().find_map(|line| {
            let line = line.split(';').next()?;
            let number = margins::claim(line).or(line.trim().strip_prefix('=').map(str::trim))?;
            let start = number.as_ptr().addr() - text.as_ptr().addr();
            Some((parse_integer(number)?, Span::new(start..start + number.len())))
        })
    }

    /// Whether a result, a heading or other Markdown stands between two states.
    pub fn has_margin_between(&self, before: Span, after: Span) -> bool {
        let gap = before.range().end..after.range().start;
        margins::without_comments(&self.source.text()[gap.clone()]) != self.text[gap]
    }

    /// Whether a word names one of the machine's rules.
    pub fn is_rule(&self, word: &str) -> bool {
        self.rules.iter().any(|rule| names(rule, word))
    }

    /// Whether a word has a meaning in terms.
    pub fn knows(&self, word: &str) -> bool {
        self.vocabulary.contains(word) || Op::from_symbol(word).is_some()
    }

    /// The tokens at `span`.
    pub fn read(&self, span: Span) -> Parsed<Tokens<'_>> {
        self.read_while(span.range(), self.is_bare, |_| true)
    }

    /// The tokens of the term at `span`.
    pub fn read_term(&self, span: Span) -> Parsed<Tokens<'_>> {
        self.read_while(span.range(), true, |_| true)
    }

    /// The tokens from the start of `range`, for as long as the text after an item `goes_on`.
    fn read_while(
        &self,
        range: Range<usize>,
        is_term: bool,
        goes_on: impl Fn(&str) -> bool,
    ) -> Parsed<Tokens<'_>> {
        let is_name = &|word: &str| {
            word.starts_with('<') && word.contains(char::is_alphanumeric) && self.knows(word)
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

/// The run of `(define …)` and `name = λ…` that is next, if any is.
fn definitions(mut cursor: Cursor) -> Option<Span> {
    let start = cursor.at;
    let definition = |ahead: &mut Cursor| {
        let is_keyword = ahead.eat(&["(", "["]) && ahead.eat(&["define"]);
        let is_word_end = ahead.rest().starts_with(|c: char| c.is_whitespace() || "([".contains(c));
        (is_keyword && is_word_end).then(|| ahead.take(length_to_closer(ahead.rest())))
    };
    let equation = |ahead: &mut Cursor| {
        ahead.skip_blank();
        defined_by(ahead.line()).map(|_| ahead.take(ahead.line().len()))
    };
    while cursor.attempt(definition).or_else(|| cursor.attempt(equation)).is_some() {}
    (cursor.at > start).then(|| cursor.since(start))
}

/// The length of a text up to the end of a bracket that was opened before it.
fn length_to_closer(text: &str) -> usize {
    let mut depth = 1;
    let end = text.bytes().position(|byte| {
        depth += i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte));
        depth == 0
    });
    end.map_or(text.len(), |end| end + 1)
}

/// The name in a line `name = λ…`.
fn defined_by(line: &str) -> Option<&str> {
    let (name, term) = line.split_once('=')?;
    let (name, term) = (name.trim_end_matches(':').trim(), term.trim());
    let whole = term.strip_prefix('(').filter(|it| length_to_closer(it) == it.len());
    let is_name = name.starts_with(char::is_alphabetic)
        && !name.contains(|c: char| c.is_whitespace() || "λ.(".contains(c));
    let is_lambda = ["λ", "\\", "lambda "].iter().any(|it| whole.unwrap_or(term).starts_with(it));
    (is_name && is_lambda).then_some(name)
}

/// The text with spaces in place of each `name = λ…` whose name occurs nowhere else. That is a title.
fn without_unused_equations(text: &str) -> String {
    let mut uses = FxHashMap::<&str, usize>::default();
    for name in words(text).flat_map(|it| it.split(|c| ",<>⟨⟩{}=:←`/".contains(c))) {
        *uses.entry(name).or_default() += 1;
    }
    let blanked = |line: &str| match defined_by(line) {
        Some(name) if uses.get(name) == Some(&1) => " ".repeat(line.len()),
        _ => line.to_owned(),
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}
