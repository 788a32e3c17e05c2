//! How a state that was written stands to the machine's: the same, the same but for `...`, a small
//! slip away, or different in some register.

use iswim_notation::{Bracket, Fingerprints, Heap, Kind, Printer, Tree, deeper};
use iswim_rewrite::{Engine, Register, Rules};
use iswim_syntax::{Number, Store, Style};
use rustc_hash::FxHashSet;

/// The keyword that stands for a part that was left out. In a map, it is a key.
pub const DOTS: &str = "...";
/// A slip changes one atom, or at most one in this many.
const ATOMS_TO_A_SLIP: usize = 5;
/// Only so many parts of a state are looked at for that.
const MOST_PARTS: usize = 1000;

pub struct Comparer {
    fingerprints: Fingerprints,
}

impl Comparer {
    /// In a language of one's own, a pair of a term and a map may be no closure.
    pub fn of(rules: &Rules) -> Comparer {
        let has_closures = rules.grammar.syntax.is_bracketed;
        Comparer {
            fingerprints: if has_closures {
                Fingerprints::of_closures()
            } else {
                Fingerprints::default()
            },
        }
    }

    pub fn print(&mut self, heap: &Heap, state: Tree) -> u64 {
        self.fingerprints.of(heap, state)
    }

    /// A part is hashed within a tuple, where a closure is known as one.
    pub fn print_part(&mut self, heap: &mut Heap, part: Tree) -> u64 {
        let tuple = heap.list(Bracket::Tuple, &[part], false);
        self.print(heap, tuple)
    }

    pub fn same(&mut self, heap: &mut Heap, left: Tree, right: Tree) -> bool {
        self.print_part(heap, left) == self.print_part(heap, right)
    }

    /// The parts of `actual` that `written` leaves out, if all the rest is the same.
    pub fn elided(&mut self, heap: &mut Heap, written: Tree, actual: Tree) -> Option<Vec<Tree>> {
        let (mut pending, mut elided) = (vec![(written, actual)], Vec::new());
        while let Some((written, actual)) = pending.pop() {
            if is_dots(heap, written) {
                elided.push(actual);
            } else if self.same(heap, written, actual) {
                continue;
            } else if let [term, map] = parts(heap, actual).1[..]
                && heap.is_map(map)
                && heap.is_closed(term)
                && heap.kind(written) != Kind::Tuple
            {
                // A closed term needs no environment.
                pending.push((written, term));
            } else if heap.is_map(written) && heap.is_map(actual) {
                let (dots, given): (Vec<_>, Vec<_>) =
                    heap.bindings(written).into_iter().partition(|&(key, _)| is_dots(heap, key));
                for (key, value) in given {
                    pending.push((value, heap.lookup(actual, heap.key(key))?));
                }
                for (key, value) in heap.bindings(actual) {
                    if heap.lookup(written, heap.key(key)).is_none() {
                        elided.push(dots.first().map(|_| value)?);
                    }
                }
            } else {
                let [(kind, mut own), (other_kind, mut others)] =
                    [written, actual].map(|tree| parts(heap, tree));
                // In a list, `...` may stand for several elements.
                if let Some(at) = own.iter().position(|&part| is_dots(heap, part))
                    && let Some(extra) = (others.len() + 1).checked_sub(own.len())
                {
                    own.remove(at);
                    elided.extend(others.drain(at..at + extra));
                } else if own.is_empty() {
                    return None;
                }
                if kind != other_kind || own.len() != others.len() {
                    return None;
                }
                pending.extend(own.into_iter().zip(others));
            }
        }
        Some(elided)
    }

    /// The prints of a state and of all that is within it.
    pub fn prints_within(&mut self, heap: &mut Heap, state: Tree) -> FxHashSet<u64> {
        let (mut pending, mut prints) = (vec![state], FxHashSet::default());
        let mut seen = FxHashSet::default();
        while let Some(tree) = pending.pop() {
            if seen.len() < MOST_PARTS && seen.insert(tree) {
                prints.insert(self.print_part(heap, tree));
                pending.extend(parts(heap, tree).1);
            }
        }
        prints
    }

    /// Each register of `written` that spoils `actual` if it is put there, as a clause.
    pub fn differences(
        &mut self,
        heap: &mut Heap,
        registers: &[Register],
        written: Tree,
        actual: Tree,
    ) -> Vec<String> {
        let mut clauses = Vec::new();
        let whole = [Register { name: String::new(), path: Vec::new() }];
        for Register { name, path } in if registers.is_empty() { &whole[..] } else { registers } {
            let part = |state| path.iter().try_fold(state, |part, &at| heap.elements(part).nth(at));
            let Some((own, right)) = part(written).zip(part(actual)) else { continue };
            let mixed = heap.with_part_at(actual, path, own);
            let is_elided = self.elided(heap, own, right).is_some();
            if self.print(heap, mixed) != self.print(heap, actual) && !is_elided {
                let [own, right] = self
                    .narrowed(heap, own, right)
                    .map(|part| Printer::whole(heap, part, Style::READABLE.with_max_nodes(30)));
                let subject = if name.is_empty() { "it".into() } else { format!("its {name}") };
                clauses.push(format!("{subject} has `{own}` where it should have `{right}`"));
            }
        }
        clauses
    }

