//! The core forms in all their spellings: λ, application and primitives.

use super::{Elaborator, Meaning, Task};
use crate::parse::Parsed;
use crate::parse::lexer::Kind;
use crate::parse::tokens::Items;
use crate::{Name, Op, Span, Term};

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
            Kind::Primitive(_) if rest.is_empty() => Ok(vec![Task::Read(head)]),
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
            if self.is_infix(items, term) {
                return Err(tokens.infix(items, term));
            }
            plan.push(Task::Read(term));
            if term.start > items.start {
                let so_far = tokens.span(Items { start: items.start, end: term.end });
                plan.push(Task::Apply(if term.end == items.end { span } else { so_far }));
            }
        }
        Ok(plan)
    }

    /// Whether `term` is the `+` of `n + 1`, and not that of `foldl + 0 l` or `twice + 1`.
    fn is_infix(&mut self, items: Items, term: Items) -> bool {
        let tokens = self.tokens;
        let is_binary = |item| matches!(tokens.kind(item), Kind::Primitive(op) if op.arity() == 2);
        let Some(head) = tokens.first(items).filter(|_| is_binary(term)) else { return false };
        let mut after = tokens.terms(items.after(term));
        if after.next().is_none() {
            return false;
        }
        if tokens.kind(head) == Kind::Integer {
            return true;
        }
        let is_between_two_terms = head.end == term.start && after.next().is_none_or(is_binary);
        is_between_two_terms && !self.is_function(head)
    }

    /// Whether an item is sure to be a function.
    fn is_function(&mut self, item: Items) -> bool {
        if self.tokens.kind(item) != Kind::Name {
            return self.is_lambda(item);
        }
        let name = self.store.name(self.tokens.text(item));
        match self.scope.get(&name).and_then(|meanings| meanings.last()) {
            Some(Meaning::Value { term, .. }) => self.is_function_value(*term),
            Some(Meaning::Itself { .. }) => true,
            Some(_) => self.functions.contains(&name),
            None => self.global(name).is_some_and(|term| self.is_function_value(term)),
        }
    }

    /// `(λx.(o x))` or `(λx.(λy.(o x y)))`, for a primitive that is given no operands.
    pub(super) fn primitive_function(&mut self, op: Op, span: Span) -> Term {
        let body = match op.arity() {
            1 => self.store.prim(op, Term::var(0), None),
            _ => self.store.prim(op, Term::var(1), Some(Term::var(0))),
        };
        self.places.insert(body, span);
        ["x", "y"][..op.arity()].iter().rfold(body, |body, spelling| {
            let name = self.store.name(spelling);
            self.store.lam(name, body)
        })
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
