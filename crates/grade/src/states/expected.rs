//! What the grammar allows at a place in a state. Where brackets do not tell a tuple from a term or
//! a map, as in `((x ()) mt)`, this does.

use crate::script::is_closure;
use iswim_notation::{Bracket, Element, Heap, Kind, Node, Pattern, Shape, Tree};
use iswim_rewrite::{Rules, Sort};

/// Some patterns, with each sort replaced by its alternatives.
pub struct Expected<'a> {
    rules: &'a Rules,
    patterns: Vec<&'a Pattern>,
    /// The sorts that were replaced.
    sorts: Vec<&'a Sort>,
}

/// The alternatives of every sort, and both sides of every rule.
pub fn all_patterns(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let alternatives =
        rules.grammar.sorts.iter().flat_map(|sort| &sort.alternatives).map(|(form, _)| form);
    alternatives.chain(states(rules))
}

fn states(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let sides = rules.rules.iter().flat_map(|rule| [&rule.clause.left, &rule.clause.right]);
    sides.chain([rules.first_state()])
}

impl<'a> Expected<'a> {
    fn of(rules: &'a Rules, patterns: impl IntoIterator<Item = &'a Pattern>) -> Expected<'a> {
        let (mut pending, mut patterns) = (Vec::from_iter(patterns), Vec::new());
        let mut sorts = Vec::<&Sort>::new();
        while let Some(pattern) = pending.pop() {
            match rules.grammar.sort_of(pattern) {
                Some(sort) if sorts.iter().any(|known| known.shape == sort.shape) => {}
                Some(sort) => {
                    sorts.push(sort);
                    pending.extend(sort.alternatives.iter().map(|(form, _)| form));
                }
                None if matches!(pattern.node, Node::Call(_)) => {}
                None => patterns.push(pattern),
            }
        }
        Expected { rules, patterns, sorts }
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
        self.patterns.iter().filter_map(move |pattern| {
            let Node::List(Bracket::Tuple, parts) = &pattern.node else { return None };
            let first = parts.first().map(|part| &part.pattern);
            let keyword = first.filter(|word| self.rules.grammar.sort_of(word).is_none());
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
            |parts: &[Element]| parts.len() == arity && !parts.iter().any(|part| part.repeats);
        self.tuples(tag).all(is_fixed).then_some(arity)
    }

    /// What those tuples allow at an index.
    pub fn part(&self, tag: Option<&str>, index: usize) -> Expected<'a> {
        let at = |parts: &'a [Element]| {
            if parts.iter().any(|part| part.repeats) {
                parts
            } else {
                parts.get(index..=index).unwrap_or_default()
            }
        };
        Expected::of(self.rules, self.tuples(tag).flat_map(at).map(|part| &part.pattern))
    }

    pub fn has_maps(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.node, Node::MapSort(_)))
    }

    pub fn has_any(&self) -> bool {
        !self.patterns.is_empty()
    }

    /// Whether it allows only variables, so that any word is one, and a number is an address.
    pub fn has_only_variables(&self) -> bool {
        let mut atoms = self.sorts.iter().filter_map(|sort| sort.built_in.as_ref());
        self.patterns.is_empty()
            && !self.sorts.is_empty()
            && atoms.all(|atom| *atom == Shape::Variable)
    }

    /// `⟨M, ρ⟩` for a term M, if it allows that and not M itself. Any other tree is as it was.
    pub fn closed(&self, heap: &mut Heap, tree: Tree, environment: Tree) -> Tree {
        let is_term = matches!(
            heap.kind(tree),
            Kind::Integer | Kind::Big | Kind::Variable | Kind::Form | Kind::Lambda
        );
        let is_allowed = self.sorts.iter().any(|sort| heap.is(tree, sort.shape));
        if is_term
            && !is_allowed
            && self.patterns.iter().any(|pattern| is_closure(self.rules, pattern))
        {
            heap.list(Bracket::Tuple, &[tree, environment], true)
        } else {
            tree
        }
    }

    fn has_forms(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.node, Node::List(Bracket::Form, _)))
    }

    /// Whether it allows a tuple with no keyword, and no term that could be taken for one.
    pub fn has_only_tuples(&self) -> bool {
        self.has_tuples(None) && !self.has_forms()
    }

    /// Whether its tuples are like `⟨o V ...⟩`, and not `⟨V ... o⟩`.
    pub fn has_primitive_first(&self) -> bool {
        let is_primitive = |part: &Element| {
            self.rules
                .grammar
                .sort_of(&part.pattern)
                .is_some_and(|sort| sort.built_in == Some(Shape::Primitive))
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
