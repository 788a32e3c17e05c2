//! Recognising encodings by their form. Variables are de Bruijn indices.

use iswim_syntax::{Store, Term, View};

pub struct Idioms<'a>(pub &'a Store);

impl Idioms<'_> {
    /// The M and N of `(M N)`.
    pub fn sides(&self, term: Term) -> Option<(Term, Term)> {
        if let View::App(m, n) = self.0.view(term) { Some((m, n)) } else { None }
    }

    /// The M of `(λv.(M v))`, in which v may yet be free.
    pub fn eta(&self, term: Term) -> Option<Term> {
        let (function, argument) = self.sides(self.0.body(term)?)?;
        (argument == Term::var(0)).then_some(function)
    }

    /// `(λx.(λy.x))` is true and `(λx.(λy.y))` is false.
    pub fn truth(&self, term: Term) -> Option<bool> {
        let chosen = self.0.body(self.0.body(term)?)?;
        [false, true].into_iter().find(|&truth| chosen == Term::var(truth.into()))
    }

    /// `(λx.(x x))`
    pub fn is_self_applier(&self, term: Term) -> bool {
        self.0.body(term).is_some_and(|body| self.is_self_application(body, 0))
    }

    /// `(x x)`
    fn is_self_application(&self, term: Term, x: u32) -> bool {
        self.sides(term) == Some((Term::var(x), Term::var(x)))
    }

    /// The two sides of K, if the term is `(λf.K)` or `(λf.(λv.(K v)))` and K ties the knot: it is
    /// `(H H)` or `((λx.(x x)) H)`, where each H is a half.
    pub fn fixed_point_combinator(&self, term: Term) -> Option<(Term, Term)> {
        let body = self.0.body(term)?;
        let (knot, f) = self.eta(body).map_or((body, 0), |knot| (knot, 1));
        self.sides(knot).filter(|&(first, second)| {
            self.is_half(second, f) && (self.is_half(first, f) || self.is_self_applier(first))
        })
    }

    /// `(λx.(f D))`, `(λx.(λv.((f D) v)))` or `(λx.(λv.((f (x x)) v)))`, where D is `(λv.((x x) v))`.
    fn is_half(&self, term: Term, f: u32) -> bool {
        let argument_of = |f: u32, term: Term| {
            self.sides(term)
                .filter(|&(function, _)| function == Term::var(f))
                .map(|(_, argument)| argument)
        };
        let is_delayed = |term: Term, x: u32| {
            self.eta(term).is_some_and(|inner| self.is_self_application(inner, x + 1))
        };
        let Some(body) = self.0.body(term) else { return false };
        match self.eta(body) {
            None => argument_of(f + 1, body).is_some_and(|argument| is_delayed(argument, 0)),
            Some(call) => argument_of(f + 2, call).is_some_and(|argument| {
                is_delayed(argument, 1) || self.is_self_application(argument, 1)
            }),
        }
    }

    /// Whether a term has at most so many nodes, beside definitions. Each node that this reads comes
    /// out of `patience`, and with none left the answer is no.
    pub fn is_within(&self, nodes: usize, term: Term, patience: &mut usize) -> bool {
        let mut pending = vec![term];
        for _ in 0..nodes.min(*patience) {
            let Some(term) = pending.pop() else { return true };
            *patience -= 1;
            if !(term.is_lambda() && self.0.is_definition(term)) {
                pending.extend(self.0.view(term).children());
            }
        }
        false
    }

    /// Whether the innermost variable around `term` is used only as `allowed`, with `patience` as above.
    pub fn uses_at_most(&self, allowed: Use, term: Term, patience: &mut usize) -> bool {
        let mut pending = vec![(term, 0)];
        while let Some((term, x)) = pending.pop() {
            let is_allowed = allowed == Use::SelfApplied && self.is_self_application(term, x);
            if is_allowed || self.0.reach(term) <= x {
                continue;
            }
            if term == Term::var(x) || *patience == 0 {
                return false;
            }
            *patience -= 1;
            let inner = x + u32::from(term.is_lambda());
            pending.extend(self.0.view(term).children().map(|child| (child, inner)));
        }
        true
    }
}

/// How a variable is used.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Never,
    /// In `(x x)`.
    SelfApplied,
}
