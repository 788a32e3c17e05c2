//! How a state that was written stands to the machine's: the same, the same but for `...`, a small
//! slip away, or different in some register.

use iswim_notation::{Bracket, Fingerprints, Heap, Kind, Printer, Tree};
use iswim_rewrite::{Engine, Register, Rules};
use iswim_syntax::Style;
use rustc_hash::FxHashSet;

/// The keyword that stands for a part that was left out. In a map, it is a key.
pub const DOTS: &str = "...";
/// A slip changes one word, or at most one in this many.
const WORDS_TO_A_SLIP: usize = 5;
/// A register with no more parts than this is shown whole.
const SHORT: usize = 8;
/// Only so many parts of a state are looked among.
const MOST_PARTS: usize = 1000;

pub struct Comparer {
    fingerprints: Fingerprints,
}

impl Comparer {
    /// In a language of one's own, a pair of a term and a map may be no closure.
    pub fn of(rules: &Rules) -> Comparer {
        let has_closures = rules.grammar.syntax.is_bracketed;
        let fingerprints =
            if has_closures { Fingerprints::of_closures() } else { Fingerprints::default() };
        Comparer { fingerprints }
    }

    /// A number that two states share if they are the same, up to renaming.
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

    /// The smallest parts in which two trees differ, from the left. Each `...` is one, with what it stands for.
    pub fn differences(&mut self, heap: &mut Heap, written: Tree, actual: Tree) -> Vec<[Tree; 2]> {
        let (mut pending, mut found) = (vec![[written, actual]], Vec::new());
        while let Some([written, actual]) = pending.pop() {
            if !self.same(heap, written, actual) {
                match paired_parts(heap, written, actual).filter(|_| !is_dots(heap, written)) {
                    Some(pairs) => pending.extend(pairs.into_iter().rev()),
                    None => found.push([written, actual]),
                }
            }
        }
        found
    }

    /// The parts of `actual` that `written` leaves out, if all the rest is the same.
    pub fn elided(&mut self, heap: &mut Heap, written: Tree, actual: Tree) -> Option<Vec<Tree>> {
        let differences = self.differences(heap, written, actual).into_iter();
        differences.map(|[own, right]| is_dots(heap, own).then_some(right)).collect()
    }

    /// The prints of a state and of what is within it.
    pub fn prints_within(&mut self, heap: &mut Heap, state: Tree) -> FxHashSet<u64> {
        let (mut pending, mut seen) = (vec![state], FxHashSet::default());
        while let Some(tree) = pending.pop() {
            if seen.len() < MOST_PARTS && seen.insert(tree) {
                let tree = heap.unsettle(tree);
                pending.extend(heap.children(tree));
            }
        }
        seen.into_iter().map(|part| self.print_part(heap, part)).collect()
    }

    /// A clause for each register of `written` that spoils `actual` if it is put there.
    pub fn wrong_registers(
        &mut self,
        engine: &mut Engine,
        written: Tree,
        actual: Tree,
    ) -> Vec<String> {
        let (mut registers, heap) = (engine.rules().registers.clone(), engine.heap_mut());
        if registers.is_empty() {
            registers.push(Register { name: String::new(), path: Vec::new() });
        }
        let mut clauses = Vec::new();
        for Register { name, path } in registers {
            let part = |state| path.iter().try_fold(state, |part, &at| heap.elements(part).nth(at));
            let Some((own, right)) = part(written).zip(part(actual)) else { continue };
            let mixed = heap.with_part_at(actual, &path, own);
            let differences = self.differences(heap, own, right);
            if let Some(pair) = differences.into_iter().find(|pair| !is_dots(heap, pair[0]))
                && self.print(heap, mixed) != self.print(heap, actual)
            {
                let is_short = heap.is_map(own) || heap.positions(right).len() <= SHORT;
                let pair = if is_short { [own, right] } else { pair };
                let [own, right] = pair.map(|part| shown(heap, part));
                let subject = if name.is_empty() { "it".into() } else { format!("its {name}") };
                clauses.push(format!("{subject} has `{own}` where it should have `{right}`"));
            }
        }
        clauses
    }

