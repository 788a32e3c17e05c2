//! Running code: one arm an instruction.

use crate::code::{self, Address, CALLER, Instruction::*, Interval, Stage};
use crate::cpu::Cpu;
use crate::value::{Register, Value};
use iswim_machine::{Rule, RuleText};
use iswim_reduction::{self as reduction, Halt, delta_on_numbers, rare};
use iswim_syntax::{Number, Op, Store};
use std::hint::cold_path;

iswim_machine::rules! { TABLE:
    CONST  = ("const",  "r ← b",             "r holds an integer, or a function with no free variables");
    MOVE   = ("move",   "r ← s",             "r holds what s does");
    CLOSE  = ("close",  "r ← ⟨f, s ...⟩",    "r holds a new closure of f, with the fields s ...");
    OPEN   = ("open",   "r ... ← fields s",  "r ... hold the fields of the closure s");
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

impl<const IS_NARROW: bool> Cpu<'_, IS_NARROW> {
    /// Without the store, it halts at any integer that does not fit in a word.
    #[inline(always)]
    pub fn step(&mut self, store: Option<&mut Store>) -> Result<Rule, Halt> {
        let next = self.address + 1;
        let (rule, address) = match self.instructions[self.address] {
            Constant { to, value } => (CONST, self.give(to, value)),
            Move { to, from } => {
                self.set(to, self.get(from));
                (MOVE, next)
            }
            Close { to, itself, stage, ref fields } => {
                let closure = self.close(itself, stage, fields)?;
                (CLOSE, self.give(to, closure))
            }
            Open { to, closure, count } => {
                self.open(to, self.get(closure), count, []);
                (OPEN, next)
            }

            Add { to, a, b } => {
                (ADD, self.give(to, arithmetic(store, Op::Add, self.get(a), self.get(b))?))
            }
            Subtract { to, a, b } => {
                (SUB, self.give(to, arithmetic(store, Op::Sub, self.get(a), self.get(b))?))
            }
            Offset { op, to, a, by } => {
                let a = self.get(a);
                let sum = match a.both_doubled(constant(by)).and_then(|(a, b)| a.checked_add(b)) {
                    Some(sum) => Value::from_doubled(sum),
                    None => delta(store, op, a, constant(code::offset_operand(op, by)))?,
                };
                (OFFSET, self.give(to, sum))
            }
            Delta { op, to, a, b } => {
                (DELTA, self.give(to, arithmetic(store, op, self.get(a), self.get(b))?))
            }
            Compare { op, to, a, b, differences } => {
                let holds = holds(store, op, self.get(a), self.get(b), differences)?;
                (DELTA, self.give(to, Value::truth(holds)))
            }

            Test { op, a, b, differences, otherwise } => {
                let holds = holds(store, op, self.get(a), self.get(b), differences)?;
                (TEST, branch(holds, next, otherwise))
            }
            TestConstant { op, a, b, doubles, otherwise } => {
                let (a, b) = (self.get(a), constant(b));
                let holds = match a.both_doubled(b) {
                    Some((a, _)) => doubles.contains(a),
                    None => delta(store, op, a, b)?.is(true),
                };
                (TESTK, branch(holds, next, otherwise))
            }
            Choose { condition, otherwise, neither } => match self.get(condition) {
                tested if tested.is(true) => (CHOOSE, next),
                tested => (CHOOSE, branch(tested.is(false), otherwise as usize, neither)),
            },
            Jump { to } => (JUMP, to as usize),

            Call { frame, entry, placed, ref rest } => {
                self.copy(frame + placed + 1, rest);
                self.push_frame(frame, next)?;
                (CALL, entry as usize)
            }
            TailCall { entry, placed, ref rest } => {
                self.copy(placed + 1, rest);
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
        self.address = address;
        Ok(rule)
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
        let id = function.stage_or_large();
        let Some(&Stage { entry, fields, missing, .. }) = self.memory.stages.get(id as usize)
        else {
            return rare();
        };
        if usize::from(missing) > N {
            cold_path();
            let partial = self.extend(function, fields, id + N as u32, arguments)?;
            return Ok(self.deliver(partial, waiting));
        }
        if let Some((register, address)) = waiting {
            self.push_frame(register, address)?;
        }
        self.open(1, function, fields, arguments);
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
        match self.memory.stages.get(function.stage_or_large() as usize) {
            Some(Stage { missing: 1, .. }) => self.apply(function, [a], Some(waiting_on_one)),
            Some(_) if function.is_boolean() => {
                Ok(self.deliver(if function.is(true) { a } else { b }, waiting_on_both))
            }
            Some(_) => self.apply(function, [a, b], waiting_on_both),
            None => rare(),
        }
    }

    /// Puts an instruction's result in its place, and gives the next address.
    #[inline(always)]
    fn give(&mut self, to: Register, result: Value) -> usize {
        self.deliver(result, (to != CALLER).then_some((to, self.address + 1)))
    }

    #[inline(always)]
    fn deliver(&mut self, result: Value, waiting: Option<(Register, usize)>) -> usize {
        let Some((register, address)) = waiting else { return self.pop_frame(result) };
        self.set(register, result);
        address
    }
}

#[inline(always)]
fn arithmetic(store: Option<&mut Store>, op: Op, a: Value, b: Value) -> Result<Value, Halt> {
    let doubled = a.both_doubled(b).and_then(|(a, b)| match op {
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b >> 1),
        Op::Div if b > 0 => Some(2 * a.div_euclid(b)),
        Op::Mod if b > 0 => Some(a.rem_euclid(b)),
        _ => None,
    });
    match doubled {
        Some(doubled) => Ok(Value::from_doubled(doubled)),
        None => delta(store, op, a, b),
    }
}

#[inline(always)]
fn holds(
    store: Option<&mut Store>,
    op: Op,
    a: Value,
    b: Value,
    differences: Interval,
) -> Result<bool, Halt> {
    match a.both_doubled(b) {
        Some((a, b)) => Ok(differences.contains((a >> 1) - (b >> 1))),
        None => Ok(delta(store, op, a, b)?.is(true)),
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
        cold_path();
        otherwise as usize
    }
}

/// δ where an operand or the result is not a small integer.
#[inline(always)]
fn delta(store: Option<&mut Store>, op: Op, a: Value, b: Value) -> Result<Value, Halt> {
    let (Some(store), Some(a), Some(b)) = (store, a.as_number(), b.as_number()) else {
        return rare();
    };
    Ok(match delta_on_numbers(store, op, a, b)? {
        reduction::Constant::Number(number) => number.into(),
        reduction::Constant::Truth(truth) => Value::truth(truth),
    })
}
