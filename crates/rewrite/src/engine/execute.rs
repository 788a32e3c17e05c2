//! The interpreter of [`Op`]s.

use super::Exceeded;
use crate::code::{Each, Op, SLOTS, SUBJECT, Slot};
use crate::rules::{DELTA, Rules};
use iswim_notation::{Bracket, Fingerprints, Heap, Kind, Tree, deeper};
use iswim_reduction::{Constant, Halt, delta_on_numbers};
use iswim_syntax::{Number, Store};
use rustc_hash::FxHashMap;

/// What a call that has yet to return, and any other unit of work, count against the effort.
const BYTES_FOR_A_CALL: usize = 400;
const BYTES_FOR_WORK: usize = 16;
/// An op that builds more than this, as one that copies a list may, counts too.
const CELLS_UNCOUNTED: usize = 256;

/// Told of each match, it says whether that is enough. With none, the first is.
pub type Sink<'a> = Option<&'a mut dyn FnMut(&Core) -> bool>;

pub struct Core {
    pub heap: Heap,
    slots: Box<[Tree; SLOTS]>,
    /// The slots of the calls that have yet to return.
    saved: Vec<Tree>,
    pub truths: [Tree; 2],
    /// δ works on the integers of a store.
    numbers: Store,
    fingerprints: Fingerprints,
    /// What functions of one argument gave. Unloading shared closures would else be exponential.
    pub results: FxHashMap<(usize, Tree), Tree>,
    /// See [`Engine::choose_keys`](super::Engine::choose_keys).
    pub chosen_keys: Vec<Tree>,
    calls: usize,
    /// What this step has done, and the size of the heap when it first called or searched.
    work: usize,
    size_before: usize,
    pub most_effort: usize,
    pub searched: u64,
    pub largest_integer: u64,
    /// The frames around the last redex that was searched for.
    pub split_depth: usize,
}

