//! Running code: one arm an instruction.

use crate::Vm;
use crate::code::{self, Address, Code, Instruction, Instruction::*, Register, Shape, Test};
use crate::heap::Heap;
use crate::value::Value;
use iswim_machine::{Rule, RuleText};
use iswim_reduction::{self as reduction, Halt, delta_on_numbers};
use iswim_syntax::{Number, Op, Store};

iswim_machine::rules! { TABLE:
    CONST  = ("const",  "r ← b",             "r holds an integer, or a function with no free variables");
    MOVE   = ("move",   "r ← s",             "r holds what s does");
    CLOSE  = ("close",  "r ← ⟨f, s ...⟩",    "r holds a new closure of f, with the fields s ...");
    OPEN   = ("open",   "r ... ← fields s",  "the running closure's fields are in registers");
    ADD    = ("add",    "r ← (+ s t)",       "r holds the sum").reduction();
    SUB    = ("sub",    "r ← (- s t)",       "r holds the difference").reduction();
    OFFSET = ("offset", "r ← (o s b)",       "r holds s, plus or minus a constant").reduction();
    DELTA  = ("delta",  "r ← (o s ...)",     "r holds δ(o, s ...)").reduction();
    TEST   = ("test",   "unless (o s t) @L", "the next instruction if it holds, or else L").reduction();
    TESTK  = ("testk",  "unless (o s b) @L", "the same, against a constant").reduction();
    CHOOSE = ("choose", "choose s @L @L'",   "the next instruction for true, L for false, or else L'");
    JUMP   = ("jump",   "jump @L",           "L");
    CALL   = ("call",   "r ← f(s ...)",      "the known function f, in a new frame at r").reduction();
    TCALL  = ("tcall",  "tail f(s ...)",     "the known function f, in this frame").reduction();
    APPLY  = ("apply",  "r ← (s t)",         "s in a new frame at r, or a closure that awaits more").reduction();
    TAPPLY = ("tapply", "tail (s t)",        "the same, in this frame").reduction();
    APPLY2 = ("apply2", "r ← (s t u)",       "as apply, with u too unless s wants only t").reduction();
    TAPPLY2 = ("tapply2", "tail (s t u)",    "as tapply, with u too unless s wants only t").reduction();
    RETURN = ("return", "return s",          "the caller, with s in the register that it waits on");
}

pub const RULES: &[RuleText] = TABLE;

/// The most that the stack grows by between two looks at the memory limit.
const STACK_STRIDE: usize = 1 << 15;

#[derive(Clone, Copy)]
pub struct Registers {
    /// That of the next instruction.
    pub address: usize,
    /// Where on the stack the running function's frame starts.
    pub frame: usize,
    /// The number of frames.
    pub depth: usize,
}

/// Register 0 of a frame: where the caller goes on, and at which of its registers the frame starts.
#[derive(Clone, Copy)]
pub struct Link {
    pub address: Address,
    pub frame: Register,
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

/// The registers and stack with which every program starts.
pub fn start() -> (Registers, Vec<Value>) {
    let mut stack = Vec::with_capacity(64);
    stack.push(Link { address: code::EXIT, frame: 0 }.into());
    (Registers { address: code::START as usize, frame: 0, depth: 1 }, stack)
}

/// A [`Vm`] taken apart into what fits in the processor's own registers.
pub struct Cpu<'a> {
    pub registers: Registers,
    /// The steps that it may take. It gives them up when the driver should look at its memory.
    pub budget: u64,
    instructions: &'a [Instruction],
    code: &'a Code,
    stack: &'a mut [Value],
    /// A frame that starts past this may not fit on the stack.
    last_frame: usize,
    heap: &'a mut Heap,
}

