//! The way back from values to terms.
//!
//! A closure stands for its source, with its free variables put in, applied to the arguments that it
//! holds. That term is a few safe steps from the very value that standard reduction gives.

use crate::Vm;
use crate::code::{self, Instruction::*, Stage};
use crate::tree::{Meaning, Variable};
use crate::value::Value;
use iswim_machine::StuckAt;
use iswim_reduction::standard;
use iswim_syntax::{Number, Store, Term, View};
use rustc_hash::FxHashMap;

/// Each function is unloaded once and then shared, however large the result would print.
pub fn value(vm: &Vm, store: &mut Store, root: Value) -> Term {
    let mut unloader = Unloader { vm, store, functions: FxHashMap::default() };
    let mut pending = vec![root];
    while let Some(&value) = pending.last() {
        let waiting = pending.len();
        if let Some(stage) = unloader.lacks(value) {
            let parts = unloader.parts(value, stage);
            pending.extend(parts.iter().filter(|&&part| unloader.lacks(part).is_some()));
            if pending.len() > waiting {
                continue;
            }
            let source = unloader.source(stage, &parts);
            let term = evaluated(unloader.store, source);
            unloader.functions.insert(value, Unloaded { source, term });
        }
        pending.pop();
    }
    unloader.term(root)
}

/// The redex that the next instruction stands for.
pub fn stuck_redex(vm: &Vm, store: &mut Store) -> StuckAt {
    let address = vm.next.address as usize;
    let constant = |small: i32| Value::from(Number::from(small));
    let (left, right) = match vm.code.instructions[address] {
        Add { a, b, .. }
        | Subtract { a, b, .. }
        | Delta { a, b, .. }
        | Compare { a, b, .. }
        | Test { a, b, .. } => (vm.read(a), vm.read(b)),
        Offset { op, a, by, .. } => (vm.read(a), constant(code::offset_operand(op, by))),
        TestConstant { a, b, .. } => (vm.read(a), constant(b)),
        Apply { function, a, .. }
        | TailApply { function, a }
        | Apply2 { function, a, .. }
        | TailApply2 { function, a, .. } => (vm.read(function), vm.read(a)),
        _ => Default::default(),
    };
    let (left, right) = (value(vm, store, left), value(vm, store, right));
    let found = vm.code.origins.binary_search_by_key(&address, |&(at, _)| at as usize);
    let origin = found.ok().map(|index| vm.code.origins[index].1);
    let redex = match origin.map(|origin| store.view(origin)) {
        Some(View::Prim(op, _, second)) => store.prim(op, left, second.and(Some(right))),
        Some(View::Free(name)) => Term::free(name),
        _ => store.app(left, right),
    };
    StuckAt { redex, origin }
}

struct Unloader<'a> {
    vm: &'a Vm,
    store: &'a mut Store,
    functions: FxHashMap<Value, Unloaded>,
}

#[derive(Clone, Copy)]
struct Unloaded {
    /// A closed term that reduces to `term`.
    source: Term,
    term: Term,
}

impl Unloader<'_> {
    /// The stage of a function that is yet to be unloaded.
    fn lacks(&self, value: Value) -> Option<Stage> {
        let stage = value.stage().filter(|_| !self.functions.contains_key(&value))?;
        Some(self.vm.code.stages[stage as usize])
    }

    fn term(&self, value: Value) -> Term {
        value.as_number().map_or_else(|| self.functions[&value].term, Term::from)
    }

    /// The value of each free variable, and then the arguments that it holds.
    fn parts(&self, value: Value, stage: Stage) -> Vec<Value> {
        let (code, fields) = (&self.vm.code, self.vm.heap.fields_of(value, stage.fields));
        let (captured, arguments) = fields.split_at(fields.len() - usize::from(stage.held));
        let (free, mut captured) =
            (code.tree[stage.function].free.iter(), captured.iter().copied());
        let free = free.filter_map(|&variable| code.constant(variable).or_else(|| captured.next()));
        free.chain(arguments.iter().copied()).collect()
    }

    fn source(&mut self, stage: Stage, parts: &[Value]) -> Term {
        let tree = &self.vm.code.tree;
        let function = &tree[stage.function];
        let (free, arguments) = parts.split_at(function.free.len());
        let free = function.free.iter().zip(free);
        let free: Vec<Term> =
            free.map(|(&variable, &value)| self.meant(tree[variable].meaning, value)).collect();

        let scope = std::iter::successors(function.scope, |&variable| tree[variable].outer);
        let scope: Vec<Variable> = scope.take(self.store.reach(function.source) as usize).collect();
        let source = self.store.replace_outer(function.source, |_, index, _| {
            free[function.free.partition_point(|&variable| variable < scope[index as usize])]
        });
        arguments.iter().fold(source, |call, &next| self.store.app(call, self.term(next)))
    }

    /// What the source binds a variable to, where the code binds it to `value`.
    fn meant(&mut self, meaning: Meaning, value: Value) -> Term {
        let source = self.functions.get(&value).map(|function| self.store.view(function.source));
        match (meaning, source) {
            (Meaning::Generator, Some(View::App(_, w))) => w,
            (Meaning::Knot(z), Some(View::App(_, f))) => passed_by(self.store, z, f),
            _ => self.term(value),
        }
    }
}

fn evaluated(store: &mut Store, mut term: Term) -> Term {
    while let Ok((_, next)) = standard::step(store, term) {
        term = next;
    }
    term
}

/// The value that the fixed-point combinator `z` passes to `f`, which it has done by the first call.
fn passed_by(store: &mut Store, z: Term, f: Term) -> Term {
    let fixed_point = store.app(z, f);
    let mut call = store.app(fixed_point, Number::ZERO.into());
    while let Ok((_, next)) = standard::step(store, call) {
        call = next;
        match store.view(standard::decompose(store, call).1) {
            View::App(function, passed) if function == f => return passed,
            _ => {}
        }
    }
    unreachable!("a fixed-point combinator calls its argument")
}
