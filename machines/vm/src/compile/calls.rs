//! Emitting applications. `((f a) b)` makes one call wherever no one could tell.

use super::emit::{Emitter, Place, Target};
use super::tree::{Expr, ExprId, FunctionId};
use crate::code::{Instruction, Register};
use iswim_syntax::Term;

#[derive(Clone, Copy)]
struct Argument {
    expr: ExprId,
    /// The application that it is the argument of.
    origin: Term,
}

/// Where a call's frame starts, and so where its result will be. A tail call has neither.
type Frame = Option<Register>;

impl Emitter {
    /// `(M N1 ... Nn)`, where M is not an application.
    #[inline(never)]
    pub(super) fn application(&mut self, expr: ExprId, target: Target, free: Register) {
        let (mut head, mut arguments) = (expr, Vec::with_capacity(1));
        while let Expr::Apply { function, argument, origin } = self.code.tree[head] {
            arguments.push(Argument { expr: argument, origin });
            head = function;
        }
        arguments.reverse();

        let (mut rest, mut top) = (&arguments[..], free);
        let mut callee = self.place(head, &mut top);
        while !rest.is_empty() {
            let taken;
            (taken, rest) = rest.split_at(self.taken_at_once(callee, rest));
            let is_tail = rest.is_empty() && target == Target::Caller;
            let frame = match callee.function {
                Some(function) => self.call_known(function, callee, taken, is_tail, top),
                None => self.call_unknown(callee, taken, is_tail, free, top),
            };
            let Some(frame) = frame else { return };
            (callee, top) = (Place::register(frame), frame + 1);
        }
        self.deliver(callee, target, top);
    }

    /// A known function does nothing until it has all its arguments. An unknown one may be stuck or
    /// diverge on the first, so the second can be evaluated early only if it is a value.
    fn taken_at_once(&self, callee: Place, arguments: &[Argument]) -> usize {
        match (callee.function, arguments) {
            (Some(function), _) => arguments.len().min(self.code.tree[function].arity as usize),
            (None, [_, second, ..]) if self.code.tree[second.expr].is_value() => 2,
            (None, _) => 1,
        }
    }

    #[inline(never)]
    fn call_known(
        &mut self,
        function: FunctionId,
        callee: Place,
        arguments: &[Argument],
        is_tail: bool,
        frame: Register,
    ) -> Frame {
        let (shape, arity) = (self.code.tree[function].shape, self.code.tree[function].arity);
        let mut count = arguments.len() as u32;
        if count < arity {
            let free = &mut { frame };
            let mut fields = vec![self.load(callee, free)];
            fields.extend(arguments.iter().map(|argument| self.register(argument.expr, free)));
            self.close(frame, shape + count, &fields);
            return Some(frame);
        }
        for (register, argument) in (frame + 1..).zip(arguments) {
            self.expr(argument.expr, Target::Register(register), register);
        }
        if callee.constant.is_none() {
            count += 1;
            self.push(Instruction::Move { to: frame + count, from: callee.register });
        }
        self.push(match is_tail {
            true => Instruction::TailCall { frame, count, entry: shape },
            false => Instruction::Call { frame, count, entry: shape },
        });
        (!is_tail).then_some(frame)
    }

    /// The operands are read before the frame is written, so it can start as low as `frame`.
    #[inline(never)]
    fn call_unknown(
        &mut self,
        callee: Place,
        arguments: &[Argument],
        is_tail: bool,
        mut frame: Register,
        mut free: Register,
    ) -> Frame {
        let mut function = self.load(callee, &mut free);
        let mut a = self.register(arguments[0].expr, &mut free);
        if let [first, second] = arguments {
            let b = self.register(second.expr, &mut free);
            frame = frame.max(b + 1);
            let both = match is_tail {
                true => Instruction::TailApply2 { frame, function, a, b },
                false => Instruction::Apply2 { frame, function, a, b },
            };
            self.push_from(first.origin, both);
            (function, a) = (frame, b);
        }
        let last = match is_tail {
            true => Instruction::TailApply { function, a },
            false => Instruction::Apply { frame, function, a },
        };
        self.push_from(arguments[arguments.len() - 1].origin, last);
        (!is_tail).then_some(frame)
    }
}
