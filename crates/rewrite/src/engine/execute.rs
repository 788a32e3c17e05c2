//! The interpreter of [`Op`]s.

use super::Exceeded;
use super::effort::Effort;
use crate::code::{Cons, Each, Op, Renaming, SLOTS, SUBJECT, Set, Slot, Split};
use crate::rules::Rules;
use iswim_notation::{Bracket, Fingerprints, Heap, Kind, Tree};
use iswim_syntax::{Diagnostic, Store};
use rustc_hash::FxHashMap;

/// An op that builds more than this, as one that copies a list may, counts against the effort.
const CELLS_UNCOUNTED: usize = 256;

/// Told of each match, it says whether that is enough. With none, the first is.
pub type Sink<'a> = Option<&'a mut dyn FnMut(&Core) -> bool>;

/// The heap and the slots, and what is kept from one step to the next.
pub struct Core {
    pub heap: Heap,
    pub slots: Box<[Tree; SLOTS]>,
    /// The slots of the calls that have yet to return.
    pub saved: Vec<Tree>,
    pub effort: Effort,
    /// What a new variable must be new to: the state, and the list of those that this rule has made.
    pub state: Tree,
    pub made: Tree,
    /// See [`Engine::choose_keys`](super::Engine::choose_keys).
    pub chosen_keys: Vec<Tree>,

    pub truths: [Tree; 2],
    /// δ works on the integers of a store.
    pub numbers: Store,
    pub largest_integer: u64,
    fingerprints: Fingerprints,
    /// What functions of one argument gave. Unloading shared closures would else be exponential.
    pub results: FxHashMap<(usize, Tree), Tree>,
    pub index: super::index::Index,
    /// Whether no plan has given up in this step. Nested searches would else do their work again at
    /// every level.
    pub uses_plans: bool,

    pub searched: u64,
    /// The steps that all its searches for derivations have taken.
    pub steps_searched: u64,
    /// The frames around the last redex that was searched for.
    pub split_depth: usize,
    /// What there is to say of a step that was cut short.
    pub trouble: Option<Diagnostic>,
    pub watch: Option<Box<super::Watch>>,
}

