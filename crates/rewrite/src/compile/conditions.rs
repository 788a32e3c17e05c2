//! What follows `if`.

use super::{Compiler, Constant};
use crate::Parsed;
use crate::clause::{Condition, Relation};
use crate::code::{Op, Origin, Query, Set};
use crate::grammar::{Grammar, Sort};
use iswim_notation::{Bracket, Node, Pattern};

impl Compiler<'_, '_> {
    /// `later` and `right` are the rest of the clause.
    pub(super) fn condition(
        &mut self,
        condition: &Condition,
        later: &[Condition],
        right: &Pattern,
    ) -> Parsed<()> {
        self.origin = Origin { span: condition.span(), is_condition: true };
        let known = self.code.metavariables.len();
        let both = Pattern {
            span: condition.span(),
            ..Pattern::list(Bracket::Arguments, condition.sides().map(Pattern::clone))
        };
        if condition.relation.needs_a_search() {
            self.search(condition, &both)?;
        } else if condition.repeats {
            let both = Pattern {
                written: Some(condition.to_string().trim_end_matches(" ...").into()),
                ..both.clone()
            };
            self.each(&both, None, |inner| inner.test(condition).map(|()| None))?;
        } else {
            self.test(condition)?;
        }
        for side in condition.sides() {
            let opened = if condition.repeats {
                &Pattern::list(Bracket::Arguments, [side.clone().repeated()])
            } else {
                side
            };
            self.keep_apart(opened, known, later, right)?;
        }
        Ok(())
    }

    fn test(&mut self, Condition { left, relation, right, .. }: &Condition) -> Parsed<()> {
        // The side that cannot be built is the pattern: `ρ(X) = v` is read as `v = ρ(X)`.
        let (pattern, other) = if self.can_build(left) { (right, left) } else { (left, right) };
        let op = match *relation {
            Relation::Matches if !self.can_build(pattern) && !has_call(pattern) => {
                let tree = self.build(other)?;
                return self.test_and_take_apart(pattern, tree);
            }
            // `⟨b ...⟩ ≠ ⟨0 ...⟩`
            Relation::Differs if !self.can_build(pattern) && self.is_known(pattern) => {
                Op::Is { tree: self.build(other)?, shape: self.shape(pattern)?, wanted: false }
            }
            Relation::Matches | Relation::Differs => Op::Equal {
                a: self.build(left)?,
                b: self.build(right)?,
                wanted: *relation == Relation::Matches,
            },
            Relation::Compares(op) => {
                Op::Compare { op, a: self.build(left)?, b: self.build(right)? }
            }
            Relation::In | Relation::NotIn => {
                return self.membership(left, right, *relation == Relation::In);
            }
            _ => return self.build(left).map(drop),
        };
        self.emit(op);
        Ok(())
    }

    /// Whether a pattern has no metavariable left to bind.
    fn is_known(&self, pattern: &Pattern) -> bool {
        let is_unbound = |part: &Pattern| {
            self.unit.grammar.sort_of(part).is_some() && self.bound(part).is_none()
        };
        !pattern.all().into_iter().any(is_unbound)
    }

    /// Whether a pattern stands for one tree, as `⟨0 ...⟩` does not.
    fn can_build(&self, pattern: &Pattern) -> bool {
        let elements = pattern.all().into_iter().flat_map(Pattern::elements);
        let has_length =
            |each: &Pattern| each.all().into_iter().any(|part| self.bound(part).is_some());
        self.is_known(pattern)
            && elements
                .filter(|element| element.repeats)
                .all(|element| has_length(&element.pattern))
    }

    fn membership(&mut self, element: &Pattern, set: &Pattern, wanted: bool) -> Parsed<()> {
        let grammar = self.unit.grammar;
        let (set, named) = self.unit.named_set(set);
        if let Some(stem) =
            grammar.stem_of_variable(element).filter(|_| !wanted && self.bound(element).is_none())
        {
            let (like, avoided) =
                (self.constant(Constant::Variable(stem.into())), self.build(set)?);
            let fresh = self.produce(|to| Op::Fresh { like, avoided, to });
            self.bind(element, fresh, 0);
            return Ok(());
        }
        let tree = self.build(element)?;
        let op = match named.or(grammar.kind_of_set(element, set, self.can_build(set))) {
            Some(kind) => Op::IsIn { kind, element: tree, set: self.build(set)?, wanted },
            None => {
                Op::Is { tree, shape: self.unit.shape_of_sort(set, self.source)? as u16, wanted }
            }
        };
        self.emit(op);
        Ok(())
    }

