//! Unloading state after state of one run. Neighbouring states have most of their closures in common,
//! and each of those is substituted only once, and is then the very same term.

use iswim_machine::{Closure, Configuration, Env};
use iswim_reduction::Context;
use iswim_syntax::{Store, Term};
use rustc_hash::FxHashMap;

/// An environment by its contents, which is the same whatever its place in a state. 0 is `∅`.
type EnvId = u32;

/// It holds terms, so must be dropped when the store is collected.
#[derive(Default)]
pub struct Unloading {
    /// For each environment but `∅`: its newest value, and the rest.
    environments: Vec<(Term, EnvId)>,
    ids: FxHashMap<(Term, EnvId, EnvId), EnvId>,
    closed: FxHashMap<(Term, EnvId), Term>,
    /// For each binding of the state in hand.
    in_state: Vec<EnvId>,
    /// Those of the environment in hand, newest first.
    values: Vec<Term>,
}

impl Unloading {
    /// [`Configuration::substituted`], with the frames put in `context`.
    pub fn of(&mut self, store: &mut Store, state: &Configuration, context: &mut Context) -> Term {
        self.in_state.clear();
        for binding in &state.bindings {
            let key = (binding.value.term, self.id(binding.value.env), self.id(binding.rest));
            let id = self.ids.get(&key).copied().unwrap_or_else(|| {
                let value = self.close(store, binding.value);
                self.environments.push((value, key.2));
                self.ids.insert(key, self.environments.len() as EnvId);
                self.environments.len() as EnvId
            });
            self.in_state.push(id);
        }
        context.refill(
            state.frames.iter().rev().map(|frame| frame.map(|closure| self.close(store, closure))),
        );
        self.close(store, state.control)
    }

    fn id(&self, env: Env) -> EnvId {
        env.map_or(0, |index| self.in_state[index])
    }

    #[inline(always)]
    fn close(&mut self, store: &mut Store, Closure { term, env }: Closure) -> Term {
        if env.is_none() {
            return term;
        }
        let key = (term, self.id(env));
        self.closed.get(&key).copied().unwrap_or_else(|| self.substitute(store, key))
    }

    #[inline(never)]
    fn substitute(&mut self, store: &mut Store, (term, id): (Term, EnvId)) -> Term {
        let binding = |id: EnvId| self.environments.get(id.checked_sub(1)? as usize);
        let bindings = std::iter::successors(binding(id), |&&(_, rest)| binding(rest));
        self.values.clear();
        self.values.extend(bindings.take(store.reach(term) as usize).map(|binding| binding.0));
        let closed = store.replace_outer(term, |store, index, _| {
            self.values.get(index as usize).copied().unwrap_or_else(|| Term::free(store.name("…")))
        });
        self.closed.insert((term, id), closed);
        closed
    }
}
