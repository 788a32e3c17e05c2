//! A rule that opens a binder and builds it again never captures.
//!
//! In `(after (λX.M) N) ⟼ (λX.(N M))`, the new body draws on N, which was outside the binder. So if
//! X is free in N, it is renamed in M first. This finds, from the rule alone, what to keep X apart from.

use crate::clause::{Condition, Relation};
use crate::grammar::Grammar;
use iswim_notation::{Binder, Node, Pattern, Role};

/// One variable of a binder in a pattern.
pub struct Site<'a> {
    pub binder: &'a Pattern,
    pub variable: &'a Pattern,
    /// The metavariables that it is bound in.
    pub scope: Vec<&'a Pattern>,
    /// How many `...` are around the binder.
    pub depth: usize,
}

pub struct Binding<'a> {
    pub grammar: &'a Grammar,
    pub binders: &'a [(String, Binder)],
}

pub fn has(names: &[&Pattern], name: &Pattern) -> bool {
    names.iter().any(|known| known.word() == name.word())
}

impl Binding<'_> {
    fn binder(&self, form: &Pattern) -> Option<&Binder> {
        self.binders
            .iter()
            .find(|(tag, _)| Some(tag.as_str()) == form.tag())
            .map(|(_, binder)| binder)
    }

    /// The parts of a pattern, each with what it does with names.
    fn parts<'p>(&self, pattern: &'p Pattern) -> Vec<(&'p Pattern, Role)> {
        let declared = self.binder(pattern).into_iter().flatten().map(|part| part.role);
        let roles = [Role::Term].into_iter().chain(declared).chain(std::iter::repeat(Role::Term));
        pattern.parts().into_iter().zip(roles).collect()
    }

    /// The metavariables of a pattern, but for labels.
    pub fn metavariables<'p>(&self, pattern: &'p Pattern) -> Vec<&'p Pattern> {
        let own = if let Node::Call(parts) = &pattern.node { &parts[0] } else { pattern };
        let parts = self.parts(pattern).into_iter().filter(|(_, role)| *role != Role::Label);
        let within = parts.flat_map(|(part, _)| self.metavariables(part));
        self.grammar.sort_of(own).map(|_| own).into_iter().chain(within).collect()
    }

    /// The binders in a pattern, innermost first.
    pub fn sites<'p>(&self, pattern: &'p Pattern, depth: usize) -> Vec<Site<'p>> {
        let repeats = pattern
            .elements()
            .iter()
            .map(|element| element.repeats)
            .chain(std::iter::repeat(false));
        let parts = pattern.parts().into_iter().zip(repeats);
        let mut sites = Vec::from_iter(
            parts.flat_map(|(part, repeats)| self.sites(part, depth + usize::from(repeats))),
        );
        if let Node::Lambda(parts) = &pattern.node {
            sites.push(Site {
                binder: pattern,
                variable: &parts[0],
                scope: self.metavariables(&parts[1]),
                depth,
            });
        }
        let Some(binder) = self.binder(pattern) else { return sites };
        let parts = &pattern.parts()[1..];
        for (index, (&part, declared)) in parts.iter().zip(binder).enumerate() {
            let bound = parts.iter().zip(binder).filter(|(_, other)| other.under >> index & 1 == 1);
            let scope = Vec::from_iter(bound.flat_map(|(part, _)| self.metavariables(part)));
            let exported = part.parts().into_iter().flat_map(|group| self.parts(group));
            let exported =
                exported.filter(|(_, role)| *role == Role::Exports).map(|(inner, _)| inner);
            let declaring =
                if declared.role == Role::Binds { vec![part] } else { exported.collect() };
            for variable in declaring.into_iter().flat_map(|part| self.metavariables(part)) {
                sites.push(Site { binder: pattern, variable, scope: scope.clone(), depth });
            }
        }
        sites
    }

    /// What the new bodies of a variable draw on in some patterns, and what conditions keep it from.
    pub fn drawn_on<'p>(
        &self,
        variable: &Pattern,
        built: &[&'p Pattern],
        conditions: &'p [Condition],
    ) -> Vec<&'p Pattern> {
        let is_it = |other: &Pattern| other.word() == variable.word();
        let sites = built.iter().flat_map(|pattern| self.sites(pattern, 0));
        let mut drawn =
            Vec::from_iter(sites.filter(|site| is_it(site.variable)).flat_map(|site| site.scope));
        // In `M[X←U][Y←V]`, Y would be taken for X, or replaced in U.
        for update in built.iter().flat_map(|pattern| pattern.all()) {
            if let Node::Update(parts) = &update.node
                && is_it(&parts[1])
                && !self.grammar.is_map(update)
            {
                let mut target = &parts[0];
                while let Node::Update(earlier) = &target.node {
                    drawn.extend(earlier[1..].iter().flat_map(|part| self.metavariables(part)));
                    target = &earlier[0];
                }
            }
        }
        for Condition { left, relation, right, .. } in conditions {
            if matches!(relation, Relation::NotIn | Relation::Differs) && is_it(left) {
                drawn.extend(self.metavariables(right));
            } else if *relation == Relation::Differs && is_it(right) {
                drawn.extend(self.metavariables(left));
            }
        }
        drawn
    }

    /// Adds what comes into those through a condition, as `N` does through `M' = f(M, N)`.
    /// One that `is_given` comes from nowhere else.
    pub fn through<'p>(
        &self,
        drawn: &mut Vec<&'p Pattern>,
        conditions: &'p [Condition],
        is_given: impl Fn(&Pattern) -> bool,
    ) {
        let linking = conditions.iter().filter(|condition| {
            condition.relation == Relation::Matches || condition.relation.needs_a_search()
        });
        let mut links = Vec::from_iter(
            linking
                .map(|condition| condition.sides().map(|side| self.metavariables(side)).concat()),
        );
        while let Some(index) = links
            .iter()
            .position(|link| link.iter().any(|name| !is_given(name) && has(drawn, name)))
        {
            drawn.extend(links.swap_remove(index));
        }
    }
}
