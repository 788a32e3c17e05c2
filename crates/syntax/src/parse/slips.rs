//! The usual slips, and what to tell someone who has made one.

use super::elaborate::Elaborator;
use super::lexer::{Items, Kind, Tokens};
use super::{Parsed, prelude_names};
use crate::{Diagnostic, Op, nearest};

/// Names from Racket and elsewhere, and what they are called here.
const FOREIGN_NAMES: &[(&str, &str)] = &[
    ("zero?", "iszero"),
    ("#t", "true"),
    ("#f", "false"),
    ("==", "="),
    ("expt", "^"),
    ("modulo", "%"),
    ("mod", "%"),
    ("quotient", "/"),
    ("car", "head"),
    ("cdr", "tail"),
    ("null", "nil"),
    ("empty", "nil"),
    ("fix", "Z"),
    ("Y", "Z"),
];

impl Elaborator<'_> {
    pub(super) fn unbound(&self, item: Items) -> Diagnostic {
        let name = self.tokens.text(item);
        let error = self.tokens.error(item, format!("`{name}` is not bound"));
        error.with_help(self.advice_on_unbound(name, item))
    }

    fn advice_on_unbound(&self, name: &str, item: Items) -> String {
        let tokens = self.tokens;
        let bound = self.scope.iter().filter(|(_, meanings)| !meanings.is_empty());
        let mut bound: Vec<&str> = bound.map(|(&name, _)| self.store.spelling(name)).collect();
        bound.sort_unstable();
        let spaced = |word: &str| word.chars().map(String::from).collect::<Vec<_>>().join(" ");
        let is_letter = |word: &str| word.chars().count() == 1;
        let is_short_word = |word: &str| word.len() <= 8 && word.chars().all(char::is_alphabetic);

        let defined_at = tokens.each(tokens.all()).find(|&definition| {
            let defined = tokens.definition(definition).and_then(|it| tokens.defined_name(it));
            definition.end > item.start && defined.is_some_and(|it| tokens.text(it) == name)
        });
        if let Some(definition) = defined_at {
            return match definition.start < item.start {
                true => "only a function may refer to itself".into(),
                false => format!("`{name}` is defined further down; move its definition up"),
            };
        }
        let run_together =
            |word: &&&str| word.len() <= 3 && is_short_word(word) && word.contains(name);
        if let Some(word) = bound.iter().find(run_together).filter(|_| is_letter(name)) {
            return format!(
                "`λ{word}.` binds the one name `{word}`; for several, write `λ{}.`",
                spaced(word)
            );
        }
        if is_short_word(name) && name.chars().all(|c| bound.contains(&c.to_string().as_str())) {
            return format!(
                "`{name}` is one name; an application needs spaces: `({})`",
                spaced(name)
            );
        }
        if let Some((_, ours)) = FOREIGN_NAMES.iter().find(|(theirs, _)| *theirs == name) {
            return format!("here it is called `{ours}`");
        }
        let is_operand = |word: &str| bound.contains(&word) || crate::parse_integer(word).is_some();
        for op in Op::ALL.iter().filter(|op| op.arity() == 2).map(|op| op.symbol()) {
            if let Some((m, n)) =
                name.split_once(op).filter(|(m, n)| is_operand(m) && is_operand(n))
            {
                return format!("primitives come first, with spaces: `({op} {m} {n})`");
            }
        }
        let built_in =
            Op::ALL.iter().map(|op| op.symbol()).chain(["lambda", "define", "let", "letrec"]);
        let built_in = built_in.chain(prelude_names()).map(|word| -> &str { word });
        match nearest(name, bound).or_else(|| nearest(name, built_in)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "a program is a closed term: bind it with λ, `let` or `define`".into(),
        }
    }
}

impl Tokens {
    pub fn unopened_bracket(&self, close: Items) -> Diagnostic {
        self.error(close, format!("this `{}` closes nothing", self.text(close)))
            .with_help("remove it, or add the bracket that it should close")
    }

    pub fn mismatched_bracket(&self, open: Items, close: Items) -> Diagnostic {
        let place = self.source.place(self.span(open));
        let (opener, line, column) = (self.text(open), place.line(), place.column());
        self.error(close, format!("this `{}` does not match its opening bracket", self.text(close)))
            .with_help(format!("the `{opener}` at {line}:{column} needs a `{}`", self.closer(open)))
    }

    pub fn unclosed_bracket(&self, open: Items, unclosed: usize) -> Diagnostic {
        let error = self.error(open, format!("this `{}` is never closed", self.text(open)));
        error.with_help(match unclosed {
            1 => format!("add a `{}` where it should end", self.closer(open)),
            _ => format!("add a `{}` where it should end; {unclosed} are open", self.closer(open)),
        })
    }