    /// The smallest forms or bindings that hold all the difference between two trees.
    fn narrowed(&mut self, heap: &mut Heap, own: Tree, right: Tree) -> [Tree; 2] {
        if heap.is_map(own) && heap.is_map(right) {
            return [[own, right], [right, own]].map(|[map, other]| {
                let mut unshared = Tree::EMPTY_MAP;
                for (key, value) in heap.bindings(map) {
                    let known = heap.lookup(other, heap.key(key));
                    if !known.is_some_and(|known| self.same(heap, known, value)) {
                        unshared = heap.bind(unshared, key, value);
                    }
                }
                unshared
            });
        }
        let [(kind, owns), (other_kind, rights)] = [own, right].map(|tree| parts(heap, tree));
        let is_alike = kind == other_kind && owns.len() == rights.len();
        let mut pairs = Vec::from_iter(owns.into_iter().zip(rights));
        pairs.retain(|&(own, right)| !self.same(heap, own, right));
        let mut has_parts = |tree| heap.is_map(tree) || !parts(heap, tree).1.is_empty();
        match pairs[..] {
            [(own, right)] if is_alike && has_parts(own) && has_parts(right) => {
                deeper(|| self.narrowed(heap, own, right))
            }
            _ => [own, right],
        }
    }
}

/// How many atoms two states differ in, if those are few of them, or no more than `allowed`.
pub fn nearness(heap: &mut Heap, written: Tree, actual: Tree, allowed: usize) -> Option<usize> {
    let [own, right] = [written, actual].map(|state| atoms(heap, state));
    let distance = strsim::generic_levenshtein(&own, &right);
    let few = (right.len() / ATOMS_TO_A_SLIP).max(usize::from(right.len() > 2));
    (distance <= allowed.max(few)).then_some(distance)
}

/// The numbers, keywords and variables of a state, from the left, without the tags of frames and the
/// places in a store. A closure has only the bindings that its term uses.
fn atoms(heap: &mut Heap, state: Tree) -> Vec<String> {
    let (mut pending, mut atoms) = (vec![state], Vec::new());
    for _ in 0..MOST_PARTS {
        let Some(tree) = pending.pop() else { break };
        match (heap.kind(tree), &parts(heap, tree).1[..]) {
            (Kind::Variable, _) if heap.spelling(tree).ends_with(char::is_numeric) => {}
            (Kind::Variable | Kind::Word, _) => atoms.push(heap.spelling(tree)),
            _ if let Some(value) = heap.value(tree) => atoms.push(value.to_string()),
            (Kind::Tuple, &[term, map]) if heap.is_map(map) && tree != state => {
                let mut used = heap.bindings(map);
                used.retain(|&(key, _)| heap.mentions(term, key, false));
                pending.extend(used.into_iter().map(|(_, value)| value).chain([term]));
            }
            (Kind::Tuple, parts) => {
                let is_frame =
                    |part: Tree| heap.kind(part) == Kind::Word && heap.primitive(part).is_none();
                pending.extend(parts.iter().rev().filter(|&&part| !is_frame(part)));
            }
            (_, parts) => pending.extend(parts.iter().rev()),
        }
    }
    atoms
}

/// A part of a state that is of no sort that the part of a first state is.
pub fn missorted(engine: &Engine, written: Tree) -> Option<String> {
    let (rules, heap) = (engine.rules(), engine.heap());
    let mut model = Engine::new(rules.clone());
    model.load(&Store::new(), Number::ZERO.into());
    let parts = |heap: &Heap, state| match rules.control() {
        Some(_) => Vec::from_iter(heap.elements(state)),
        None if rules.grammar.syntax.is_bracketed => vec![state],
        None => Vec::new(),
    };
    parts(heap, written).into_iter().zip(parts(model.heap(), model.state)).find_map(
        |(part, like)| {
            let mut sorts = rules
                .grammar
                .sorts
                .iter()
                .filter(|sort| sort.built_in.is_none() && model.heap().is(like, sort.shape));
            let widest =
                sorts.clone().next().filter(|_| !sorts.any(|sort| heap.is(part, sort.shape)))?;
            let shown = Printer::whole(heap, part, Style::READABLE.with_max_nodes(24));
            let sort = format!("of the sort {}", widest.names[0]);
            Some(format!(
                "`{shown}` is not {}",
                if widest.has_hole { "an evaluation context" } else { &sort }
            ))
        },
    )
}

pub fn is_dots(heap: &Heap, tree: Tree) -> bool {
    heap.kind(tree) == Kind::Word && heap.spelling(tree) == DOTS
}

/// What encloses a tree, and its parts as it is written. Those of a map are its values.
fn parts(heap: &mut Heap, tree: Tree) -> (Option<Bracket>, Vec<Tree>) {
    let tree = heap.unsettle(tree);
    (heap.bracket(tree), heap.children(tree).to_vec())
}
