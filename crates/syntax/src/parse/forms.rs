//! The core forms in all their spellings: λ, application and primitives.

use super::Parsed;
use super::elaborate::{Elaborator, Task};
use super::lexer::{Items, Kind, Tokens};
use crate::{Name, Op, Span};

impl Elaborator<'_> {
    /// The plan for a bracket, or for a bare run of items.
    pub(super) fn plan(&mut self, whole: Items) -> Parsed<Vec<Task>> {
        if let Some(plan) = self.form(0, whole)? {
            return Ok(plan);
        }
        let tokens = self.tokens;
        let items = tokens.inside(whole).unwrap_or(whole);
        let Some(head) = tokens.first(items) else {
            return Err(tokens
                .error(whole, "these brackets are empty")
                .with_help("put a term in them; the empty list is `nil`"));
        };
        let (rest, span) = (items.after(head), tokens.span(whole));
        match tokens.kind(head) {
            Kind::Lambda => self.lambda(head, rest),
            Kind::Primitive(op) => self.primitive(op, whole, rest),
            Kind::Keyword(keyword) => self.sugar(keyword, whole, rest),
            _ => self.application(items, span),
        }
    }

    /// `M N1 N2` is `((M N1) N2)`, and `M` alone is M.
    fn application(&mut self, items: Items, span: Span) -> Parsed<Vec<Task>> {
        let tokens = self.tokens;
        let mut plan = Vec::new();
        for term in tokens.terms(items) {
            if matches!(tokens.kind(term), Kind::Primitive(_)) {
                return Err(tokens.misplaced_primitive(items, term));
            }
            plan.push(Task::Read(term));
            if term.start > items.start {
                let so_far = tokens.span(Items { start: items.start, end: term.end });
                plan.push(Task::Apply(if term.end == items.end { span } else { so_far }));
            }
        }
        Ok(plan)
    }

    fn primitive(&mut self, op: Op, whole: Items, rest: Items) -> Parsed<Vec<Task>> {
        let operands: Vec<Items> = self.tokens.terms(rest).collect();
        if operands.len() != op.arity() {
            return Err(self.tokens.wrong_arity(op, whole, &operands));
        }
        let operate = Task::Operate(op, self.tokens.span(whole));
        Ok(operands.into_iter().map(Task::Read).chain([operate]).collect())
    }

    /// `λx y.M`, `(λ x M)` and `(λ (x y) M)`.
    fn lambda(&mut self, lambda: Items, rest: Items) -> Parsed<Vec<Task>> {
        let tokens = self.tokens;
        let malformed = |problem| tokens.malformed_lambda(lambda, rest, problem);
        let first = tokens.first(rest).ok_or_else(|| malformed("this λ has no parameter"))?;
        let mut header = tokens.each(rest).take_while(|&item| tokens.kind(item) != Kind::Lambda);
        let (parameters, body) = match header.find(|&item| tokens.kind(item) == Kind::Dot) {
            Some(dot) => (Items { start: rest.start, end: dot.start }, rest.after(dot)),
            None if rest.after(first).is_empty() || tokens.is_one_term(rest.after(first)) => {
                (first, rest.after(first))
            }
            None => return Err(malformed("it is not clear where this λ's body starts")),
        };
        let parameters = tokens.inside(parameters).unwrap_or(parameters);
        if parameters.is_empty() {
            return Err(malformed("this λ has no parameter"));
        } else if body.is_empty() {
            return Err(malformed("this λ has no body"));
        }
        Ok(curried(&self.parameters(parameters)?, body))
    }

    pub(super) fn parameters(&mut self, items: Items) -> Parsed<Vec<Name>> {
        self.tokens.each(items).map(|item| self.binder(item)).collect()
    }

    /// A name that is about to be bound.
    pub(super) fn binder(&mut self, item: Items) -> Parsed<Name> {
        match self.tokens.kind(item) {
            Kind::Name if self.tokens.text(item) != "□" => {
                Ok(self.store.name(self.tokens.text(item)))
            }
            _ => Err(self.tokens.not_bindable(item)),
        }
    }
}

/// `(λx.(λy.M))`, for the parameters `x y`.
pub fn curried(parameters: &[Name], body: Items) -> Vec<Task> {
    let bind = parameters.iter().map(|&name| Task::Bind(name));
    bind.chain([Task::Read(body)]).chain(parameters.iter().map(|_| Task::Abstract)).collect()
}

impl Tokens {
    /// The terms in a run: one for each item, except that a λ reaches to the end.
    pub fn terms(&self, mut items: Items) -> impl Iterator<Item = Items> {
        std::iter::from_fn(move || {
            let item = self.first(items)?;
            let term = if self.kind(item) == Kind::Lambda { items } else { item };
            items = items.after(term);
            Some(term)
        })
    }

    /// Whether a run that is not empty can only be one term, and not a sequence of them.
    pub fn is_one_term(&self, items: Items) -> bool {
        matches!(self.kind(items), Kind::Primitive(_) | Kind::Keyword(_) | Kind::Reserved)
            || self.terms(items).nth(1).is_none()
    }
}