impl<'a> Cpu<'a> {
    #[inline(always)]
    pub fn new(Vm { code, registers, stack, heap }: &'a mut Vm, budget: u64) -> Cpu<'a> {
        let needed = registers.frame + code.frame_size;
        if stack.len() < needed {
            stack.resize(needed + needed.min(STACK_STRIDE), Value::default());
        }
        let (instructions, last_frame) = (&code.instructions, stack.len() - code.frame_size);
        Cpu { registers: *registers, budget, instructions, code, stack, last_frame, heap }
    }

    #[inline(always)]
    pub fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let next = self.registers.address + 1;
        let (rule, address) = match self.instructions[self.registers.address] {
            Constant { to, value } => {
                self.set(to, value);
                (CONST, next)
            }
            Move { to, from } => {
                self.set(to, self.get(from));
                (MOVE, next)
            }
            Close { to, shape, fields, count } => {
                let (closure, frame) = (self.heap.next(shape), &self.stack[self.registers.frame..]);
                let fields = self.code.fields(fields, count).iter();
                fields.for_each(|&register| self.heap.fields.push(frame[register as usize]));
                self.set(to, closure);
                self.pause_if(self.heap.is_crowded());
                (CLOSE, next)
            }
            Open { closure, count } => {
                let at = self.get(closure).fields_at();
                for index in 0..count {
                    self.set(closure + 1 + index, self.heap.fields[at + index as usize]);
                }
                (OPEN, next)
            }

            Add { to, a, b } => {
                self.arithmetic(store, Op::Add, to, self.get(a), self.get(b), i64::checked_add)?;
                (ADD, next)
            }
            Subtract { to, a, b } => {
                self.arithmetic(store, Op::Sub, to, self.get(a), self.get(b), i64::checked_sub)?;
                (SUB, next)
            }
            Offset { op, to, a, by } => {
                let (a, b) = (self.get(a), Number::from(by).into());
                let sum = match a.both_doubled(b).and_then(|(a, b)| a.checked_add(b)) {
                    Some(sum) => Value::from_doubled(sum),
                    None => self.slowly(store, op, a, constant(code::offset_operand(op, by)))?,
                };
                self.set(to, sum);
                (OFFSET, next)
            }
            Delta { op, to, a, b } => {
                let result = delta(store, op, self.get(a), self.get(b))?;
                self.set(to, result);
                self.pause_if(store.is_crowded());
                (DELTA, next)
            }

            Instruction::Test { test, a, b, otherwise } => {
                let holds = self.holds(store, test, self.get(a), self.get(b))?;
                (TEST, branch(holds, next, otherwise))
            }
            TestConstant { test, a, b, otherwise } => {
                let holds = self.holds(store, test, self.get(a), constant(b))?;
                (TESTK, branch(holds, next, otherwise))
            }
            Choose { condition, otherwise, neither } => match self.get(condition) {
                Value::TRUE => (CHOOSE, next),
                other => (CHOOSE, branch(other == Value::FALSE, otherwise as usize, neither)),
            },
            Jump { to } => (JUMP, to as usize),

            Call { frame, entry, .. } => {
                self.push_frame(frame, next);
                (CALL, entry as usize)
            }
            TailCall { frame, count, entry } => {
                (1..count + 1).for_each(|register| self.set(register, self.get(frame + register)));
                (TCALL, entry as usize)
            }
            Apply { frame, function, a } => {
                (APPLY, self.apply(self.get(function), [self.get(a)], Some((frame, next)))?)
            }
            TailApply { function, a } => {
                (TAPPLY, self.apply(self.get(function), [self.get(a)], None)?)
            }
            Apply2 { frame, function, a, b } => {
                (APPLY2, self.apply_two(function, a, b, (frame, next), Some((frame, next + 1)))?)
            }
            TailApply2 { frame, function, a, b } => {
                (TAPPLY2, self.apply_two(function, a, b, (frame, next), None)?)
            }
            Return { from } => (RETURN, self.pop_frame(self.get(from))),

            Exit => return Err(Halt::Final),
            Refuse => return Err(Halt::CodeLimit),
        };
        self.registers.address = address;
        Ok(rule)
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Value {
        self.stack[self.registers.frame + register as usize]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Value) {
        self.stack[self.registers.frame + register as usize] = value;
    }

    #[inline(always)]
    fn pause_if(&mut self, condition: bool) {
        if condition {
            std::hint::cold_path();
            self.budget = 0;
        }
    }

    #[inline(always)]
    fn push_frame(&mut self, frame: Register, return_to: usize) {
        self.set(frame, Link { address: return_to as Address, frame }.into());
        self.registers.frame += frame as usize;
        self.registers.depth += 1;
        self.pause_if(self.registers.frame > self.last_frame);
    }

    /// Gives the address at which the caller goes on.
    #[inline(always)]
    fn pop_frame(&mut self, result: Value) -> usize {
        let link = Link::from(std::mem::replace(&mut self.stack[self.registers.frame], result));
        self.registers.frame -= link.frame as usize;
        self.registers.depth -= 1;
        link.address as usize
    }

    /// Applies a function that lacks at least these arguments, and gives the next address.
    /// `waiting` is the register and address at which the result is wanted, unless it is a tail call.
    #[inline(always)]
    fn apply<const N: usize>(
        &mut self,
        function: Value,
        arguments: [Value; N],
        waiting: Option<(Register, usize)>,
    ) -> Result<usize, Halt> {
        let id = function.shape().ok_or(Halt::Stuck)?;
        let Shape { entry, held, missing, .. } = self.code.shapes[id as usize];
        let (held, at) = (u32::from(held), function.fields_at());
        let closure = if held == 0 { function } else { self.heap.fields[at] };

        if usize::from(missing) > N {
            let partial = self.heap.next(id + N as u32);
            self.heap.fields.push(closure);
            (at + 1..at + 1 + held as usize)
                .for_each(|i| self.heap.fields.push(self.heap.fields[i]));
            arguments.into_iter().for_each(|argument| self.heap.fields.push(argument));
            self.pause_if(self.heap.is_crowded());
            let Some((register, address)) = waiting else { return Ok(self.pop_frame(partial)) };
            self.set(register, partial);
            return Ok(address);
        }
        if let Some((register, address)) = waiting {
            self.push_frame(register, address);
        }
        (1..held + 1).for_each(|index| self.set(index, self.heap.fields[at + index as usize]));
        (held + 1..).zip(arguments).for_each(|(register, argument)| self.set(register, argument));
        self.set(held + 1 + N as u32, closure);
        Ok(entry as usize)
    }

    #[inline(always)]
    fn apply_two(
        &mut self,
        function: Register,
        a: Register,
        b: Register,
        waiting_on_one: (Register, usize),
        waiting_on_both: Option<(Register, usize)>,
    ) -> Result<usize, Halt> {
        let (function, a, b) = (self.get(function), self.get(a), self.get(b));
        match self.code.shapes[function.shape().ok_or(Halt::Stuck)? as usize].missing {
            1 => self.apply(function, [a], Some(waiting_on_one)),
            _ => self.apply(function, [a, b], waiting_on_both),
        }
    }

    #[inline(always)]
    fn arithmetic(
        &mut self,
        store: &mut Store,
        op: Op,
        to: Register,
        a: Value,
        b: Value,
        in_a_word: impl FnOnce(i64, i64) -> Option<i64>,
    ) -> Result<(), Halt> {
        let result = match a.both_doubled(b).and_then(|(a, b)| in_a_word(a, b)) {
            Some(doubled) => Value::from_doubled(doubled),
            None => self.slowly(store, op, a, b)?,
        };
        self.set(to, result);
        Ok(())
    }

    #[inline(always)]
    fn holds(&mut self, store: &mut Store, test: Test, a: Value, b: Value) -> Result<bool, Halt> {
        match a.both_doubled(b) {
            Some((a, b)) => Ok(test.holds(a, b)),
            None => Ok(self.slowly(store, test.op, a, b)? == Value::TRUE),
        }
    }

    /// δ where an operand or the result is not a small integer.
    #[inline(always)]
    fn slowly(&mut self, store: &mut Store, op: Op, a: Value, b: Value) -> Result<Value, Halt> {
        let result = delta_out_of_line(store, op, a, b);
        self.pause_if(store.is_crowded());
        result
    }
}

#[inline(always)]
fn constant(small: i32) -> Value {
    Number::from(small).into()
}

/// The hint keeps this a real branch, which the processor can predict and so run ahead of.
#[inline(always)]
fn branch(condition: bool, then: usize, otherwise: Address) -> usize {
    if condition {
        then
    } else {
        std::hint::cold_path();
        otherwise as usize
    }
}

#[inline(always)]
fn delta(store: &mut Store, op: Op, a: Value, b: Value) -> Result<Value, Halt> {
    let (a, b) = a.as_number().zip(b.as_number()).ok_or(Halt::Stuck)?;
    Ok(match delta_on_numbers(store, op, a, b)? {
        reduction::Constant::Number(number) => number.into(),
        reduction::Constant::Truth(truth) => Value::truth(truth),
    })
}

#[cold]
#[inline(never)]
fn delta_out_of_line(store: &mut Store, op: Op, a: Value, b: Value) -> Result<Value, Halt> {
    delta(store, op, a, b)
}
