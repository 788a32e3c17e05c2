//! A trace as it is laid out: definitions, then entries, each a state with its labels.

use crate::Grader;
use crate::cursor::{Cursor, Parsed};
use iswim_machine::{Description, RuleText};
use iswim_notation::{Bracket, Lexer, Node, Pattern, Tokens};
use iswim_render::text::STOPPED_EARLY;
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Source, Span};
use rustc_hash::FxHashSet;

const ARROWS: [&str; 9] = ["⟼", "↦", "⟶", "⇒", "|-->", "|->", "-->", "->", "=>"];
/// As in `⟼ by beta`.
const MOST_TRAILING_WORDS: usize = 3;

pub struct Script {
    pub source: Source,
    /// The source's text, with spaces in place of its comments.
    pub text: String,
    pub definitions: Span,
    pub entries: Vec<Entry>,
    /// Why there are no more entries, unless the text has ended.
    pub error: Option<Diagnostic>,
    /// Whether it ends with the remark of a run that was cut short.
    pub says_stopped: bool,
    /// How a state is written, as a remark.
    pub shape: String,
    /// Whether the machine has maps; and closures `⟨M, ρ⟩`; and tuples within terms.
    pub has_maps: bool,
    pub has_closures: bool,
    has_tuples_in_forms: bool,
    /// The defined names that start with `<`, and so look like a tuple.
    odd_names: FxHashSet<String>,
}

pub struct Entry {
    pub label: Label,
    pub span: Span,
    /// The two sides of each `where ρ1 = …`.
    pub environments: Vec<(Span, Span)>,
    /// Whether an empty line comes after it.
    pub ends_paragraph: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Label {
    /// `#12`
    pub number: Option<u64>,
    /// The rule that is said to have given the state.
    pub rule: Option<Span>,
}

/// Whether `word` names `rule`. The v of βv may be left off.
pub fn names(rule: &RuleText, word: &str) -> bool {
    rule.is_named(word) || rule.is_named(&format!("{word}v"))
}

impl Script {
    pub fn of(source: &Source, grader: &Grader, rules: &Rules) -> Script {
        let source = source.retyped();
        let blanked = |line: &str| match line.split_once(';') {
            Some((code, comment)) => format!("{code} {}", " ".repeat(comment.len())),
            None => line.to_owned(),
        };
        let text = source.text().split('\n').map(blanked).collect::<Vec<_>>().join("\n");
        let definitions = definitions(Cursor::new(&source, &text));
        let given = grader.program.iter().flat_map(|it| it.definitions());
        let words = given
            .chain([&text[definitions.range()]])
            .flat_map(|it| it.split(|c: char| c.is_whitespace() || "()[].".contains(c)));
        let is_odd = |word: &&str| word.starts_with('<') && word.contains(char::is_alphanumeric);
        let last_line = source.text().trim_end().lines().next_back().unwrap_or_default();
        let grammar = &rules.grammar;
        let is_tuple = |it: &Pattern| matches!(it.node, Node::List(Bracket::Tuple, _));
        let is_closure = |it: &Pattern| {
            is_tuple(it)
                && matches!(it.parts()[..], [_, map] if grammar.sort_of(map).is_some_and(|it| it.is_map))
        };
        let mut script = Script {
            says_stopped: last_line.starts_with(STOPPED_EARLY),
            shape: format!(
                "the first state of {} is `{}`",
                grader.machine.name,
                rules.first_state()
            ),
            has_maps: grammar.sorts.iter().any(|it| it.is_map),
            has_closures: grammar
                .sorts
                .iter()
                .flat_map(|it| &it.alternatives)
                .any(|it| is_closure(&it.0)),
            has_tuples_in_forms: grammar
                .terms()
                .alternatives
                .iter()
                .any(|it| it.0.all().into_iter().any(is_tuple)),
            odd_names: words.filter(is_odd).map(String::from).collect(),
            entries: Vec::new(),
            error: None,
            definitions,
            source,
            text,
        };
        let mut cursor = Cursor::new(&script.source, &script.text);
        cursor.at = definitions.range().end;
        let (machine, is_bare) = (grader.machine.description(), rules.control().is_none());
        let (mut reader, mut entries) =
            (Reader { script: &script, cursor, machine, is_bare, carried: None }, Vec::new());
        script.error = reader.entries(&mut entries).err();
        if script.error.is_none() {
            move_rules_to_their_results(&mut entries);
        }
        Script { entries, ..script }
    }

