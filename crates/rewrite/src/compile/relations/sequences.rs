//! `...`, as hidden relations that go down lists. `Γ ⊢ t : τ ...` becomes
//!
//! ```text
//! each(nil, nil, Γ).
//! each(t : ts, τ : τs, Γ)  if  Γ ⊢ t : τ  and  each(ts, τs, Γ).
//! ```

use super::terms::Position;
use super::{Named, Translator};
use crate::Parsed;
use crate::clause::Condition;
use crate::code::RelationId;
use crate::grammar::Grammar;
use crate::logic::{Goal, Inference, Local, Operation, Term};
use iswim_notation::{Bracket, Element, Node, Pattern};

/// Each metavariable, with the fewest `...` that it is under.
pub type Depths = Vec<Named>;

pub fn depths_in(grammar: &Grammar, pattern: &Pattern, depth: usize, found: &mut Depths) {
    let own = if let Node::Call(parts) = &pattern.node { &parts[0] } else { pattern };
    if let Some(name) = own.word().filter(|_| grammar.sort_of(own).is_some()) {
        match found.iter_mut().find(|(known, _)| known == name) {
            Some((_, least)) => *least = depth.min(*least),
            None => found.push((name.into(), depth)),
        }
    }
    let repeats =
        pattern.elements().iter().map(|element| element.repeats).chain(std::iter::repeat(false));
    for (part, repeats) in pattern.parts().into_iter().zip(repeats) {
        depths_in(grammar, part, depth + usize::from(repeats), found);
    }
}

/// The metavariables of what `...` follows: those that go by elements, and those that stay as they are.
struct Repetition {
    relation: RelationId,
    sequences: Vec<String>,
    constants: Vec<String>,
}

