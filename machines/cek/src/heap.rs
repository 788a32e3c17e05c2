//! Environments: linked bindings, bump-allocated in a `Vec` under a copying collector.

use crate::binding::Binding;
use crate::code::{Closure, Env};
use crate::shortcuts::Shortcuts;
use iswim_reduction::{Context, Halt, rare};
use iswim_syntax::{Name, Roots};

/// The least room between collections: small enough that the heap stays in the processor's cache.
const NURSERY_BINDINGS: usize = 1 << 14;

/// A variable that is bound further out than this is not found one binding at a time.
const NEAR: u32 = 64;

pub struct Heap {
    bindings: Vec<Binding>,
    /// The other half of the heap, kept for its memory.
    spare: Vec<Binding>,
    due_at: usize,
    shortcuts: Shortcuts,
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            bindings: Vec::new(),
            spare: Vec::new(),
            due_at: NURSERY_BINDINGS,
            shortcuts: Shortcuts::default(),
        }
    }

    /// Makes sure that the next [`Heap::extend`] needs no memory.
    #[inline]
    pub fn make_room(&mut self) {
        self.bindings.reserve(1);
    }

    /// `ρ[X←v]`
    #[inline(always)]
    pub fn extend(&mut self, rest: Env, name: Name, value: Closure) -> Result<Env, Halt> {
        if self.bindings.len() == self.bindings.capacity() {
            return rare();
        }
        let env = Env(self.bindings.len() as u32);
        self.bindings.push(Binding { value, rest, name });
        Ok(env)
    }

    /// `ρ(X)`, for X as a de Bruijn index. To find a far one takes a call.
    #[inline(always)]
    pub fn lookup(&mut self, env: Env, index: u32, may_call: bool) -> Option<Closure> {
        if index > NEAR {
            if !may_call {
                return rare().ok();
            }
            let env = self.shortcuts.drop_newest(&self.bindings, env, index)?;
            return Some(self.binding(env).value);
        }
        let mut binding = self.binding(env);
        for _ in 0..index {
            binding = self.binding(binding.rest);
        }
        Some(binding.value)
    }

    #[inline(always)]
    pub fn binding(&self, env: Env) -> &Binding {
        &self.bindings[env.0 as usize]
    }

    /// The bindings that may be added before a collection is due.
    #[inline]
    pub fn room(&self) -> usize {
        self.due_at.saturating_sub(self.bindings.len())
    }

    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.bindings.as_slice())
    }

    /// Cheney's algorithm: copy what the state refers to, then what the copies refer to.
    pub fn collect(
        &mut self,
        control: &mut Closure,
        kont: &mut Context<Closure>,
        roots: &mut Roots,
    ) {
        std::mem::swap(&mut self.bindings, &mut self.spare);
        *control = self.copy_closure(*control, roots);
        kont.update(|closure| self.copy_closure(closure, roots));
        let mut scanned = 0;
        while let Some(&Binding { value, rest, name }) = self.bindings.get(scanned) {
            let (value, rest) = (self.copy_closure(value, roots), self.copy_env(rest));
            self.bindings[scanned] = Binding { value, rest, name };
            scanned += 1;
        }
        self.spare.clear();
        self.shortcuts.clear();
        // Room in proportion to this collection's work keeps the cost for each binding constant.
        let work = self.bindings.len() + kont.depth() + roots.work();
        self.due_at = self.bindings.len() + NURSERY_BINDINGS.max(2 * work);
    }

    #[inline(always)]
    fn copy_closure(&mut self, closure: Closure, roots: &mut Roots) -> Closure {
        match closure.as_number() {
            Some(number) => {
                roots.keep(number.into());
                closure
            }
            None => closure.with_env(self.copy_env(closure.env())),
        }
    }

    #[inline(always)]
    fn copy_env(&mut self, env: Env) -> Env {
        let Some(old) = self.spare.get_mut(env.0 as usize) else { return Env::EMPTY };
        if old.rest != Env::MOVED {
            let copy = Env(self.bindings.len() as u32);
            self.bindings.push(*old);
            (old.value, old.rest) = (old.value.with_env(copy), Env::MOVED);
        }
        old.value.env()
    }
}
