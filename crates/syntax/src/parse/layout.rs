//! Gives brackets to the forms that are written without any:
//!
//! | written | read as |
//! | --- | --- |
//! | `f x = M` on a line of its own | `(define (f x) (M))` |
//! | `let f x = M in N` | `(let* ([f λx.M]) (N))` |
//! | `if C then M else N` | `(if (C) (M) (N))` |
//!
//! An added token has no width, so an error still points at what was written.

use super::Parsed;
use super::lexer::{Keyword, Kind, Token};
use super::liberal::Scanned;
use crate::{Diagnostic, Source, Span};
use rustc_hash::FxHashSet;

const OPEN: Kind = Kind::Open(0);

/// A form that has begun and not ended.
#[derive(Clone, Copy)]
enum Open {
    Bracket,
    /// The M of `x = M`, in a `let`.
    Binding,
    /// A term that reaches as far right as it can, and ends two brackets.
    Last,
    /// An `if` and any `then`, by their places in the output. With no `else` they stay as they are.
    Choice(usize, Option<usize>),
}

struct Layout<'a> {
    source: &'a Source,
    scanned: &'a Scanned,
    /// A gap is room for a bracket that may turn out to be needed.
    output: Vec<Option<Token>>,
    open: Vec<Open>,
    /// How many of those are brackets or bindings, in which no definition can start.
    depth: usize,
    /// The column of the current definition. A line that is indented further goes on with it.
    margin: usize,
    /// The token that a term must follow, if it is the last so far.
    awaiting: Option<Token>,
    /// Where the last token ended.
    end: usize,
    /// The primitives, numerals and keywords that the text has defined for itself.
    redefined: FxHashSet<&'a str>,
}

/// The tokens with every form in brackets. Those that were written must match already.
pub fn bracketed(source: &Source, scanned: &Scanned) -> Parsed<Vec<Token>> {
    let mut layout = Layout {
        source,
        scanned,
        output: Vec::new(),
        open: Vec::new(),
        depth: 0,
        margin: 0,
        awaiting: None,
        end: 0,
        redefined: FxHashSet::default(),
    };
    let (with_in, mut index) = (layout.lets_with_in(), 0);
    while index < scanned.tokens.len() {
        index = layout.next(index, with_in.contains(&index))?;
    }
    layout.close_terms()?;
    Ok(layout.output.into_iter().flatten().collect())
}

