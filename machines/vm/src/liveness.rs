//! Which registers are still needed. The collector keeps only those, so a frame holds nothing alive
//! that its function will not use: the machine is safe for space.

use crate::code::{Address, CALLER, Code, Instruction::*};
use crate::cpu::Link;
use crate::value::{Register, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The registers that some path from `start` reads before it writes them, in order, and the
/// number of instructions on those paths.
///
/// Jumps go forward and no arm writes what another needs, so one pass in address order finds them.
pub fn live_registers(code: &Code, start: Address) -> (Vec<Register>, usize) {
    let (mut live, mut touched) = (Vec::with_capacity(16), FxHashSet::default());
    touched.reserve(24);
    let (mut reachable, mut length) = (BTreeSet::from([start]), 0);
    while let Some(address) = reachable.pop_first() {
        length += 1;
        let mut read = |registers: &mut dyn Iterator<Item = Register>| {
            live.extend(registers.filter(|&register| touched.insert(register)));
        };
        let instruction = code.instructions[address as usize];
        match instruction {
            Constant { .. } | Jump { .. } | Refuse => {}
            Exit => read(&mut [0].into_iter()),
            Move { from: a, .. }
            | Open { closure: a, .. }
            | Offset { a, .. }
            | TestConstant { a, .. }
            | Choose { condition: a, .. }
            | Return { from: a } => read(&mut [a].into_iter()),
            Add { a, b, .. }
            | Subtract { a, b, .. }
            | Delta { a, b, .. }
            | Compare { a, b, .. }
            | Test { a, b, .. }
            | Apply { function: b, a, .. }
            | TailApply { function: b, a } => read(&mut [a, b].into_iter()),
            Apply2 { function, a, b, .. } | TailApply2 { function, a, b, .. } => {
                read(&mut [function, a, b].into_iter());
            }
            Close { itself, fields, .. } => {
                read(&mut code.list(&fields).iter().copied().filter(|&field| field != itself));
            }
            Call { frame, placed, rest, .. } => read(&mut code.passed(frame, placed, rest)),
            TailCall { placed, rest, .. } => read(&mut code.passed(0, placed, rest)),
        }
        touched.extend(instruction.result());
        if let Open { to, count, .. } = instruction {
            touched.extend(to..to + count);
        }
        let next = address + 1;
        match instruction {
            _ if instruction.result() == Some(CALLER) => {}
            Exit | Refuse => {}
            Jump { to } => reachable.extend([to]),
            Test { otherwise, .. } | TestConstant { otherwise, .. } => {
                reachable.extend([next, otherwise]);
            }
            Choose { otherwise, neither, .. } => reachable.extend([next, otherwise, neither]),
            _ => reachable.extend([next]),
        }
    }
    live.sort_unstable();
    (live, length)
}

/// Updates each live value of each frame, and says how much work that was.
pub fn update_live_values(
    code: &Code,
    Link { mut address, mut frame }: Link,
    depth: usize,
    stack: &mut [Value],
    mut update: impl FnMut(Value) -> Value,
) -> usize {
    let (mut known, mut work) = (FxHashMap::default(), 0);
    // A waiting frame ends where the next one starts. That register is yet to get its result.
    let mut end = Register::MAX;
    for waiting in (0..depth.max(1)).rev() {
        let live = known.entry(address).or_insert_with(|| {
            let (live, length) = live_registers(code, address);
            work += 4 * length;
            live
        });
        for &register in live.iter().take_while(|&&register| register < end) {
            let value = &mut stack[(frame + register) as usize];
            *value = update(*value);
        }
        work += 1 + live.len();
        if waiting > 0 {
            let link = Link::from(stack[frame as usize]);
            (address, frame, end) = (link.address, link.frame, frame - link.frame);
        }
    }
    work
}
