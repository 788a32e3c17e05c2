//! IMP's grammar, with the spellings of the books as sugar.
//!
//! A word such as `od`, `mod` or `IF` is a name if the program can be read so. If not, it is read
//! again with those words as keywords, but for any that it gives a value to. Likewise `#` starts
//! a comment only in a program that cannot be read without that.

mod errors;
mod expressions;
mod statements;

use crate::lexer::{self, Token};
use crate::syntax::{Expression, Phrase, Phrases, Program};
use iswim_language::tokens::{Parsed, Tokens};
use iswim_language::{Setting, integers};
use iswim_syntax::{Diagnostic, IBig, Op, Source};
use std::collections::HashSet;

struct Parser<'a> {
    tokens: Tokens<Token>,
    tree: Phrases,
    /// The names that the program assigns to, or that are set at the start.
    assigned: &'a HashSet<&'a str>,
    /// Whether this program's `if`s have a closing word, and whether its `while`s have.
    closes_if: bool,
    closes_while: bool,
    /// Whether it assigns with `:=` anywhere.
    has_becomes: bool,
    /// The position just after the last brackets around statements.
    end_of_group: usize,
    /// The first body whose end the reader may see in another place.
    doubtful_body: Option<Diagnostic>,
}

pub fn parse(source: &Source, settings: &[Setting]) -> Parsed<Program> {
    parse_tokens(lexer::scan(source)?, settings).or_else(|error| {
        let has_hash = source.text().contains('#');
        if has_hash { parse_tokens(lexer::scan_with_notes(source)?, settings) } else { Err(error) }
    })
}

fn parse_tokens(tokens: Tokens<Token>, settings: &[Setting]) -> Parsed<Program> {
    let assigned = assigned_names(&tokens, settings);
    let as_in_books = |kind, text: &str| match kind {
        Token::Name if !assigned.contains(text) => lexer::book_word(text).unwrap_or(kind),
        _ => kind,
    };
    let mut parser = Parser::new(tokens.reread(|kind, _| kind), &assigned);
    let mut main = parser.program();
    if main.is_err() {
        let mut second = Parser::new(tokens.reread(as_in_books), &assigned);
        let result = second.program();
        // Of two errors, the later is from the reading that was meant.
        if result.is_ok() || second.tokens.position() >= parser.tokens.position() {
            (parser, main) = (second, result);
        }
    }
    let main = main.map_err(|error| parser.with_cause(*error))?;
    let warnings = [parser.truth_as_variable(), parser.dashes(), parser.doubtful_body.take()];
    let warnings = warnings.into_iter().flatten().collect();

    let Parser { tokens, mut tree, .. } = parser;
    let mut initial = vec![IBig::ZERO; tree.variables.names().len()];
    for setting in settings {
        if !lexer::is_variable(&setting.name) {
            return Err(setting.refused("that is not the name of an IMP variable").into());
        }
        let x = tree.variables.named(&setting.name);
        initial.resize(tree.variables.names().len(), IBig::ZERO);
        initial[x.index()] = integers::decimal(setting)?;
    }
    Ok(Program { text: tokens.into_text(), tree, main, initial, warnings })
}

/// No keyword comes before `:=` or `=`, so this needs no parsing.
fn assigned_names<'a>(tokens: &'a Tokens<Token>, settings: &'a [Setting]) -> HashSet<&'a str> {
    let has_becomes = tokens.ahead().any(|token| token == Token::Becomes);
    let targets = tokens.all().array_windows().filter_map(|[(kind, span), (next, _)]| {
        let assigns = *next == Token::Becomes || *next == Token::Equals && !has_becomes;
        (*kind == Token::Name && assigns).then(|| tokens.text(*span))
    });
    targets.chain(settings.iter().map(|setting| setting.name.as_str())).collect()
}

impl<'a> Parser<'a> {
    fn new(tokens: Tokens<Token>, assigned: &'a HashSet<&'a str>) -> Parser<'a> {
        let has = |kind| tokens.ahead().any(|token| token == kind);
        let has_end = has(Token::End) && !has(Token::Begin);
        let (closes_if, closes_while) = (has_end || has(Token::Fi), has_end || has(Token::Od));
        let has_becomes = has(Token::Becomes);
        Parser {
            tokens,
            tree: Phrases::default(),
            assigned,
            closes_if,
            closes_while,
            has_becomes,
            end_of_group: 0,
            doubtful_body: None,
        }
    }

    fn program(&mut self) -> Parsed<Phrase> {
        use Token::*;
        self.tokens.refuse_empty("x := 1; y := x + 1")?;
        // Software Foundations writes `Definition p : com := <{ … }>.`
        let words = self.tokens.all().iter().map(|&(_, span)| self.tokens.text(span)).take(5);
        if let ["Definition", _, ":", "com", ":="] = Vec::from_iter(words)[..] {
            for _ in 0..5 {
                self.tokens.advance();
            }
        }
        let is_statement = |token| {
            matches!(token, Becomes | Semicolon | Skip | If | While | Then | Do)
                || matches!(token, OpenBrace | Begin | Int)
        };
        let (main, what) = if self.tokens.ahead().any(is_statement) {
            (Phrase::Statement(self.main_statement()?), "`;` or the end of the program")
        } else {
            (self.phrase()?, "an operator or the end of the program")
        };
        if self.tokens.peek().is_none() { Ok(main) } else { Err(self.left_over(what)) }
    }

    /// `x := 1 -- one` subtracts a negation, but was surely meant to have a comment.
    fn dashes(&self) -> Option<Diagnostic> {
        let minus = Token::Operator(Op::Sub);
        for &[(a, first), (b, second), (_, next)] in self.tokens.all().array_windows() {
            let is_dashes = a == minus && b == minus && first.range().end == second.range().start;
            if is_dashes && second.range().end < next.range().start {
                let warning =
                    self.tokens.error(first.to(second), "`--` is read here as two minus signs");
                return Some(warning.with_help("a comment starts with `//`"));
            }
        }
        None
    }

    /// `ok := true` is a program, but hardly the one that was meant.
    fn truth_as_variable(&self) -> Option<Diagnostic> {
        self.tree.expressions.iter().find_map(|(e, span)| {
            let &Expression::Variable(x) = e else { return None };
            let name = &self.tree.variables[x];
            let is_truth = matches!(lexer::book_word(name), Some(Token::Truth(_)));
            (is_truth && !self.assigned.contains(name)).then(|| {
                let message = format!("`{name}` is read here as a variable, whose value is 0");
                let help =
                    "a variable holds an integer, so use 1 and 0; `0 = 0` is a true condition";
                self.tokens.error(span, message).with_help(help)
            })
        })
    }
}
