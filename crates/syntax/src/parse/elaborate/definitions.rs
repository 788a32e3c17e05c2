//! A whole program: its definitions, then its term.

use super::forms::curried;
use super::{Elaborator, Meaning, Task};
use crate::parse::Parsed;
use crate::parse::lexer::Keyword;
use crate::parse::tokens::{Items, Reading, Tokens};
use crate::{Name, Number, Span, Term};

/// A value that refers to a computed definition is copied to each use, as its indices differ
/// there. Copies of copies could grow exponentially, so one past this size is bound by a β-step.
const MAX_COPIED_NODES: usize = 10_000;

pub const INDENTED_LINE: &str = "an indented line goes on with the definition above it";

/// A definition, as it can be put before any program.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    /// It is a `(define …)`, however it was written.
    pub text: String,
    pub span: Span,
}

impl Tokens {
    fn portable(&self, item: Items, name: &str) -> Definition {
        let (span, code) = (self.span(item), |items| self.code(self.span(items).range()));
        let parts = self.definition(item).filter(|_| !self.is_written(item));
        let text = match parts.and_then(|parts| Some((self.first(parts)?, parts))) {
            Some((header, parts)) => {
                let body = parts.after(header);
                let is_one_term = self.inside(body).is_some_and(|inner| {
                    self.is_written(inner) && self.terms(inner).nth(1).is_none()
                });
                let text = |items, is_bare| {
                    if is_bare { code(items) } else { format!("({})", code(items)) }
                };
                format!(
                    "(define {} {})",
                    text(header, self.inside(header).is_none()),
                    text(body, is_one_term)
                )
            }
            None => code(item),
        };
        Definition { name: name.into(), text, span }
    }

    /// The text from the offset `start`, where the definitions end, as it can begin a line.
    pub fn term_text(&self, start: usize) -> String {
        let text = self.source.text();
        let code = self.code(start..text.len());
        let line = text[start..].lines().next().unwrap_or_default();
        // At the start of a line, `foldl = 0 l` would be a definition.
        if self.reading == Reading::Liberal && start > 0 && line.contains('=') && !code.is_empty() {
            format!("({}\n)", code.trim())
        } else {
            code.trim().into()
        }
    }
}

