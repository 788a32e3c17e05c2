//! A theorem, compiled.

use crate::Parsed;
use crate::clause::{Condition, Relation, Theorem};
use crate::code::RelationId;
use crate::compile::{Named, Unit};
use iswim_notation::{Node, Pattern, ShapeId, Shapes};

/// Some conditions, as a relation of these metavariables.
pub(crate) type Query = (RelationId, Vec<Named>);

/// A theorem, compiled.
#[derive(Clone)]
pub struct Claim {
    /// As it is written.
    pub theorem: Theorem,
    /// Those above its bar.
    pub metavariables: Vec<Metavariable>,
    /// Its first premise, its first two, and so on to all of them.
    pub(crate) premises: Vec<Query>,
    pub(crate) alternatives: Vec<Query>,
}

/// What a theorem says "for all" of.
#[derive(Clone)]
pub struct Metavariable {
    /// Its name.
    pub name: String,
    /// The shape of its trees. A sequence may be any.
    pub shape: ShapeId,
    /// Whether it is first a result of some premise, as τ is of `∅ ⊢ t : τ`, and so follows from the others.
    pub is_derived: bool,
}

impl Claim {
    /// How many premises it has, or 1 if it has none.
    pub fn length(&self) -> usize {
        self.premises.len()
    }

    /// Whether a premise runs the machine.
    pub fn takes_steps(&self) -> bool {
        let mut relations = self.theorem.premises.iter().map(|premise| premise.relation);
        relations.any(|relation| matches!(relation, Relation::Steps | Relation::Reaches))
    }
}

impl Unit<'_> {
    pub fn claim(&mut self, theorem: &Theorem) -> Parsed<Claim> {
        let (all, source) = (&theorem.premises, &theorem.source);
        let whole = self.query(all, &[], source)?;
        let mut premises = (1..all.len())
            .map(|count| self.query(&all[..count], &whole.1, source))
            .collect::<Parsed<Vec<_>>>()?;
        let alternatives = theorem
            .alternatives
            .iter()
            .map(|conclusions| self.query(conclusions, &whole.1, source))
            .collect::<Parsed<_>>()?;
        let metavariable = |(name, depth): &Named| {
            let has =
                |pattern: &Pattern| pattern.words().iter().any(|word| word.word() == Some(name));
            let first = all.iter().find(|premise| premise.sides().into_iter().any(has));
            let sort = self.grammar.metavariable(name).filter(|_| *depth == 0);
            let is_derived = first.is_some_and(|premise| !inputs(premise).into_iter().any(has));
            Metavariable {
                name: name.clone(),
                shape: sort.map_or(Shapes::ANY, |(sort, _)| sort.shape),
                is_derived,
            }
        };
        let metavariables = whole.1.iter().map(metavariable).collect();
        premises.push(whole);
        Ok(Claim { theorem: theorem.clone(), metavariables, premises, alternatives })
    }
}

/// The parts of a premise from which the rest can most often be found.
fn inputs(premise: &Condition) -> Vec<&Pattern> {
    let is_computed = |side: &&Pattern| {
        matches!(side.node, Node::Call(_) | Node::Arithmetic(..) | Node::Update(_))
    };
    match (premise.relation, &premise.left.parts()[..]) {
        (Relation::Holds, [_tag, before @ .., _last]) if !before.is_empty() => before.to_vec(),
        (Relation::Steps | Relation::Reaches, _) => vec![&premise.left],
        (Relation::Matches, _) if premise.sides().iter().any(is_computed) => {
            premise.sides().into_iter().filter(is_computed).collect()
        }
        _ => premise.sides().into(),
    }
}