impl Core {
    pub fn new(rules: &Rules) -> Core {
        let (heap, slots, most_effort) = (rules.heap.clone(), rules.slots.clone(), 1 << 30);
        let (saved, truths, numbers, fingerprints, results) = Default::default();
        let (calls, work, size_before, searched, split_depth) = Default::default();
        Core {
            heap,
            slots,
            saved,
            truths,
            numbers,
            fingerprints,
            results,
            chosen_keys: Vec::new(),
            calls,
            work,
            size_before,
            most_effort,
            searched,
            largest_integer: 0,
            split_depth,
        }
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Tree {
        self.slots[usize::from(slot) % SLOTS]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, tree: Tree) {
        self.slots[usize::from(slot) % SLOTS] = tree;
    }

    /// Starts to count a step's effort.
    #[inline(always)]
    pub fn begin(&mut self) {
        self.work = 0;
    }

    /// Counts a unit of work. Nothing is collected within a step, so all that it builds counts too.
    pub fn spend(&mut self) -> Result<(), Exceeded> {
        if self.work == 0 {
            self.size_before = self.heap.bytes();
        }
        self.work += 1;
        let built = self.heap.bytes().saturating_sub(self.size_before);
        let effort = built.max(self.work * BYTES_FOR_WORK)
            + self.calls * BYTES_FOR_A_CALL
            + size_of_val(&self.saved[..]);
        if effort > self.most_effort { Err(Exceeded::Effort) } else { Ok(()) }
    }

    /// Says whether the ops came to their end, as often as `sink` wanted.
    #[inline(always)]
    pub fn run(&mut self, rules: &Rules, ops: &[Op], sink: &mut Sink) -> Result<bool, Exceeded> {
        let mut rest = ops.iter();
        while let Some(op) = rest.next() {
            match *op {
                Op::Split { from, head, tail } => {
                    let parts = self.heap.parts(self.get(from));
                    self.set(head, parts.0);
                    self.set(tail, parts.1);
                }
                Op::Cons { bracket, comma, head, rest, to } => {
                    let list = self.heap.cons(bracket, self.get(head), comma, self.get(rest));
                    self.set(to, list);
                }
                Op::Prefix { .. } | Op::Decompose { .. } => {
                    return self.choose(rules, op, rest.as_slice(), sink);
                }
                _ if self.perform(rules, op)? => {}
                _ => return Ok(false),
            }
        }
        Ok(sink.as_mut().is_none_or(|sink| sink(self)))
    }

    /// [`Core::run`], for where that recurses.
    pub fn resume(&mut self, rules: &Rules, ops: &[Op], sink: &mut Sink) -> Result<bool, Exceeded> {
        self.run(rules, ops, sink)
    }

    /// Says whether a test holds, or a result is defined.
    fn perform(&mut self, rules: &Rules, op: &Op) -> Result<bool, Exceeded> {
        let (slots, size) = (&self.slots, self.heap.size());
        let (heap, get) = (&mut self.heap, |slot: Slot| slots[usize::from(slot) % SLOTS]);
        let (to, result) = match *op {
            Op::Is { tree, shape, wanted } => return Ok(heap.is(get(tree), shape.into()) == wanted),
            Op::Equal { a, b, wanted } => {
                return Ok(self.fingerprints.equal(heap, get(a), get(b)) == wanted);
            }
            Op::EqualElements { a, b } => {
                let (a, b) = (heap.elements(get(a)), heap.elements(get(b)));
                return Ok(a.clone().count() == b.clone().count()
                    && a.zip(b).all(|(a, b)| self.fingerprints.equal(heap, a, b)));
            }
            Op::IsIn { as_variable, element, set, wanted } => {
                let (element, set) = (get(element), get(set));
                let is_in = match heap.kind(element) {
                    _ if heap.is_map(set) => heap.lookup(set, heap.key(element)).is_some(),
                    Kind::Variable if as_variable => heap.mentions(set, element, false),
                    _ => heap.elements(set).any(|it| self.fingerprints.equal(heap, it, element)),
                };
                return Ok(is_in == wanted);
            }
            Op::Each(ref each) => return self.each(rules, each),
            Op::Pop { from, frame, outer } => {
                let parts = heap.pop(get(from));
                self.set(frame, parts.0);
                (outer, Some(parts.1))
            }
            Op::Unbind { from, rest, key, value } => {
                let parts = heap.unbind(get(from));
                self.set(key, parts.1);
                self.set(value, parts.2);
                (rest, Some(parts.0))
            }
            Op::Unsettle { from, to } => (to, Some(heap.unsettle(get(from)))),
            Op::Settle { from, to } => (to, Some(heap.settle(get(from)))),
            Op::Append { bracket, comma, first, rest, to } => {
                (to, Some(heap.append(bracket, get(first), comma, get(rest))))
            }
            Op::Lambda { variable, body, to } => (
                to,
                (heap.kind(get(variable)) == Kind::Variable)
                    .then(|| heap.lambda(get(variable), get(body))),
            ),
            Op::Plug { context, filling, to } => {
                (to, heap.has_hole(get(context)).then(|| heap.plug(get(context), get(filling))))
            }
            Op::Update { target, key, value, to } if heap.is_map(get(target)) => {
                (to, Some(heap.bind(get(target), get(key), get(value))))
            }
            Op::Update { target, key, value, to } => {
                // A context put for a variable would be in no sort, and have any number of holes.
                let is_defined =
                    heap.kind(get(key)) == Kind::Variable && !heap.has_hole(get(value));
                (to, is_defined.then(|| heap.substitute(get(target), get(key), get(value))))
            }
            Op::Lookup { map, key, to } => (to, heap.lookup(get(map), heap.key(get(key)))),
            Op::Fresh { like, avoided, to } => {
                let is_new = |it: &Tree| !heap.mentions(get(avoided), *it, true);
                let chosen = self.chosen_keys.iter().copied().find(is_new);
                (to, Some(chosen.unwrap_or_else(|| heap.fresh(get(like), get(avoided)))))
            }
            Op::Call { function, arguments, to } => {
                (to, self.call(rules, function.into(), self.get(arguments))?)
            }
            Op::Split { .. } | Op::Cons { .. } | Op::Prefix { .. } | Op::Decompose { .. } => {
                unreachable!("`run` does these")
            }
        };
        if self.heap.size() > size + CELLS_UNCOUNTED {
            self.spend().map_err(|it| if self.calls > 0 { it } else { Exceeded::Memory })?;
        }
        Ok(result.map(|tree| self.set(to, tree)).is_some())
    }

    #[inline(never)]
    fn each(
        &mut self,
        rules: &Rules,
        Each { inputs, ops, outputs }: &Each,
    ) -> Result<bool, Exceeded> {
        // The lists that are left of the inputs, and then each round's results.
        let start = self.saved.len();
        for &(list, _) in inputs {
            self.saved.push(self.get(list));
        }
        let is_whole = loop {
            let lists = &self.saved[start..start + inputs.len()];
            let ended = lists.iter().filter(|&&list| self.heap.kind(list) == Kind::End).count();
            if ended > 0 {
                break ended == inputs.len();
            }
            for (at, &(_, element)) in (start..).zip(inputs) {
                let (head, tail) = self.heap.parts(self.saved[at]);
                self.saved[at] = tail;
                self.set(element, head);
            }
            if !self.resume(rules, ops, &mut None)? {
                break false;
            }
            outputs.iter().for_each(|&(result, _)| self.saved.push(self.get(result)));
        };
        for (index, &(_, list)) in outputs.iter().enumerate() {
            let results =
                self.saved[start + inputs.len()..].iter().skip(index).step_by(outputs.len());
            let tuple = results.rfold(Tree::end(Bracket::Tuple), |rest, &it| {
                self.heap.cons(Bracket::Tuple, it, false, rest)
            });
            self.set(list, tuple);
        }
        self.saved.truncate(start);
        Ok(is_whole)
    }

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
        let key = (is_unary && self.calls > 0).then_some((index, only));
        if let Some(&known) = key.and_then(|key| self.results.get(&key)) {
            return Ok(Some(known));
        }
        self.spend()?;
        let start = self.saved.len();
        self.saved.extend_from_slice(&self.slots[..function.slots]);
        self.calls += 1;
        let result = deeper(|| {
            for equation in function.equations.iter().map(|it| &it.code) {
                self.set(SUBJECT, arguments);
                if self.heap.is(arguments, equation.shape)
                    && self.resume(rules, &equation.ops, &mut None)?
                {
                    return Ok(Some(self.get(equation.result)));
                }
            }
            if index == DELTA { self.delta(arguments) } else { Ok(None) }
        });
        self.calls -= 1;
        self.slots[..function.slots].copy_from_slice(&self.saved[start..start + function.slots]);
        self.saved.truncate(start);
        self.results.extend(key.zip(result?));
        result
    }