impl<'a> Layout<'a> {
    fn text(&self, token: Token) -> &'a str {
        &self.source.text()[token.span.range()]
    }

    fn is_word(&self, index: usize, words: &[&str]) -> bool {
        let token = self.scanned.tokens.get(index);
        token.is_some_and(|&token| token.kind == Kind::Name && words.contains(&self.text(token)))
    }

    /// If `let x =` or `let rec f x =` is here: the keyword that it means, and its first header.
    fn let_at(&self, index: usize) -> Option<(Keyword, usize)> {
        let is_header = |start| self.scanned.headers.contains_key(&start);
        match self.scanned.tokens[index].kind {
            Kind::Keyword(Keyword::Letrec) if is_header(index + 1) => {
                Some((Keyword::Letrec, index + 1))
            }
            Kind::Keyword(Keyword::Let | Keyword::LetStar) if is_header(index + 1) => {
                Some((Keyword::LetStar, index + 1))
            }
            Kind::Keyword(Keyword::Let)
                if self.is_word(index + 1, &["rec"]) && is_header(index + 2) =>
            {
                Some((Keyword::Letrec, index + 2))
            }
            _ => None,
        }
    }

    fn lets_with_in(&self) -> FxHashSet<usize> {
        // Each `let` that has had no `in`, with `None` for a bracket.
        let (mut waiting, mut found) = (Vec::new(), FxHashSet::default());
        for (index, token) in self.scanned.tokens.iter().enumerate() {
            match token.kind {
                Kind::Open(_) => waiting.push(None),
                Kind::Close => while waiting.pop().flatten().is_some() {},
                _ if self.let_at(index).is_some() => waiting.push(Some(index)),
                _ if self.is_word(index, &["in"]) => {
                    found.extend(waiting.pop_if(|waiter| waiter.is_some()).flatten());
                }
                _ => {}
            }
        }
        found
    }

    /// The column of a token that is the first on its line.
    fn column(&self, index: usize) -> Option<usize> {
        let gap = &self.scanned.code[self.end..self.scanned.tokens[index].span.range().start];
        match gap.rsplit_once('\n') {
            Some((_, margin)) => Some(margin.len()),
            None => (index == 0).then_some(gap.len()),
        }
    }

    /// The innermost bracket or binding.
    fn enclosing(&self) -> Option<Open> {
        self.open.iter().rev().find(|open| matches!(open, Open::Bracket | Open::Binding)).copied()
    }

    /// Lays out the token at `index`, or the header that starts there, and gives the next index.
    fn next(&mut self, index: usize, has_in: bool) -> Parsed<usize> {
        let (token, is_header) =
            (self.scanned.tokens[index], self.scanned.headers.contains_key(&index));
        let let_form = self.let_at(index);
        if let Some(column) = self.column(index).filter(|_| self.depth == 0) {
            let header = let_form.map(|(_, start)| start).or(is_header.then_some(index));
            if let Some(start) = header.filter(|_| !has_in) {
                self.close_terms()?;
                let gap = &self.source.text()[self.end..token.span.range().start];
                // After `x = 1;` the margin is still that of the line.
                if index == 0 || gap.contains('\n') {
                    self.margin = column;
                }
                return Ok(self.definition(token, start));
            }
            let last = self.output.last().copied().flatten();
            let goes_on = self.awaiting.is_some()
                || last.is_some_and(|last| last.kind == Kind::Dot || self.text(last) == "then")
                || self.is_word(index, &["then", "else"]);
            if column <= self.margin && !goes_on {
                self.close_terms()?;
                self.margin = 0;
            }
        }
        let is_in = self.is_word(index, &["in"]);
        if let Some((keyword, start)) = let_form {
            if !has_in {
                return Err(self.no_in(token));
            }
            self.add(&[OPEN, Kind::Keyword(keyword), OPEN], token);
            self.depth += 1;
            return Ok(self.binding(start));
        } else if (is_header || is_in) && matches!(self.enclosing(), Some(Open::Binding)) {
            self.close_terms()?;
            self.open.pop();
            self.close(1);
            if is_header {
                return Ok(self.binding(index));
            }
            self.depth -= 1;
            self.close(1);
            self.last_term(token);
        } else if !(self.is_word(index, &["else"]) && self.choice(token)?) {
            self.plain(index)?;
        }
        Ok(index + 1)
    }

    fn plain(&mut self, index: usize) -> Parsed<()> {
        let token = self.scanned.tokens[index];
        if let [.., before, last] = self.scanned.tokens[..index] {
            let define = Kind::Keyword(Keyword::Define);
            if last.kind == define || (before.kind == define && matches!(last.kind, Kind::Open(_)))
            {
                self.redefine(token);
            }
        }
        match token.kind {
            Kind::Open(_) => {
                self.open.push(Open::Bracket);
                self.depth += 1;
            }
            Kind::Close => {
                self.close_terms()?;
                self.open.pop();
                self.depth -= 1;
            }
            Kind::Keyword(Keyword::If | Keyword::If0)
                if !self.redefined.contains(self.text(token)) =>
            {
                self.open.push(Open::Choice(self.output.len() + 1, None));
                self.output.push(None);
                self.copy(token);
                self.output.push(None);
                return Ok(());
            }
            _ if self.is_word(index, &["then"])
                && let Some(Open::Choice(start, then @ None)) = self.open.last_mut()
                && self.output.len() > *start + 2 =>
            {
                self.output.push(None);
                *then = Some(self.output.len());
            }
            _ => {}
        }
        self.copy(token);
        Ok(())
    }

    /// At an `else`: brackets the `if` and `then` that it belongs to, if there are any.
    fn choice(&mut self, word: Token) -> Parsed<bool> {
        let owner =
            self.open.iter().rposition(|open| !matches!(open, Open::Last | Open::Choice(_, None)));
        let Some((owner, Open::Choice(start, Some(then)))) = owner.map(|at| (at, self.open[at]))
        else {
            return Ok(false);
        };
        if then + 1 == self.output.len() {
            return Ok(false);
        }
        self.close_to(owner + 1)?;
        self.open.pop();
        let span = |at: usize| self.output[at].map_or(0..0, |token| token.span.range());
        let (keyword, middle) = (span(start), span(then));
        self.output[start - 1] = Some(added(OPEN, keyword.start));
        self.output[start + 1] = Some(added(OPEN, keyword.end));
        self.output[then - 1] = Some(added(Kind::Close, middle.start));
        self.output[then] = Some(added(OPEN, middle.end));
        self.close(1);
        self.last_term(word);
        Ok(true)
    }

    /// `(define (f x) (`, for a line that starts with `first` and has a header at `start`.
    fn definition(&mut self, first: Token, start: usize) -> usize {
        let end = self.scanned.headers[&start];
        let header = match &self.scanned.tokens[start..end] {
            [word, rest @ ..]
                if !rest.is_empty() && ["def", "define", "val"].contains(&self.text(*word)) =>
            {
                rest
            }
            header => header,
        };
        let brackets = usize::from(header.len() > 1);
        self.add(&[OPEN, Kind::Keyword(Keyword::Define)], first);
        self.add(&[OPEN][..brackets], header[0]);
        self.redefine(header[0]);
        header.iter().for_each(|&token| self.copy(token));
        self.close(brackets);
        self.last_term(self.scanned.tokens[end]);
        end + 1
    }

    /// `[f λx.`, for the header at `start`.
    fn binding(&mut self, start: usize) -> usize {
        let (tokens, end) = (&self.scanned.tokens, self.scanned.headers[&start]);
        self.add(&[OPEN], tokens[start]);
        self.redefine(tokens[start]);
        self.copy(tokens[start]);
        if start + 1 < end {
            self.add(&[Kind::Lambda], tokens[start + 1]);
            tokens[start + 1..end].iter().for_each(|&token| self.copy(token));
            self.add(&[Kind::Dot], tokens[end]);
        }
        self.open.push(Open::Binding);
        self.await_term(tokens[end]);
        end + 1
    }

    /// Opens the bracket of the term that follows `word` and ends its form.
    fn last_term(&mut self, word: Token) {
        let next = self
            .scanned
            .tokens
            .partition_point(|token| token.span.range().start <= word.span.range().start);
        self.add(&[OPEN], self.scanned.tokens.get(next).copied().unwrap_or(word));
        self.open.push(Open::Last);
        self.await_term(word);
    }

    fn await_term(&mut self, word: Token) {
        (self.awaiting, self.end) = (Some(word), word.span.range().end);
    }

    /// Ends whatever is open within the innermost bracket or binding.
    fn close_terms(&mut self) -> Parsed<()> {
        let kept = self.open.iter().rposition(|open| matches!(open, Open::Bracket | Open::Binding));
        self.close_to(kept.map_or(0, |at| at + 1))
    }

    fn close_to(&mut self, kept: usize) -> Parsed<()> {
        if let Some(word) = self.awaiting {
            let message = format!("a term should follow this `{}`", self.text(word));
            return Err(self.source.error(word.span, message));
        }
        let terms = self.open.drain(kept..).filter(|open| matches!(open, Open::Last)).count();
        self.close(2 * terms);
        Ok(())
    }

    fn close(&mut self, brackets: usize) {
        self.output.extend(std::iter::repeat_n(Some(added(Kind::Close, self.end)), brackets));
    }

    fn add(&mut self, kinds: &[Kind], before: Token) {
        self.output.extend(kinds.iter().map(|&kind| Some(added(kind, before.span.range().start))));
    }

    fn copy(&mut self, mut token: Token) {
        if self.redefined.contains(self.text(token)) {
            token.kind = Kind::Name;
        }
        self.output.push(Some(token));
        (self.awaiting, self.end) = (None, token.span.range().end);
    }

    /// Files of Church encodings have their own `if`, `iszero` and `0`.
    fn redefine(&mut self, name: Token) {
        if matches!(
            name.kind,
            Kind::Primitive(_) | Kind::Integer | Kind::Keyword(Keyword::If | Keyword::If0)
        ) {
            self.redefined.insert(self.text(name));
        }
    }

    fn no_in(&self, word: Token) -> Diagnostic {
        let error = self.source.error(word.span, format!("this `{}` has no `in`", self.text(word)));
        error.with_help("write `let x = M in N`")
    }
}

fn added(kind: Kind, at: usize) -> Token {
    Token { kind, span: Span::new(at..at) }
}
