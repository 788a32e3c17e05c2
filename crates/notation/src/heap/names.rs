//! The names that terms are shown by.
//!
//! A recursive definition f is `(λv.((W W) v))`, and each call builds that afresh, so it is known by
//! its W. On a machine with environments it is `(λv.((self self) v))`, where `self` is bound to W.

use crate::{Bracket, Heap, Kind, Tree};

const SELF: &str = "self";
/// By name, `self` is bound to the closure `⟨self, ρ⟩` of the call before. This many are followed.
const MOST_DELAYS: usize = 64;

impl Heap {
    /// The name under which this very λ was defined.
    pub fn definition_name(&self, tree: Tree) -> Option<&str> {
        let rebuilt = || self.recursive.get(&self.applied_to_itself(tree)?);
        self.definitions.get(&tree).or_else(rebuilt).map(|name| &**name)
    }

    /// The W of `(λv.((W W) v))`.
    fn applied_to_itself(&self, lambda: Tree) -> Option<Tree> {
        let (v, body) = Some(self.parts(lambda)).filter(|_| self.kind(lambda) == Kind::Lambda)?;
        let (call, argument) = self.application(body)?;
        let (w, again) = self.application(call)?;
        let is_variable = |part| self.kind(part) == Kind::Variable;
        let same =
            |a, b| a == b || (is_variable(a) && is_variable(b) && self.key(a) == self.key(b));
        (same(w, again) && same(argument, v)).then_some(w)
    }

    /// The recursive function whose body runs in these environments, of which the last is innermost.
    pub(crate) fn running_function(&self, environments: &[Tree]) -> Option<&str> {
        let (itself, (&(mut environment), outer)) =
            (self.key_of_variable(SELF)?, environments.split_last()?);
        for _ in 0..MOST_DELAYS {
            let bound = self.lookup(environment, itself)?;
            // The value may be at a place in a store.
            let is_place = self.kind(bound) == Kind::Variable;
            let stored = outer
                .iter()
                .filter(|_| is_place)
                .find_map(|&map| self.lookup(map, self.key(bound)));
            let bound = stored.unwrap_or(bound);
            let mut parts = self.elements(bound).filter(|_| self.kind(bound) == Kind::Tuple);
            let w = parts.next().unwrap_or(bound);
            if self.kind(w) != Kind::Variable || self.key(w) != itself {
                return self.recursive.get(&w).map(|name| &**name);
            }
            environment = parts.next()?;
        }
        None
    }

    /// For `(λv.((self self) v))`: the key of `self`.
    pub(crate) fn self_called_by(&self, lambda: Tree) -> Option<u64> {
        let key = self
            .key(self.applied_to_itself(lambda).filter(|&part| self.kind(part) == Kind::Variable)?);
        (Some(key) == self.key_of_variable(SELF) && key != self.key(self.parts(lambda).0))
            .then_some(key)
    }

    /// The name of the running function, and the term that it stands for there.
    pub fn recursive_call(&mut self, environments: &[Tree]) -> Option<(String, Tree)> {
        let name = self.running_function(environments)?.into();
        let (itself, v) = (self.variable(SELF), self.variable("v"));
        let function = self.list(Bracket::Form, &[itself, itself], false);
        let call = self.list(Bracket::Form, &[function, v], false);
        Some((name, self.lambda(v, call)))
    }
}
