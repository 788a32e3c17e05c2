//! The machine's state in words.

use crate::Vm;
use crate::code::{self, Address, Code, Instruction::*, Register, Shape};
use crate::liveness::live_registers;
use crate::value::Value;
use iswim_machine::Listing;
use iswim_syntax::{Op, Store, Style, Term, View};

/// The most registers or fields to list.
const LISTED: usize = 16;

pub fn of(vm: &Vm, store: &Store) -> Listing {
    let (words, address) = (Words { code: &vm.code, store }, vm.registers.address as Address);
    let (live, _) = live_registers(&vm.code, address);
    let shown =
        live.iter().take(LISTED).map(|&it| (format!("r{it}"), words.value(vm, vm.read(it))));
    let hidden = live.get(LISTED).map(|it| (format!("r{it}"), "…".into()));

    let mut listing = Listing::default();
    listing.instruction = format!("@{address} {}", words.instruction(address));
    listing.registers = shown.chain(hidden).collect();
    listing.depth = vm.registers.depth.saturating_sub(1);
    listing
}

struct Words<'a> {
    code: &'a Code,
    store: &'a Store,
}

impl Words<'_> {
    fn instruction(&self, address: Address) -> String {
        let primitive = |op: Op, a: Register, b: String| match op.arity() {
            1 => format!("({} r{a})", op.symbol()),
            _ => format!("({} r{a} {b})", op.symbol()),
        };
        let call = |frame: Register, count: u32, entry: Address| {
            let callee = self.code.shapes.iter().find(|shape| shape.entry == entry);
            let arguments = listed((frame + 1..=frame + count).map(|it| format!("r{it}")));
            format!("{}({arguments})", callee.map_or(String::new(), |&shape| self.name(shape)))
        };
        match self.code.instructions[address as usize] {
            Constant { to, value } => format!("r{to} ← {}", self.glance(value)),
            Move { to, from } => format!("r{to} ← r{from}"),
            Close { to, shape, fields, count } => {
                let shape = self.code.shapes[shape as usize];
                let fields = self.code.fields(fields, count).iter().map(|it| format!("r{it}"));
                format!("r{to} ← ⟨{}, {}⟩", self.name(shape), listed(fields))
            }
            Open { closure, count } => {
                let fields = listed((closure + 1..=closure + count).map(|it| format!("r{it}")));
                format!("{fields} ← fields r{closure}")
            }
            Add { to, a, b } => format!("r{to} ← (+ r{a} r{b})"),
            Subtract { to, a, b } => format!("r{to} ← (- r{a} r{b})"),
            Offset { op, to, a, by } => {
                format!("r{to} ← {}", primitive(op, a, code::offset_operand(op, by).to_string()))
            }
            Delta { op, to, a, b } => format!("r{to} ← {}", primitive(op, a, format!("r{b}"))),
            Test { test, a, b, otherwise } => {
                format!("unless {} @{otherwise}", primitive(test.op, a, format!("r{b}")))
            }
            TestConstant { test, a, b, otherwise } => {
                format!("unless {} @{otherwise}", primitive(test.op, a, b.to_string()))
            }
            Choose { condition, otherwise, neither } => {
                format!("choose r{condition} @{otherwise} @{neither}")
            }
            Jump { to } => format!("jump @{to}"),
            Call { frame, count, entry } => format!("r{frame} ← {}", call(frame, count, entry)),
            TailCall { frame, count, entry } => format!("tail {}", call(frame, count, entry)),
            Apply { frame, function, a } => format!("r{frame} ← (r{function} r{a})"),
            TailApply { function, a } => format!("tail (r{function} r{a})"),
            Apply2 { frame, function, a, b } => format!("r{frame} ← (r{function} r{a} r{b})"),
            TailApply2 { function, a, b, .. } => format!("tail (r{function} r{a} r{b})"),
            Return { from } => format!("return r{from}"),
            Exit => "exit".into(),
            Refuse => "too large to compile".into(),
        }
    }

    /// A value with its fields.
    fn value(&self, vm: &Vm, value: Value) -> String {
        match value.shape().map(|id| self.code.shapes[id as usize]) {
            Some(shape) if shape.fields > 0 => {
                let fields = vm.heap.fields_of(value, shape.fields).iter();
                let fields = fields.skip(usize::from(shape.held > 0));
                format!("⟨{}, {}⟩", self.name(shape), listed(fields.map(|&it| self.glance(it))))
            }
            _ => self.glance(value),
        }
    }

    /// A value without its fields.
    fn glance(&self, value: Value) -> String {
        match (value.as_number(), value.shape().map(|id| self.code.shapes[id as usize])) {
            (Some(number), _) => {
                self.store.print(number.into(), Style::READABLE.with_max_nodes(60))
            }
            (_, Some(shape)) if shape.fields == 0 => self.name(shape),
            (_, Some(shape)) => format!("⟨{}, …⟩", self.name(shape)),
            _ => "?".into(),
        }
    }

    /// A function's name if it was defined, or else its first parameter and its address.
    fn name(&self, shape: Shape) -> String {
        let (store, function) = (self.store, &self.code.tree[shape.function]);
        let parameter = |term: Term| match store.view(term) {
            View::Lam(name, _) => store.spelling(name),
            _ => "",
        };
        match (store.definition_name(function.source), store.view(function.source)) {
            (Some(name), _) => store.spelling(name).into(),
            (None, View::App(_, generator)) => match store.recursive_name(generator) {
                Some(name) => store.spelling(name).into(),
                None => format!("{}@{}", parameter(generator), shape.entry),
            },
            (None, _) => format!("λ{}@{}", parameter(function.source), shape.entry),
        }
    }
}

fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown: Vec<String> = items.by_ref().take(LISTED).collect();
    shown.join(" ") + if items.next().is_some() { " …" } else { "" }
}
