//! The machine's words as a [`State`] of terms and bindings.

use crate::Cek;
use crate::code::Closure;
use crate::heap::Env;
use iswim_machine::{self as shown, Configuration, State};
use rustc_hash::FxHashMap;

pub fn of(machine: &Cek, max_frames: usize) -> State {
    let mut snapshot = Snapshot { machine, bindings: Vec::new(), indices: FxHashMap::default() };
    let mut configuration = Configuration::new(machine.control, &machine.kont, max_frames, |it| {
        snapshot.include(env_of(it));
        snapshot.closure(it)
    });
    configuration.bindings = snapshot.bindings;
    State::Terms(configuration)
}

struct Snapshot<'a> {
    machine: &'a Cek,
    bindings: Vec<shown::Binding>,
    indices: FxHashMap<Env, usize>,
}

fn env_of(closure: Closure) -> Env {
    if closure.as_number().is_some() { Env::EMPTY } else { closure.env() }
}

impl Snapshot<'_> {
    fn lacks(&self, env: Env) -> bool {
        env != Env::EMPTY && !self.indices.contains_key(&env)
    }

    /// Adds the bindings that `env` reaches, each after those that it refers to.
    fn include(&mut self, env: Env) {
        let mut pending = Vec::from_iter(self.lacks(env).then_some(env));
        while let Some(&env) = pending.last() {
            let binding = self.machine.heap.binding(env);
            match [binding.rest, env_of(binding.value)].into_iter().find(|&it| self.lacks(it)) {
                Some(needed) => pending.push(needed),
                None => {
                    let (value, rest) = (self.closure(binding.value), self.env(binding.rest));
                    self.indices.insert(env, self.bindings.len());
                    self.bindings.push(shown::Binding { name: binding.name, value, rest });
                    pending.pop();
                }
            }
        }
    }

    fn env(&self, env: Env) -> shown::Env {
        self.indices.get(&env).copied()
    }

    fn closure(&self, closure: Closure) -> shown::Closure {
        shown::Closure { term: self.machine.code.term(closure), env: self.env(env_of(closure)) }
    }
}
