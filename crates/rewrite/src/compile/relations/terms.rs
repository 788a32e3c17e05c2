//! A pattern as a [`Term`], with a goal for each part of it that is more than brackets.

use super::Translator;
use crate::Parsed;
use crate::code::Plug;
use crate::compile::binding::Binding;
use crate::compile::{Callee, Constant};
use crate::grammar::WILDCARD;
use crate::logic::{Goal, Operation, Term};
use iswim_notation::{Bracket, Node, Pattern};

/// Where a pattern is, which says when its goals are best tried. Any order would be right, as a
/// goal waits until it knows enough.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// What is computed in it is likely to be needed, so that comes first.
    Premise,
    /// It is likely to be given, and taken apart before the premises.
    Conclusion,
    /// The last part of a conclusion is likely to be built from what the premises find.
    Result,
}

impl Translator<'_, '_> {
    pub(super) fn conclusion(&mut self, pattern: &Pattern) -> Parsed<()> {
        self.span = pattern.span;
        let loosened = loosened(pattern);
        self.rule.shape =
            self.unit.grammar.shape(&loosened, &self.rule.source, self.unit.shapes)?;
        for (index, part) in loosened.parts().into_iter().enumerate().take(64).skip(1) {
            self.rule.structured_parts |=
                u64::from(self.unit.grammar.sort_of(part).is_none()) << index;
        }
        let parts = pattern.parts();
        self.rule.conclusion = if pattern.tag().is_some() {
            let position = |index| {
                if index + 1 == parts.len() && index > 1 {
                    Position::Result
                } else {
                    Position::Conclusion
                }
            };
            let terms =
                parts.iter().enumerate().map(|(index, part)| self.term(part, position(index)));
            let terms = terms.collect::<Parsed<Vec<_>>>()?;
            self.list(Bracket::Form, terms)
        } else {
            self.term(pattern, Position::Conclusion)?
        };
        Ok(())
    }

    pub(super) fn operand(&mut self, pattern: &Pattern) -> Parsed<Term> {
        self.term(pattern, Position::Premise)
    }

    pub(super) fn operands(&mut self, patterns: [&Pattern; 2]) -> Parsed<Vec<Term>> {
        patterns.into_iter().map(|pattern| self.operand(pattern)).collect()
    }

    pub(super) fn list(&mut self, bracket: Bracket, elements: Vec<Term>) -> Term {
        let end = Term::Constant(self.unit.constant(Constant::End(bracket)));
        let cons = |rest, head| Term::Cons {
            bracket: Some(bracket),
            comma: false,
            parts: [head, rest].into(),
        };
        elements.into_iter().rfold(end, cons)
    }

    pub(super) fn term(&mut self, pattern: &Pattern, position: Position) -> Parsed<Term> {
        if let Some(constant) = self.unit.literal(pattern) {
            self.unit.grammar.check_keyword(pattern, &self.rule.source)?;
            return Ok(Term::Constant(constant));
        }
        // Whatever takes this part apart comes before the goals of the parts within it.
        let first_goal = self.rule.goals.len();
        let (goal, whole) = if let Some((operation, mut operands)) =
            self.operation(pattern, position)?
        {
            let whole = self.temporary();
            operands.push(Term::Again(whole));
            (Goal::Perform(operation, operands), whole)
        } else {
            let is_in_hand =
                |name: &String| self.rule.locals.iter().any(|(known, _)| known == name);
            let is_rebuilt =
                position == Position::Premise && self.variables_of(pattern).iter().all(is_in_hand);
            let term = self.constructor(pattern, position)?;
            let has_context = |part: &&Pattern| {
                !matches!(part.node, Node::Hole) && self.unit.grammar.holes(part) == 1
            };
            if self.unit.grammar.holes(pattern) == 1 && pattern.parts().iter().any(has_context) {
                let whole = self.temporary();
                (Goal::Perform(Operation::Settle, vec![term, Term::Again(whole)]), whole)
            } else if let Some(avoided) = self.avoided_by(pattern).filter(|_| !is_rebuilt) {
                let binder = self.temporary();
                (Goal::Open { binder, form: term, avoided }, binder)
            } else {
                return Ok(term);
            }
        };
        let is_computed = match &goal {
            Goal::Perform(Operation::Update { .. }, _) => {
                position != Position::Conclusion || !self.unit.grammar.is_map(pattern)
            }
            Goal::Perform(Operation::Plug(_) | Operation::Settle, _) => {
                position != Position::Conclusion
            }
            Goal::Perform(..) => true,
            _ => false,
        };
        let goal = (goal, self.premise, pattern.span);
        match (position, is_computed) {
            (Position::Premise, true) => self.rule.goals.push(goal),
            (Position::Premise, false) => self.deferred.insert(0, goal),
            (_, true) => self.deferred.push(goal),
            (_, false) => self.rule.goals.insert(first_goal, goal),
        }
        Ok(Term::Again(whole))
    }

