//! The way back from values to terms.
//!
//! A closure is its source with its free variables put in, which is the term that standard
//! reduction gives. A function that calls itself comes back as `(λv.(R v))`, where R is the
//! application that made it: that behaves the same, but is not unrolled the same.

use crate::Vm;
use crate::code::{self, Instruction::*, Shape};
use crate::compile::Variable;
use crate::value::Value;
use iswim_machine::StuckAt;
use iswim_syntax::{Number, Store, Term, View};
use rustc_hash::FxHashMap;

/// Each function is unloaded once and then shared, however large the result would print.
pub fn value(vm: &Vm, store: &mut Store, root: Value) -> Term {
    let mut unloader = Unloader { vm, store, terms: FxHashMap::default() };
    let mut pending = vec![root];
    while let Some(&value) = pending.last() {
        let waiting = pending.len();
        if let Some(shape) = unloader.lacks(value) {
            let parts = unloader.parts(value, shape);
            pending.extend(parts.iter().filter(|&&part| unloader.lacks(part).is_some()));
            if pending.len() > waiting {
                continue;
            }
            let term = unloader.function(shape, &parts);
            unloader.terms.insert(value, term);
        }
        pending.pop();
    }
    unloader.term(root)
}

/// The redex that the next instruction stands for.
pub fn stuck_redex(vm: &Vm, store: &mut Store) -> StuckAt {
    let address = vm.registers.address;
    let constant = |small: i32| Value::from(Number::from(small));
    let (left, right) = match vm.code.instructions[address] {
        Add { a, b, .. } | Subtract { a, b, .. } | Delta { a, b, .. } | Test { a, b, .. } => {
            (vm.read(a), vm.read(b))
        }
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
    terms: FxHashMap<Value, Term>,
}

impl Unloader<'_> {
    /// The shape of a function that is yet to be unloaded.
    fn lacks(&self, value: Value) -> Option<Shape> {
        let shape = value.shape().filter(|_| !self.terms.contains_key(&value))?;
        Some(self.vm.code.shapes[shape as usize])
    }

    fn term(&self, value: Value) -> Term {
        value.as_number().map_or_else(|| self.terms[&value], Term::from)
    }

    /// The value of each free variable; or, once it holds arguments, the closure and those.
    fn parts(&self, value: Value, shape: Shape) -> Vec<Value> {
        let code = &self.vm.code;
        let mut fields = self.vm.heap.fields_of(value, shape.fields).iter().copied();
        if shape.held > 0 {
            return fields.collect();
        }
        let free = code.tree[shape.function].free.iter();
        free.filter_map(|&variable| code.constant(variable).or_else(|| fields.next())).collect()
    }

    fn function(&mut self, shape: Shape, parts: &[Value]) -> Term {
        let parts: Vec<Term> = parts.iter().map(|&part| self.term(part)).collect();
        let (tree, store) = (&self.vm.code.tree, &mut *self.store);
        let function = &tree[shape.function];
        if shape.held > 0 {
            let arguments = parts[1..].iter();
            return match function.itself {
                None => arguments
                    .fold(parts[0], |it, &next| store.instantiate(part(store, it, 0), next)),
                Some(_) => {
                    let call = arguments.fold(parts[0], |it, &next| store.app(it, next));
                    delayed(store, call)
                }
            };
        }
        let scope = std::iter::successors(function.scope, |&variable| tree[variable].outer);
        let scope: Vec<Variable> = scope.take(store.reach(function.source) as usize).collect();
        let source = store.replace_outer(function.source, |store, index, _| {
            let variable = scope[index as usize];
            let term = parts[function.free.partition_point(|&other| other < variable)];
            // The source's x is the W of `(λv.((W W) v))`.
            let path: &[usize] = if tree[variable].is_self_applied { &[0, 0, 1] } else { &[] };
            path.iter().fold(term, |term, &index| part(store, term, index))
        });
        if function.itself.is_some() { delayed(store, source) } else { source }
    }
}

/// A subterm, by its position.
fn part(store: &Store, term: Term, index: usize) -> Term {
    store.view(term).children().nth(index).unwrap_or(term)
}

/// `(λv.(M v))`, for a closed M.
fn delayed(store: &mut Store, function: Term) -> Term {
    let (v, body) = (store.name("v"), store.app(function, Term::var(0)));
    store.lam(v, body)
}
