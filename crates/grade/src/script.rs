//! A trace as it is laid out: definitions, then entries, each a state with its labels.

use crate::cursor::{Cursor, Parsed};
use crate::notation::{self, Context, Environment, State};
use iswim_machine::{Description, Notation, RuleText};
use iswim_render::text::STOPPED_EARLY;
use iswim_syntax::{Diagnostic, Source, Span};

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
}

pub struct Entry {
    pub label: Label,
    pub span: Span,
    pub state: State,
    /// `where ρ1 = …`
    pub environments: Vec<(Span, Environment)>,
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
    pub fn read(source: &Source, machine: &'static Description) -> Script {
        let source = source.retyped();
        let blanked = |line: &str| match line.split_once(';') {
            Some((code, comment)) => format!("{code} {}", " ".repeat(comment.len())),
            None => line.to_owned(),
        };
        let text = source.text().split('\n').map(blanked).collect::<Vec<_>>().join("\n");
        let mut reader = Reader { cursor: Cursor::new(&source, &text), machine, carried: None };
        let (definitions, mut entries) = (reader.definitions(), Vec::new());
        let error = reader.entries(&mut entries).err();
        if error.is_none() {
            move_rules_to_their_results(&mut entries);
        }
        let last_line = source.text().trim_end().lines().next_back().unwrap_or_default();
        let says_stopped = last_line.starts_with(STOPPED_EARLY);
        Script { source, text, definitions, entries, error, says_stopped }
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
    cursor: Cursor<'a>,
    machine: &'static Description,
    /// A rule that was named on an arrow after the last state, and so gives the next.
    carried: Option<Span>,
}

impl Reader<'_> {
    fn definitions(&mut self) -> Span {
        let definition = |ahead: &mut Cursor| {
            let is_keyword = ahead.eat(&["(", "["]) && ahead.eat(&["define"]);
            let is_word_end =
                ahead.rest().starts_with(|c: char| c.is_whitespace() || "([".contains(c));
            (is_keyword && is_word_end).then_some(())
        };
        while self.cursor.attempt(definition).is_some() {
            let (rest, mut depth) = (self.cursor.rest(), 1);
            let end = rest.bytes().position(|byte| {
                depth += i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte));
                depth == 0
            });
            self.cursor.take(end.map_or(rest.len(), |end| end + 1));
        }
        self.cursor.since(0)
    }

    fn entries(&mut self, entries: &mut Vec<Entry>) -> Parsed<()> {
        let mut environments = self.environments()?;
        loop {
            self.cursor.skip_blank();
            if self.cursor.rest().is_empty() {
                return Ok(());
            }
            let mut label = Label { number: None, rule: self.carried.take() };
            self.label(&mut label)?;
            let start = self.cursor.at;
            let state = match self.machine.notation {
                Notation::Program => self.program()?,
                notation => self.cursor.state(notation).map_err(|error| {
                    let (name, shape) = (self.machine.name, notation::shape(notation));
                    error.with_note(format!("a state of {name} is written {shape}"))
                })?,
            };
            let span = self.cursor.since(start);
            environments.extend(self.environments()?);
            self.trailer(&mut label)?;
            environments.extend(self.environments()?);
            entries.push(Entry {
                label,
                span,
                state,
                environments: std::mem::take(&mut environments),
                ends_paragraph: self.cursor.is_before_empty_line(),
            });
        }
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
            if self.machine.notation == Notation::Program && self.cursor.at_line_end() {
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
        let machine = self.machine;
        self.cursor.attempt(|ahead| {
            let is_bracketed = ahead.eat_here(&["[", "(", "{"]);
            ahead.eat_here(&["by "]);
            ahead.eat_here(&["rule "]);
            let word = ahead.take_while(char::is_alphanumeric);
            let is_closed = !is_bracketed || ahead.eat_here(&["]", ")", "}"]);
            ahead.eat_here(&[":"]);
            let is_known = || machine.rules.iter().any(|rule| names(rule, ahead.text(word)));
            let is_apart =
                ahead.rest().chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
            let is_rule = machine.notation != Notation::Program || (is_apart && is_known());
            (is_closed && is_rule && !word.range().is_empty()).then_some(word)
        })
    }

    /// A state of standard reduction, without any rule or arrow that ends its line.
    fn program(&mut self) -> Parsed<State> {
        let start = self.cursor.at;
        let mut term = self.cursor.term(None)?;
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
        Ok(State { control: term.into(), context: Context::Frames(Vec::new()) })
    }

    /// Any number of `where ρ1 = …`, in which `where` may be left out.
    fn environments(&mut self) -> Parsed<Vec<(Span, Environment)>> {
        let header = |ahead: &mut Cursor| {
            ahead.eat(&[","]);
            let is_apart = ahead.at > 0 && ahead.is_before_empty_line();
            if !ahead.eat(&["where ", "and "]) && is_apart {
                return None;
            }
            ahead.skip_blank();
            let name = ahead.environment_name();
            (!name.range().is_empty() && !{ *ahead }.eat(&["=>"]) && ahead.eat(&["="]))
                .then_some(name)
        };
        let mut environments = Vec::new();
        while self.machine.notation == Notation::Closures
            && let Some(name) = self.cursor.attempt(header)
        {
            environments.push((name, self.cursor.environment(0)?));
        }
        Ok(environments)
    }
}

fn digits(cursor: &mut Cursor) -> Option<Span> {
    Some(cursor.take_while(|c| c.is_ascii_digit())).filter(|it| !it.range().is_empty())
}