    /// `δ(o, b ...)`
    fn delta(&mut self, arguments: Tree) -> Result<Option<Tree>, Exceeded> {
        let Some((op, a, b)) = self.operands(arguments) else { return Ok(None) };
        let result = match delta_on_numbers(&mut self.numbers, op, a, b) {
            Ok(Constant::Truth(truth)) => Ok(Some(self.truths[usize::from(truth)])),
            Ok(Constant::Number(number)) => {
                let magnitude = number.as_small().map_or(u64::MAX, i64::unsigned_abs);
                self.largest_integer = self.largest_integer.max(magnitude);
                Ok(Some(match number.as_small() {
                    Some(small) => self.heap.integer(small),
                    None => self.heap.big_integer(self.numbers.integer(number).into_owned()),
                }))
            }
            Err(Halt::IntegerLimit) => Err(Exceeded::Integer),
            Err(_) => Ok(None),
        };
        if self.numbers.is_crowded() {
            self.numbers.collect(|_| {});
        }
        result
    }

    fn operands(&mut self, arguments: Tree) -> Option<(iswim_syntax::Op, Number, Number)> {
        let (heap, mut parts) = (&self.heap, self.heap.elements(arguments));
        let op = heap.primitive(parts.next()?)?;
        let mut number = || {
            let tree = parts.next()?;
            let small = heap.small_value(tree).and_then(Number::small);
            small.or_else(|| Some(self.numbers.number(heap.value(tree)?)))
        };
        let (a, b) = (number()?, if op.arity() == 2 { number()? } else { Number::ZERO });
        parts.next().is_none().then_some((op, a, b))
    }
}
