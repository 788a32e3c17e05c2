//! Integers, keywords and variables.

use super::Heap;
use crate::classes::Classes;
use crate::tree::Cell;
use crate::{Class, Kind, Shape, Tree};
use iswim_syntax::{IBig, Op};
use rustc_hash::FxHashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

#[derive(Clone)]
pub struct Atoms {
    symbols: Vec<Symbol>,
    by_spelling: FxHashMap<Arc<str>, u32>,
    /// In the order of their cells.
    pub bigs: Vec<IBig>,
    pub big_bytes: usize,
    integer: Class,
    /// The integers that a pattern names, which have classes of their own.
    literals: Vec<(IBig, Class)>,
    variable: Class,
}

/// A keyword, or a variable without the number at its end.
#[derive(Clone)]
struct Symbol {
    spelling: Arc<str>,
    hash: u64,
    primitive: Option<Op>,
    as_word: Option<Class>,
    /// No variable of this stem has had a greater number.
    greatest: u32,
    /// The epoch and the size of the heap when that number was first used.
    first_used: (u64, usize),
}

impl Atoms {
    pub fn new(classes: &mut Classes) -> Atoms {
        let shapes = classes.shapes.clone();
        let literals = shapes.iter().filter_map(|(_, literal)| {
            let Shape::Literal(value) = literal else { return None };
            Some((
                value.clone(),
                classes.of_atom(|shape| shape == literal || *shape == Shape::Integer),
            ))
        });
        Atoms {
            literals: literals.collect(),
            integer: classes.of_atom(|shape| *shape == Shape::Integer),
            variable: classes.of_atom(|shape| *shape == Shape::Variable),
            symbols: Vec::new(),
            by_spelling: FxHashMap::default(),
            bigs: Vec::new(),
            big_bytes: 0,
        }
    }

    fn intern(&mut self, spelling: &str) -> u32 {
        self.by_spelling.get(spelling).copied().unwrap_or_else(|| {
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(spelling);
            let (primitive, spelling) = (Op::from_symbol(spelling), Arc::<str>::from(spelling));
            self.by_spelling.insert(spelling.clone(), self.symbols.len() as u32);
            self.symbols.push(Symbol {
                spelling,
                hash,
                primitive,
                as_word: None,
                greatest: 0,
                first_used: (0, 0),
            });
            self.symbols.len() as u32 - 1
        })
    }

    #[inline]
    fn class_of(&self, value: &IBig) -> Class {
        self.literals
            .iter()
            .find(|(literal, _)| literal == value)
            .map_or(self.integer, |(_, class)| *class)
    }
}

/// The memory that an integer takes.
pub fn bytes_of(value: &IBig) -> usize {
    size_of::<IBig>() + size_of_val(value.as_sign_words().1)
}

/// `σ12` is the stem `σ` and the number 12, so that a new key needs no new name. 0 is no number.
fn numbered(spelling: &str) -> (&str, u32) {
    let stem = spelling.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = spelling[stem.len()..].trim_start_matches('0');
    match digits.parse() {
        Ok(number) if digits.len() < 10 => (&spelling[..spelling.len() - digits.len()], number),
        _ => (spelling, 0),
    }
}

impl Heap {
    /// Builds an integer.
    #[inline]
    pub fn integer(&mut self, value: i64) -> Tree {
        let class = if self.atoms.literals.is_empty() {
            self.atoms.integer
        } else {
            self.atoms.class_of(&value.into())
        };
        self.atom(Kind::Integer, class, (value >> 32) as u32, value as u32)
    }

    /// Builds an integer of any size.
    pub fn big_integer(&mut self, value: IBig) -> Tree {
        if let Ok(small) = i64::try_from(&value) {
            return self.integer(small);
        }
        let class = self.atoms.class_of(&value);
        self.atoms.big_bytes += bytes_of(&value);
        self.collector.charge(bytes_of(&value));
        self.atoms.bigs.push(value);
        self.atom(Kind::Big, class, self.atoms.bigs.len() as u32 - 1, 0)
    }

    /// The value of an integer of 64 bits.
    #[inline]
    pub fn small_value(&self, tree: Tree) -> Option<i64> {
        let Cell { head, tail, kind, .. } = *self.cell(tree);
        (kind == Kind::Integer).then(|| i64::from(head.0) << 32 | i64::from(tail.0))
    }

    /// Whether two trees are the same small integer, variable or keyword, if the first is one.
    #[inline(always)]
    pub fn is_same_atom(&self, atom: Tree, other: Tree) -> Option<bool> {
        let (ours, theirs) = (self.cell(atom), self.cell(other));
        matches!(ours.kind, Kind::Integer | Kind::Variable | Kind::Word)
            .then(|| (ours.kind, ours.head, ours.tail) == (theirs.kind, theirs.head, theirs.tail))
    }

    /// The value of any integer.
    pub fn value(&self, tree: Tree) -> Option<IBig> {
        match self.kind(tree) {
            Kind::Big => Some(self.atoms.bigs[self.cell(tree).head.0 as usize].clone()),
            _ => self.small_value(tree).map(IBig::from),
        }
    }