    /// The tokens at `span`.
    pub fn read(&self, span: Span) -> Parsed<Tokens<'_>> {
        self.read_while(span.range(), |_| true)
    }

    /// The tokens from the start of `range`, for as long as the text after an item `goes_on`.
    fn read_while(
        &self,
        range: std::ops::Range<usize>,
        goes_on: impl Fn(&str) -> bool,
    ) -> Parsed<Tokens<'_>> {
        let is_name = &|word: &str| self.odd_names.contains(word);
        Lexer { source: &self.source, has_tuples_in_forms: self.has_tuples_in_forms, is_name }
            .read_while(range, goes_on)
    }

    /// Whether `span` is the last part of a state, and not of a tuple within one.
    pub fn ends_state(&self, span: Span) -> bool {
        let entry = &self.entries[self
            .entries
            .partition_point(|it| it.span.range().end <= span.range().start)
            .min(self.entries.len() - 1)];
        self.text
            .get(span.range().end..entry.span.range().end)
            .is_some_and(|it| it.trim().chars().count() == 1)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// With a rule beside the first state and none beside the last, each is the rule about to fire.
fn move_rules_to_their_results(entries: &mut [Entry]) {
    if let [first, .., last] = entries
        && first.label.rule.is_some()
        && last.label.rule.is_none()
    {
        entries.iter_mut().fold(None, |rule, entry| std::mem::replace(&mut entry.label.rule, rule));
    }
}

struct Reader<'a> {
    script: &'a Script,
    cursor: Cursor<'a>,
    machine: &'static Description,
    /// Whether a state is a whole program, and so has no brackets of its own.
    is_bare: bool,
    /// A rule that was named on an arrow after the last state, and so gives the next.
    carried: Option<Span>,
}

