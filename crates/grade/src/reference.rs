//! The machine itself, which the trace is held against. It shares the trace's store.

use crate::Grader;
use crate::canonical::{Canonical, Values, reached};
use crate::resolve::State;
use iswim_machine::{Binding, Closure, Execution, Limit, Notation, RuleText};
use iswim_reduction::{Context, Halt, Reason};
use iswim_render::{Shown, StatePrinter};
use iswim_syntax::{Store, Term};
use rustc_hash::FxHashMap;

pub struct Reference<'a> {
    grader: &'a Grader<'a>,
    machine: Box<dyn Execution>,
}

impl<'a> Reference<'a> {
    /// The machine in `state`, of which `canonical` is the form for comparing.
    ///
    /// A machine loads only closed terms. So a state with environments is reached by running a
    /// program that makes each binding in turn and then descends into the context.
    pub fn at(
        grader: &'a Grader,
        store: &mut Store,
        bindings: &[Binding],
        (state, canonical): (&State, Canonical),
    ) -> Option<Reference<'a>> {
        let semantics = grader.machine;
        let frames = state.frames.iter().rev();
        let context: Context = frames.map(|it| it.map(|it| under(store, bindings, it))).collect();
        let control = under(store, bindings, state.control);
        if bindings.is_empty() {
            return Some(Reference { grader, machine: semantics.load(store, control, context) });
        }

        let mut program = context.plug(store, control);
        let mut uses = FxHashMap::default();
        for (index, binding) in bindings.iter().enumerate().rev() {
            // All are now in one scope, where none may hide another.
            let later = *uses.entry(binding.name).and_modify(|it| *it += 1).or_insert(0);
            let name = match later {
                0 => binding.name,
                _ => store.name(&format!("{}_{later}", store.spelling(binding.name))),
            };
            let (function, value) =
                (store.lam(name, program), under(store, &bindings[..index], binding.value));
            program = store.app(function, value);
        }
        let machine = semantics.load(store, program, Context::default());
        let (mut reference, mut to_bind) = (Reference { grader, machine }, bindings.len());
        while to_bind > 0
            || reference.machine.depth() != state.frames.len()
            || !reference.canonical(store).equals(store, canonical)
        {
            to_bind = to_bind.checked_sub(reference.step(store).ok()?.is_reduction.into())?;
        }
        Some(reference)
    }

    pub fn step(&mut self, store: &mut Store) -> Result<&'static RuleText, Halt> {
        if self.machine.is_crowded(store) {
            store.collect(|roots| self.machine.collect(roots));
            if store.bytes() + self.machine.bytes() > self.grader.limits.memory {
                return Err(Halt::MemoryLimit);
            }
        }
        self.machine.step(store).map(|rule| self.grader.machine.rule(rule))
    }

    /// The current state, in the form for comparing. It is good until the next step.
    pub fn canonical(&self, store: &mut Store) -> Canonical {
        let (mut values, state) = (Values::default(), self.machine.state(store, usize::MAX));
        match state.configuration().filter(|_| self.grader.machine.notation != Notation::Program) {
            Some(it) => {
                values.extend(store, &it.bindings);
                values.state(store, &it.bindings, it.control, &it.frames)
            }
            None => {
                let program = self.machine.unload(store);
                values.state(store, &[], program.into(), &[])
            }
        }
    }

    pub fn show(&self, store: &Store) -> Shown {
        let Grader { machine, options, .. } = *self.grader;
        let state = self.machine.state(store, options.max_frames());
        StatePrinter::new(options).show_state(store, machine.notation, &state)
    }

    /// Why it took no step, as a clause.
    pub fn explain(&self, store: &mut Store, halt: Halt) -> String {
        match halt {
            Halt::Final => format!("the answer is {}", self.machine.answer(store)),
            Halt::IntegerLimit => Limit::Integer.to_string(),
            Halt::MemoryLimit => Limit::Memory(self.grader.limits.memory).to_string(),
            _ => {
                let redex = self.machine.stuck_at(store).redex;
                format!("it is stuck: {}", Reason::of(store, redex))
            }
        }
    }
}

/// A closure's term, as it is written under a λ for each of `bindings`.
fn under(store: &mut Store, bindings: &[Binding], closure: Closure) -> Term {
    let reached = reached(store, bindings, closure);
    store.replace_outer(closure.term, |_, index, binders| {
        Term::var((bindings.len() - 1 - reached[index as usize]) as u32 + binders)
    })
}
