//! What an inference rule is compiled to: a clause of a logic program.
//!
//! Its conclusion is a [`Term`], which only takes trees apart or builds them, so it runs in either
//! direction. All else in it becomes a [`Goal`]: a call, a substitution or `E[p]` is an [`Operation`]
//! that waits until enough is known, and `...` is a hidden relation that goes down its lists.

use crate::code::{RelationId, Set, Slot};
use crate::plan::Plan;
use iswim_notation::{Bracket, ShapeId, Tree};
use iswim_syntax::{Op, Span};

pub type InferenceId = usize;
/// A place in the frame of a rule that is being applied.
pub type Local = usize;

/// Every frame starts with the goal that its rule concludes, and the unknown for its derivation.
pub const GOAL: Local = 0;
pub const PROOF: Local = 1;

#[derive(Clone, Debug)]
pub enum Term {
    /// A metavariable, with its shape where it first occurs; and anywhere after.
    First(Local, ShapeId),
    Again(Local),
    Constant(Slot),
    /// An element and the rest of a list, and the end of one. With no bracket it is a sequence.
    Cons {
        bracket: Option<Bracket>,
        comma: bool,
        parts: Box<[Term; 2]>,
    },
    EndOfSequence,
    Lambda(Box<[Term; 2]>),
    /// A λ or a binder. If its `variables` are known already, it is compared up to renaming.
    Binder {
        form: Box<Term>,
        variables: Vec<Local>,
        is_known: bool,
    },
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// A premise, and where its derivation is kept.
    Derive {
        relation: RelationId,
        goal: Term,
        proof: Local,
    },
    /// A premise that another rule has too. It is derived with only its `given` parts, once for all
    /// of them, and kept in `general`. The next goal is its `Answer`.
    Share {
        relation: RelationId,
        goal: Term,
        proof: Local,
        given: Vec<Term>,
        general: Local,
    },
    Answer {
        goal: Term,
        proof: Local,
        general: Local,
    },
    Unify(Term, Term),
    /// Takes a binder apart, after it has been renamed away from the `avoided`.
    Open {
        binder: Local,
        form: Term,
        avoided: Vec<Local>,
    },
    Perform(Operation, Vec<Term>),
    /// An equation applies, so the later ones do not.
    Commit,
}

/// Each is shown with its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `a = b`, of two binders that are not yet known well enough to compare.
    Equal,
    /// `a ≠ b`
    Differ,
    /// `a ∈ S` or `a ∉ S`, for a sort.
    Is { shape: ShapeId, wanted: bool },
    /// `a ∈ b` or `a ∉ b`. A variable that is still unknown becomes one `like` this, which c lacks too.
    IsIn { set: Set, wanted: bool, like: Option<Slot> },
    /// `a < b`, and the like.
    Compare(Op),
    /// `a + b = c`, and the like.
    Arithmetic(Op),
    /// `f(a) = b`, where a is the list of arguments.
    Call(usize),
    /// `a(b) = c`
    Lookup,
    /// `a[b←c] = d`. If b is the variable of a binder, any new name `like` this will do.
    Update { like: Option<Slot> },
    /// `a[b] = c`, by its place among the file's plugs.
    Plug(u16),
    /// The form a, with a context in it, is the context b.
    Settle,
    /// `a ⟼ b`
    Step,
    /// `no a`, once the other operands are known.
    Fails(RelationId),
    /// The goal a of a hidden relation, with its derivation b, once one of the other operands is known.
    Each(RelationId),
}

/// A rule, an equation or a query, as the solver runs it.
#[derive(Clone, Debug)]
pub struct Inference {
    pub conclusion: Term,
    /// The shape of the goals that it may conclude.
    pub shape: ShapeId,
    /// Each goal, with the premise that it is a part of, and its place in the file.
    pub goals: Vec<(Goal, Option<usize>, Span)>,
    /// The metavariable and the shape of each local.
    pub locals: Vec<(String, ShapeId)>,
    /// A bit for each part of the conclusion that is more than a metavariable.
    pub structured_parts: u64,
    /// Whether it has a premise that may go on and on.
    pub recurs: bool,
    pub origin: Origin,
    /// The premises that a derivation shows, and for each that is a judgment, its derivation's local.
    pub premises: Vec<(crate::Condition, Option<Local>)>,
    pub source: iswim_syntax::Source,
}

impl Inference {
    /// Those of a goal's parts for which the conclusion has more than a metavariable.
    #[inline(always)]
    pub fn structured(&self, parts: impl Iterator<Item = Tree>) -> impl Iterator<Item = Tree> {
        let places = 0..u64::BITS - self.structured_parts.leading_zeros();
        places
            .zip(parts)
            .filter(|(place, _)| self.structured_parts >> place & 1 == 1)
            .map(|(_, part)| part)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// The file's inference rule at this place.
    Rule(usize),
    /// An equation, by its function's place and its own.
    Equation(usize, usize),
    Hidden,
}

/// All that a search can use.
#[derive(Clone, Debug, Default)]
pub struct Logic {
    pub inferences: Vec<Inference>,
    /// The inferences of each relation, in order. The file's judgments come first, and then `⟼`.
    pub relations: Vec<Vec<InferenceId>>,
    /// The tags of those judgments.
    pub judgments: Vec<String>,
    /// The shapes of the parts of each.
    pub parts: Vec<Vec<ShapeId>>,
    /// Each as a function, and then `⟼`; and the most slots that one of those uses.
    pub plans: Vec<Plan>,
    pub planned_slots: usize,
    /// For each function, its equations as a relation of its result and its arguments.
    pub functions: Vec<RelationId>,
    /// The relations of two states, `⟼` and `⟼*`.
    pub step: RelationId,
    pub reach: RelationId,
    /// The alternatives of each shape.
    pub alternatives: Vec<Vec<ShapeId>>,
}
