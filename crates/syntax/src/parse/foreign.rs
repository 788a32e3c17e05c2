//! What other languages have and ISWIM has not, so that an error can name the real cause.

use super::lexer::Kind;
use super::tokens::{Items, Tokens};
use crate::{Diagnostic, Op};
use rustc_hash::FxHashSet;

/// Names from Racket and elsewhere, and what they are called here.
const NAMES: &[(&str, &str)] = &[
    ("zero?", "iszero"),
    ("#t #true", "true"),
    ("#f #false", "false"),
    ("== equal? eq? eqv?", "="),
    ("expt", "^"),
    ("modulo mod", "%"),
    ("quotient div //", "/"),
    ("car first", "head"),
    ("cdr rest", "tail"),
    ("null empty", "nil"),
    ("empty?", "null?"),
    ("fix Y", "Z"),
    ("fun fn", "λ"),
];

/// Forms, and what to do without them.
const FORMS: &[(&str, &str)] = &[
    ("cond case match when unless", "choose with `if`, nested if need be: `(if C M (if D N L))`"),
    ("begin set!", "a term has no effects, only a value; to name one, use `let`"),
    ("list", "build one with `cons`: `(cons 1 (cons 2 nil))`"),
    (
        "require provide import module include",
        "remove it: a program is one file, and the prelude is always there",
    ),
    ("display displayln print println printf write", "write the term alone: its value is printed"),
    (
        "check-equal? check-expect",
        "write the term alone, and its value in a comment: `; expect: 7`",
    ),
    ("define-syntax define-syntax-rule", "define a function, and delay its arguments with λ"),
    ("struct define-struct data", "encode data as functions, as `pair` and `cons` do"),
];

/// What `table` says of a word.
fn entry(table: &[(&str, &'static str)], word: &str) -> Option<&'static str> {
    table
        .iter()
        .find(|(words, _)| words.split(' ').any(|listed| listed == word))
        .map(|&(_, meaning)| meaning)
}

/// Our word for someone else's.
pub fn our_name(word: &str) -> Option<&'static str> {
    entry(NAMES, word)
}

impl Tokens {
    /// The error for an unbound name that is a form of another language.
    pub fn foreign_form(&self, item: Items) -> Option<Diagnostic> {
        let word = self.text(item);
        let (message, help) = match word {
            _ if word.starts_with('\'') || word == "quote" => (
                "ISWIM has no quotation".into(),
                "it has integers and functions; the empty list is `nil`",
            ),
            ":" => return Some(self.no_types(item)),
            _ if word.starts_with(['⌈', '⌜']) => {
                ("this numeral is malformed".into(), "put an integer in the corners: `⌈3⌉`")
            }
            "in" => ("this `in` follows no `let`".into(), "write `let x = M in N`"),
            "then" | "else" => {
                (format!("this `{word}` is not part of a whole `if`"), "write `if C then M else N`")
            }
            _ => (format!("ISWIM has no `{word}`"), entry(FORMS, word)?),
        };
        Some(self.error(item, message).with_help(help))
    }

    /// The likelier cause of `error`, where the text has a notation that would lead to it.
    pub fn real_cause(&self, error: Diagnostic) -> Diagnostic {
        self.typed_parameter()
            .or_else(|| self.signature())
            .or_else(|| self.where_clause())
            .unwrap_or(error)
    }

    /// The first `λx:T`, `λx : T` or `λ(x : T)`.
    pub fn typed_parameter(&self) -> Option<Diagnostic> {
        let unused = self.source.text().contains(':').then(|| self.unused_parameters())?;
        // A colon that is meant as a name is somewhere defined or applied.
        let pairs = self.singly().zip(self.singly().skip(1));
        let is_infix = pairs
            .filter(|&(_, item)| self.text(item) == ":")
            .all(|(before, _)| self.kind(before) == Kind::Name);
        let is_typed =
            |word: &str| word.contains(':') && (unused.contains(word) || word == ":" && is_infix);
        self.singly().find(|&item| is_typed(self.text(item))).map(|item| self.no_types(item))
    }

    /// `x : T` or `f :: T`. Where the colon is a name, it is first seen after a bracket or a keyword.
    fn signature(&self) -> Option<Diagnostic> {
        let mut pairs = self.singly().zip(self.singly().skip(1));
        let (before, colon) = pairs.find(|&(_, item)| [":", "::"].contains(&self.text(item)))?;
        (self.kind(before) == Kind::Name).then(|| self.no_types(colon))
    }

    fn no_types(&self, item: Items) -> Diagnostic {
        self.error(item, "this looks like a type, but ISWIM has no types")
            .with_help("remove it: a parameter is only a name, as in `λx.M`")
    }

    fn where_clause(&self) -> Option<Diagnostic> {
        let item = self.singly().find(|&item| self.text(item) == "where")?;
        let mut after = self.singly().skip(item.end).map(|token| self.kind(token));
        (after.find(|&kind| kind != Kind::Name)? == Kind::Primitive(Op::Eq)).then(|| {
            self.error(item, "`where` is not read")
                .with_help("for `N where x = M`, write `let x = M in N`")
        })
    }

    /// The words that are only ever parameters of a λ, and so are never referred to.
    pub fn unused_parameters(&self) -> FxHashSet<&str> {
        let (mut parameters, mut others) = (FxHashSet::default(), FxHashSet::default());
        let (mut run, mut is_after_lambda) = (Vec::new(), false);
        for item in self.singly() {
            match self.kind(item) {
                Kind::Name => run.push(self.text(item)),
                Kind::Open(_) if run.is_empty() => {}
                kind => {
                    // With no dot, as in `(λ x y)`, only the first is sure to be one.
                    let count = if kind == Kind::Dot { run.len() } else { run.len().min(1) };
                    parameters.extend(run.drain(..count * usize::from(is_after_lambda)));
                    others.extend(run.drain(..));
                    is_after_lambda = kind == Kind::Lambda;
                }
            }
        }
        others.extend(run);
        &parameters - &others
    }
}
