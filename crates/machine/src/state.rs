//! A machine's state as plain data, the same for every machine. Printing and unloading start here.

use iswim_reduction::{Context, Frame};
use iswim_syntax::{Name, Store, Term};

/// A snapshot of a machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum State {
    /// A term in a context.
    Terms(Configuration),
    /// Compiled code.
    Code(Listing),
    /// A rule file's state, as it prints.
    Text(String),
}

/// `⟨control, context⟩`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Configuration {
    /// What is being evaluated. For standard reduction this is the redex.
    pub control: Closure,
    /// The frames around it, innermost first.
    pub frames: Vec<Frame<Closure>>,
    /// How many more frames there are outside those.
    pub hidden_frames: usize,
    /// What the environments are made of. Each binding refers only to earlier ones.
    pub bindings: Vec<Binding>,
}

/// An environment: the index of its newest [`Binding`], or `None` for `∅`.
pub type Env = Option<usize>;

/// `⟨M, ρ⟩`. A machine that substitutes has `∅` everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    /// M
    pub term: Term,
    /// ρ
    pub env: Env,
}

/// `ρ[X←v]`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    /// X
    pub name: Name,
    /// v
    pub value: Closure,
    /// ρ
    pub rest: Env,
}

/// The state of a compiled machine, in words.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// The next instruction, with its address.
    pub instruction: String,
    /// The registers that are still needed, and their values.
    pub registers: Vec<(String, String)>,
    /// The number of calls that have yet to return.
    pub depth: usize,
}

impl From<Term> for Closure {
    fn from(term: Term) -> Closure {
        Closure { term, env: None }
    }
}

impl State {
    /// `⟨M, E⟩`, for a machine that has no environments.
    pub fn of_terms(control: Term, context: &Context, max_frames: usize) -> State {
        State::Terms(Configuration::new(control, context, max_frames, Closure::from))
    }

    /// The term in its context, unless the machine is a compiled one.
    pub fn configuration(&self) -> Option<&Configuration> {
        if let State::Terms(configuration) = self { Some(configuration) } else { None }
    }

    /// The program that the state stands for, as far out as its frames go. Compiled code and
    /// text give the free variable `…`: see [`Run::unload`](crate::Run::unload).
    pub fn unload(&self, store: &mut Store) -> Term {
        match self {
            State::Terms(configuration) => {
                let (control, context) = configuration.substituted(store);
                context.plug(store, control)
            }
            State::Code(_) | State::Text(_) => Term::free(store.name("…")),
        }
    }
}

impl Configuration {
    /// Shows each part of a state through `closure`. The caller supplies the `bindings`.
    pub fn new<T: Copy>(
        control: T,
        context: &Context<T>,
        max_frames: usize,
        mut closure: impl FnMut(T) -> Closure,
    ) -> Configuration {
        let control = closure(control);
        let innermost = context.frames().iter().rev().take(max_frames);
        let frames = innermost.map(|frame| frame.map(&mut closure)).collect();
        let hidden_frames = context.depth().saturating_sub(max_frames);
        Configuration { control, frames, hidden_frames, bindings: Vec::new() }
    }

    /// The bindings of `env`, newest first, each with its index.
    pub fn environment(&self, env: Env) -> impl Iterator<Item = (usize, &Binding)> {
        std::iter::successors(env, |&index| self.bindings[index].rest)
            .map(|index| (index, &self.bindings[index]))
    }

    /// The names of the variables that a closure's term can refer to, innermost first.
    pub fn scope(&self, store: &Store, closure: Closure) -> Vec<Name> {
        let reached = self.environment(closure.env).take(store.reach(closure.term) as usize);
        reached.map(|(_, binding)| binding.name).collect()
    }

    /// The control and the context, with every environment substituted away. Each binding is
    /// substituted once and then shared, so this is linear however large the result would print.
    pub fn substituted(&self, store: &mut Store) -> (Term, Context) {
        let mut values = Vec::with_capacity(self.bindings.len());
        for binding in &self.bindings {
            values.push(self.close(store, binding.value, &values));
        }
        let frames = self.frames.iter().rev();
        let context =
            frames.map(|frame| frame.map(|part| self.close(store, part, &values))).collect();
        (self.close(store, self.control, &values), context)
    }

    #[inline]
    fn close(&self, store: &mut Store, closure: Closure, values: &[Term]) -> Term {
        match store.reach(closure.term) {
            0 => closure.term,
            _ => self.close_open(store, closure, values),
        }
    }

    fn close_open(&self, store: &mut Store, closure: Closure, values: &[Term]) -> Term {
        let reached = self.environment(closure.env).take(store.reach(closure.term) as usize);
        let reached: Vec<Term> = reached.map(|(index, _)| values[index]).collect();
        store.replace_outer(closure.term, |store, index, _| {
            reached.get(index as usize).copied().unwrap_or_else(|| Term::free(store.name("…")))
        })
    }
}
