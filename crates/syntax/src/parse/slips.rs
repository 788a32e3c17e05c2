//! The usual slips, and what to tell someone who has made one.

use super::infix::Chain;
use super::lexer::Kind;
use super::tokens::{Items, Tokens};
use crate::{Diagnostic, Op};

impl Tokens {
    pub fn inner_definition(&self, item: Items) -> Diagnostic {
        self.error(item, "a definition cannot stand here")
            .with_help("definitions go before the term; within one, use `let`")
    }

    /// A term in the first column is far more often a second program than an argument.
    pub fn second_term(&self, items: Items) -> Option<(Items, Diagnostic)> {
        let (mut in_header, mut previous) = (false, None);
        for item in self.each(items) {
            if self.definition(item).is_some() {
                let error = self.error(item, "this definition comes after the term");
                return Some((
                    item,
                    error.with_help("move it up: a program is definitions, then one term"),
                ));
            }
            let starts_line = self.source.text()[..self.span(item).range().start].ends_with('\n');
            if starts_line && !in_header && previous.is_some_and(|kind| kind != Kind::Dot) {
                let error = self.error(item, "a second term starts here, but a program has one");
                let help = "indent it if it is an argument, or move it to its own file";
                return Some((item, error.with_help(help)));
            }
            let kind = self.kind(item);
            in_header = kind == Kind::Lambda || (in_header && kind == Kind::Name);
            previous = Some(kind);
        }
        None
    }

    pub fn not_a_term(&self, item: Items) -> Diagnostic {
        let word = self.text(item);
        match self.kind(item) {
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

    /// A primitive that stands between its operands.
    pub fn infix(&self, items: Items, primitive: Items) -> Diagnostic {
        let (mut chain, mut rest) = (Chain::default(), items);
        let operand = |items: Items| match self.text(items) {
            text if text.len() > 30 => "M".to_owned(),
            text if self.each(items).nth(1).is_some() => format!("({text})"),
            text => text.to_owned(),
        };
        for item in self.each(items).filter(|item| item.start >= primitive.start) {
            if let Kind::Primitive(op) = self.kind(item)
                && (item.start == primitive.start
                    || (op.arity() == 2 && rest.start < item.start && item.end < items.end))
            {
                chain.operands.push(operand(Items { end: item.start, ..rest }));
                chain.operators.push(op);
                rest = items.after(item);
            }
        }
        chain.operands.push(operand(rest));
        let word = self.text(primitive);
        let error =
            self.error(primitive, format!("`{word}` is not infix: a primitive comes first"));
        let error = error.with_help(format!("write `{}`", chain.prefixed()));
        match self.kind(items) {
            Kind::Integer => error,
            _ => error.with_note(format!("to pass it to a function here, write `({word})`")),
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
                format!("to give it one at a time, make it a function: `(({symbol}) M)`")
            }
            (Op::Mod, _) => "`%` is the remainder; a comment starts with `;`, `--` or `#`".into(),
            (_, 2) if !op.is_test() => format!("nest them: `({symbol} a ({symbol} b c))`"),
            (_, 2) => format!("give it brackets of its own: `(({symbol} a b) …)`"),
            _ => format!("give it brackets of its own, around one term: `({symbol} M)`"),
        })
    }

    pub fn malformed_lambda(&self, lambda: Items, rest: Items, problem: &str) -> Diagnostic {
        let error = self.error(Items { start: lambda.start, end: rest.end }, problem);
        let mut names = self.each(rest).filter(|&item| self.kind(item) == Kind::Name);
        error.with_help(if names.any(|name| self.text(name).contains("->")) {
            "`->` can be part of a name, so put spaces around it: `\\x -> M`"
        } else {
            "write `λx.M`, `λx y.M`, `(λ x M)` or `(λ (x y) M)`"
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