impl Reader<'_> {
    fn entries(&mut self, entries: &mut Vec<Entry>) -> Parsed<()> {
        let mut environments = self.environments()?;
        loop {
            self.cursor.skip_blank();
            if self.cursor.rest().is_empty() {
                return Ok(());
            }
            let mut label = Label { number: None, rule: self.carried.take() };
            self.label(&mut label)?;
            let span = if self.is_bare { self.program()? } else { self.tuple()? };
            environments.extend(self.environments()?);
            self.trailer(&mut label)?;
            environments.extend(self.environments()?);
            entries.push(Entry {
                label,
                span,
                environments: std::mem::take(&mut environments),
                ends_paragraph: self.cursor.is_before_empty_line(),
            });
        }
    }

    fn tuple(&mut self) -> Parsed<Span> {
        let mut ahead = self.cursor;
        ahead.skip_blank();
        let found = match ahead.rest().starts_with(['<', '⟨', '〈', '‹']) {
            true => self.items(|_| false),
            false => Err(self.cursor.expected("a state")),
        };
        found.map_err(|error| error.with_note(&self.script.shape))
    }

    /// Passes over an item, and over others for as long as the text `goes_on`.
    fn items(&mut self, goes_on: impl Fn(&str) -> bool) -> Parsed<Span> {
        let tokens = self.script.read_while(self.cursor.at..self.script.text.len(), goes_on)?;
        let span = tokens
            .items()
            .span()
            .ok_or_else(|| self.cursor.expected("an environment, such as `∅` or `{}`"))?;
        self.cursor.at = span.range().end;
        Ok(span)
    }

    /// Whatever comes before a state on its line: `#3`, `3.`, an arrow, a rule's name.
    fn label(&mut self, label: &mut Label) -> Parsed<()> {
        while !self.cursor.at_line_end() {
            let (before, mut next) = (self.cursor, *label);
            if let Some(digits) =
                self.cursor.attempt(|it| it.eat_here(&["#"]).then(|| digits(it))?)
            {
                let too_large = |_| before.error(digits, "no run has this many steps");
                next.number = Some(before.text(digits).parse().map_err(too_large)?);
            } else if self
                .cursor
                .attempt(|it| digits(it).filter(|_| it.eat_here(&[". ", ") "])))
                .is_none()
                && !self.arrow()
            {
                let Some(rule) = label.rule.is_none().then(|| self.rule()).flatten() else { break };
                next.rule = Some(rule);
            }
            // A whole program may be one name, which may look like any of these.
            if self.is_bare && self.cursor.at_line_end() {
                self.cursor = before;
                break;
            }
            *label = next;
        }
        Ok(())
    }

    /// Whatever comes after a state on its line.
    fn trailer(&mut self, label: &mut Label) -> Parsed<()> {
        if label.rule.is_none() && !self.cursor.at_line_end() {
            label.rule = self.rule();
        }
        if !self.cursor.at_line_end() && self.arrow() && !self.cursor.at_line_end() {
            self.carried = self.rule();
        }
        match self.cursor.at_line_end() {
            true => Ok(()),
            false => Err(self
                .cursor
                .expected("the end of the line")
                .with_note("a line has one state; a comment starts with `;`")),
        }
    }

    fn arrow(&mut self) -> bool {
        let is_arrow = self.cursor.eat_here(&ARROWS);
        if is_arrow {
            // As in `⟼_D`.
            self.cursor.eat_here(&["_"]);
        }
        is_arrow
    }

    /// `D`, `[D]`, `(D)`, `D:` or `by D`. Beside a bare term, only a true name can be told apart.
    fn rule(&mut self) -> Option<Span> {
        let (machine, is_bare) = (self.machine, self.is_bare);
        self.cursor.attempt(|ahead| {
            let is_bracketed = ahead.eat_here(&["[", "(", "{"]);
            ahead.eat_here(&["by "]);
            ahead.eat_here(&["rule "]);
            let is_next = |name: &&str| {
                ahead
                    .rest()
                    .strip_prefix(*name)
                    .is_some_and(|it| !it.starts_with(char::is_alphanumeric))
            };
            let word =
                match machine.rules.iter().map(|it| it.name).filter(is_next).map(str::len).max() {
                    Some(length) => ahead.take(length),
                    None => ahead.take_while(char::is_alphanumeric),
                };
            let is_closed = !is_bracketed || ahead.eat_here(&["]", ")", "}"]);
            ahead.eat_here(&[":"]);
            let is_known = || machine.rules.iter().any(|rule| names(rule, ahead.text(word)));
            let is_apart =
                ahead.rest().chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
            let is_rule = !is_bare || (is_apart && is_known());
            (is_closed && is_rule && !word.range().is_empty()).then_some(word)
        })
    }

    /// A state of standard reduction, without any rule or arrow that ends its line.
    fn program(&mut self) -> Parsed<Span> {
        let start = self.cursor.at;
        let mut term = self.cursor.term()?;
        for _ in 0..MOST_TRAILING_WORDS {
            let text = self.cursor.text(term);
            let Some((head, _)) = text.rsplit_once(char::is_whitespace) else { break };
            self.cursor.at = start + head.len();
            self.cursor.at_line_end();
            let is_label = self.arrow() | self.rule().is_some();
            if !is_label || self.cursor.at < term.range().end {
                break;
            }
            term = Span::new(start..start + head.trim_end().len());
        }
        self.cursor.at = term.range().end;
        Ok(term)
    }

    /// Any number of `where ρ1 = …`, in which `where` may be left out.
    fn environments(&mut self) -> Parsed<Vec<(Span, Span)>> {
        let header = |ahead: &mut Cursor| {
            ahead.eat(&[","]);
            let is_apart = ahead.at > 0 && ahead.is_before_empty_line();
            if !ahead.eat(&["where ", "and "]) && is_apart {
                return None;
            }
            ahead.skip_blank();
            let name = ahead.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
            (!name.range().is_empty() && !{ *ahead }.eat(&["=>"]) && ahead.eat(&["="]))
                .then_some(name)
        };
        let mut environments = Vec::new();
        while self.script.has_maps
            && let Some(name) = self.cursor.attempt(header)
        {
            environments.push((
                name,
                self.items(|rest| rest.trim_start_matches(' ').starts_with(['[', '{']))?,
            ));
        }
        Ok(environments)
    }
}

fn digits(cursor: &mut Cursor) -> Option<Span> {
    Some(cursor.take_while(|c| c.is_ascii_digit())).filter(|it| !it.range().is_empty())
}

fn definitions(mut cursor: Cursor) -> Span {
    let definition = |ahead: &mut Cursor| {
        let is_keyword = ahead.eat(&["(", "["]) && ahead.eat(&["define"]);
        let is_word_end = ahead.rest().starts_with(|c: char| c.is_whitespace() || "([".contains(c));
        (is_keyword && is_word_end).then_some(())
    };
    while cursor.attempt(definition).is_some() {
        let (rest, mut depth) = (cursor.rest(), 1);
        let end = rest.bytes().position(|byte| {
            depth += i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte));
            depth == 0
        });
        cursor.take(end.map_or(rest.len(), |end| end + 1));
    }
    cursor.since(0)
}
