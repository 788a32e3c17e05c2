//! What the instructions work on, and the inner loop.
//!
//! The loop calls no function, so that its state stays in the processor's registers. At anything
//! rare, such as a big integer or a full stack, it halts as if stuck, and [`Vm::step`] takes over.
//! For the same reason, loops here are `for` loops: a closure that is not inlined is a call.

use crate::Vm;
use crate::code::{Address, Code, Instruction, List, SHORT, Stage};
use crate::value::{Register, StageId, Value};
use iswim_machine::{Machine, Meter};
use iswim_reduction::{Halt, rare};
use iswim_syntax::Store;
use std::cell::Cell;
use std::hint::cold_path;

/// If no frame is larger than this, a register's number is a byte, and needs no bounds check.
const NARROW: usize = 256;
/// A short list is copied whole, with whatever follows it.
const WINDOW: usize = NARROW + SHORT;

/// The most that the stack grows by between two looks at the memory limit.
const STACK_STRIDE: usize = 1 << 15;

/// A place in the code, and where on the stack the frame that runs it starts. Register 0 of each
/// frame holds the one at which its caller goes on.
#[derive(Clone, Copy)]
pub struct Link {
    pub address: Address,
    pub frame: u32,
}

impl From<Value> for Link {
    #[inline(always)]
    fn from(word: Value) -> Link {
        Link { address: word.0 as u32, frame: (word.0 >> 32) as u32 }
    }
}

impl From<Link> for Value {
    #[inline(always)]
    fn from(link: Link) -> Value {
        Value(u64::from(link.frame) << 32 | u64::from(link.address))
    }
}

/// A stack whose first frame returns to `exit`.
pub fn new_stack(exit: Link) -> Vec<Value> {
    let mut stack = Vec::with_capacity(2 * NARROW);
    stack.push(exit.into());
    stack
}

/// Spends the meter's budget on reductions alone, so that each step changes just one counter.
pub fn run(vm: &mut Vm, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
    let stack_limit = vm.stack.len() + STACK_STRIDE;
    loop {
        let rule = vm.step(store)?;
        meter.counts.steps += 1;
        meter.counts.reductions += u64::from(rule.is_reduction());
        if vm.is_crowded(store) || vm.stack.len() > stack_limit {
            return Ok(());
        }
        Memory::of(vm, |memory| {
            if memory.code.frame_size <= NARROW {
                run_until_rare::<true>(memory, meter)
            } else {
                run_until_rare::<false>(memory, meter)
            }
        });
        if meter.counts.reductions >= meter.budget {
            return Ok(());
        }
    }
}

#[inline(never)]
fn run_until_rare<const IS_NARROW: bool>(memory: &Memory, meter: &mut Meter) {
    let budget @ 1.. = meter.budget.saturating_sub(meter.counts.reductions) else { return };
    let (mut cpu, mut left) = (Cpu::<IS_NARROW>::new(memory), budget);
    while let Ok(rule) = cpu.step(None) {
        if rule.is_reduction() {
            left -= 1;
            if left == 0 {
                break;
            }
        } else {
            memory.other_steps.update(|steps| steps + 1);
        }
    }
    meter.counts.reductions += budget - left;
    meter.counts.steps += budget - left + memory.other_steps.get();
    cpu.finish();
}

/// A [`Vm`], taken apart. It is shared, and changed through cells, so the compiler leaves it in
/// memory and has the processor's registers for the [`Cpu`].
pub struct Memory<'a> {
    code: &'a Code,
    pub instructions: &'a [Instruction],
    pub stages: &'a [Stage],
    stack: &'a [Cell<Value>],
    heap: &'a [Cell<Value>],
    address: Cell<Address>,
    frame: Cell<u32>,
    depth: Cell<usize>,
    heap_used: Cell<u32>,
    other_steps: Cell<u64>,
}

