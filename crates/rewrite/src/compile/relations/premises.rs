//! Each kind of premise or condition, as the goals that decide it.

use super::{Translator, terms};
use crate::Parsed;
use crate::clause::{Condition, Relation};
use crate::compile::Constant;
use crate::logic::{GOAL, Goal, Local, Operation, Term};
use iswim_notation::{Bracket, Node, Pattern};

impl Translator<'_, '_> {
    pub(super) fn premise(&mut self, condition: &Condition, given: Option<usize>) -> Parsed<()> {
        (self.premise, self.span) = (Some(self.rule.premises.len()), condition.span());
        let proof = if condition.repeats {
            Some(self.each_premise(condition)?)
        } else {
            self.condition(condition, given)?
        };
        self.flush();
        self.rule.premises.push((condition.clone(), proof));
        self.premise = None;
        Ok(())
    }

    /// Gives the local of its derivation, if it is a judgment. It may share so many `given` parts.
    pub(super) fn condition(
        &mut self,
        condition: &Condition,
        given: Option<usize>,
    ) -> Parsed<Option<Local>> {
        let Condition { left, relation, right, .. } = condition;
        let goal = match *relation {
            Relation::Holds => return self.judgment(left, given).map(Some),
            Relation::In | Relation::NotIn => {
                self.membership(left, right, *relation == Relation::In)?
            }
            Relation::Matches => return self.equation(left, right).map(|()| None),
            Relation::Any => Goal::Unify(self.operand(left)?, self.operand(left)?),
            Relation::Differs => Goal::Perform(Operation::Differ, self.operands([left, right])?),
            Relation::Compares(op) => {
                Goal::Perform(Operation::Compare(op), self.operands([left, right])?)
            }
            Relation::Steps if self.unit.logic.relations[self.unit.logic.step].is_empty() => {
                Goal::Perform(Operation::Step, self.operands([left, right])?)
            }
            Relation::Steps | Relation::Reaches => {
                let relation = if *relation == Relation::Steps {
                    self.unit.logic.step
                } else {
                    self.unit.logic.reach
                };
                let states = self.operands([left, right])?;
                Goal::Derive {
                    relation,
                    goal: self.list(Bracket::Arguments, states),
                    proof: self.temporary(),
                }
            }
            Relation::Fails => {
                // A metavariable that is only here stands for anything at all.
                let mut shared = left.words();
                shared.retain(|word| {
                    self.unit.grammar.sort_of(word).is_some() && self.is_used_outside(word, left)
                });
                let mut operands = vec![self.operand(left)?];
                operands.extend(
                    shared
                        .iter()
                        .filter_map(|word| word.word())
                        .map(|name| Term::Again(self.local(name))),
                );
                Goal::Perform(Operation::Fails(self.unit.relation_of(left)), operands)
            }
        };
        self.emit(goal);
        Ok(None)
    }

    fn is_used_outside(&self, name: &Pattern, pattern: &Pattern) -> bool {
        let within = pattern.words().iter().filter(|word| word.word() == name.word()).count();
        self.uses.iter().filter(|used| Some(used.as_str()) == name.word()).count() > within
    }

    fn judgment(&mut self, judgment: &Pattern, given: Option<usize>) -> Parsed<Local> {
        let (relation, proof) = (self.unit.relation_of(judgment), self.temporary());
        let parts = judgment
            .parts()
            .into_iter()
            .map(|part| self.operand(part))
            .collect::<Parsed<Vec<_>>>()?;
        let goal = self.list(Bracket::Form, parts.clone());
        self.rule.recurs = true;
        if let Some(given) = given {
            let (given, general) = (parts[..=given].to_vec(), self.temporary());
            self.emit(Goal::Share { relation, goal: goal.clone(), proof, given, general });
            self.emit(Goal::Answer { goal, proof, general });
        } else {
            self.emit(Goal::Derive { relation, goal, proof });
        }
        Ok(proof)
    }

    /// `p = f(t)` is one goal, so that a search knows p as it looks for t.
    fn equation(&mut self, left: &Pattern, right: &Pattern) -> Parsed<()> {
        let is_computed =
            |side: &Pattern| matches!(side.node, Node::Call(_) | Node::Arithmetic(..));
        let (pattern, computed) =
            if is_computed(left) && !is_computed(right) { (right, left) } else { (left, right) };
        let pattern = self.operand(pattern)?;
        let goal = match self.operation(computed, terms::Position::Premise)? {
            Some((operation, operands)) => {
                Goal::Perform(operation, [operands, vec![pattern]].concat())
            }
            None => Goal::Unify(pattern, self.operand(computed)?),
        };
        self.emit(goal);
        Ok(())
    }

    fn membership(&mut self, element: &Pattern, set: &Pattern, wanted: bool) -> Parsed<Goal> {
        let (grammar, (set, named)) = (self.unit.grammar, self.unit.named_set(set));
        let is_known = set
            .words()
            .iter()
            .all(|word| grammar.sort_of(word).is_none() || self.is_used_outside(word, set));
        let mut operands = vec![self.operand(element)?];
        let stem = grammar.stem_of_variable(element).filter(|_| !wanted);
        let is_a_name = grammar.sort_of(element).is_some_and(|sort| grammar.has_only_names(sort));
        let is_new_to_it =
            is_a_name && stem.is_some() && is_known && grammar.sort_of(set).is_some();
        let kind = named.or(grammar.kind_of_set(element, set, is_known));
        let Some(kind) = kind.or(is_new_to_it.then_some(crate::code::Set::Variables)) else {
            let shape = self.unit.shape_of_sort(set, &self.rule.source)?;
            return Ok(Goal::Perform(Operation::Is { shape, wanted }, operands));
        };
        operands.extend([self.operand(set)?, Term::Again(GOAL)]);
        let like = stem.map(|stem| self.unit.constant(Constant::Variable(stem.into())));
        Ok(Goal::Perform(Operation::IsIn { set: kind, wanted, like }, operands))
    }
}
