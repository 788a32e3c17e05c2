//! A compiled machine: the CEK, with all that can be known from the program worked out beforehand.
//!
//! | the CEK's | becomes |
//! | --- | --- |
//! | control | an address in flat code |
//! | environment | registers, and flat closures that hold only their free variables |
//! | continuation | a stack of frames, one for each call that is not a tail call |
//!
//! It compiles the core term, so an encoding written by hand gains as much as sugar does.
//! Its outcome and final value are those of standard reduction, and it never needs more fuel.

mod code;
mod compile;
mod cpu;
mod execute;
mod heap;
mod listing;
mod liveness;
mod tree;
mod unload;
mod value;

use code::Code;
use cpu::{Cpu, Link, Memory};
use heap::Heap;
use iswim_machine::{Answer, Description, Machine, Meter, Notation, Rule, State, StuckAt};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{Roots, Store, Term};
use value::Value;

/// The code, and the stack and heap that it works on.
pub struct Vm {
    code: Code,
    /// The next instruction, and the running frame.
    next: Link,
    /// The number of frames.
    depth: usize,
    stack: Vec<Value>,
    heap: Heap,
}

impl Machine for Vm {
    const DESCRIPTION: &'static Description =
        &Description::new("vm", "a compiled machine", Notation::Instructions, execute::RULES);

    fn load(store: &mut Store, term: Term, context: Context) -> Vm {
        let program = context.plug(store, term);
        let code = compile::compile(store, program);
        let [exit, next] = [code::EXIT, code::START].map(|address| Link { address, frame: 0 });
        Vm { code, next, depth: 1, stack: cpu::new_stack(exit), heap: Heap::new() }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        Memory::of(self, |memory| {
            let mut cpu = Cpu::<false>::new(memory);
            let fired = cpu.step(Some(store));
            cpu.finish();
            fired
        })
    }

    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        cpu::run(self, store, meter)
    }

    fn state(&self, store: &Store, _: usize) -> State {
        State::Code(listing::of(self, store))
    }

    fn depth(&self) -> usize {
        self.depth
    }

    fn collect(&mut self, roots: &mut Roots) {
        self.code.tree.roots.iter().for_each(|&term| roots.keep(term));
        let mut collection = self.heap.start_collection(&self.code.stages, roots);
        let work = liveness::update_live_values(
            &self.code,
            self.next,
            self.depth,
            &mut self.stack,
            |value| collection.copy(value),
        );
        collection.finish(work + self.code.tree.roots.len());
    }

    fn bytes(&self) -> usize {
        self.next.frame as usize * size_of::<Value>() + self.heap.bytes()
    }

    #[inline(always)]
    fn is_crowded(&self, store: &Store) -> bool {
        self.heap.is_crowded() || store.is_crowded()
    }

    /// Only a final state stands for a term.
    fn unload(&self, store: &mut Store) -> Term {
        match self.result() {
            Some(value) => unload::value(self, store, value),
            None => self.state(store, 0).unload(store),
        }
    }

    fn answer(&self, store: &mut Store) -> Answer {
        let number = self.result().and_then(Value::as_number);
        number.map_or(Answer::Function, |number| Answer::of(store, number.into()))
    }

    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        unload::stuck_redex(self, store)
    }
}

impl Vm {
    /// The value of a final state.
    fn result(&self) -> Option<Value> {
        (self.depth == 0).then(|| self.stack[0])
    }

    /// What a register of the running function holds.
    fn read(&self, register: value::Register) -> Value {
        self.stack[self.next.frame as usize + register as usize]
    }
}