    /// Whether a tree holds an integer that is this far from 0, or further.
    pub fn has_integer_from(&self, tree: Tree, least: u64) -> bool {
        let (mut pending, mut seen) = (vec![tree], rustc_hash::FxHashSet::default());
        let small = -IBig::from(least) + 1..IBig::from(least);
        while let Some(tree) = pending.pop() {
            let Cell { head, tail, kind, .. } = *self.cell(tree);
            if self.value(tree).is_some_and(|value| !small.contains(&value)) {
                return true;
            } else if kind >= Kind::Form && seen.insert(tree) {
                pending.extend([head, tail]);
            }
        }
        false
    }

    /// Builds a keyword or a primitive.
    pub fn word(&mut self, spelling: &str) -> Tree {
        let index = self.atoms.intern(spelling);
        let Symbol { as_word, primitive, .. } = &mut self.atoms.symbols[index as usize];
        let class = *as_word.get_or_insert_with(|| {
            self.classes.of_atom(|shape| match shape {
                Shape::Word(word) => word == spelling,
                _ => *shape == Shape::Primitive && primitive.is_some(),
            })
        });
        let binder = self.classes.shapes.binders.iter().position(|(tag, _)| tag == spelling);
        let word = self.atom(Kind::Word, class, index, 0);
        self.cells[word.0 as usize].flag = binder.map_or(0, |index| index as u8 + 1);
        word
    }

    /// The tag of a tree, if it is a form of a language of one's own.
    pub fn tag(&self, tree: Tree) -> Option<&str> {
        let first = (self.kind(tree) == Kind::Form).then(|| self.cell(tree).head)?;
        let word = (self.kind(first) == Kind::Word).then(|| &*self.symbol(first).spelling);
        word.filter(|word| crate::is_tag(word))
    }

    /// The primitive that a tree is, if it is one.
    #[inline]
    pub fn primitive(&self, tree: Tree) -> Option<Op> {
        (self.kind(tree) == Kind::Word).then(|| self.symbol(tree).primitive)?
    }

    /// Builds a variable.
    pub fn variable(&mut self, spelling: &str) -> Tree {
        let (stem, number) = numbered(spelling);
        let stem = self.atoms.intern(stem);
        self.numbered_variable(stem, number)
    }

    pub(super) fn numbered_variable(&mut self, stem: u32, number: u32) -> Tree {
        let now = (self.epoch(), self.size());
        let symbol = &mut self.atoms.symbols[stem as usize];
        if number > symbol.greatest {
            (symbol.greatest, symbol.first_used) = (number, now);
        }
        let (head, tail, extra) = (Tree(stem), Tree(number), 1 << (stem.wrapping_add(number) % 32));
        self.add(Cell {
            head,
            tail,
            extra,
            class: self.atoms.variable,
            kind: Kind::Variable,
            flag: 0,
        })
    }

    /// No variable of this one's stem in `tree` has a greater number.
    pub(super) fn greatest_number(&self, variable: Tree, tree: Tree) -> u32 {
        let Symbol { greatest, first_used: (epoch, size), .. } = *self.symbol(variable);
        // A rule that is tried twice on one state makes the same variable again.
        greatest - u32::from(epoch == self.epoch() && (tree.0 as usize) < size)
    }

    /// Forgets the numbers of variables that have been freed.
    pub(super) fn recount_variables(&mut self) {
        self.atoms
            .symbols
            .iter_mut()
            .for_each(|symbol| (symbol.greatest, symbol.first_used) = (0, (0, 0)));
        for cell in self.cells.iter().filter(|cell| cell.kind == Kind::Variable) {
            let greatest = &mut self.atoms.symbols[cell.head.0 as usize].greatest;
            *greatest = cell.tail.0.max(*greatest);
        }
    }

    #[inline]
    fn symbol(&self, tree: Tree) -> &Symbol {
        &self.atoms.symbols[self.cell(tree).head.0 as usize]
    }

    /// The text of a keyword or a variable, even one that is still unknown.
    pub fn spelling(&self, tree: Tree) -> String {
        match self.cell(tree).tail.0 {
            _ if self.kind(tree) == Kind::Unknown => self.name_of_unknown(tree),
            0 => self.symbol(tree).spelling.to_string(),
            number => format!("{}{number}", self.symbol(tree).spelling),
        }
    }

    /// The hash of a keyword or a variable, which is the same in every heap.
    pub(crate) fn hash_of_name(&self, tree: Tree) -> u64 {
        self.symbol(tree).hash.wrapping_add(self.cell(tree).tail.0.into())
    }

    /// The [key](Heap::key) that a variable of this spelling has, if there has been one.
    pub fn key_of_variable(&self, spelling: &str) -> Option<u64> {
        let (stem, number) = numbered(spelling);
        Some(u64::from(*self.atoms.by_spelling.get(stem)?) << 32 | u64::from(number))
    }
}