impl Memory<'_> {
    /// Lends a machine's memory, with room for at least one instruction.
    #[inline(always)]
    pub fn of<T>(vm: &mut Vm, work: impl FnOnce(&Memory) -> T) -> T {
        let Vm { code, next, depth, stack, heap } = vm;
        let needed = next.frame as usize + 2 * code.frame_size + WINDOW;
        if stack.len() < needed {
            stack.resize(needed + (next.frame as usize + 16).min(STACK_STRIDE), Value::default());
        }
        let memory = Memory {
            code,
            instructions: &code.instructions,
            stages: &code.stages,
            address: next.address.into(),
            frame: next.frame.into(),
            depth: Cell::new(*depth),
            heap_used: Cell::new(heap.used as u32),
            other_steps: Cell::new(0),
            stack: Cell::from_mut(&mut stack[..]).as_slice_of_cells(),
            heap: Cell::from_mut(heap.with_room(code.frame_size + SHORT)).as_slice_of_cells(),
        };
        let result = work(&memory);
        *next = Link { address: memory.address.get(), frame: memory.frame.get() };
        (*depth, heap.used) = (memory.depth.get(), memory.heap_used.get() as usize);
        result
    }

    #[inline(always)]
    fn registers_from(&self, first: Register) -> &[Cell<Value>] {
        &self.stack[(self.frame.get() + first) as usize..]
    }

    #[inline(always)]
    fn gather(&self, to: &[Cell<Value>], from: &List) {
        cold_path();
        let registers = self.registers_from(0);
        for (to, &from) in to.iter().zip(self.code.list(from)) {
            to.set(registers[from as usize].get());
        }
    }

    #[inline(always)]
    fn copy_fields(&self, to: &[Cell<Value>], closure: Value, count: u32) {
        cold_path();
        for (to, at) in to.iter().zip(closure.fields_at()..closure.fields_at() + count as usize) {
            to.set(self.heap[at].get());
        }
    }

    #[inline(always)]
    fn window_at(&self, frame: u32) -> &[Cell<Value>; WINDOW] {
        self.stack[frame as usize..frame as usize + WINDOW].try_into().expect("it is that long")
    }
}

/// What every instruction needs. It is narrow if every frame is.
pub struct Cpu<'a, const IS_NARROW: bool> {
    /// That of the next instruction.
    pub address: usize,
    pub instructions: &'a [Instruction],
    /// The stack from the running frame on.
    window: &'a [Cell<Value>; WINDOW],
    pub memory: &'a Memory<'a>,
}

impl<'a, const IS_NARROW: bool> Cpu<'a, IS_NARROW> {
    #[inline(always)]
    pub fn new(memory: &'a Memory<'a>) -> Self {
        let window = memory.window_at(memory.frame.get());
        Cpu {
            address: memory.address.get() as usize,
            instructions: memory.instructions,
            window,
            memory,
        }
    }

    #[inline(always)]
    pub fn finish(self) {
        self.memory.address.set(self.address as Address);
    }

    /// A register, or one of the next few.
    #[inline(always)]
    fn cell(&self, register: Register, after: usize) -> &'a Cell<Value> {
        if IS_NARROW {
            &self.window[usize::from(register as u8) + after]
        } else {
            &self.memory.stack[self.memory.frame.get() as usize + register as usize + after]
        }
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> Value {
        self.cell(register, 0).get()
    }

    #[inline(always)]
    pub fn set(&self, register: Register, value: Value) {
        self.cell(register, 0).set(value);
    }

    #[inline(always)]
    pub fn set_all<const N: usize>(&self, first: Register, values: [Value; N]) {
        for (index, &value) in values.iter().enumerate() {
            self.cell(first, index).set(value);
        }
    }

    /// One of the first few registers of a list. Past its end, the value is arbitrary.
    #[inline(always)]
    fn nth(&self, list: &List, index: usize) -> Value {
        self.get(if IS_NARROW {
            list.bytes[index].into()
        } else {
            self.memory.code.list(list).get(index).copied().unwrap_or(0)
        })
    }

