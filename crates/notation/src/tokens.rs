//! The bracketed notation of rule files and traces, cut into words, symbols and groups.

mod angles;

use iswim_syntax::{Diagnostic, Op, Source, Span};
use std::ops::Range;

const OPENERS: &str = "([{⟨〈‹<";
const CLOSERS: &str = ")]}⟩〉›>";
/// Between a key and its value. A name may hold the later ones, so those are tried last.
const BINDS: [&str; 8] = ["←", "↦", "<-", "|->", ":=", "=", "->", ":"];
/// What joins the parts of a declaration.
const CONNECTIVES: [&str; 14] =
    ["::=", "|-->", "|->", "-->", "->", "⟼", "↦", "⟶", "!=", "≠", "∈", "∉", "|", "="];

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A name, an integer, a primitive or a connective.
    Word,
    /// `,`
    Comma,
    /// `.`
    Dot,
    /// `...` or `…`
    Dots,
    /// `λ` or `\`
    Lambda,
    /// `□` or `[]`
    Hole,
    /// `←` or `↦`, within a map's brackets.
    Binds,
    /// Brackets, with what is in them.
    Group(Group),
}

/// A kind of bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for its look")]
pub enum Group {
    Round,
    Square,
    Curly,
    Angle,
}

#[derive(Clone, Copy, Debug)]
struct Token {
    symbol: Symbol,
    span: Span,
    /// How many of the tokens after it are inside it.
    inside: u32,
}

/// A part of a text, read. A group is followed by its contents, so nothing here recurses.
pub struct Tokens<'a> {
    source: &'a Source,
    tokens: Vec<Token>,
}

/// A run of whole items, and an iterator of them.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    /// The text that they are in.
    pub source: &'a Source,
    tokens: &'a [Token],
}

/// A token, or a group with its contents.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    /// What it is.
    pub symbol: Symbol,
    /// Where it is, with all its contents.
    pub span: Span,
    /// Its contents.
    pub inside: Items<'a>,
}

impl Tokens<'_> {
    /// All its items.
    pub fn items(&self) -> Items<'_> {
        Items { source: self.source, tokens: &self.tokens }
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Item<'a>;

    fn next(&mut self) -> Option<Item<'a>> {
        let (&Token { symbol, span, inside }, rest) = self.tokens.split_first()?;
        let (tokens, rest) = rest.split_at(inside as usize);
        self.tokens = rest;
        Some(Item { symbol, span, inside: Items { tokens, ..*self } })
    }
}

impl<'a> Items<'a> {
    /// The next item, which is not taken.
    pub fn peek(self) -> Option<Item<'a>> {
        { self }.next()
    }

    /// Takes the next item, if it `is` the one wanted.
    pub fn take_if(&mut self, is: impl FnOnce(Item) -> bool) -> Option<Item<'a>> {
        self.peek().filter(|&item| is(item)).and_then(|_| self.next())
    }

    /// The items before the first that `is` the one wanted, that one, and those after it.
    pub fn split_once(self, is: impl Fn(Item) -> bool) -> Option<(Items<'a>, Item<'a>, Items<'a>)> {
        let mut after = self;
        let found = after.find(|&item| is(item))?;
        let before = self.tokens.len() - after.tokens.len() - found.inside.tokens.len() - 1;
        Some((Items { tokens: &self.tokens[..before], ..self }, found, after))
    }

    /// The items that come before `rest`, which is what is left of these.
    pub fn before(self, rest: Items) -> Items<'a> {
        Items { tokens: &self.tokens[..self.tokens.len() - rest.tokens.len()], ..self }
    }

    /// The runs between the items that `is` picks. There is always one.
    pub fn split(mut self, is: impl Fn(Item) -> bool) -> Vec<Items<'a>> {
        let mut runs = Vec::new();
        while let Some((before, _, after)) = self.split_once(&is) {
            runs.push(before);
            self = after;
        }
        runs.push(self);
        runs
    }

    /// From the start of the first to the end of the last, unless there are none.
    pub fn span(self) -> Option<Span> {
        Some(self.peek()?.span.to(self.last()?.span))
    }
}

