//! What the grammar allows at a place in a state.

use iswim_notation::{Bracket, Element, Heap, Kind, Node, Pattern, Shape, Tree};
use iswim_rewrite::{Rules, Sort};

/// Some patterns, with each sort replaced by its alternatives.
pub struct Allowed<'a> {
    rules: &'a Rules,
    patterns: Vec<&'a Pattern>,
    /// The sorts that were replaced.
    sorts: Vec<&'a Sort>,
    pub is_state: bool,
    /// Whether the grammar does not say, as within a term.
    pub is_anything: bool,
}

/// The alternatives of every sort, and both sides of every rule.
pub fn patterns(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let alternatives = rules.grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
    alternatives.map(|(form, _)| form).chain(states(rules))
}

fn states(rules: &Rules) -> impl Iterator<Item = &Pattern> {
    let sides = rules.rules.iter().flat_map(|rule| [&rule.clause.left, &rule.clause.right]);
    sides.chain([rules.first_state()])
}

impl<'a> Allowed<'a> {
    fn of(rules: &'a Rules, patterns: impl IntoIterator<Item = &'a Pattern>) -> Allowed<'a> {
        let mut pending = Vec::from_iter(patterns);
        let (mut patterns, mut sorts) = (Vec::new(), Vec::<&Sort>::new());
        while let Some(pattern) = pending.pop() {
            match rules.grammar.sort_of(pattern) {
                Some(sort) if sorts.iter().any(|known| known.shape == sort.shape) => {}
                Some(sort) => {
                    sorts.push(sort);
                    pending.extend(sort.alternatives.iter().map(|(form, _)| form));
                }
                None => patterns.push(pattern),
            }
        }
        // What a rule computes says nothing of how it looks.
        patterns.retain(|pattern| !matches!(pattern.node, Node::Call(_) | Node::Update(_)));
        Allowed { rules, patterns, sorts, is_state: false, is_anything: false }
    }

    pub fn state(rules: &'a Rules) -> Allowed<'a> {
        Allowed { is_state: true, ..Allowed::of(rules, states(rules)) }
    }

    pub fn anything(rules: &'a Rules) -> Allowed<'a> {
        Allowed { is_anything: true, ..Allowed::of(rules, patterns(rules).flat_map(Pattern::all)) }
    }

    /// Whatever may be anywhere in a term.
    pub fn terms(rules: &'a Rules) -> Allowed<'a> {
        Allowed::of(
            rules,
            rules.grammar.terms().alternatives.iter().flat_map(|(form, _)| form.all()),
        )
    }

    /// The ρ of any closure `⟨M, ρ⟩`.
    pub fn environment(rules: &'a Rules) -> Allowed<'a> {
        let closures = patterns(rules).filter(|pattern| is_closure(rules, pattern));
        Allowed::of(rules, closures.map(|closure| closure.parts()[1]))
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

    /// How many parts those tuples have, if that is always the same.
    pub fn arity(&self, tag: Option<&str>) -> Option<usize> {
        let arity = self.tuples(tag).next()?.len();
        self.tuples(tag).all(|parts| parts.len() == arity && !is_list(parts)).then_some(arity)
    }

    /// What is allowed in each part of such a tuple that has so many. In a list, it is any element.
    pub fn parts(&self, tag: Option<&str>, count: usize) -> Vec<Allowed<'a>> {
        let fitting = self.tuples(tag).filter(|parts| parts.len() == count || is_list(parts));
        let fitting = Vec::from_iter(fitting);
        if fitting.is_empty() || (self.is_anything && tag.is_none()) {
            return (0..count).map(|_| Allowed::anything(self.rules)).collect();
        }
        let part = |index: usize| {
            let at =
                |&parts: &&'a [Element]| if is_list(parts) { parts } else { &parts[index..=index] };
            Allowed::of(self.rules, fitting.iter().flat_map(at).map(|part| &part.pattern))
        };
        (0..count).map(part).collect()
    }

    /// What its lists allow in them.
    pub fn element(&self) -> Allowed<'a> {
        Allowed::of(self.rules, self.tuples(None).flatten().map(|part| &part.pattern))
    }

    /// What its maps allow as keys, and as values.
    pub fn bindings(&self) -> [Allowed<'a>; 2] {
        [0, 1].map(|side| {
            let part = |pattern: &&'a Pattern| match &pattern.node {
                Node::MapSort(parts) => Some(&parts[side]),
                _ => None,
            };
            Allowed::of(self.rules, self.patterns.iter().filter_map(part))
        })
    }

    /// Whether it is a list that has a primitive first, as `⟨o V ...⟩` does, or else last.
    pub fn has_primitive_first(&self) -> Option<bool> {
        let is_primitive = |part: &Element| {
            let sort = self.rules.grammar.sort_of(&part.pattern);
            sort.is_some_and(|sort| sort.built_in == Some(Shape::Primitive))
        };
        let list = self.tuples(None).find(|parts| is_list(parts) && parts.iter().any(is_primitive));
        list.map(|parts| is_primitive(&parts[0]))
    }

    pub fn has_tuples(&self, tag: Option<&str>) -> bool {
        self.tuples(tag).next().is_some()
    }

    pub fn has_any_tuples(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.node, Node::List(Bracket::Tuple, _)))
    }

    pub fn has_closures(&self) -> bool {
        self.patterns.iter().any(|pattern| is_closure(self.rules, pattern))
    }

    pub fn has_keyword(&self, word: &str) -> bool {
        self.patterns.iter().any(|pattern| pattern.word() == Some(word))
    }

    pub fn has_forms(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.node, Node::List(Bracket::Form, _)))
    }

    pub fn has_maps(&self) -> bool {
        self.patterns.iter().any(|pattern| matches!(pattern.node, Node::MapSort(_)))
    }

    pub fn has_only_maps(&self) -> bool {
        let is_map = |pattern: &&Pattern| matches!(pattern.node, Node::MapSort(_) | Node::EmptyMap);
        self.has_maps() && self.patterns.iter().all(is_map)
    }

    /// Whether it allows a tuple with no keyword, and no term that could be taken for one.
    pub fn has_only_tuples(&self) -> bool {
        self.has_tuples(None) && !self.has_forms()
    }

    /// If so, any word is a variable, and a number is an address.
    pub fn has_only_variables(&self) -> bool {
        let atoms = Vec::from_iter(self.sorts.iter().filter_map(|sort| sort.built_in.as_ref()));
        self.patterns.is_empty() && atoms == [&Shape::Variable]
    }

    /// `⟨M, ρ⟩` for a term M, if it allows that and not M itself. Any other tree is as it was.
    pub fn closed(&self, heap: &mut Heap, tree: Tree, environment: Tree) -> Tree {
        use Kind::{Big, Form, Integer, Lambda, Variable};
        let is_term = matches!(heap.kind(tree), Integer | Big | Variable | Form | Lambda);
        let is_allowed = self.sorts.iter().any(|sort| heap.is(tree, sort.shape));
        if is_term && !is_allowed && !self.is_anything && self.has_closures() {
            return heap.list(Bracket::Tuple, &[tree, environment], true);
        }
        tree
    }
}

fn is_list(parts: &[Element]) -> bool {
    parts.iter().any(|part| part.repeats)
}

pub fn has_closures(rules: &Rules) -> bool {
    let mut alternatives = rules.grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
    alternatives.any(|(form, _)| is_closure(rules, form))
}

/// Whether a pattern is a pair `⟨M, ρ⟩`.
fn is_closure(rules: &Rules, pattern: &Pattern) -> bool {
    let is_map = |part| rules.grammar.sort_of(part).is_some_and(|sort| sort.is_map);
    let is_tuple = matches!(pattern.node, Node::List(Bracket::Tuple, _));
    is_tuple && matches!(pattern.parts()[..], [_, map] if is_map(map))
}
