//! What follows `if`.

use super::{Compiler, Constant};
use crate::Parsed;
use crate::code::{Op, Origin};
use crate::file::{Condition, Relation};
use iswim_notation::{Node, Pattern};

impl Compiler<'_, '_> {
    pub(super) fn condition(&mut self, condition: &Condition) -> Parsed<()> {
        self.origin = Origin { span: condition.span(), is_condition: true };
        let Condition { left, relation, right } = condition;
        match relation {
            Relation::Matches | Relation::Differs
                if self.is_known(left) || *relation == Relation::Differs =>
            {
                // `ρ(X) = v` is read as `v = ρ(X)`.
                if *relation == Relation::Matches && !self.is_known(right) && has_call(left) {
                    let tree = self.build(left)?;
                    return self.test_and_take_apart(right, tree);
                }
                let (a, b) = (self.build(left)?, self.build(right)?);
                self.emit(Op::Equal { a, b, wanted: *relation == Relation::Matches });
                Ok(())
            }
            Relation::In | Relation::NotIn => {
                self.membership(left, right, *relation == Relation::In)
            }
            _ => {
                let tree = self.build(right)?;
                self.test_and_take_apart(left, tree)
            }
        }
    }

    /// Whether a pattern has no metavariable left to bind.
    fn is_known(&self, pattern: &Pattern) -> bool {
        let is_unbound =
            |it: &Pattern| self.unit.grammar.sort_of(it).is_some() && self.bound(it).is_none();
        !pattern.all().into_iter().any(is_unbound)
    }

    fn membership(&mut self, element: &Pattern, set: &Pattern, wanted: bool) -> Parsed<()> {
        let grammar = self.unit.grammar;
        // `dom(ρ)` and `FV(M)` say what `∈` means of a map and of a term anyway.
        let is_only_a_word = |word: &str| {
            word == "dom"
                || word.eq_ignore_ascii_case("fv")
                    && self.unit.functions.iter().all(|(name, _)| *name != word)
        };
        let set = match &set.node {
            Node::Call(parts)
                if parts[0].word().is_some_and(is_only_a_word)
                    && let [map] = parts[1].parts()[..] =>
            {
                map
            }
            _ => set,
        };
        if let Some((sort, stem)) = element.word().and_then(|it| grammar.metavariable(it))
            && !wanted
            && self.bound(element).is_none()
            && sort.shape != grammar.terms().shape
            && grammar.has_variables(sort)
        {
            let (like, avoided) =
                (self.constant(Constant::Variable(stem.into())), self.build(set)?);
            let fresh = self.produce(|to| Op::Fresh { like, avoided, to });
            self.bind(element, fresh, false);
            return Ok(());
        }
        let tree = self.build(element)?;
        let is_map = grammar.sort_of(set).is_some_and(|it| it.is_map) && self.bound(set).is_some();
        let is_variable = grammar.sort_of(element).is_some_and(|it| grammar.is_variables(it));
        let op = match &set.node {
            _ if is_map => Op::HasKey { map: self.build(set)?, key: tree, wanted },
            Node::Call(_) | Node::Update(_) => {
                Op::HasKey { map: self.build(set)?, key: tree, wanted }
            }
            Node::Word(word) if grammar.sort_of(set).is_none() => {
                let names = grammar.sorts.iter().flat_map(|it| &it.names).map(String::as_str);
                let error = self.source.error(set.span, format!("`{word}` is not a sort"));
                return Err(error.with_help(crate::suggestion(word, "sorts", names)));
            }
            // As a test of a variable's sort, this could only ever go one way.
            _ if is_variable
                && self.is_known(set)
                && set.all().iter().any(|it| grammar.sort_of(it).is_some()) =>
            {
                Op::IsFree { variable: tree, tree: self.build(set)?, wanted }
            }
            _ => Op::Is { tree, shape: self.shape(set)?, wanted },
        };
        self.emit(op);
        Ok(())
    }
}

fn has_call(pattern: &Pattern) -> bool {
    pattern.all().iter().any(|it| matches!(it.node, Node::Call(_)))
}
