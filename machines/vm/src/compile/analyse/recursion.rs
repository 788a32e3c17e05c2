//! Finding recursion: a fixed point becomes a function that calls itself.

use super::{Analysed, Analyser};
use crate::compile::idioms::{Idioms, Use};
use crate::tree::{Binder, Expr, ExprId, Meaning};
use iswim_syntax::Term;

impl Analyser<'_> {
    /// An operator `(λv.(R v))` is R, if R is a [`recursion`](Self::recursion) in which v is not free.
    #[inline(never)]
    pub fn delayed_recursion(&mut self, operator: Term) -> Analysed<Option<ExprId>> {
        let lambda = self.look_through(operator);
        let idioms = Idioms(self.store);
        let is_of_values =
            |&candidate: &Term| idioms.sides(candidate).is_some_and(|(m, _)| m.is_value());
        let Some(inner) = idioms.eta(lambda).filter(is_of_values) else { return Ok(None) };
        if !idioms.uses_at_most(Use::Never, inner, &mut self.patience) {
            return Ok(None);
        }
        self.bind(Binder::default());
        let recursion = self.recursion(inner);
        self.scope.pop();
        recursion
    }

    /// The function that an application gives, if it is `(Z F)`, `(W W)` or `((λx.(x x)) W)`, or is
    /// the `(x x)` within such a W.
    #[inline(never)]
    pub fn recursion(&mut self, application: Term) -> Analysed<Option<ExprId>> {
        let Some((m, n)) = self.idioms().sides(application) else { return Ok(None) };
        if m == n && self.lookup(m).is_some_and(|x| self.tree[x].meaning == Meaning::Generator) {
            return self.variable(m).map(Some);
        }
        let [left, generator] = [m, n].map(|side| self.look_through(side));
        let idioms = Idioms(self.store);
        let Some(inner) = self.store.body(generator).filter(|body| body.is_lambda()) else {
            return Ok(None);
        };
        if let Some((first, second)) = idioms.fixed_point_combinator(left) {
            if idioms.is_self_applier(first) || self.store.spelled_alike(first, second) {
                return self.calling_itself(left, generator, Meaning::Knot(left)).map(Some);
            }
            let even = self.with_both_halves(left, second);
            let source = self.source(left, generator);
            let source = self.store.shift(source, 1);
            return self.lopsided(
                (inner, Meaning::Knot(left), source),
                (even, generator, Meaning::Knot(even)),
            );
        }
        let is_even = left == generator || idioms.is_self_applier(left);
        let is_self_applied = (is_even || self.store.equal(left, generator))
            && idioms.uses_at_most(Use::SelfApplied, inner, &mut self.patience);
        match self.store.body(left) {
            _ if !is_self_applied => Ok(None),
            Some(first) if !is_even => {
                let meaning = Meaning::Generator;
                self.lopsided((first, meaning, first), (generator, generator, meaning))
            }
            _ => self.calling_itself(generator, generator, Meaning::Generator).map(Some),
        }
    }

    fn calling_itself(&mut self, left: Term, generator: Term, meaning: Meaning) -> Analysed {
        let source = self.source(left, generator);
        let function = self.shared_function(generator, meaning, source)?;
        Ok(self.tree.add_expr(Expr::Function(function)))
    }

    /// Where the two halves were written apart, the first call runs one and all later calls the other.
    /// They compute the same, but differ in their names and places, so each has its own function.
    fn lopsided(
        &mut self,
        (lambda, meaning, source): (Term, Meaning, Term),
        (left, generator, later): (Term, Term, Meaning),
    ) -> Analysed<Option<ExprId>> {
        let Some(fewer) = self.copies.checked_sub(1) else { return Ok(None) };
        self.copies = fewer;
        self.tree.roots.push(source);
        let value = self.calling_itself(left, generator, later)?;
        let variable = self.bind(Binder { meaning, ..Binder::default() });
        let first = self.function(lambda, Meaning::Plain, source)?;
        self.scope.pop();
        self.copies += 1;
        let body = self.tree.add_expr(Expr::Function(first));
        Ok(Some(self.tree.add_expr(Expr::Let { variable, value, body })))
    }

    /// A fixed-point combinator of the same form as `combinator`, with `half` on both sides.
    fn with_both_halves(&mut self, combinator: Term, half: Term) -> Term {
        let (name, mut body) = (self.store.name("f"), self.store.app(half, half));
        if self.store.body(combinator).is_some_and(Term::is_lambda) {
            body = self.eta_expanded(body);
        }
        self.store.lam(name, body)
    }

    /// Whether a term is the f of some `(Z (λf.M))`.
    pub fn is_knot(&self, term: Term) -> bool {
        self.lookup(term)
            .is_some_and(|variable| matches!(self.tree[variable].meaning, Meaning::Knot(_)))
    }

    /// Such an f does what `(Z F)` does, but is another term. So where it is more than called, it is
    /// a function of its own, which calls that one.
    #[inline(never)]
    pub fn escaping_knot(&mut self, f: Term) -> Analysed {
        let shifted = self.store.shift(f, 1);
        let lambda = self.eta_expanded(shifted);
        self.tree.roots.push(lambda);
        let function = self.function(lambda, Meaning::Plain, f)?;
        Ok(self.tree.add_expr(Expr::Function(function)))
    }

    /// `(λv.(M v))`, for an M that is written as under that λ.
    fn eta_expanded(&mut self, function: Term) -> Term {
        let (v, call) = (self.store.name("v"), self.store.app(function, Term::var(0)));
        self.store.lam(v, call)
    }

    fn source(&mut self, left: Term, generator: Term) -> Term {
        let source = self.store.app(left, generator);
        self.tree.roots.push(source);
        source
    }

    /// The closed λ that a variable names. The variable is still free in the functions around.
    fn look_through(&mut self, term: Term) -> Term {
        let Some(lambda) = self.closed_lambda(term) else { return term };
        self.used.extend(self.lookup(term));
        lambda
    }
}