impl<'u> Translator<'_, 'u> {
    fn depth(&self, name: &str) -> usize {
        self.depths.iter().find(|(known, _)| known == name).map_or(0, |(_, depth)| *depth)
    }

    pub(super) fn metavariable(&mut self, pattern: &Pattern) -> Parsed<Term> {
        let name = pattern.word().unwrap_or_default();
        if self.depth(name) > 0 {
            let error = self.rule.source.error(
                pattern.span,
                format!("`{pattern}` has `...` elsewhere, so it needs `...` here too"),
            );
            return Err(error
                .with_help(format!("write `{pattern} ...`, or give this one a name of its own")));
        }
        Ok(Term::Again(self.local(name)))
    }

    pub(super) fn elements(
        &mut self,
        bracket: Bracket,
        elements: &[Element],
        position: Position,
    ) -> Parsed<Term> {
        let [element, later @ ..] = elements else { return Ok(self.list(bracket, Vec::new())) };
        let cons = |head, rest| Term::Cons {
            bracket: Some(bracket),
            comma: element.comma,
            parts: [head, rest].into(),
        };
        if !element.repeats {
            return Ok(cons(
                self.term(&element.pattern, position)?,
                self.elements(bracket, later, position)?,
            ));
        }
        // The list is the relation's first argument, and what follows the repeated part its second.
        let repetition = self.repetition(&[&element.pattern]);
        let mut none = self.inner(&repetition);
        let rest = if later.is_empty() {
            none.list(bracket, Vec::new())
        } else {
            Term::Again(none.temporary())
        };
        none.stop(&repetition, vec![rest.clone(), rest]);

        let mut more = self.inner(&repetition);
        let [tail, rest] = [(); 2].map(|()| Term::Again(more.temporary()));
        let head = more.term(&element.pattern, position)?;
        more.go_on(&repetition, vec![cons(head, tail.clone()), rest.clone()], vec![tail, rest]);

        let (first_goal, list) = (self.rule.goals.len(), Term::Again(self.temporary()));
        let rest = self.elements(bracket, later, position)?;
        let tails =
            Vec::from_iter(repetition.sequences.iter().map(|name| Term::Again(self.local(name))));
        let goal = self.repeat(&repetition, vec![list.clone(), rest], tails).0;
        let at = if position == Position::Premise { self.rule.goals.len() } else { first_goal };
        self.rule.goals.insert(at, (goal, self.premise, element.pattern.span));
        Ok(list)
    }

    /// `J ...`. Gives the local of the derivations.
    pub(super) fn each_premise(&mut self, condition: &Condition) -> Parsed<Local> {
        let repetition = self.repetition(&condition.sides());
        if repetition.sequences.is_empty() {
            let error = self
                .rule
                .source
                .error(condition.span(), "this has nothing that `...` could repeat");
            return Err(error
                .with_help("remove the `...`, or put one after its metavariables elsewhere too"));
        }
        self.inner(&repetition).stop(&repetition, Vec::new());
        let (mut more, mut once) = (self.inner(&repetition), condition.clone());
        once.repeats = false;
        more.premise(&once, None)?;
        self.rule.recurs |= more.go_on(&repetition, Vec::new(), Vec::new());

        let lists =
            Vec::from_iter(repetition.sequences.iter().map(|name| Term::Again(self.local(name))));
        let (goal, proof) = self.repeat(&repetition, Vec::new(), lists);
        self.emit(goal);
        Ok(proof)
    }

    fn repetition(&mut self, patterns: &[&Pattern]) -> Repetition {
        let mut within = Depths::new();
        patterns.iter().for_each(|pattern| depths_in(self.unit.grammar, pattern, 0, &mut within));
        let (sequences, constants): (Depths, Depths) =
            within.into_iter().partition(|(name, depth)| self.depth(name) > *depth);
        let [sequences, mut constants] =
            [sequences, constants].map(|all| Vec::from_iter(all.into_iter().map(|(name, _)| name)));
        for (_, avoided) in self.binders.iter().filter(|(variable, _)| sequences.contains(variable))
        {
            let more = Vec::from_iter(
                avoided
                    .iter()
                    .filter(|name| !sequences.contains(name) && !constants.contains(name))
                    .cloned(),
            );
            constants.extend(more);
        }
        Repetition { relation: self.unit.new_relation(), sequences, constants }
    }

    /// A translator for a rule of the hidden relation, in which each sequence's name is an element's.
    fn inner(&mut self, repetition: &Repetition) -> Translator<'_, 'u> {
        let mut depths = self.depths.clone();
        for (_, depth) in depths.iter_mut().filter(|(name, _)| repetition.sequences.contains(name))
        {
            *depth -= 1;
        }
        Translator {
            rule: Inference::hidden(&self.rule.source),
            depths,
            uses: self.uses.clone(),
            binders: self.binders.clone(),
            premise: None,
            span: self.span,
            deferred: Vec::new(),
            unit: self.unit,
        }
    }

    fn arguments(
        &mut self,
        repetition: &Repetition,
        leading: Vec<Term>,
        sequences: Vec<Term>,
    ) -> Term {
        let constants =
            Vec::from_iter(repetition.constants.iter().map(|name| Term::Again(self.local(name))));
        self.list(Bracket::Arguments, [leading, sequences, constants].concat())
    }

    /// The rule for when the sequences are empty.
    fn stop(mut self, repetition: &Repetition, leading: Vec<Term>) {
        let ends = vec![Term::EndOfSequence; repetition.sequences.len()];
        self.rule.conclusion = self.arguments(repetition, leading, ends);
        self.finish(repetition.relation);
    }

    /// The rule for one element more. Says whether it has a judgment as a premise.
    fn go_on(
        mut self,
        repetition: &Repetition,
        leading: Vec<Term>,
        leading_next: Vec<Term>,
    ) -> bool {
        let (mut lists, mut tails) = (Vec::new(), Vec::new());
        for name in &repetition.sequences {
            let tail = tails.push_mut(Term::Again(self.temporary())).clone();
            lists.push(Term::Cons {
                bracket: None,
                comma: false,
                parts: [Term::Again(self.local(name)), tail].into(),
            });
        }
        self.rule.conclusion = self.arguments(repetition, leading, lists);
        self.flush();
        let (goal, proof) = self.repeat(repetition, leading_next, tails);
        self.premise = Some(self.rule.premises.len());
        self.rule.premises.push((Condition::holds(Node::Hole.into()), Some(proof)));
        self.emit(goal);
        let recurs = std::mem::replace(&mut self.rule.recurs, true);
        self.finish(repetition.relation);
        recurs
    }

    /// The goal of the hidden relation, which waits until the list or some sequence is known to be
    /// empty or not; and the local of its derivation.
    fn repeat(
        &mut self,
        repetition: &Repetition,
        leading: Vec<Term>,
        sequences: Vec<Term>,
    ) -> (Goal, Local) {
        let (proof, awaited) =
            (self.temporary(), [&leading[..leading.len().min(1)], &sequences].concat());
        let goal = self.arguments(repetition, leading, sequences);
        let operands = [vec![goal, Term::Again(proof)], awaited].concat();
        (Goal::Perform(Operation::Each(repetition.relation), operands), proof)
    }
}
