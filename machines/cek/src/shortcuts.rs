//! Finding a variable that is bound very far out, in logarithmic time.
//!
//! Each environment gets a jump pointer, as in Myers's applicative random-access stack. They are
//! worked out only on demand, so a program with no such variable pays nothing for them.

use crate::binding::Binding;
use crate::code::Env;

/// By the index of a binding. A collection moves bindings, and so clears these.
#[derive(Default)]
pub struct Shortcuts(Vec<Option<Shortcut>>);

#[derive(Clone, Copy)]
struct Shortcut {
    /// The number of bindings in the environment.
    length: u32,
    to: Env,
}

impl Shortcuts {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// `env` without its newest `count` bindings, if it has more.
    #[cold]
    pub fn drop_newest(&mut self, bindings: &[Binding], mut env: Env, count: u32) -> Option<Env> {
        self.prepare(bindings, env);
        let wanted = self.of(env).length.checked_sub(count).filter(|&left| left > 0)?;
        while self.of(env).length > wanted {
            let far = self.of(env).to;
            env = if self.of(far).length >= wanted { far } else { bindings[env.0 as usize].rest };
        }
        Some(env)
    }

    fn prepare(&mut self, bindings: &[Binding], newest: Env) {
        self.0.resize(bindings.len(), None);
        let chain =
            std::iter::successors(Some(newest), |env| Some(bindings.get(env.0 as usize)?.rest));
        let lacks = |env: &Env| matches!(self.0.get(env.0 as usize), Some(None));
        for env in Vec::from_iter(chain.take_while(lacks)).into_iter().rev() {
            let rest = bindings[env.0 as usize].rest;
            let first = self.of(rest);
            let second = self.of(first.to);
            // Two jumps of one size in a row join into one.
            let join = first.length - second.length == second.length - self.of(second.to).length;
            let to = if join { second.to } else { rest };
            self.0[env.0 as usize] = Some(Shortcut { length: first.length + 1, to });
        }
    }

    fn of(&self, env: Env) -> Shortcut {
        let known = self.0.get(env.0 as usize).copied().flatten();
        known.unwrap_or(Shortcut { length: 0, to: Env::EMPTY })
    }
}