    /// Copies to the last registers of a frame. It may overwrite a few more.
    #[inline(always)]
    pub fn copy(&self, to: Register, from: &List) {
        match from.count as usize {
            0 => {}
            1..=2 => self.set_all(to, [self.nth(from, 0), self.nth(from, 1)]),
            3..=SHORT => {
                let (a, b) = (self.nth(from, 0), self.nth(from, 1));
                self.set_all(to, [a, b, self.nth(from, 2), self.nth(from, 3)]);
            }
            _ => self.memory.gather(self.memory.registers_from(to), from),
        }
    }

    /// Copies the fields of a closure to registers, and then `more`.
    #[inline(always)]
    pub fn open<const N: usize>(&self, to: Register, closure: Value, count: u32, more: [Value; N]) {
        // With a case for each small count, the processor knows at once where everything goes. Ranges
        // keep these as tests, which cost less than a jump through a table.
        match count {
            ..2 if count == 0 => self.set_all(to, more),
            ..2 => self.open_exactly(to, closure, 1, more),
            2..4 if count == 2 => self.open_exactly(to, closure, 2, more),
            2..4 => self.open_exactly(to, closure, 3, more),
            _ => self.open_exactly(to, closure, count, more),
        }
    }

    #[inline(always)]
    fn open_exactly<const N: usize>(
        &self,
        to: Register,
        closure: Value,
        count: u32,
        more: [Value; N],
    ) {
        for index in 0..count {
            self.set(to + index, self.memory.heap[closure.fields_at() + index as usize].get());
        }
        self.set_all(to + count, more);
    }

    /// Gives a closure, and its fields, which are yet to be written, with a few more after them.
    #[inline(always)]
    fn allocate(&self, stage: StageId, count: u32) -> Result<(Value, &'a [Cell<Value>]), Halt> {
        let at = self.memory.heap_used.get() as usize;
        let Some(fields) = self.memory.heap.get(at..at + count as usize + SHORT) else {
            return rare();
        };
        self.memory.heap_used.set(at as u32 + count);
        Ok((Value::function(stage, at), fields))
    }

    #[inline(always)]
    pub fn close(&self, itself: Register, stage: StageId, from: &List) -> Result<Value, Halt> {
        let (closure, fields) = self.allocate(stage, from.count)?;
        self.set(itself, closure);
        fields[0].set(self.nth(from, 0));
        fields[1].set(self.nth(from, 1));
        if from.count as usize > SHORT {
            self.memory.gather(fields, from);
        } else if from.count > 2 {
            fields[2].set(self.nth(from, 2));
            fields[3].set(self.nth(from, 3));
        }
        Ok(closure)
    }

    /// A closure with the `count` fields of `function`, and then `more`.
    #[inline(always)]
    pub fn extend<const N: usize>(
        &self,
        function: Value,
        count: u32,
        stage: StageId,
        more: [Value; N],
    ) -> Result<Value, Halt> {
        let (closure, fields) = self.allocate(stage, count + N as u32)?;
        self.memory.copy_fields(fields, function, count);
        for (field, &value) in fields[count as usize..].iter().zip(&more) {
            field.set(value);
        }
        Ok(closure)
    }

    #[inline(always)]
    pub fn push_frame(&mut self, register: Register, return_to: usize) -> Result<(), Halt> {
        let Memory { code, stack, frame, depth, .. } = self.memory;
        let (caller, callee) = (frame.get(), frame.get() + register);
        let room = if IS_NARROW { WINDOW } else { code.frame_size + WINDOW };
        if callee as usize + room > stack.len() {
            return rare();
        }
        self.window = self.memory.window_at(callee);
        frame.set(callee);
        depth.update(|depth| depth + 1);
        self.window[0].set(Link { address: return_to as Address, frame: caller }.into());
        Ok(())
    }

    /// Gives the address at which the caller goes on.
    #[inline(always)]
    pub fn pop_frame(&mut self, result: Value) -> usize {
        let Link { address, frame } = self.window[0].replace(result).into();
        self.window = self.memory.window_at(frame);
        self.memory.frame.set(frame);
        self.memory.depth.update(|depth| depth - 1);
        address as usize
    }
}
