//! Emitting applications. `((f a) b)` makes one call wherever no one could tell.

use super::emit::Emitter;
use crate::code::{CALLER, Instruction, SHORT};
use crate::tree::{Expr, ExprId, FunctionId, Place};
use crate::value::Register;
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
    pub(super) fn application(&mut self, expr: ExprId, target: Register, free: Register) {
        let (mut head, mut arguments) = (expr, Vec::new());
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
            let is_tail = rest.is_empty() && target == CALLER;
            let frame = match callee.function {
                Some(function) => self.call_known(function, callee, taken, is_tail, top),
                None => self.call_unknown(callee, taken, is_tail, free, top),
            };
            let Some(frame) = frame else { return };
            (callee, top) = (Place::register(frame), frame + 1);
        }
        self.deliver(callee, target);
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
        let (stage, arity) = (self.code.tree[function].stage, self.code.tree[function].arity);
        let captured = self.code.stages[stage as usize].fields;
        // A function that calls itself has its own fields at hand.
        let fields_at = if self.current == Some(function) { 1 } else { frame + 1 };
        if captured > 0 && self.current != Some(function) {
            self.push(Instruction::Open {
                to: fields_at,
                closure: callee.register,
                count: captured,
            });
        }
        // What is computed goes straight to its place in the next frame. The rest is copied there.
        let mut passed = Vec::from_iter(fields_at..fields_at + captured);
        let mut free = frame + captured + 1;
        for argument in arguments {
            let (place, to) = (self.place(argument.expr, &mut { free }), self.take(&mut free));
            let is_in_this_frame = place.constant.is_none() && place.register < frame;
            if !is_in_this_frame {
                self.deliver(place, to);
            }
            passed.push(if is_in_this_frame { place.register } else { to });
        }

        if arguments.len() < arity as usize {
            let to = if is_tail { CALLER } else { frame };
            self.close(to, frame, stage + arguments.len() as u32, &passed);
            return (!is_tail).then_some(frame);
        }
        let first = if is_tail { 1 } else { frame + 1 };
        let placed = (first..).zip(&passed).take_while(|(to, from)| to == *from).count();
        let (placed, rest) = (placed as u32, &mut passed[placed..]);
        if is_tail && rest.len() > SHORT {
            // These would be overwritten before they were read.
            for (to, from) in (first + placed..).zip(rest.iter_mut()) {
                if (first + placed..to).contains(from) {
                    self.push(Instruction::Move { to: frame + to, from: *from });
                    *from = frame + to;
                }
            }
        }
        let (rest, entry) = (self.list(rest), stage);
        self.push(if is_tail {
            Instruction::TailCall { entry, placed, rest }
        } else {
            Instruction::Call { frame, entry, placed, rest }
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
            self.reserve(frame);
            let both = if is_tail {
                Instruction::TailApply2 { frame, function, a, b }
            } else {
                Instruction::Apply2 { frame, function, a, b }
            };
            self.push_from(first.origin, both);
            (function, a) = (frame, b);
        }
        let last = if is_tail {
            Instruction::TailApply { function, a }
        } else {
            Instruction::Apply { frame, function, a }
        };
        self.push_from(arguments[arguments.len() - 1].origin, last);
        (!is_tail).then_some(frame)
    }
}