impl<'a> Item<'a> {
    /// Its text.
    pub fn text(self) -> &'a str {
        &self.inside.source.text()[self.span.range()]
    }

    /// Whether it is one of these words.
    pub fn is(self, words: &[&str]) -> bool {
        self.symbol == Symbol::Word && words.contains(&self.text())
    }

    /// Whether it starts just where `span` ends, as the `[p]` of `E[p]` does.
    pub fn touches(self, span: Span) -> bool {
        self.span.range().start == span.range().end
    }

    /// An error at it.
    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.inside.source.error(self.span, message)
    }
}

/// How to read a text.
#[derive(Clone, Copy)]
pub struct Lexer<'a, 'n> {
    /// The text.
    pub source: &'a Source,
    /// Whether `<` can start a tuple within a form, as in `(k <cont, E>)`.
    pub has_tuples_in_forms: bool,
    /// Whether `<M, ρ>` is to be expected wherever a tuple could have a term.
    pub has_closures: bool,
    /// Whether the text is a term, and so is read as if it were within a form.
    pub is_term: bool,
    /// Whether a word that starts with `<` is known to be a name.
    pub is_name: &'n dyn Fn(&str) -> bool,
}

struct Scan<'a> {
    lexer: Lexer<'a, 'a>,
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    /// The groups that are open: each one's place among the tokens, and its closer.
    open: Vec<(usize, char)>,
    /// How many of those are round brackets since the last tuple.
    forms: Vec<usize>,
}

impl<'a> Lexer<'a, '_> {
    /// A reader for rules.
    pub fn new(source: &'a Source) -> Self {
        Lexer {
            source,
            has_tuples_in_forms: true,
            has_closures: false,
            is_term: false,
            is_name: &|_| false,
        }
    }

    /// Reads all of `range`.
    pub fn read(self, range: Range<usize>) -> Result<Tokens<'a>, Diagnostic> {
        self.read_while(range, |_| true)
    }

    /// Reads from the start of `range`, as long as `goes_on` says so. That is asked after each
    /// whole item, with the text that is left.
    pub fn read_while(
        self,
        range: Range<usize>,
        goes_on: impl Fn(&str) -> bool,
    ) -> Result<Tokens<'a>, Diagnostic> {
        let text = &self.source.text()[..range.end];
        let mut scan = Scan {
            lexer: self,
            text,
            at: range.start,
            tokens: Vec::new(),
            open: Vec::new(),
            forms: vec![self.is_term.into()],
        };
        while scan.skip_blank() {
            scan.token()?;
            if scan.open.is_empty() && !goes_on(scan.rest()) {
                break;
            }
        }
        let Some(&(index, closer)) = scan.open.last() else {
            return Ok(Tokens { source: self.source, tokens: scan.tokens });
        };
        let span = scan.tokens[index].span;
        let error =
            self.source.error(span, format!("this `{}` is never closed", &text[span.range()]));
        Err(error.with_help(format!("add a `{closer}` where it should end")))
    }
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]{}⟨⟩〈〉‹›,.;\\□…".contains(c)
}

