//! The tokens of the liberal reading: other comments are left out, words that were run together are
//! parted, and each `f x y =` is found.

use super::dialect::Dialect;
use super::lexer::{self, Keyword, Kind, Token};
use super::{Parsed, comments};
use crate::{Op, Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

pub const UNCLOSED_COMMENT: &str = "this comment is never closed";
const DEFINERS: [&str; 7] = ["::=", ":=", "=", "≡", "≜", "≝", "≐"];
const CORNERS: [(char, char); 2] = [('⌈', '⌉'), ('⌜', '⌝')];

/// A text, in tokens.
#[derive(Default)]
pub struct Scanned {
    pub tokens: Vec<Token>,
    /// For each `f x y =`, the index of its first token and that of its last.
    pub headers: FxHashMap<usize, usize>,
    /// What each comment says, unless it starts with `;`.
    pub comments: Vec<Span>,
    /// The text with those comments blanked, and a new line for each `;` that parts two bindings.
    /// Every token is where it was, and a piece of this means the same in any other program.
    pub code: String,
}

/// Whether a free variable is more likely a piece of a liberal spelling.
pub fn is_mark(word: &str) -> bool {
    comments::may_open(word)
        || DEFINERS.contains(&word)
        || word == "then"
        || CORNERS.iter().any(|&(opener, _)| word.contains(opener))
}

/// The digits and the length of the `⌈3⌉` or `⌜3⌝` that `text` starts with.
pub fn cornered(text: &str) -> Option<(&str, usize)> {
    let &(opener, closer) = CORNERS.iter().find(|&&(opener, _)| text.starts_with(opener))?;
    let inside = &text[opener.len_utf8()..];
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_digit() || " +-".contains(c));
    let digits = inside[..inside.len() - rest.len()].trim();
    let length = text.len() - rest.strip_prefix(closer)?.len();
    (lexer::classify(digits) == Kind::Integer).then_some((digits, length))
}

pub fn scan(source: &Source, dialect: &Dialect) -> Parsed<Scanned> {
    let mut scanner = Scanner {
        source,
        dialect,
        at: 0,
        found: Scanned::default(),
        names: FxHashSet::default(),
        line: Line::default(),
        header: None,
        is_after_lambda: false,
        defines_numerals: false,
        depth: 0,
        has_bare_let: false,
    };
    while let Some(c) = scanner.rest().chars().next() {
        if c.is_whitespace() {
            if c == '\n' {
                scanner.line = Line::default();
            }
            scanner.keep(c.len_utf8());
        } else if c == ';' {
            scanner.semicolon();
        } else if !scanner.comment()? {
            scanner.token()?;
        }
    }
    Ok(scanner.found)
}

/// What has been seen of the current line.
#[derive(Default)]
struct Line {
    has_token: bool,
    has_header: bool,
    /// How many of its `let`s await their `in`.
    open_lets: usize,
    /// The last `let` or `rec`.
    let_at: Option<usize>,
}

