//! What follows `if`.

use super::{Compiler, Constant};
use crate::Parsed;
use crate::code::{Op, Origin};
use crate::file::{Condition, Relation};
use iswim_notation::{Bracket, Node, Pattern};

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
        let (set, is_named) = match &set.node {
            Node::Call(parts)
                if parts[0].word().is_some_and(is_only_a_word)
                    && let [map] = parts[1].parts()[..] =>
            {
                (map, true)
            }
            _ => (set, false),
        };
        if let Some((sort, stem)) = element.word().and_then(|it| grammar.metavariable(it))
            && !wanted
            && self.bound(element).is_none()
            && sort.shape != grammar.terms().shape
            && grammar.has_variables(sort)
        {
            let (like, mut avoided) =
                (self.constant(Constant::Variable(stem.into())), self.build(set)?);
            // Each new variable differs from those that the same clause has made.
            if !self.fresh.is_empty() {
                let (bracket, parts) = (Bracket::Tuple, [&[avoided], &self.fresh[..]].concat());
                avoided =
                    parts.into_iter().rfold(self.constant(Constant::End(bracket)), |rest, head| {
                        self.produce(|to| Op::Cons { bracket, comma: false, head, rest, to })
                    });
            }
            let fresh = self.produce(|to| Op::Fresh { like, avoided, to });
            self.fresh.push(fresh);
            self.bind(element, fresh, false);
            return Ok(());
        }
        let tree = self.build(element)?;
        // What the clause has bound is a set, unless it may be meant as a sort, as in `N ∉ V`.
        let is_bound =
            self.is_known(set) && set.all().iter().any(|it| grammar.sort_of(it).is_some());
        let is_variable = grammar.sort_of(element).is_some_and(|it| grammar.is_variables(it));
        let is_set = match &set.node {
            Node::Call(_) | Node::Update(_) => true,
            Node::List(Bracket::Tuple, parts) if !parts.iter().any(|it| it.comma) => {
                self.is_known(set)
            }
            _ if grammar.sort_of(set).is_some_and(|it| it.is_map) => is_bound,
            _ => is_bound && is_variable,
        };
        let op = match &set.node {
            _ if is_named || is_set => Op::IsIn {
                as_variable: is_variable || is_named,
                element: tree,
                set: self.build(set)?,
                wanted,
            },
            Node::Word(word) if grammar.sort_of(set).is_none() => {
                let names = grammar.sorts.iter().flat_map(|it| &it.names).map(String::as_str);
                let error = self.source.error(set.span, format!("`{word}` is not a sort"));
                return Err(error.with_help(crate::suggestion(word, "sorts", names)));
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
