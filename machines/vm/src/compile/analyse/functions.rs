//! Finding functions: λs in a row become one, and a fixed point becomes one that calls itself.

use super::{Analysed, Analysis, MAX_GUESSES};
use crate::code::MAX_ARITY;
use crate::compile::idioms::{Idioms, Use};
use crate::compile::tree::{Binder, Expr, ExprId, Function, FunctionId, Variable};
use iswim_syntax::Term;

/// Which function a λ is compiled to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// The one that it is.
    Plain,
    /// For `F = (λf.(λX.M))`, that of `(Z F)`: in M, f is that function itself.
    FixedPoint,
    /// For `W = (λx.(λX.M))`, that of `(W W)`: in M, `(x x)` is that function itself.
    SelfApplied,
}

impl Analysis<'_> {
    /// Makes false and true the first two functions, as [`Value`](crate::value::Value) expects.
    pub fn truths(&mut self) -> Analysed<()> {
        for truth in [false, true].map(|truth| self.store.truth(truth)) {
            self.function(truth, Role::Plain, truth)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub fn lambda(&mut self, lambda: Term) -> Analysed {
        let function = match self.idioms().truth(lambda) {
            Some(truth) => FunctionId(truth.into()),
            None if let Some(recursive) = self.delayed_recursion(lambda)? => return Ok(recursive),
            None => self.shared_function(lambda, Role::Plain, lambda)?,
        };
        Ok(self.tree.add_expr(Expr::Function(function)))
    }

    /// `(λv.(R v))` is R, if R is a [`recursion`](Self::recursion) in which v is not free.
    #[inline(never)]
    pub fn delayed_recursion(&mut self, lambda: Term) -> Analysed<Option<ExprId>> {
        let idioms = Idioms(self.store);
        let is_of_values = |&it: &Term| idioms.sides(it).is_some_and(|(m, _)| m.is_value());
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
        if m == n && self.lookup(m).is_some_and(|x| self.tree[x].is_self_applied) {
            return self.variable(m).map(Some);
        }
        let [left, generator] = [m, n].map(|it| self.closed_lambda(it).unwrap_or(it));
        let Some(role) = self.role_in_recursion(left, generator) else { return Ok(None) };
        // A name that was looked through is still free in the source of the functions around.
        self.used.extend([self.lookup(m), self.lookup(n)].into_iter().flatten());
        let source = self.store.app(left, generator);
        self.tree.roots.push(source);
        let function = self.shared_function(generator, role, source)?;
        Ok(Some(self.tree.add_expr(Expr::Function(function))))
    }

    fn role_in_recursion(&mut self, left: Term, generator: Term) -> Option<Role> {
        let idioms = Idioms(self.store);
        if !left.is_lambda() || !idioms.is_generator(generator) {
            return None;
        }
        if idioms.is_fixed_point_combinator(left) {
            return Some(Role::FixedPoint);
        }
        let is_self_applied = (idioms.is_self_applier(left) || self.store.equal(left, generator))
            && idioms.uses_at_most(
                Use::SelfApplied,
                self.store.body(generator)?,
                &mut self.patience,
            );
        is_self_applied.then_some(Role::SelfApplied)
    }

    fn shared_function(&mut self, lambda: Term, role: Role, source: Term) -> Analysed<FunctionId> {
        if self.store.reach(lambda) > 0 {
            return self.function(lambda, role, source);
        }
        if let Some(&function) = self.closed.get(&(lambda, role)) {
            return Ok(function);
        }
        let guesses = std::mem::replace(&mut self.guesses, MAX_GUESSES);
        let function = self.function(lambda, role, source)?;
        self.guesses = guesses;
        self.closed.insert((lambda, role), function);
        Ok(function)
    }

    fn function(&mut self, lambda: Term, role: Role, source: Term) -> Analysed<FunctionId> {
        let (scope, outside, used_before) =
            (self.scope.last().copied(), self.scope.len(), self.used.len());
        let first_own = Variable(self.tree.binders.len() as u32);

        let (mut body, mut itself, mut arity) = (lambda, None, 0);
        let mut first_parameter = first_own;
        while let Some(inner) = self.store.body(body) {
            if role != Role::Plain && itself.is_none() {
                let is_self_applied = role == Role::SelfApplied;
                itself = Some(self.bind(Binder { is_self_applied, ..Binder::default() }));
                first_parameter.0 += 1;
            } else if arity == 0 || arity < MAX_ARITY as u32 && !self.is_shared(body) {
                self.bind(Binder::default());
                arity += 1;
            } else {
                break;
            }
            body = inner;
        }
        let body = self.expr(body)?;
        self.scope.truncate(outside);

        // Variables are numbered as they are bound, so the free ones are those from before.
        let mut free: Vec<_> =
            self.used.drain(used_before..).filter(|&it| it < first_own).collect();
        free.sort_unstable();
        free.dedup();
        self.used.extend(&free);
        self.captures += free.len();
        if self.captures > super::MAX_SIZE {
            return Err(super::TooLarge);
        }

        let shape = self.shapes;
        self.shapes += arity;
        let function =
            Function { first_parameter, arity, itself, body, free, shape, source, scope };
        Ok(self.tree.add_function(function))
    }
}
