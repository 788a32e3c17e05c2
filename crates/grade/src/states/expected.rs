//! What the grammar allows at a place in a state. Where brackets do not tell a tuple from a term or
//! a map, as in `((x ()) mt)`, this does.

use crate::script::is_closure;
use iswim_notation::{Bracket, Element, Node, Pattern, Shape};
use iswim_rewrite::Rules;

/// Some patterns, with each sort replaced by its alternatives.
pub struct Expected<'a> {
    rules: &'a Rules,
    patterns: Vec<&'a Pattern>,
    /// The built-in sorts among them.
    atoms: Vec<&'a Shape>,
}

/// The alternatives of every sort, and both sides of every rule.
pub fn all_patterns(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let alternatives = rules.grammar.sorts.iter().flat_map(|it| &it.alternatives).map(|it| &it.0);
    alternatives.chain(states(rules))
}

fn states(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let sides = rules.rules.iter().flat_map(|it| [&it.clause.left, &it.clause.right]);
    sides.chain([rules.first_state()])
}

impl<'a> Expected<'a> {
    fn of(rules: &'a Rules, patterns: impl IntoIterator<Item = &'a Pattern>) -> Expected<'a> {
        let (mut pending, mut patterns, mut sorts) = (Vec::from_iter(patterns), vec![], vec![]);
        let mut atoms = Vec::new();
        while let Some(pattern) = pending.pop() {
            match rules.grammar.sort_of(pattern) {
                Some(sort) if sorts.contains(&sort.shape) => {}
                Some(sort) => {
                    sorts.push(sort.shape);
                    atoms.extend(&sort.built_in);
                    pending.extend(sort.alternatives.iter().map(|it| &it.0));
                }
                None if matches!(pattern.node, Node::Call(_)) => {}
                None => patterns.push(pattern),
            }
        }
        Expected { rules, patterns, atoms }
    }

    pub fn state(rules: &'a Rules) -> Expected<'a> {
        Expected::of(rules, states(rules))
    }

    pub fn anything(rules: &'a Rules) -> Expected<'a> {
        Expected::of(rules, all_patterns(rules).flat_map(Pattern::all))
    }

    /// The pairs of a term and its environment.
    pub fn closures(rules: &'a Rules) -> Expected<'a> {
        let alternatives = rules.grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        Expected::of(
            rules,
            alternatives.map(|(form, _)| form).filter(|form| is_closure(rules, form)),
        )
    }

    pub fn none(rules: &'a Rules) -> Expected<'a> {
        Expected::of(rules, [])
    }

    /// The tuples that start with this keyword, or else with none.
    fn tuples(&self, tag: Option<&str>) -> impl Iterator<Item = &'a [Element]> {
        self.patterns.iter().filter_map(move |it| {
            let Node::List(Bracket::Tuple, parts) = &it.node else { return None };
            let first = parts.first().map(|it| &it.pattern);
            let keyword = first.filter(|it| self.rules.grammar.sort_of(it).is_none());
            (keyword.and_then(Pattern::word) == tag).then_some(&parts[..])
        })
    }

    pub fn has_tuples(&self, tag: Option<&str>) -> bool {
        self.tuples(tag).next().is_some()
    }

    /// How many elements those tuples have, if that is always the same.
    pub fn arity(&self, tag: Option<&str>) -> Option<usize> {
        let arity = self.tuples(tag).next()?.len();
        let is_fixed =
            |parts: &[Element]| parts.len() == arity && !parts.iter().any(|it| it.repeats);
        self.tuples(tag).all(is_fixed).then_some(arity)
    }

    /// What those tuples allow at an index.
    pub fn part(&self, tag: Option<&str>, index: usize) -> Expected<'a> {
        let at = |parts: &'a [Element]| match parts.iter().any(|it| it.repeats) {
            true => parts,
            false => parts.get(index..=index).unwrap_or_default(),
        };
        Expected::of(self.rules, self.tuples(tag).flat_map(at).map(|it| &it.pattern))
    }

    pub fn has_maps(&self) -> bool {
        self.patterns.iter().any(|it| matches!(it.node, Node::MapSort(_)))
    }

    pub fn has_any(&self) -> bool {
        !self.patterns.is_empty()
    }

    /// Whether it allows only places in a store, so that a number must be an address.
    pub fn has_only_variables(&self) -> bool {
        self.patterns.is_empty() && self.atoms == [&Shape::Variable]
    }

    fn has_forms(&self) -> bool {
        self.patterns.iter().any(|it| matches!(it.node, Node::List(Bracket::Form, _)))
    }

    /// Whether it allows a tuple with no keyword, and no term that could be taken for one.
    pub fn has_only_tuples(&self) -> bool {
        self.has_tuples(None) && !self.has_forms()
    }

    /// Whether its tuples are like `⟨o V ...⟩`, and not `⟨V ... o⟩`.
    pub fn has_primitive_first(&self) -> bool {
        let is_primitive = |it: &Element| {
            self.rules
                .grammar
                .sort_of(&it.pattern)
                .is_some_and(|it| it.built_in == Some(Shape::Primitive))
        };
        self.tuples(None).any(|parts| parts.len() > 1 && is_primitive(&parts[0]))
    }

    /// What its maps allow as keys, and as values.
    pub fn sides(&self) -> [Expected<'a>; 2] {
        [0, 1].map(|side| {
            let part = |pattern: &&'a Pattern| match &pattern.node {
                Node::MapSort(parts) => Some(&parts[side]),
                _ => None,
            };
            Expected::of(self.rules, self.patterns.iter().filter_map(part))
        })
    }
}
