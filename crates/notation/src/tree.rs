//! What trees are made of.

/// A tree, as the index of its cell in a [`Heap`](crate::Heap). `==` is identity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tree(pub(crate) u32);

impl Tree {
    /// `□`
    pub const HOLE: Tree = Tree(0);
    /// `∅`
    pub const EMPTY_MAP: Tree = Tree(1);

    /// The list that has no elements.
    pub const fn end(bracket: Bracket) -> Tree {
        Tree(2 + bracket as u32)
    }
}

/// A few trees, which then need no allocation.
pub type Trees = smallvec::SmallVec<[Tree; 4]>;

/// What encloses a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    /// `(t …)`
    Form,
    /// `⟨t, …⟩`
    Tuple,
    /// Those of `f(t, …)`.
    Arguments,
}

impl Bracket {
    pub(crate) const ALL: [Bracket; 3] = [Bracket::Form, Bracket::Tuple, Bracket::Arguments];

    /// That of the cells of its lists.
    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self {
            Bracket::Form => Kind::Form,
            Bracket::Tuple => Kind::Tuple,
            Bracket::Arguments => Kind::Arguments,
        }
    }
}

/// What a cell is. Those from [`Kind::Form`] on have two trees as their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// An integer of 64 bits.
    Integer,
    /// Any larger one.
    Big,
    /// A variable.
    Variable,
    /// A keyword or a primitive.
    Word,
    /// `□`
    Hole,
    /// `∅`
    EmptyMap,
    /// A list that has no elements.
    End,
    /// What a search has yet to find.
    Unknown,
    /// A form's first element, and the form of the rest. So a stack's tail is shared.
    Form,
    /// Likewise for a tuple.
    Tuple,
    /// Likewise for arguments.
    Arguments,
    /// A variable and a body.
    Lambda,
    /// The innermost frame, and the context around it. A frame is a form or a λ that has `□` as a
    /// part, and a context of one frame is that frame.
    Context,
    /// A trie of bindings, and their number.
    Map,
    /// Within a map: the keys that have a certain bit clear, and those that have it set.
    Branch,
    /// Within a map: a key and its value.
    Binding,
    /// For printing: a tree that is part of the redex.
    Marked,
    /// For printing: a context, and what is in its hole.
    Filled,
}

/// Cells never change, so each refers only to earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub head: Tree,
    pub tail: Tree,
    /// A bit for each variable that may be free in it. Within a map, the age of its newest binding.
    pub extra: u32,
    pub class: Class,
    pub kind: Kind,
    /// Whether a comma follows an element; the sugar of a λ; the bit of a branch; how much of a
    /// tuple is marked; which binder a tag is; whether an unknown is assigned.
    pub flag: u8,
}

/// All the trees that a rule file cannot tell apart by their shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Class(pub(crate) u16);

impl Class {
    /// The bit of the classes whose trees have unknowns.
    pub(crate) const OPEN: u16 = 1 << 15;

    /// Its number in its heap, counted from 0.
    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 & !Class::OPEN).into()
    }

    #[inline(always)]
    pub(crate) fn is_open(self) -> bool {
        self.0 & Class::OPEN != 0
    }
}