    /// A term in the first column is far more often a second program than an argument.
    pub fn refuse_second_term(&self, items: Items) -> Parsed<()> {
        let (mut in_header, mut previous) = (false, None);
        for item in self.each(items) {
            if self.definition(item).is_some() {
                let error = self.error(item, "this definition comes after the term");
                return Err(error.with_help("move it up: a program is definitions, then one term"));
            }
            let starts_line = self.source.text()[..self.span(item).range().start].ends_with('\n');
            if starts_line && !in_header && previous.is_some_and(|kind| kind != Kind::Dot) {
                let error = self.error(item, "a second term starts here, but a program has one");
                return Err(
                    error.with_help("indent it if it is an argument, or move it to its own file")
                );
            }
            let kind = self.kind(item);
            in_header = kind == Kind::Lambda || (in_header && kind == Kind::Name);
            previous = Some(kind);
        }
        Ok(())
    }

    pub fn not_a_term(&self, item: Items) -> Diagnostic {
        let word = self.text(item);
        match self.kind(item) {
            Kind::Primitive(op) => {
                let function = if op.arity() == 1 { "λx.WORD x" } else { "λx y.WORD x y" };
                self.error(item, format!("the primitive `{word}` is not a value")).with_help(
                    format!("wrap it in a function: `({})`", function.replace("WORD", word)),
                )
            }
            Kind::Lambda => {
                self.malformed_lambda(item, item.after(item), "this λ has no parameter")
            }
            Kind::Keyword(_) => self
                .error(item, format!("`{word}` is a keyword, and must start a form"))
                .with_help(format!("put that form in brackets: `({word} …)`")),
            _ => self
                .error(item, format!("this `{word}` follows no λ"))
                .with_help("a λ is written `λx.M`, `\\x.M` or `lambda x. M`"),
        }
    }

    /// A primitive that is among `items` and is not the first of them.
    pub fn misplaced_primitive(&self, items: Items, primitive: Items) -> Diagnostic {
        let before = Items { start: items.start, end: primitive.start };
        let (word, after) = (self.text(primitive), items.after(primitive));
        match self.kind(primitive) {
            Kind::Primitive(op) if op.arity() == 2 && !after.is_empty() => {
                let operand = |items, otherwise: &str| match self.text(items) {
                    text if text.len() > 30 => otherwise.to_owned(),
                    text if self.each(items).nth(1).is_some() => format!("({text})"),
                    text => text.to_owned(),
                };
                let (m, n) = (operand(before, "M"), operand(after, "N"));
                self.error(primitive, format!("`{word}` is not infix: a primitive comes first"))
                    .with_note(format!("nor is it a value; to pass it on, use `(λx y.{word} x y)`"))
                    .with_help(format!("write `({word} {m} {n})`"))
            }
            _ => self.not_a_term(primitive),
        }
    }

    pub fn wrong_arity(&self, op: Op, whole: Items, operands: &[Items]) -> Diagnostic {
        let (symbol, given) = (op.symbol(), operands.len());
        let wanted = if op.arity() == 1 { "1 operand" } else { "2 operands" };
        let error = self.error(whole, format!("`{symbol}` takes {wanted}, but has {given} here"));
        error.with_help(match (op, op.arity()) {
            (Op::Sub, _) if given == 1 => {
                "to negate, write `(- 0 M)`; a negative integer is `-5`".into()
            }
            (_, 2) if given < 2 => {
                format!("primitives are not curried; write `(λx y.{symbol} x y)`")
            }
            (_, 2) if !op.is_test() => format!("nest them: `({symbol} a ({symbol} b c))`"),
            (_, 2) => format!("give it brackets of its own: `(({symbol} a b) …)`"),
            _ => format!("give it brackets of its own, around one term: `({symbol} M)`"),
        })
    }

    pub fn malformed_lambda(&self, lambda: Items, rest: Items, problem: &str) -> Diagnostic {
        let error = self.error(Items { start: lambda.start, end: rest.end }, problem);
        let mut names = self.each(rest).filter(|&item| self.kind(item) == Kind::Name);
        error.with_help(match names.any(|name| self.text(name).contains("->")) {
            true => "`->` can be part of a name, so put spaces around it: `\\x -> M`",
            false => "write `λx.M`, `λx y.M`, `(λ x M)` or `(λ (x y) M)`",
        })
    }

    pub fn not_bindable(&self, item: Items) -> Diagnostic {
        let word = self.text(item);
        let reserved = |what| {
            self.error(item, format!("`{word}` is {what}, so it is reserved and cannot be bound"))
                .with_help("choose another name")
        };
        match self.kind(item) {
            Kind::Primitive(_) => reserved("a primitive"),
            Kind::Keyword(_) | Kind::Reserved | Kind::Lambda => reserved("a keyword"),
            _ => self
                .error(item, "only a name can be bound")
                .with_help("put a name here, such as `x`"),
        }
    }
}
