//! The tokens of the bracketed notation. There a word ends only at a space or a bracket, and `f(t)`
//! and `E[p]` differ from `f (t)` and `E [p]`.

use super::{Reader, Token};
use crate::concrete::{Meanings, Tables, latex_sign, token};
use crate::{Group, Item, Items, Lexer, Symbol, deeper};
use iswim_syntax::{Diagnostic, Op, Span, parse_integer};
use std::ops::Range;

struct Flattener<'a> {
    reader: Reader<'a>,
    tables: &'a Tables,
    tokens: Vec<Token>,
}

/// The tokens of a range, and then one for its end. If it `compares`, a lone `<` is no bracket.
pub fn tokens(
    reader: Reader,
    range: Range<usize>,
    compares: bool,
) -> Result<Vec<Token>, Diagnostic> {
    let tables = reader.syntax.tables(reader.mode);
    let is_name =
        |word: &str| compares && word == "<" || word.len() > 1 && tables.vocabulary.is_own(word);
    let groups = Lexer { is_name: &is_name, ..Lexer::new(reader.source) }.read(range.clone())?;
    let mut flattener = Flattener { reader, tables, tokens: Vec::new() };
    flattener.items(groups.items())?;
    let end = flattener.tokens.last().map_or(range.start, |last| last.span.range().end);
    flattener.tokens.push(Token { span: Span::new(end..end), meanings: Meanings::of(token::END) });
    Ok(flattener.tokens)
}

impl Flattener<'_> {
    fn sign(&mut self, sign: &str, range: Range<usize>) {
        let meanings = self.tables.vocabulary.get(sign).unwrap_or_default();
        self.tokens.push(Token { span: Span::new(range), meanings });
    }

    fn items(&mut self, mut items: Items) -> Result<(), Diagnostic> {
        while let Some(item) = items.next() {
            let (range, vocabulary) = (item.span.range(), &self.tables.vocabulary);
            let latex = latex_sign(&item.inside.source.text()[range.start..]);
            match item.symbol {
                Symbol::Lambda
                    if let Some((sign, length)) = latex
                        && vocabulary.is_own(&sign.to_string()) =>
                {
                    items.next();
                    self.sign(&sign.to_string(), range.start..range.start + length);
                }
                Symbol::Word if item.is(&["lambda"]) => self.sign("λ", range),
                Symbol::Word => {
                    let mut run = vec![item];
                    while let Some(next) = items.take_if(|next| {
                        next.symbol == Symbol::Word && next.touches(run[run.len() - 1].span)
                    }) {
                        run.push(next);
                    }
                    self.words(&run, items.peek());
                }
                Symbol::Lambda => self.sign("λ", range),
                Symbol::Comma => self.sign(",", range),
                Symbol::Dot => self.sign(".", range),
                Symbol::Dots => self.sign("...", range),
                Symbol::Hole => self.sign("□", range),
                Symbol::Binds => {
                    self.sign("←", range);
                    let own =
                        vocabulary.get(item.text()).filter(|_| vocabulary.is_own(item.text()));
                    if let (Some(own), Some(last)) = (own, self.tokens.last_mut()) {
                        last.meanings = own.iter().fold(last.meanings, Meanings::and);
                    }
                }
                Symbol::Group(group) => deeper(|| self.group(group, item))?,
            }
        }
        Ok(())
    }

    fn group(&mut self, group: Group, item: Item) -> Result<(), Diagnostic> {
        let (opener, closer) = match group {
            Group::Round => ("(", ")"),
            Group::Square => ("[", "]"),
            Group::Curly => ("{", "}"),
            Group::Angle => ("⟨", "⟩"),
        };
        let touches = self.tokens.last().is_some_and(|last| item.touches(last.span));
        if group == Group::Square && !touches && !self.tables.vocabulary.is_own("[") {
            let error = item.error("this `[ ]` follows nothing");
            return Err(
                error.with_help("write `E[p]` and `M[X←V]` with no space, and a form in `( )`")
            );
        }
        let range = item.span.range();
        let mut text = item.text().chars().map(char::len_utf8);
        self.sign(opener, range.start..range.start + text.next().unwrap_or(0));
        self.items(item.inside)?;
        self.sign(closer, range.end - text.next_back().unwrap_or(0)..range.end);
        Ok(())
    }

    /// Words with no space between. They are split anew at the file's own signs, such as the `:` of `M:τ`.
    fn words(&mut self, run: &[Item], next: Option<Item>) {
        let text = self.reader.source.text();
        let whole = run[0].span.to(run[run.len() - 1].span).range();
        let vocabulary = &self.tables.vocabulary;
        let own_sign = |at: usize| {
            let sign = vocabulary.longest_in(text.get(at..whole.end)?)?;
            (vocabulary.is_own(sign) && !sign.starts_with(char::is_alphanumeric))
                .then_some(sign.len())
        };
        let mut pieces = Vec::new();
        let (mut start, mut at) = (whole.start, whole.start);
        while at < whole.end {
            match own_sign(at) {
                Some(length) => {
                    pieces.extend([start..at, at..at + length]);
                    (start, at) = (at + length, at + length);
                }
                None => at += 1,
            }
        }
        if pieces.is_empty() {
            pieces.extend(run.iter().map(|item| item.span.range()));
        } else {
            pieces.push(start..whole.end);
        }
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            self.word(Span::new(piece), next);
        }
    }

    fn word(&mut self, span: Span, next: Option<Item>) {
        let word = &self.reader.source.text()[span.range()];
        let mut meanings = self.tables.vocabulary.get(word).unwrap_or_default();
        let has_arguments =
            |next: Item| next.symbol == Symbol::Group(Group::Round) && next.touches(span);
        // `(+(f 1) 2)` is no call.
        let is_callable = Op::from_symbol(word).is_none() && parse_integer(word).is_none();
        if (self.reader.is_wild)(word) {
            meanings = meanings.and(token::WILD);
        } else if word != "∅" && word != "...." {
            meanings = meanings.and(token::WORD);
        }
        if is_callable && next.is_some_and(has_arguments) {
            // In a state there are no calls.
            meanings = if self.reader.mode.is_of_trees() {
                meanings
            } else {
                Meanings::of(token::FUNCTION)
            };
        }
        self.tokens.push(Token { span, meanings });
    }
}