    /// Hands a condition to the solver, with what is bound. It gives the rest.
    fn search(&mut self, condition: &Condition, both: &Pattern) -> Parsed<()> {
        let bound = Vec::from_iter(
            self.code.metavariables.iter().map(|bound| (bound.name.clone(), bound.depth)),
        );
        let (relation, names) =
            self.unit.query(std::slice::from_ref(condition), &bound, self.source)?;
        let mut query = Query { relation, given: Vec::new(), found: Vec::new() };
        for (name, depth) in &names {
            let word =
                both.words().into_iter().find(|word| word.word() == Some(name)).unwrap_or(both);
            query.given.push(self.bound(word).map(|bound| bound.slot));
            if self.bound(word).is_none() {
                let slot = self.slot();
                self.bind(word, slot, *depth);
                query.found.push((query.given.len() - 1, slot));
            }
        }
        self.emit(Op::Solve(query.into()));
        Ok(())
    }
}

fn has_call(pattern: &Pattern) -> bool {
    pattern.all().iter().any(|part| matches!(part.node, Node::Call(_) | Node::Arithmetic(..)))
}

impl super::Unit<'_> {
    /// What is within `dom( )` or `FV( )`, and what that makes of it.
    pub(super) fn named_set<'p>(&self, set: &'p Pattern) -> (&'p Pattern, Option<Set>) {
        let Node::Call(parts) = &set.node else { return (set, None) };
        let is_function = |word| self.functions.iter().any(|(name, _)| *name == word);
        match (parts[0].word().unwrap_or_default(), &parts[1].parts()[..]) {
            ("dom", [map]) => (map, Some(Set::Variables)),
            (word, [tree]) if word.eq_ignore_ascii_case("fv") && !is_function(word) => {
                (tree, Some(Set::FreeVariables))
            }
            _ => (set, None),
        }
    }

    /// The shape of what follows `∈`, where that is a sort or a pattern.
    pub(super) fn shape_of_sort(
        &mut self,
        set: &Pattern,
        source: &iswim_syntax::Source,
    ) -> Parsed<usize> {
        if let Some(word) = set.word().filter(|_| self.grammar.sort_of(set).is_none()) {
            let names = self.grammar.sorts.iter().flat_map(|sort| &sort.names).map(String::as_str);
            let error = source.error(set.span, format!("`{word}` is not a sort"));
            return Err(error.with_help(crate::suggestion(word, "sorts", names)));
        }
        self.grammar.shape(set, source, self.shapes)
    }
}

impl Grammar {
    /// The name that a new variable takes from this metavariable, if it can be one.
    pub(super) fn stem_of_variable<'p>(&self, pattern: &'p Pattern) -> Option<&'p str> {
        let (sort, stem) = self.metavariable(pattern.word()?)?;
        (sort.shape != self.terms().shape && self.has_variables(sort)).then_some(stem)
    }

    /// Whether a sort has no trees but variables and keywords, as `l ::= x | main` has not.
    pub(super) fn has_only_names(&self, sort: &Sort) -> bool {
        sort.alternatives.iter().all(|(alternative, _)| match self.sort_of(alternative) {
            Some(inner) => self.is_variables(inner),
            None => alternative.word().is_some(),
        })
    }

    /// What follows `∈` is a set if the clause knows it, unless it may be meant as a sort, as in `N ∉ V`.
    pub(super) fn kind_of_set(
        &self,
        element: &Pattern,
        set: &Pattern,
        is_known: bool,
    ) -> Option<Set> {
        let is_bound = is_known && set.all().iter().any(|part| self.sort_of(part).is_some());
        let is_variable = self.sort_of(element).is_some_and(|sort| self.is_variables(sort));
        let is_set = match &set.node {
            Node::Call(_) | Node::Update(_) => true,
            Node::List(Bracket::Tuple, parts)
                if !self.syntax.is_bracketed || parts.iter().all(|element| !element.comma) =>
            {
                is_known
            }
            _ => is_bound && (is_variable || self.is_map(set)),
        };
        is_set.then_some(if is_variable { Set::Variables } else { Set::Elements })
    }
}
