//! Functions, δ and arithmetic.

use super::Exceeded;
use super::execute::Core;
use crate::code::{Code, Op, SUBJECT};
use crate::rules::{DELTA, Rules};
use iswim_notation::{Kind, Tree, bytes_of, deeper};
use iswim_reduction::{Constant, Halt, delta_on_numbers};
use iswim_syntax::{Number, Op as Primitive};
use std::ops::Range;

impl Core {
    /// The result of the first equation that applies.
    pub fn call(
        &mut self,
        rules: &Rules,
        index: usize,
        arguments: Tree,
    ) -> Result<Option<Tree>, Exceeded> {
        let function = &rules.functions[index];
        if function.equations.is_empty() {
            return if index == DELTA { self.delta(arguments) } else { Ok(None) };
        }
        let (only, rest) = self.heap.parts(arguments);
        let is_unary = self.heap.kind(arguments) != Kind::End && self.heap.kind(rest) == Kind::End;
        let key = (is_unary && self.effort.calls > 0).then_some((index, only));
        if let Some(&known) = key.and_then(|key| self.results.get(&key)) {
            return Ok(Some(known));
        }
        let made = self.made;
        let result = self.nested(function.slots, |core| {
            for (place, equation) in function.equations.iter().enumerate() {
                core.set(SUBJECT, arguments);
                if core.heap.is(arguments, equation.code.shape)
                    && core.resume(rules, &equation.code.ops, &mut None)?
                {
                    let result = core.get(equation.code.result);
                    if core.watch.is_some() {
                        core.watch_equation(rules, (index, place), arguments, result);
                    }
                    return Ok(Some(result));
                }
            }
            if index == DELTA { core.delta(arguments) } else { Ok(None) }
        });
        if result == Err(Exceeded::Effort) && self.trouble.is_none() {
            self.trouble = rules.no_base_case(&function.name);
        }
        // A new variable must be new each time.
        self.results.extend(key.filter(|_| made == self.made).zip(result?));
        result
    }

    /// Does work that uses so many slots, and then puts them back.
    #[inline(always)]
    pub fn nested<T>(
        &mut self,
        slots: usize,
        work: impl FnOnce(&mut Core) -> Result<T, Exceeded>,
    ) -> Result<T, Exceeded> {
        self.spend()?;
        if self.effort.calls_cost_fuel && self.effort.calls > 0 {
            self.burn_fuel()?;
        }
        let saved = self.save_slots(slots);
        self.effort.calls += 1;
        let result = deeper(|| work(self));
        self.effort.calls -= 1;
        self.restore_slots(saved);
        result
    }

    /// Sets aside the first `count` slots, and gives where they are.
    #[inline(always)]
    pub fn save_slots(&mut self, count: usize) -> Range<usize> {
        let start = self.saved.len();
        self.saved.extend_from_slice(&self.slots[..count]);
        start..start + count
    }

    #[inline(always)]
    pub fn restore_slots(&mut self, saved: Range<usize>) {
        self.slots[..saved.len()].copy_from_slice(&self.saved[saved.clone()]);
        self.saved.truncate(saved.start);
    }

    /// Another result of an equation whose left side matches in several ways, if it has one.
    pub fn other_result(
        &mut self,
        rules: &Rules,
        code: &Code,
        arguments: Tree,
        first: Tree,
    ) -> Option<Tree> {
        const MOST_MATCHES: usize = 8;
        let has_choices =
            code.ops.iter().any(|op| matches!(op, Op::Prefix { .. } | Op::Decompose { .. }));
        let (mut results, made) = (Vec::new(), self.made);
        let mut note = |core: &Core| {
            results.push(core.get(code.result));
            results.len() == MOST_MATCHES
        };
        self.set(SUBJECT, arguments);
        has_choices.then(|| self.resume(rules, &code.ops, &mut Some(&mut note)))?.ok()?;
        // Results that differ in their new variables are not told apart.
        let is_comparable = std::mem::replace(&mut self.made, made) == made;
        results.into_iter().find(|&result| is_comparable && !self.equal(result, first))
    }

    /// `δ(o, b ...)`
    fn delta(&mut self, arguments: Tree) -> Result<Option<Tree>, Exceeded> {
        let mut parts = self.heap.elements(arguments);
        let [op, a, b, extra] = [(); 4].map(|()| parts.next());
        drop(parts);
        match (op.and_then(|op| self.heap.primitive(op)), a, b, extra) {
            (Some(op), Some(a), b, None) if (op.arity() == 2) == b.is_some() => {
                self.arithmetic(op, a, b.unwrap_or(a))
            }
            _ => Ok(None),
        }
    }

    /// `a + b` and the like, unless that is undefined.
    #[inline]
    pub fn arithmetic(
        &mut self,
        op: Primitive,
        a: Tree,
        b: Tree,
    ) -> Result<Option<Tree>, Exceeded> {
        let result = match self.compute(op, a, b)? {
            Some(Constant::Truth(truth)) => Some(self.truths[usize::from(truth)]),
            Some(Constant::Number(number)) => {
                let magnitude = number.as_small().map_or(u64::MAX, i64::unsigned_abs);
                self.largest_integer = self.largest_integer.max(magnitude);
                Some(match number.as_small() {
                    Some(small) => self.heap.integer(small),
                    None if bytes_of(&self.numbers.integer(number)) > self.effort.integer_bytes => {
                        return Err(Exceeded::Integer);
                    }
                    None => self.heap.big_integer(self.numbers.integer(number).into_owned()),
                })
            }
            None => None,
        };
        Ok(result)
    }

    /// `a < b` and the like. It does not hold of what are not integers.
    pub fn compare(&mut self, op: Primitive, a: Tree, b: Tree) -> Result<bool, Exceeded> {
        Ok(self.compute(op, a, b)? == Some(Constant::Truth(true)))
    }

    #[inline]
    fn compute(&mut self, op: Primitive, a: Tree, b: Tree) -> Result<Option<Constant>, Exceeded> {
        if self.numbers.is_crowded() {
            self.numbers.collect(|_| {});
        }
        let mut number = |tree| {
            let small = self.heap.small_value(tree).and_then(Number::small);
            small.or_else(|| Some(self.numbers.number(self.heap.value(tree)?)))
        };
        let (Some(a), Some(b)) = (number(a), number(b)) else { return Ok(None) };
        match delta_on_numbers(&mut self.numbers, op, a, b) {
            Err(Halt::IntegerLimit) => Err(Exceeded::Integer),
            result => Ok(result.ok()),
        }
    }
}