impl Elaborator<'_> {
    /// Gives each definition, and the term if there is one.
    pub fn program(&mut self) -> Parsed<(Vec<Definition>, Option<Term>)> {
        let tokens = self.tokens;
        let (mut rest, mut definitions, mut computed) = (tokens.all(), Vec::new(), Vec::new());
        while let Some(item) = tokens.first(rest).filter(|&item| tokens.definition(item).is_some())
        {
            let span = tokens.span(item);
            rest = rest.after(item);
            let may_hide_term =
                rest.is_empty() && !tokens.is_written(item) && tokens.text(item).contains('\n');
            let (name, term) = self.definition(item).map_err(|error| {
                if may_hide_term { error.with_note(INDENTED_LINE) } else { error }
            })?;
            definitions.push(tokens.portable(item, self.store.spelling(name)));
            if let Some(assignment) = self.tied_by_assignment(name, item)? {
                computed.extend([(Number::ZERO.into(), span), (assignment, span)]);
                continue;
            }
            if !self.bind_definition(name, term) {
                computed.push((term, span));
            }
        }
        if rest.is_empty() {
            return Ok((definitions, None));
        }
        if let Some((second, error)) = tokens.second_term(rest) {
            // What looks like the first may be no term at all, as `(require …)` is not.
            self.build(vec![Task::Read(Items { start: rest.start, end: second.start })])?;
            return Err(error);
        }
        let mut program = self.build(vec![Task::Read(rest)])?;
        for (term, span) in computed.into_iter().rev() {
            let function = self.abstract_over(program);
            self.places.insert(function, span);
            program = self.apply(function, term, span);
        }
        Ok((definitions, Some(program)))
    }

    /// Gives `name` its meaning from here on, and says whether that is `term` itself. If not, it is
    /// a variable, which a β-step must bind.
    fn bind_definition(&mut self, name: Name, term: Term) -> bool {
        let (level, is_closed) = (self.level(), self.store.reach(term) == 0);
        let is_function = self.is_function_value(term);
        // A variable that may be assigned to must be read now, and not at each use.
        let may_change = !self.assigned.is_empty() && !is_function && !is_closed;
        let is_constant = !may_change && !self.assigned.contains_key(&name);
        let is_copied =
            is_constant && (is_function || term.is_value()) && self.is_cheap_to_copy(term);
        self.globals.defined.insert(name, (is_copied && is_closed).then_some(term));
        let meanings = self.scope.entry(name).or_default();
        if is_copied {
            meanings.push(Meaning::Value { term, level });
        } else {
            // An earlier value of this name can never be seen again.
            meanings.retain(|meaning| !matches!(meaning, Meaning::Value { .. }));
            self.bind_as(name, Meaning::Computed { level });
        }
        is_copied
    }

    /// For a function f that calls itself and is assigned to: binds f and one name more, and gives
    /// the `(set f M)` of `((λf.((λ_.…) (set f M))) 0)`.
    fn tied_by_assignment(&mut self, name: Name, item: Items) -> Parsed<Option<Term>> {
        let Some(form) = self.assigned.get(&name).cloned().filter(|_| self.calls_itself) else {
            return Ok(None);
        };
        let (_, plan, _) = self.definition_plan(item)?;
        self.globals.defined.insert(name, None);
        self.bind_as(name, Meaning::Computed { level: self.level() });
        let value = self.build(plan)?;
        let plan = self.assignment(&form, value, self.tokens.span(item)).ok_or_else(|| {
            let message = "a variable is needed here, but this is a recursive definition";
            self.tokens.error(form.1, message).with_help("bind it with `let`")
        })?;
        let (assignment, ignored) = (self.build(plan)?, self.fresh("_"));
        self.bind(ignored);
        Ok(Some(assignment))
    }

    /// `(define x M)` or `(define (f x y) M)`.
    pub(super) fn definition(&mut self, item: Items) -> Parsed<(Name, Term)> {
        let (name, plan, is_function) = self.definition_plan(item)?;
        self.calls_itself = false;
        let span = self.tokens.span(item);
        let term = if is_function { self.function(name, plan, span)? } else { self.build(plan)? };
        if self.is_function_value(term) && self.store.reach(term) == 0 {
            let shown = self.printable_name(name);
            self.store.define(shown, term);
        }
        Ok((name, term))
    }

    /// The name that is defined, the plan of its term, and whether that is a function.
    fn definition_plan(&mut self, item: Items) -> Parsed<(Name, Vec<Task>, bool)> {
        let tokens = self.tokens;
        let rest = tokens.definition(item).unwrap_or(item);
        let (Some(header), Some(written)) = (tokens.first(rest), tokens.defined_name(rest)) else {
            return Err(self.malformed(Keyword::Define, item, "needs a name and a term"));
        };
        let (name, body) = (self.binder(written)?, rest.after(header));
        let parameters = match tokens.inside(header).map(|inside| inside.after(written)) {
            Some(none) if none.is_empty() => {
                return Err(self.malformed(
                    Keyword::Define,
                    header,
                    "needs at least one parameter",
                ));
            }
            Some(parameters) => self.parameters(parameters)?,
            None => Vec::new(),
        };
        if let Some(inner) = tokens.first(body).filter(|&first| tokens.definition(first).is_some())
        {
            return Err(tokens.inner_definition(inner));
        } else if body.is_empty() || !tokens.is_one_term(body) {
            return Err(self.malformed(Keyword::Define, item, "needs one term after the name"));
        }
        Ok((name, curried(&parameters, body), !parameters.is_empty() || self.is_lambda(body)))
    }

    /// A function f that calls itself is the value `(λv.((W W) v))`, where W is `(λself.M)` and
    /// each f in M is `(λv.((self self) v))`. So the f that a call meets is the f that was defined.
    /// If the dialect has its own recursion, it is `(rec (λf.M))`.
    fn function(&mut self, name: Name, plan: Vec<Task>, span: Span) -> Parsed<Term> {
        self.bind_as(name, Meaning::Itself { level: self.level() });
        let body = self.build(plan.clone())?;
        let shown = self.unbind();
        if !self.calls_itself {
            // An open body was built under a λ that it turns out not to need.
            return if self.store.reach(body) == 0 { Ok(body) } else { self.build(plan) };
        }
        if self.has_own("rec") {
            let generator = self.store.lam(shown, body);
            return Ok(self.own_form("rec", &[generator], span));
        }
        let self_name = self.fresh("self");
        let generator = self.store.lam(self_name, body);
        let generator = self.moved_under(generator, 1);
        let function = self.delayed_self_application(generator);
        if self.store.reach(generator) == 0 {
            let label = self.fresh(&format!("{}/self", self.store.spelling(name)));
            self.store.define(label, generator);
            self.store.define_recursive(generator, function);
        }
        Ok(function)
    }

    /// `(λv.((W W) v))`, for a W that is written as under that λ.
    pub(super) fn delayed_self_application(&mut self, w: Term) -> Term {
        let v = self.fresh("v");
        let function = self.store.app(w, w);
        let call = self.store.app(function, Term::var(0));
        self.store.lam(v, call)
    }

    fn is_cheap_to_copy(&self, term: Term) -> bool {
        let mut pending = vec![(term, 0)];
        for _ in 0..MAX_COPIED_NODES {
            let Some((term, binders)) = pending.pop() else { return true };
            if self.store.reach(term) > binders {
                let inner = binders + u32::from(term.is_lambda());
                pending.extend(self.store.view(term).children().map(|child| (child, inner)));
            }
        }
        false
    }
}
