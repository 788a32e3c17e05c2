//! The machine's words as a [`State`] of terms and bindings.

use crate::Cek;
use crate::binding::Binding;
use crate::code::{Closure, Env};
use iswim_machine::{self as shown, Configuration, State};

/// Room to work in, which is kept from one snapshot to the next since a checker takes one a step.
#[derive(Default)]
pub struct Scratch {
    /// By a binding's place in the heap, its place in the snapshot. All are `None` between snapshots.
    places: Vec<Option<u32>>,
    included: Vec<Env>,
    pending: Vec<Env>,
}

pub fn of(machine: &Cek, max_frames: usize) -> State {
    let mut snapshot = Snapshot { machine, scratch: machine.scratch.take() };
    snapshot.scratch.places.resize(machine.heap.len(), None);
    let frames = &machine.kont.frames()[machine.kont.depth().saturating_sub(max_frames)..];
    frames.iter().filter_map(|frame| frame.sibling()).for_each(|sibling| snapshot.include(sibling));
    snapshot.include(machine.control);
    let mut configuration = Configuration::new(
        machine.control,
        &machine.kont,
        max_frames,
        #[inline(always)]
        |part| snapshot.closure(part),
    );
    let included = snapshot.scratch.included.iter();
    configuration.bindings = included.map(|&env| snapshot.binding(env)).collect();

    let Scratch { places, included, .. } = &mut snapshot.scratch;
    included.drain(..).for_each(|env| places[env.0 as usize] = None);
    machine.scratch.replace(snapshot.scratch);
    State::Terms(configuration)
}

struct Snapshot<'a> {
    machine: &'a Cek,
    scratch: Scratch,
}

fn env_of(closure: Closure) -> Env {
    if closure.as_number().is_some() { Env::EMPTY } else { closure.env() }
}

impl Snapshot<'_> {
    fn lacks(&self, env: Env) -> bool {
        self.scratch.places.get(env.0 as usize) == Some(&None)
    }

    /// Adds the bindings that a closure reaches, each after those that it refers to.
    #[inline(always)]
    fn include(&mut self, closure: Closure) {
        let mut next = Some(env_of(closure)).filter(|&env| self.lacks(env));
        while let Some(env) = next {
            let binding = self.machine.heap.binding(env);
            next = [binding.rest, env_of(binding.value)].into_iter().find(|&env| self.lacks(env));
            let Scratch { places, included, pending } = &mut self.scratch;
            if next.is_some() {
                pending.push(env);
            } else {
                places[env.0 as usize] = Some(included.len() as u32);
                included.push(env);
                next = pending.pop();
            }
        }
    }

    fn env(&self, env: Env) -> shown::Env {
        self.scratch.places.get(env.0 as usize)?.map(|place| place as usize)
    }

    #[inline(always)]
    fn closure(&self, closure: Closure) -> shown::Closure {
        shown::Closure { term: self.machine.code.term(closure), env: self.env(env_of(closure)) }
    }

    fn binding(&self, env: Env) -> shown::Binding {
        let &Binding { name, value, rest } = self.machine.heap.binding(env);
        shown::Binding { name, value: self.closure(value), rest: self.env(rest) }
    }
}
