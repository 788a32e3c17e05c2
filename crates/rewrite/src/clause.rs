//! Rules, equations and theorems, as they are written.

use iswim_notation::{Bracket, Element, Node, Pattern};
use iswim_syntax::{Op, Source, Span};
use std::fmt;

/// A rule `NAME  p ⟼ t  if …`, an equation `f(p, …) = t  if …`, or an inference rule.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The rule's name, or the function's.
    pub name: String,
    /// The state that it applies to, the list of arguments, or the conclusion.
    pub left: Pattern,
    /// What it gives. An inference rule has `□` here.
    pub right: Pattern,
    /// What follows `if`, or the premises.
    pub conditions: Vec<Condition>,
    /// The file that it is in.
    pub source: Source,
    /// Its place there.
    pub span: Span,
}

/// Wherever its premises hold, so do all the conditions of one of its alternatives.
#[derive(Clone, Debug)]
pub struct Theorem {
    /// What follows `theorem`.
    pub name: String,
    /// What is above the bar.
    pub premises: Vec<Condition>,
    /// What is below it, between each `or`.
    pub alternatives: Vec<Vec<Condition>>,
    /// The file that it is in.
    pub source: Source,
    /// Its place there.
    pub span: Span,
}

/// A premise, or what follows `if`.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Its left side, or its only one.
    pub left: Pattern,
    /// What it says of its sides.
    pub relation: Relation,
    /// Its right side, or else `□`.
    pub right: Pattern,
    /// Whether `...` follows it, so that it must hold for each element of the sequences in it.
    pub repeats: bool,
    span: Span,
}

/// What a [`Condition`] says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `p = t`
    Matches,
    /// `t ≠ t`
    Differs,
    /// `t ∈ S`
    In,
    /// `t ∉ S`
    NotIn,
    /// `n < n`, and the like.
    Compares(Op),
    /// `γ ⟼ γ'`
    Steps,
    /// `γ ⟼* γ'`
    Reaches,
    /// A judgment.
    Holds,
    /// `no J`
    Fails,
    /// A metavariable alone, which always holds.
    Any,
}

/// Each relation, by the word that the reader gives for it.
const SIGNS: [(&str, Relation); 13] = [
    ("=", Relation::Matches),
    ("≠", Relation::Differs),
    ("∈", Relation::In),
    ("∉", Relation::NotIn),
    ("<", Relation::Compares(Op::Lt)),
    ("≤", Relation::Compares(Op::Le)),
    (">", Relation::Compares(Op::Gt)),
    ("≥", Relation::Compares(Op::Ge)),
    ("⟼", Relation::Steps),
    ("⟼*", Relation::Reaches),
    ("holds", Relation::Holds),
    ("no", Relation::Fails),
    ("any", Relation::Any),
];

impl Relation {
    /// Whether it takes a search to tell if it holds.
    pub fn needs_a_search(self) -> bool {
        matches!(self, Relation::Steps | Relation::Reaches | Relation::Holds | Relation::Fails)
    }

    /// What stands between its sides.
    pub fn sign(self) -> &'static str {
        SIGNS.iter().find(|(_, relation)| *relation == self).map_or("", |(sign, _)| sign)
    }
}

impl Condition {
    /// A condition that no file has, at the place of its left side.
    pub(crate) fn new(left: Pattern, relation: Relation, right: Pattern) -> Condition {
        Condition { span: left.span, left, relation, right, repeats: false }
    }

    /// That a judgment holds.
    pub(crate) fn holds(judgment: Pattern) -> Condition {
        Condition::new(judgment, Relation::Holds, Node::Hole.into())
    }

    /// From the list of a sign and its sides that the reader gives.
    pub(crate) fn of(read: &Element) -> Condition {
        let (parts, span) = (read.pattern.parts(), read.pattern.span);
        let known = SIGNS.iter().find(|(sign, _)| parts[0].word() == Some(sign));
        let relation = known.map_or(Relation::Any, |(_, relation)| *relation);
        let right = parts.get(2).map_or(Node::Hole.into(), |&right| right.clone());
        let condition =
            Condition { left: parts[1].clone(), relation, right, repeats: read.repeats, span };
        match &parts[1].node {
            // `x:τ ∈ Γ`, where `write` spells a binding so, is `Γ(x) = τ`.
            Node::Update(binding)
                if relation == Relation::In
                    && parts[1].written.is_some()
                    && matches!(binding[0].node, Node::EmptyMap) =>
            {
                let key = Pattern::list(Bracket::Arguments, [binding[1].clone()]);
                let left = Pattern::new(Node::Call([condition.right, key].into()), span);
                Condition {
                    left,
                    relation: Relation::Matches,
                    right: binding[2].clone(),
                    ..condition
                }
            }
            _ => condition,
        }
    }

    /// Where it is.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its sides.
    pub fn sides(&self) -> [&Pattern; 2] {
        [&self.left, &self.right]
    }
}

impl Clause {
    /// Its sides, and those of its conditions.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        [&self.left, &self.right]
            .into_iter()
            .chain(self.conditions.iter().flat_map(Condition::sides))
    }
}

impl Theorem {
    /// Its premises, and then its conclusions.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.premises.iter().chain(self.alternatives.iter().flatten())
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.relation {
            Relation::Holds | Relation::Any => write!(f, "{}", self.left)?,
            Relation::Fails => write!(f, "no {}", self.left)?,
            relation => write!(f, "{} {} {}", self.left, relation.sign(), self.right)?,
        }
        f.write_str(if self.repeats { " ..." } else { "" })
    }
}