impl<'a> Scan<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes over spaces and comments, and says whether anything follows.
    fn skip_blank(&mut self) -> bool {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if !self.rest().starts_with(';') {
                return !self.rest().is_empty();
            }
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }

    fn add(&mut self, symbol: Symbol, bytes: usize) {
        self.tokens.push(Token { symbol, span: Span::new(self.at..self.at + bytes), inside: 0 });
        self.at += bytes;
    }

    fn closer(&self) -> Option<char> {
        self.open.last().map(|&(_, closer)| closer)
    }

    /// The last token, unless that is inside a group which has closed since.
    fn previous(&self) -> Option<Symbol> {
        let last = self.tokens.last()?;
        self.text[last.span.range().end..self.at].trim().is_empty().then_some(last.symbol)
    }

    fn is_at_start_of_group(&self) -> bool {
        self.open.last().is_some_and(|&(index, _)| index + 1 == self.tokens.len())
    }

    fn token(&mut self) -> Result<(), Diagnostic> {
        let rest = self.rest();
        let c = rest.chars().next().unwrap_or_default();
        let is_in_map = matches!(self.closer(), Some(']' | '}'));
        let found = |words: &[&str]| {
            words.iter().find(|word| rest.starts_with(**word)).map(|word| word.len())
        };
        let starts_binding = self.is_at_start_of_group() || self.previous() == Some(Symbol::Comma);
        match c {
            _ if let Some(length) = found(&["□", "◻", "[]", "[ ]"]) => {
                self.add(Symbol::Hole, length)
            }
            _ if rest.starts_with("....") => self.add(Symbol::Word, 4),
            _ if let Some(length) = found(&["...", "…"]) => self.add(Symbol::Dots, length),
            '.' => self.add(Symbol::Dot, 1),
            ',' => self.add(Symbol::Comma, 1),
            'λ' | '\\' => self.add(Symbol::Lambda, c.len_utf8()),
            _ if is_in_map
                && starts_binding
                && let Some((key, binds)) = key_and_arrow(rest) =>
            {
                self.add(Symbol::Word, key);
                self.skip_blank();
                self.add(Symbol::Binds, binds);
            }
            _ if is_in_map
                && !starts_binding
                && self.previous() != Some(Symbol::Binds)
                && let Some(length) = found(&BINDS[..4]) =>
            {
                self.add(Symbol::Binds, length)
            }
            _ if OPENERS.contains(c) && (c != '<' || self.opens_tuple()) => self.open(c),
            _ if CLOSERS.contains(c) && (c != '>' || self.closes_tuple()) => self.close(c)?,
            _ if self.open.is_empty()
                && let Some(length) = found(&CONNECTIVES) =>
            {
                self.add(Symbol::Word, length)
            }
            _ => self.add(Symbol::Word, self.word_length()),
        }
        Ok(())
    }

    fn open(&mut self, opener: char) {
        let kind = OPENERS.chars().position(|known| known == opener).unwrap_or_default();
        let group = *[Group::Round, Group::Square, Group::Curly].get(kind).unwrap_or(&Group::Angle);
        let forms = self.forms.last().copied().unwrap_or(0);
        self.forms.push(if group == Group::Angle { 0 } else { forms + usize::from(kind == 0) });
        self.open.push((self.tokens.len(), CLOSERS.chars().nth(kind).unwrap_or_default()));
        self.add(Symbol::Group(group), opener.len_utf8());
    }

    fn close(&mut self, closer: char) -> Result<(), Diagnostic> {
        let (source, here) = (self.lexer.source, Span::new(self.at..self.at + closer.len_utf8()));
        let Some((index, wanted)) = self.open.pop() else {
            let error = source.error(here, format!("this `{closer}` closes nothing"));
            return Err(error.with_help("remove it, or add the bracket that it should close"));
        };
        let (opener, inside) = (self.tokens[index].span, (self.tokens.len() - index - 1) as u32);
        if closer != wanted {
            let (place, opener) = (source.place(opener), &self.text[opener.range()]);
            let help =
                format!("the `{opener}` at {}:{} needs a `{wanted}`", place.line(), place.column());
            let message = format!("this `{closer}` does not match its opening bracket");
            return Err(source.error(here, message).with_help(help));
        }
        self.forms.pop();
        self.tokens[index] = Token { span: opener.to(here), inside, ..self.tokens[index] };
        self.at = here.range().end;
        Ok(())
    }
}

/// For a text that starts with `x←`: the lengths of the key and of the arrow.
fn key_and_arrow(text: &str) -> Option<(usize, usize)> {
    let word = &text[..text.find(is_delimiter).unwrap_or(text.len())];
    let after = text[word.len()..].trim_start();
    // `[>= x 1]` is a form.
    if Op::from_symbol(word).is_some() && !after.starts_with(BINDS[0]) {
        return None;
    }
    if let Some(arrow) = BINDS.iter().find(|arrow| !word.is_empty() && after.starts_with(**arrow)) {
        return Some((word.len(), arrow.len()));
    }
    // In `x<-<-3, {}>`, the second `<-` is the start of a closure.
    let is_binding = |before: &&str| BINDS.iter().any(|arrow| before.ends_with(arrow));
    let word = word.rsplit_once("<-").map(|(before, _)| before).filter(is_binding).unwrap_or(word);
    BINDS.iter().find_map(|arrow| Some((word.rfind(arrow).filter(|&at| at > 0)?, arrow.len())))
}