    /// For two states that agree on all that their terms use: a variable that `written` binds, and
    /// that `actual` nowhere binds to the same. One that is used may have been renamed.
    pub fn invented(&mut self, heap: &mut Heap, written: Tree, actual: Tree) -> Option<String> {
        let [own, right] = [written, actual].map(|state| bindings_within(heap, state));
        let (key, _) = own.into_iter().find(|&(key, value)| {
            let is_used = heap.kind(key) == Kind::Variable && heap.mentions(written, key, false);
            let is_made = |&(known, made): &(Tree, Tree)| {
                (is_used || heap.key(known) == heap.key(key))
                    && self.elided(heap, value, made).is_some()
            };
            !right.iter().any(is_made) && !is_dots(heap, key)
        })?;
        Some(shown(heap, key))
    }
}

/// The parts of two trees side by side, if they are built alike.
fn paired_parts(heap: &mut Heap, written: Tree, actual: Tree) -> Option<Vec<[Tree; 2]>> {
    if heap.is_map(written) && heap.is_map(actual) {
        let (dots, given): (Vec<_>, Vec<_>) =
            heap.bindings(written).into_iter().partition(|&(key, _)| is_dots(heap, key));
        let mut pairs = Vec::new();
        for (key, value) in heap.bindings(actual) {
            pairs.push([
                heap.lookup(written, heap.key(key)).or(dots.first().map(|dots| dots.1))?,
                value,
            ]);
        }
        return given
            .iter()
            .all(|&(key, _)| heap.lookup(actual, heap.key(key)).is_some())
            .then_some(pairs);
    }
    let [written, actual] = [written, actual].map(|tree| heap.unsettle(tree));
    let (mut own, others) = (heap.children(written), heap.children(actual));
    if let [term, map] = others[..]
        && heap.is_map(map)
        && heap.kind(written) != Kind::Tuple
    {
        // A closed term needs no environment.
        return heap.is_closed(term).then(|| vec![[written, term]]);
    }
    // In a list, `...` may stand for several elements.
    if let Some(at) = own.iter().position(|&part| is_dots(heap, part)) {
        let dots = own.remove(at);
        own.insert_many(at, vec![dots; others.len().saturating_sub(own.len())]);
    }
    let is_alike = heap.kind(written) == heap.kind(actual) && heap.tag(written) == heap.tag(actual);
    (is_alike && !own.is_empty() && own.len() == others.len())
        .then(|| own.into_iter().zip(others).map(Into::into).collect())
}

fn bindings_within(heap: &Heap, state: Tree) -> Vec<(Tree, Tree)> {
    heap.positions(state).into_iter().flat_map(|(_, part)| heap.bindings(part)).collect()
}

/// Whether two lists of words differ in few of them, or in no more than `allowed`.
pub fn is_near(left: &[String], right: &[String], allowed: usize) -> bool {
    let few = (right.len() / WORDS_TO_A_SLIP).max(usize::from(right.len() > 2));
    strsim::generic_damerau_levenshtein(left, right) <= allowed.max(few)
}

/// The numbers, keywords and variables of a state, from the left, without the tags of frames and the
/// places in a store. A closure has only the bindings that its term uses.
pub fn atoms(heap: &mut Heap, state: Tree) -> Vec<String> {
    let (mut pending, mut atoms) = (vec![state], Vec::new());
    for _ in 0..MOST_PARTS {
        let Some(tree) = pending.pop().map(|tree| heap.unsettle(tree)) else { break };
        let is_tag = |part: Tree| heap.kind(part) == Kind::Word && heap.primitive(part).is_none();
        match (heap.kind(tree), &heap.children(tree)[..]) {
            (Kind::Variable, _) if heap.spelling(tree).ends_with(char::is_numeric) => {}
            (Kind::Variable | Kind::Word, _) => atoms.push(heap.spelling(tree)),
            _ if let Some(value) = heap.value(tree) => atoms.push(value.to_string()),
            (Kind::Tuple, &[term, map]) if heap.is_map(map) && tree != state => {
                let mut used = heap.bindings(map);
                used.retain(|&(key, _)| heap.mentions(term, key, false));
                pending.extend(used.into_iter().map(|(_, value)| value).chain([term]));
            }
            (Kind::Tuple, parts) => {
                pending.extend(parts.iter().rev().filter(|&&part| !is_tag(part)))
            }
            (_, parts) => pending.extend(parts.iter().rev()),
        }
    }
    atoms
}

pub fn is_dots(heap: &Heap, tree: Tree) -> bool {
    heap.kind(tree) == Kind::Word && heap.spelling(tree) == DOTS
}

pub fn shown(heap: &Heap, tree: Tree) -> String {
    Printer::whole(heap, tree, Style::READABLE.with_max_nodes(60))
}