    /// What a pattern computes, and from what, unless it is only brackets.
    pub(super) fn operation(
        &mut self,
        pattern: &Pattern,
        position: Position,
    ) -> Parsed<Option<(Operation, Vec<Term>)>> {
        let (grammar, mut parts) = (self.unit.grammar, pattern.parts());
        let operation = match &pattern.node {
            Node::Arithmetic(op, _) => Operation::Arithmetic(*op),
            Node::Call(call) => match self.unit.callee(pattern, call, true, &self.rule.source)? {
                Callee::Function(function) => Operation::Call(function),
                Callee::Map => {
                    parts = vec![&call[0], call[1].parts()[0]];
                    Operation::Lookup
                }
            },
            Node::Update(update) => {
                let is_bound = self
                    .binders
                    .iter()
                    .any(|(variable, _)| Some(variable.as_str()) == update[1].word());
                let stem = grammar
                    .stem_of_variable(&update[1])
                    .filter(|_| is_bound && position == Position::Premise);
                Operation::Update {
                    like: stem.map(|stem| self.unit.constant(Constant::Variable(stem.into()))),
                }
            }
            Node::Plug(plug) => {
                let mut shape =
                    |part| grammar.shape(&loosened(part), &self.rule.source, self.unit.shapes);
                let plug = Plug {
                    whole: shape(pattern)?,
                    context: shape(&plug[0])?,
                    filling: shape(&plug[1])?,
                };
                self.unit.plugs.push(plug);
                Operation::Plug(self.unit.plugs.len() as u16 - 1)
            }
            Node::MapSort(_) => {
                return Err(self
                    .rule
                    .source
                    .error(pattern.span, "braces make a sort, and not a map"));
            }
            _ => return Ok(None),
        };
        let operands = parts.into_iter().map(|part| self.term(part, position));
        Ok(Some((operation, operands.collect::<Parsed<_>>()?)))
    }

    /// A metavariable, a λ or a list.
    fn constructor(&mut self, pattern: &Pattern, position: Position) -> Parsed<Term> {
        let term = match &pattern.node {
            Node::Lambda(parts) => {
                self.unit.grammar.check_binder(&parts[0], &self.rule.source)?;
                Term::Lambda(
                    [self.term(&parts[0], position)?, self.term(&parts[1], position)?].into(),
                )
            }
            Node::List(bracket, elements) => self.elements(*bracket, elements, position)?,
            _ => return self.metavariable(pattern),
        };
        let binders = &self.unit.shapes.binders;
        if pattern.tag().is_some_and(|tag| binders.iter().any(|(known, _)| known == tag))
            || matches!(term, Term::Lambda(_))
        {
            let variables =
                self.variables_of(pattern).iter().map(|name| self.local(name)).collect();
            return Ok(Term::Binder { form: term.into(), variables, is_known: false });
        }
        Ok(term)
    }

    fn variables_of(&self, binder: &Pattern) -> Vec<String> {
        let binding = Binding { grammar: self.unit.grammar, binders: &self.unit.shapes.binders };
        let own =
            binding.sites(binder, 0).into_iter().filter(|site| std::ptr::eq(site.binder, binder));
        own.filter_map(|site| site.variable.word()).map(String::from).collect()
    }

    /// What a binder has to be kept apart from, if anything.
    fn avoided_by(&mut self, binder: &Pattern) -> Option<Vec<usize>> {
        let variables = self.variables_of(binder);
        let of_its_own = self.binders.iter().filter(|(variable, _)| variables.contains(variable));
        let names = Vec::from_iter(of_its_own.flat_map(|(_, avoided)| avoided.clone()));
        Some(names.iter().map(|name| self.local(name)).collect()).filter(|_| !names.is_empty())
    }
}

/// A pattern with `_` for each part that is computed, so that it has a shape.
fn loosened(pattern: &Pattern) -> Pattern {
    let mut loose = pattern.clone();
    let mut pending = vec![&mut loose];
    while let Some(part) = pending.pop() {
        let is_computed = match &part.node {
            Node::Plug(parts) => matches!(parts[0].node, Node::Call(_) | Node::Update(_)),
            node => matches!(node, Node::Call(_) | Node::Update(_) | Node::Arithmetic(..)),
        };
        if is_computed {
            *part = Pattern::named(WILDCARD);
        }
        pending.extend(part.parts_mut());
    }
    loose
}
