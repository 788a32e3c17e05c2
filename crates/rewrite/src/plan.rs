//! A judgment as a function from its first parts to the rest.
//!
//! `ρ ⊢ e ⇓ v` is nearly always asked with ρ and e known. Then a rule is straight code, as an
//! equation is, in *stages* that end at its premises. Rules that start alike share their stages:
//!
//! ```text
//! take `if e1 then e2 else e3` apart, and ask ρ ⊢ e1 ⇓ ?
//! ├─ it is true:  ask ρ ⊢ e2 ⇓ ?, and conclude that
//! └─ it is false: ask ρ ⊢ e3 ⇓ ?, and conclude that
//! ```

use crate::code::{Op, RelationId, Slot};
use iswim_notation::ShapeId;

/// The rules of one judgment.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// How many of its parts are given. They arrive in the first slots.
    pub given: usize,
    /// The first stages, and for each the shape of the list of given parts that it takes.
    pub starts: Vec<Stage>,
    pub shapes: Vec<ShapeId>,
}

/// What a rule does up to its next premise, or its end. If an op fails, the rule does not apply.
#[derive(Clone, Debug)]
pub struct Stage {
    pub ops: Vec<Op>,
    pub then: Then,
}

#[derive(Clone, Debug)]
pub enum Then {
    Asks(Premise),
    /// The rest of the judgment's parts are in these slots.
    Concludes(Vec<Slot>),
    /// What comes next needs unknowns, and so a search.
    GivesUp,
}

#[derive(Clone, Debug)]
pub struct Premise {
    pub relation: RelationId,
    pub given: Vec<Slot>,
    pub found: Vec<Slot>,
    /// The slots that are needed after it.
    pub kept: Vec<Slot>,
    /// The next stage of each rule that has come this far.
    pub next: Vec<Stage>,
    /// If all that is left is to conclude what it finds: the shape that the list of that must have.
    pub passes_on: Option<ShapeId>,
}
