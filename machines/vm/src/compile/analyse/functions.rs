//! Finding functions: λs in a row become one.

use super::{Analysed, Analyser, MAX_COPIES};
use crate::code::MAX_ARITY;
use crate::tree::{Binder, Expr, Function, FunctionId, Meaning, Variable};
use iswim_syntax::Term;

impl Analyser<'_> {
    /// Makes false and true the first two functions, as [`Value`](crate::value::Value) expects.
    pub fn truths(&mut self) {
        for truth in [false, true] {
            let x = self.tree.add_binder(Binder { is_used: truth, ..Binder::default() });
            let y = self.tree.add_binder(Binder { is_used: !truth, ..Binder::default() });
            let body = self.tree.add_expr(Expr::Variable(if truth { x } else { y }));
            self.tree.add_function(Function {
                first_parameter: x,
                arity: 2,
                itself: None,
                body,
                free: Vec::new(),
                stage: self.stages,
                truth: Some(truth),
                source: self.store.truth(truth),
                scope: None,
            });
            self.stages += 2;
        }
    }

    #[inline(never)]
    pub fn lambda(&mut self, lambda: Term) -> Analysed {
        let function =
            match [false, true].into_iter().find(|&truth| lambda == self.store.truth(truth)) {
                Some(truth) => FunctionId(truth.into()),
                None => self.shared_function(lambda, Meaning::Plain, lambda)?,
            };
        Ok(self.tree.add_expr(Expr::Function(function)))
    }

    pub fn shared_function(
        &mut self,
        lambda: Term,
        first: Meaning,
        source: Term,
    ) -> Analysed<FunctionId> {
        if self.store.reach(lambda) > 0 {
            return self.function(lambda, first, source);
        }
        if let Some(&function) = self.closed.get(&(lambda, first)) {
            return Ok(function);
        }
        let copies = std::mem::replace(&mut self.copies, MAX_COPIES);
        let function = self.function(lambda, first, source)?;
        self.copies = copies;
        self.closed.insert((lambda, first), function);
        Ok(function)
    }

    /// Unless the meaning of the `first` variable is plain, that is no parameter, and stands for the
    /// function itself.
    pub fn function(&mut self, lambda: Term, first: Meaning, source: Term) -> Analysed<FunctionId> {
        let (scope, outside, used_before) =
            (self.scope.last().copied(), self.scope.len(), self.used.len());
        let first_own = Variable(self.tree.binders.len() as u32);

        let (mut body, mut itself, mut arity) = (lambda, None, 0);
        let mut first_parameter = first_own;
        while let Some(inner) = self.store.body(body) {
            if first != Meaning::Plain && itself.is_none() {
                itself = Some(self.bind(Binder { meaning: first, ..Binder::default() }));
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
            self.used.drain(used_before..).filter(|&variable| variable < first_own).collect();
        free.sort_unstable();
        free.dedup();
        self.used.extend(&free);
        self.captures += free.len();
        if self.captures > super::MAX_SIZE {
            return Err(super::TooLarge);
        }

        let (stage, truth) = (self.stages, self.idioms().truth(lambda).filter(|_| arity == 2));
        self.stages += arity;
        let function =
            Function { first_parameter, arity, itself, body, free, stage, truth, source, scope };
        Ok(self.tree.add_function(function))
    }
}
