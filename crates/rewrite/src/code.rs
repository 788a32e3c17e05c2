//! What a rule is compiled to.
//!
//! A state's class says which left sides it matches, so the code of one tests next to nothing: it
//! takes the state apart into slots, and builds the next from those.

use iswim_notation::{Bracket, ShapeId};
use iswim_syntax::Span;

/// The number of slots. A rule's own count from the first, and constants from the last.
pub const SLOTS: usize = 1 << 12;

pub type Slot = u16;
/// A judgment, or anything else that is searched for, by its number.
pub type RelationId = usize;

/// The tree that is matched.
pub const SUBJECT: Slot = 0;

/// With a plain tag, telling ops apart is one load.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub enum Op {
    /// Most of a rule is these two, so a run of either is one op.
    Splits(Vec<Split>),
    Conses(Vec<Cons>),

    /// `E[frame]`
    Pop {
        from: Slot,
        frame: Slot,
        outer: Slot,
    },
    /// A context, as its outermost form.
    Unsettle {
        from: Slot,
        to: Slot,
    },
    /// `ρ[X←v]`
    Unbind {
        from: Slot,
        rest: Slot,
        key: Slot,
        value: Slot,
    },

    /// The one way to split a list into `p ...` and so many elements more.
    Suffix {
        from: Slot,
        length: u16,
        taken: Slot,
        rest: Slot,
    },

    /// Each way to split a list into `p ...` and a rest, shortest first.
    Prefix {
        from: Slot,
        each: u16,
        then: u16,
        taken: Slot,
        rest: Slot,
    },
    /// Each way to split a tree into `E[p]`, outermost and leftmost first.
    Decompose {
        from: Slot,
        plug: u16,
        outer: Slot,
        inner: Slot,
    },
    /// Each solution of a condition that takes a search.
    Solve(Box<Query>),
    /// `t ...`, on either side.
    Each(Box<Each>),

    Is {
        tree: Slot,
        shape: u16,
        wanted: bool,
    },
    Equal {
        a: Slot,
        b: Slot,
        wanted: bool,
    },
    EqualElements {
        a: Slot,
        b: Slot,
    },
    Compare {
        op: iswim_syntax::Op,
        a: Slot,
        b: Slot,
    },
    /// A binder has none of its variables free in the `avoided`. If it has, that takes a search.
    IsApart {
        binder: Slot,
        avoided: Vec<Slot>,
    },
    IsIn {
        kind: Set,
        element: Slot,
        set: Slot,
        wanted: bool,
    },

    Append {
        bracket: Bracket,
        comma: bool,
        first: Slot,
        rest: Slot,
        to: Slot,
    },
    Lambda {
        variable: Slot,
        body: Slot,
        to: Slot,
    },
    /// A form that may have been built around a context, as a context.
    Settle {
        from: Slot,
        to: Slot,
    },
    /// A binder that has just been built.
    Seal(Slot),
    Rename(Box<Renaming>),
    Arithmetic {
        op: iswim_syntax::Op,
        a: Slot,
        b: Slot,
        to: Slot,
    },
    Plug {
        context: Slot,
        filling: Slot,
        to: Slot,
    },
    /// `M[X←t]` or `ρ[X←v]`
    Update {
        target: Slot,
        key: Slot,
        value: Slot,
        to: Slot,
    },
    Lookup {
        map: Slot,
        key: Slot,
        to: Slot,
    },
    Fresh {
        like: Slot,
        avoided: Slot,
        to: Slot,
    },
    Call {
        function: u16,
        arguments: Slot,
        to: Slot,
    },
}

impl Op {
    /// Makes the next op a part of this one if it can, and else gives it back.
    pub fn join(&mut self, next: Op) -> Option<Op> {
        match (self, next) {
            (Op::Splits(earlier), Op::Splits(more)) => earlier.extend(more),
            (Op::Conses(earlier), Op::Conses(more)) => earlier.extend(more),
            (_, next) => return Some(next),
        }
        None
    }
}

/// A list's first element and the rest, or a λ's variable and body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    pub from: Slot,
    pub head: Slot,
    pub tail: Slot,
}

/// An element, put before a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cons {
    pub bracket: Bracket,
    pub comma: bool,
    pub head: Slot,
    pub rest: Slot,
    pub to: Slot,
}

/// What `∈` means of a tree that is not a map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Set {
    Elements,
    /// The free variables; but of a map, the keys.
    Variables,
    /// `FV(t)`: the free variables, and of a map those of its values too.
    FreeVariables,
}

/// Code that is run for each element of some lists, and makes other lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Each {
    /// Each list, and the slot for its element.
    pub inputs: Vec<(Slot, Slot)>,
    pub ops: Vec<Op>,
    /// Each result, and the slot for the list of those.
    pub outputs: Vec<(Slot, Slot)>,
}

/// Gives a binder's variable a new name, if one of the `avoided` has it free.
#[derive(Clone, Debug, PartialEq)]
pub struct Renaming {
    /// The old slot and the new one: of the variable, and then of each tree that it is bound in.
    pub renamed: Vec<(Slot, Slot)>,
    pub avoided: Vec<Slot>,
}

/// A goal for the solver: a list of the metavariables of a condition.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub relation: RelationId,
    /// The slot of each that is bound already.
    pub given: Vec<Option<Slot>>,
    /// The place in that list of each that it binds, and its slot.
    pub found: Vec<(usize, Slot)>,
}

/// An `E[p]` in a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Plug {
    pub whole: ShapeId,
    pub context: ShapeId,
    pub filling: ShapeId,
}

/// A rule or an equation.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// That of its left side.
    pub shape: ShapeId,
    pub ops: Vec<Op>,
    /// For each op, what it is part of.
    pub origins: Vec<Origin>,
    /// How many of the ops are the left side's.
    pub matching: usize,
    pub result: Slot,
    pub slots: Slot,
    pub metavariables: Vec<Metavariable>,
    /// For each `E[p]` of the left side, by its place: the slots of E and p.
    pub plugs: Vec<(Span, Slot, Slot)>,
}

/// The condition or the part of a side that an op comes from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub span: Span,
    pub is_condition: bool,
}

#[derive(Clone, Debug)]
pub struct Metavariable {
    pub name: String,
    pub slot: Slot,
    /// How many `...` it was bound under. With one it is a list, and with two a list of lists.
    pub depth: usize,
}