struct Scanner<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
    at: usize,
    found: Scanned,
    /// The words that have been names, and so stay names.
    names: FxHashSet<&'a str>,
    line: Line,
    /// Where a header starts, if the tokens since then may be one.
    header: Option<usize>,
    /// Whether the tokens since the last λ are all names.
    is_after_lambda: bool,
    defines_numerals: bool,
    /// How many brackets are open. A line in one has a header only as part of a `let x = …`.
    depth: i32,
    has_bare_let: bool,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    fn before(&self) -> &'a str {
        &self.source.text()[..self.at]
    }

    fn text(&self, token: Token) -> &'a str {
        &self.source.text()[token.span.range()]
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.at + range.start..self.at + range.end)
    }

    fn keep(&mut self, length: usize) {
        self.replace(&self.rest()[..length]);
    }

    /// Passes over as many bytes as `code` has.
    fn replace(&mut self, code: &str) {
        self.found.code += code;
        self.at += code.len();
    }

    fn is_name(&self, word: &str) -> bool {
        self.names.contains(word) || self.dialect.usage(word).is_some()
    }

    /// A comment, except in `x = 1; y = 2`.
    fn semicolon(&mut self) {
        let after = &self.rest()[1..];
        let rest = after.trim_start_matches(|c: char| c.is_alphanumeric() || " _'?-".contains(c));
        let is_attached = !self.before().ends_with(char::is_whitespace);
        let parts_bindings = (self.line.open_lets > 0 || self.line.has_header && is_attached)
            && after.trim_start_matches(' ').starts_with(char::is_alphabetic)
            && definer(rest).is_some();
        if parts_bindings {
            self.line.has_token = false;
            self.replace("\n");
        } else {
            self.keep(self.rest().find('\n').unwrap_or(self.rest().len()));
        }
    }

    fn comment(&mut self) -> Parsed<bool> {
        let (before, rest) = (self.before(), self.rest());
        if !rest.starts_with(['#', '-', '/', '{', '(']) {
            return Ok(false);
        }
        let word = lexer::word(rest);
        let error = |length, message: &str| self.source.error(self.span(0..length), message);
        if self.is_name(word) {
            return Ok(false);
        } else if rest.starts_with("#;") {
            return Err(error(2, "`#;` is not a comment here")
                .with_help("put `#|` and `|#` around the term to leave out"));
        } else if rest.starts_with("#lang lazy") {
            return Err(error(10, "ISWIM is not lazy: it evaluates each argument before the call")
                .with_help("remove this line, and delay an argument with a λ where it matters"));
        }
        let block = comments::block(rest).map_err(|closer| {
            error(2, UNCLOSED_COMMENT).with_help(format!("end it with `{closer}`"))
        })?;
        let is_bound = self.line.has_token
            && (before.ends_with(['(', '[', 'λ', '\\'])
                || rest[word.len()..].starts_with([')', ']', '.'])
                || before.trim_end().ends_with("(define"));
        let line = || comments::line(before, rest, !self.line.has_token).filter(|_| !is_bound);
        let Some(comment) = block.or_else(line) else { return Ok(false) };
        self.found.comments.push(self.span(comment.text));
        let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
        let blanks: String = rest[..comment.length].bytes().map(blank).collect();
        if blanks.contains('\n') {
            self.line = Line::default();
        }
        self.replace(&blanks);
        Ok(true)
    }

    fn token(&mut self) -> Parsed<()> {
        if self.end_of_header() {
            return Ok(());
        }
        let index = self.found.tokens.len();
        if !self.line.has_token {
            self.header = (self.depth == 0 || self.has_bare_let).then_some(index);
        }
        let (kind, length) = self.lexeme()?;
        let (word, after) = self.rest().split_at(length);
        let follows_let =
            self.found.tokens.last().is_some_and(|last| last.kind == Kind::Keyword(Keyword::Let));
        let is_rec = word == "rec" && follows_let && definer(after.trim_start()).is_none();
        let kind = if is_rec { kind } else { lexer::reserve(self.dialect, kind, word) };
        let is_let =
            matches!(kind, Kind::Keyword(Keyword::Let | Keyword::LetStar | Keyword::Letrec));

        if word == "in" {
            self.line.open_lets = self.line.open_lets.saturating_sub(1);
        }
        if is_let || is_rec {
            self.header = Some(index + 1);
            self.line.let_at = Some(index);
            self.has_bare_let |= !after.trim_start().starts_with(['(', '[']);
        } else if matches!(kind, Kind::Open(_) | Kind::Close) {
            self.depth += if kind == Kind::Close { -1 } else { 1 };
            self.header = None;
        } else if kind != Kind::Name && self.header != Some(index) {
            self.header = None;
        }
        if kind == Kind::Name && (comments::may_open(word) || word.contains('=')) {
            self.names.insert(word);
        }
        self.push(kind, length);
        Ok(())
    }

    /// Takes the `=` of `f x y =` if that is next, and says whether it was.
    fn end_of_header(&mut self) -> bool {
        let (Some(definer), Some(start)) = (definer(self.rest()), self.header) else {
            return false;
        };
        let goes_on = self.line.has_token || self.before().ends_with([' ', '\t']);
        if !goes_on || self.dialect.usage(definer).is_some() || !self.is_header(start) {
            return false;
        }
        self.defines_numerals |= self.found.tokens[start].kind == Kind::Integer;
        self.found.headers.insert(start, self.found.tokens.len());
        if start > 0 && self.line.let_at == Some(start - 1) {
            self.line.open_lets += 1;
        }
        self.line.has_header |= self.line.open_lets == 0;
        self.header = None;
        self.push(lexer::classify(definer), definer.len());
        true
    }

    fn push(&mut self, kind: Kind, length: usize) {
        self.found.tokens.push(Token { kind, span: self.span(0..length) });
        self.line.has_token = true;
        self.is_after_lambda = kind == Kind::Lambda || (self.is_after_lambda && kind == Kind::Name);
        if kind == Kind::Dot && length == 2 { self.replace(". ") } else { self.keep(length) }
    }

    /// The kind and length of the next token, which may be only the start of a word.
    fn lexeme(&self) -> Parsed<(Kind, usize)> {
        let rest = self.rest();
        if let Some((_, length)) = cornered(rest) {
            return Ok((Kind::Name, length));
        } else if self.is_after_lambda && rest.starts_with("->") {
            return Ok((Kind::Dot, 2));
        }
        let (kind, length) =
            lexer::lexeme(rest).ok_or_else(|| lexer::stray_character(self.source, self.at))?;
        let word = &rest[..length];
        if kind != Kind::Name || self.is_name(word) {
            return Ok((kind, length));
        }
        // In `(λ a->b M)` and `λa->b.M` the arrow is part of the name.
        let is_redex_style = self.before().ends_with(' ')
            && self.found.tokens.last().is_some_and(|last| last.kind == Kind::Lambda);
        let may_have_arrow = self.is_after_lambda
            && !is_redex_style
            && (!rest[length..].starts_with('.') || word.contains("->λ"));
        let ends_at = |&at: &usize| {
            let tail = &rest[at..];
            cornered(tail).is_some()
                || (may_have_arrow && tail.starts_with("->"))
                || (self.header.is_some()
                    && definer(tail).is_some()
                    && !word[..at].ends_with(['<', '>', '=', '!', ':']))
        };
        let end = word.char_indices().skip(1).map(|(at, _)| at).find(ends_at);
        Ok(end.map_or((kind, length), |end| (lexer::classify(&word[..end]), end)))
    }

    /// Whether the tokens from `start` on are a name and its parameters.
    fn is_header(&self, start: usize) -> bool {
        let [name, parameters @ ..] = &self.found.tokens[start..] else { return false };
        // `if = λc.…` and `0 = λf.…` are definitions, but `if = n 0` and `1 = 1` are not.
        let body = self.rest().trim_start_matches(|c: char| !c.is_alphanumeric() && c != '\\');
        let is_lambda = body.starts_with(['λ', '\\']) || body.starts_with("lambda");
        match (name.kind, parameters.len()) {
            (Kind::Name, _) => !["in", "then", "else", "where"].contains(&self.text(*name)),
            (Kind::Keyword(Keyword::Define), 1..) | (Kind::Keyword(Keyword::If), 3) => true,
            (Kind::Keyword(Keyword::If | Keyword::If0), 0) => is_lambda,
            (Kind::Primitive(op), _) => op != Op::Eq,
            (Kind::Integer, 0) => is_lambda || self.defines_numerals,
            _ => false,
        }
    }
}

/// The `=`, `:=` or the like that `text` starts with.
fn definer(text: &str) -> Option<&'static str> {
    let ends_word = |definer: &&str| !text[definer.len()..].starts_with(['=', '>', '?']);
    DEFINERS.into_iter().find(|definer| text.starts_with(definer)).filter(ends_word)
}
