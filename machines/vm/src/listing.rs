//! The machine's state in words.

use crate::Vm;
use crate::code::{self, Address, CALLER, Code, Instruction::*, List, Stage};
use crate::liveness::live_registers;
use crate::value::{Register, Value};
use iswim_machine::Listing;
use iswim_syntax::{Op, Store, Style, Term, View};

/// The most registers or fields to list.
const LISTED: usize = 16;

pub fn of(vm: &Vm, store: &Store) -> Listing {
    let (words, address) = (Words { code: &vm.code, store }, vm.next.address);
    let (live, _) = live_registers(&vm.code, address);
    let shown = live
        .iter()
        .take(LISTED)
        .map(|&register| (format!("r{register}"), words.value(vm, vm.read(register))));
    let hidden = live.get(LISTED).map(|register| (format!("r{register}"), "…".into()));

    let mut listing = Listing::default();
    listing.instruction = format!("@{address} {}", words.instruction(address));
    listing.registers = shown.chain(hidden).collect();
    listing.depth = vm.depth.saturating_sub(1);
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
        let call = |frame: Register, placed: u32, rest: List, entry: Address| {
            let callee = self.code.stages.iter().find(|stage| stage.entry == entry);
            let arguments = registers(self.code.passed(frame, placed, rest));
            format!("{}({arguments})", callee.map_or(String::new(), |&stage| self.name(stage)))
        };
        let instruction = self.code.instructions[address as usize];
        let text = match instruction {
            Constant { value, .. } => self.glance(value),
            Move { from, .. } | Return { from } => format!("r{from}"),
            Close { stage, fields, .. } => {
                let name = self.name(self.code.stages[stage as usize]);
                format!("⟨{name}, {}⟩", registers(self.code.list(&fields).iter().copied()))
            }
            Open { to, closure, count } => {
                format!("{} ← fields r{closure}", registers(to..to + count))
            }
            Add { a, b, .. } => format!("(+ r{a} r{b})"),
            Subtract { a, b, .. } => format!("(- r{a} r{b})"),
            Offset { op, a, by, .. } => primitive(op, a, code::offset_operand(op, by).to_string()),
            Delta { op, a, b, .. } | Compare { op, a, b, .. } => primitive(op, a, format!("r{b}")),
            Test { op, a, b, otherwise, .. } => {
                format!("unless {} @{otherwise}", primitive(op, a, format!("r{b}")))
            }
            TestConstant { op, a, b, otherwise, .. } => {
                format!("unless {} @{otherwise}", primitive(op, a, b.to_string()))
            }
            Choose { condition, otherwise, neither } => {
                format!("choose r{condition} @{otherwise} @{neither}")
            }
            Jump { to } => format!("jump @{to}"),
            Call { frame, entry, placed, rest } => call(frame, placed, rest, entry),
            TailCall { entry, placed, rest } => call(0, placed, rest, entry),
            Apply { function, a, .. } | TailApply { function, a } => format!("(r{function} r{a})"),
            Apply2 { function, a, b, .. } | TailApply2 { function, a, b, .. } => {
                format!("(r{function} r{a} r{b})")
            }
            Exit => "exit".into(),
            Refuse => "too large to compile".into(),
        };
        match (instruction, instruction.result()) {
            (TailCall { .. } | TailApply { .. } | TailApply2 { .. }, _) => format!("tail {text}"),
            (_, Some(CALLER)) => format!("return {text}"),
            (_, Some(to)) => format!("r{to} ← {text}"),
            (_, None) => text,
        }
    }

    /// A value with its fields.
    fn value(&self, vm: &Vm, value: Value) -> String {
        match value.stage().map(|id| self.code.stages[id as usize]) {
            Some(stage) if stage.fields > 0 => {
                let fields = vm.heap.fields_of(value, stage.fields).iter();
                format!(
                    "⟨{}, {}⟩",
                    self.name(stage),
                    listed(fields.map(|&field| self.glance(field)))
                )
            }
            _ => self.glance(value),
        }
    }

    /// A value without its fields.
    fn glance(&self, value: Value) -> String {
        match (value.as_number(), value.stage().map(|id| self.code.stages[id as usize])) {
            (Some(number), _) => {
                self.store.print(number.into(), Style::READABLE.with_max_nodes(60))
            }
            (_, Some(stage)) if stage.fields == 0 => self.name(stage),
            (_, Some(stage)) => format!("⟨{}, …⟩", self.name(stage)),
            _ => "?".into(),
        }
    }

    /// A function's name if it was defined, or else its first parameter and its address.
    fn name(&self, stage: Stage) -> String {
        let (store, function) = (self.store, &self.code.tree[stage.function]);
        let parameter = |term: Term| match store.view(term) {
            View::Lam(name, _) => store.spelling(name),
            _ => "",
        };
        match (store.definition_name(function.source), store.view(function.source)) {
            (Some(name), _) => store.spelling(name).into(),
            (None, View::App(_, generator)) => match store.recursive_name(generator) {
                Some(name) => store.spelling(name).into(),
                None => format!("{}@{}", parameter(generator), stage.entry),
            },
            (None, _) => format!("λ{}@{}", parameter(function.source), stage.entry),
        }
    }
}

fn registers(registers: impl Iterator<Item = Register>) -> String {
    listed(registers.map(|register| format!("r{register}")))
}

fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown: Vec<String> = items.by_ref().take(LISTED).collect();
    shown.join(" ") + if items.next().is_some() { " …" } else { "" }
}