impl Core {
    pub fn new(rules: &Rules) -> Core {
        Core {
            heap: rules.heap.clone(),
            slots: rules.slots.clone(),
            saved: Vec::new(),
            effort: Effort::default(),
            state: Tree::HOLE,
            made: Tree::HOLE,
            chosen_keys: Vec::new(),
            truths: [Tree::HOLE; 2],
            numbers: Store::default(),
            largest_integer: 0,
            fingerprints: Fingerprints::default(),
            results: FxHashMap::default(),
            index: super::index::Index::new(rules),
            uses_plans: true,
            searched: 0,
            steps_searched: 0,
            split_depth: 0,
            trouble: None,
            watch: None,
        }
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Tree {
        self.slots[place(slot)]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, tree: Tree) {
        self.slots[place(slot)] = tree;
    }

    /// Makes ready to try a rule on a state.
    #[inline(always)]
    pub fn begin(&mut self, state: Tree) {
        self.effort.work = 0;
        (self.state, self.made) = (state, Tree::HOLE);
        self.set(SUBJECT, state);
    }

    #[inline]
    pub fn equal(&mut self, a: Tree, b: Tree) -> bool {
        self.heap.is_same_atom(a, b).unwrap_or_else(|| self.fingerprints.equal(&self.heap, a, b))
    }

    pub fn fingerprint(&mut self, tree: Tree) -> u64 {
        self.fingerprints.of(&self.heap, tree)
    }

    /// `a ∈ b`
    pub fn is_in(&mut self, kind: Set, element: Tree, set: Tree) -> bool {
        let heap = &self.heap;
        match heap.kind(element) {
            Kind::Variable if kind == Set::FreeVariables => heap.mentions(set, element, true),
            _ if heap.is_map(set) => heap.lookup(set, heap.key(element)).is_some(),
            Kind::Variable if kind == Set::Variables => heap.mentions(set, element, false),
            _ => heap.elements(set).any(|member| self.fingerprints.equal(heap, member, element)),
        }
    }

    /// `ρ[X←v]` or `M[X←t]`
    #[inline]
    pub fn update(&mut self, target: Tree, key: Tree, value: Tree) -> Option<Tree> {
        let heap = &mut self.heap;
        if heap.is_map(target) {
            return Some(heap.bind(target, key, value));
        }
        // A context put for a variable would be in no sort, and have any number of holes.
        (heap.kind(key) == Kind::Variable && !heap.has_hole(value))
            .then(|| heap.substitute(target, key, value))
    }

    /// A variable that is new to a set, to the state, to the arguments in hand, and to the others so far.
    fn fresh(&mut self, like: Tree, set: Tree) -> Tree {
        let avoided = [set, self.state, self.get(SUBJECT), self.made];
        let is_new = |key: &Tree| avoided.iter().all(|&tree| !self.heap.mentions(tree, *key, true));
        let chosen = self.chosen_keys.iter().copied().find(is_new);
        let fresh = chosen.unwrap_or_else(|| self.heap.fresh(like, &avoided));
        self.made = self.heap.cons(Bracket::Arguments, fresh, false, self.made);
        fresh
    }

    #[inline(never)]
    fn rename(&mut self, Renaming { renamed, avoided }: &Renaming) {
        renamed.iter().for_each(|&(old, new)| self.set(new, self.get(old)));
        for variable in self.heap.variables_in(self.get(renamed[0].0)) {
            if avoided.iter().any(|&slot| self.heap.mentions(self.get(slot), variable, true)) {
                let fresh = self.fresh(variable, Tree::HOLE);
                for &(_, slot) in renamed {
                    let tree = self.heap.substitute(self.get(slot), variable, fresh);
                    self.set(slot, tree);
                }
            }
        }
    }

    /// Says whether the ops came to their end, as often as `sink` wanted.
    #[inline(always)]
    pub fn run(&mut self, rules: &Rules, ops: &[Op], sink: &mut Sink) -> Result<bool, Exceeded> {
        let mut rest = ops.iter();
        while let Some(op) = rest.next() {
            match op {
                Op::Splits(splits) => take_apart(&self.heap, &mut self.slots, splits),
                Op::Conses(conses) => build(&mut self.heap, &mut self.slots, conses),
                &Op::Is { tree, shape, wanted } => {
                    if self.heap.is(self.get(tree), shape.into()) != wanted {
                        return Ok(false);
                    }
                }
                &Op::Lookup { map, key, to } => {
                    match self.heap.lookup(self.get(map), self.heap.key(self.get(key))) {
                        Some(value) => self.set(to, value),
                        None => return Ok(false),
                    }
                }
                Op::Prefix { .. } | Op::Decompose { .. } | Op::Solve(_) => {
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
        let (heap, get) = (&mut self.heap, |slot: Slot| slots[place(slot)]);
        let (to, result) = match *op {
            Op::IsApart { binder, ref avoided } => {
                let is_free =
                    |variable| avoided.iter().any(|&slot| heap.mentions(get(slot), variable, true));
                let clashes = heap.bound_by(get(binder)).into_iter().any(is_free);
                return if clashes { Err(Exceeded::Unknown) } else { Ok(true) };
            }
            Op::Equal { a, b, wanted } => {
                return Ok(self.equal(self.get(a), self.get(b)) == wanted);
            }
            Op::EqualElements { a, b } => {
                let (a, b) = (heap.elements(get(a)), heap.elements(get(b)));
                return Ok(a.clone().count() == b.clone().count()
                    && a.zip(b).all(|(a, b)| self.fingerprints.equal(heap, a, b)));
            }
            Op::IsIn { kind, element, set, wanted } => {
                return Ok(self.is_in(kind, self.get(element), self.get(set)) == wanted);
            }
            Op::Compare { op, a, b } => return self.compare(op, self.get(a), self.get(b)),
            Op::Arithmetic { op, a, b, to } => (to, self.arithmetic(op, self.get(a), self.get(b))?),
            Op::Seal(form) => (form, Some(heap.sealed(get(form)))),
            Op::Rename(ref renaming) => {
                self.rename(renaming);
                return Ok(true);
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
            Op::Suffix { from, length, taken, rest } => {
                let suffix = heap.suffix(get(from), length.into());
                let prefix = heap.before(get(from), suffix);
                self.set(rest, suffix);
                (taken, Some(prefix))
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
            Op::Update { target, key, value, to } => {
                (to, self.update(self.get(target), self.get(key), self.get(value)))
            }
            Op::Fresh { like, avoided, to } => {
                (to, Some(self.fresh(self.get(like), self.get(avoided))))
            }
            Op::Call { function, arguments, to } => {
                (to, self.call(rules, function.into(), self.get(arguments))?)
            }
            Op::Splits(_)
            | Op::Conses(_)
            | Op::Is { .. }
            | Op::Lookup { .. }
            | Op::Prefix { .. }
            | Op::Decompose { .. }
            | Op::Solve(_) => {
                unreachable!("`run` does these")
            }
        };
        if self.heap.size() > size + CELLS_UNCOUNTED {
            self.spend().map_err(|exceeded| match exceeded {
                Exceeded::Effort if self.effort.calls == 0 => Exceeded::Memory,
                other => other,
            })?;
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
        for &(_, list) in outputs {
            self.set(list, Tree::end(Bracket::Tuple));
        }
        while self.saved.len() > start + inputs.len() {
            for &(_, list) in outputs.iter().rev() {
                let result = self.saved.pop().unwrap_or_default();
                let longer = self.heap.cons(Bracket::Tuple, result, false, self.get(list));
                self.set(list, longer);
            }
        }
        self.saved.truncate(start);
        Ok(is_whole)
    }
}

#[inline(always)]
fn take_apart(heap: &Heap, slots: &mut [Tree; SLOTS], splits: &[Split]) {
    for &Split { from, head, tail } in splits {
        (slots[place(head)], slots[place(tail)]) = heap.parts(slots[place(from)]);
    }
}

#[inline(always)]
fn build(heap: &mut Heap, slots: &mut [Tree; SLOTS], conses: &[Cons]) {
    for &Cons { bracket, comma, head, rest, to } in conses {
        slots[place(to)] = heap.cons(bracket, slots[place(head)], comma, slots[place(rest)]);
    }
}

/// A slot as an index. Every slot is below `SLOTS`, and the remainder spares a check of that.
#[inline(always)]
fn place(slot: Slot) -> usize {
    usize::from(slot) % SLOTS
}
