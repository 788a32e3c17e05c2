//! Syntax errors that name their cause.

use super::Parser;
use crate::lexer::Token::*;
use crate::syntax::Phrase;
use iswim_syntax::{Diagnostic, Op, Span, nearest};

/// What other languages and larger IMPs have: the words, what to call them, and what to do instead.
const OUTSIDE: &[(&str, &str, &str)] = &[
    (
        "for foreach",
        "a counting loop",
        "count with `while`: `k := 1; while k <= n do …; k := k + 1 end`",
    ),
    (
        "repeat until loop",
        "a loop of this kind",
        "write the body once, and then again in a `while`",
    ),
    (
        "print println printf write writeln output",
        "output",
        "a run shows the final state, so assign to a variable",
    ),
    ("read readln input scanf", "input", "give a variable its first value with `--set x=7`"),
    (
        "proc procedure fun func function def void call return",
        "a procedure",
        "write its body where it is called",
    ),
    (
        "var let local newvar const bool",
        "a declaration of this kind",
        "a variable needs none: it holds an integer, and starts at 0",
    ),
    (
        "break continue goto halt exit abort",
        "a jump",
        "put the condition for leaving in the test of the `while`",
    ),
    ("elif elsif elseif switch case", "a choice of many ways", "put another `if` after `else`"),
    ("assert assume invariant", "an assertion", "put it in a comment"),
    (
        "spawn par try throw raise havoc",
        "a statement of this kind",
        "the statements are `skip`, `:=`, `;`, `if` and `while`",
    ),
];

impl Parser<'_> {
    /// `error`, unless the tokens at which the parser stopped show a better cause.
    #[cold]
    pub(super) fn with_cause(&self, error: Diagnostic) -> Diagnostic {
        let (next, previous) = (self.tokens.span(), self.tokens.previous());
        if let Some(error) = previous.and_then(|(_, span)| self.foreign_word(span)) {
            return error;
        }
        let is_attached = !self.tokens.is_spaced(0);
        let after_next = self.tokens.ahead().nth(1);
        match (previous, self.tokens.peek()) {
            (Some((Name, name)), Some(Open))
                if is_attached && self.like_keyword(name) != Some("while") =>
            {
                self.outside(name, "a call", "write the body of the procedure or function here")
            }
            (Some((Name, _)), Some(Operator(op @ (Op::Add | Op::Sub | Op::Mul))))
                if after_next == Some(Equals) || after_next == Some(Operator(op)) =>
            {
                let help = format!("write it out, as in `x := x {} 1`", op.symbol());
                self.outside(next, "a short form of assignment", &help)
            }
            (_, Some(Unclosed)) => {
                let start = next.range().start;
                self.tokens.error(Span::new(start..start + 2), "this comment is never closed")
            }
            (_, Some(Stray)) => match advice(self.tokens.text(next)) {
                Some(help) => self.tokens.stray().with_help(help),
                None => self.tokens.stray(),
            },
            (_, Some(Name)) => self.foreign_word(next).unwrap_or(error),
            _ => error,
        }
    }

    fn foreign_word(&self, span: Span) -> Option<Diagnostic> {
        let word = Some(self.tokens.text(span)).filter(|word| !self.assigned.contains(word))?;
        let is_listed =
            |words: &str| words.split(' ').any(|listed| listed.eq_ignore_ascii_case(word));
        let (_, construct, help) = OUTSIDE.iter().find(|(words, ..)| is_listed(words))?;
        Some(self.outside(span, &format!("{construct}, `{word}`,"), help))
    }

    fn outside(&self, span: Span, construct: &str, help: &str) -> Diagnostic {
        self.tokens.error(span, format!("{construct} is outside IMP")).with_help(help)
    }

    /// The keyword that starts a statement, and that this name may be a slip for.
    fn like_keyword(&self, name: Span) -> Option<&'static str> {
        let word = self.tokens.text(name).to_lowercase();
        nearest(&word, ["skip", "if", "while", "else", "end"]).filter(|_| word.len() > 1)
    }

    #[cold]
    pub(super) fn wrong_sort(&self, phrase: Phrase, message: &str, help: &str) -> Box<Diagnostic> {
        self.tokens.error(self.tree.span(phrase), message).with_help(help).into()
    }

    #[cold]
    pub(super) fn assertion(&self, span: Span) -> Box<Diagnostic> {
        self.outside(span, "an assertion", "put it in a comment; to assign, write `:=`").into()
    }

    #[cold]
    pub(super) fn missing_semicolon(&self) -> Box<Diagnostic> {
        let starts_line =
            self.tokens.margin(self.tokens.span()).is_some_and(|margin| margin.trim().is_empty());
        Box::new(if starts_line {
            self.tokens
                .expected("`;`")
                .with_help("a line end does not separate statements: put `;` between them")
        } else {
            self.tokens.expected("an operator or `;`")
        })
    }

    #[cold]
    pub(super) fn not_a_statement(&self) -> Box<Diagnostic> {
        let span = self.tokens.span();
        Box::new(match self.tokens.peek() {
            Some(Int) => {
                self.outside(span, "a local variable", "declare it at the start of the program")
            }
            Some(Do) => self.outside(span, "a loop that starts with `do`", "write `while b do …`"),
            _ => self.tokens.expected("a statement"),
        })
    }

    #[cold]
    pub(super) fn not_an_assignment(&self, name: Span) -> Box<Diagnostic> {
        let (word, error) = (self.tokens.text(name), self.tokens.expected("`:=`"));
        Box::new(match self.like_keyword(name) {
            Some(keyword) => error.with_help(format!("is `{word}` meant to be `{keyword}`?")),
            None => error,
        })
    }

    /// The program is whole, but there are tokens left, and the first is not `what`.
    #[cold]
    pub(super) fn left_over(&self, what: &str) -> Box<Diagnostic> {
        let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
        Box::new(match self.tokens.peek() {
            Some(Close | CloseBrace | End | Fi | Od) => {
                self.tokens.error(span, format!("this `{text}` closes nothing"))
            }
            Some(Else) => self
                .tokens
                .error(span, format!("this `{text}` belongs to no `if`"))
                .with_help(SEVERAL),
            Some(Name) if self.tokens.ahead().nth(1) == Some(Equals) => *self.missing_semicolon(),
            _ => self.tokens.expected(what),
        })
    }

    #[cold]
    pub(super) fn never_closed(&self, keyword: Span) -> Box<Diagnostic> {
        let message = format!("this `{}` is never closed", self.tokens.text(keyword));
        let note = "with no `end` its body is one statement, but more than one is indented";
        self.tokens.error(keyword, message).with_note(note).with_help(SEVERAL).into()
    }

    #[cold]
    pub(super) fn outside_body(&self, keyword: Span, next: Span) -> Diagnostic {
        let word = self.tokens.text(keyword);
        let message = format!("this comes after the `{word}`, and is not part of its body");
        let help = "to make that plain, put the body in `( )`; they can hold several statements";
        self.tokens.error(next, message).with_help(help)
    }
}

const SEVERAL: &str = "for a body of several statements, put them in `( )`, or close it with `end`";

fn advice(stray: &str) -> Option<&'static str> {
    Some(match stray {
        "." | "\"" | "'" => "IMP has only integers",
        "[" | "]" => "arrays, and labels such as `[x := 1]1`, are outside IMP",
        ":" => "assignment is `:=`, and a body starts with `then` or `do`",
        _ => return None,
    })
}
