//! How near a tree comes to a pattern that it does not match, and where they first differ.

use super::search::Splits;
use crate::grammar::Grammar;
use iswim_notation::{Bracket, Element, Heap, Kind, Node, Pattern, Shape, Tree};

/// An explanation is not worth more patterns tried than this.
const MOST_TRIED: usize = 1 << 22;
/// How far from its hole a context is searched for a near match.
const MOST_FRAMES: usize = 6;

/// A keyword tells most of what a rule is for, and a metavariable least.
const KEYWORD: i32 = 3;
const BRACKET: i32 = 2;
const METAVARIABLE: i32 = 1;

#[derive(Clone, Copy, Default)]
pub struct Fit<'a> {
    pub score: i32,
    /// The first part of the pattern that fails, and the tree that it fails on.
    pub miss: Option<(&'a Pattern, Tree)>,
    /// Whether something fails beside a metavariable's sort.
    pub is_misshapen: bool,
}

impl<'a> Fit<'a> {
    fn of(holds: bool, weight: i32, pattern: &'a Pattern, tree: Tree) -> Fit<'a> {
        let miss = (!holds).then_some((pattern, tree));
        Fit {
            score: if holds { weight } else { -weight },
            miss,
            is_misshapen: !holds && weight > METAVARIABLE,
        }
    }

    fn and(self, other: Fit<'a>) -> Fit<'a> {
        Fit {
            score: self.score + other.score,
            miss: self.miss.or(other.miss),
            is_misshapen: self.is_misshapen || other.is_misshapen,
        }
    }
}

/// The first of those that fit best.
fn best<'a>(fits: impl IntoIterator<Item = Fit<'a>>) -> Option<Fit<'a>> {
    fits.into_iter().min_by_key(|fit| (fit.miss.is_some(), -fit.score))
}

pub struct Fitter<'a, 'h> {
    grammar: &'a Grammar,
    pub heap: &'h mut Heap,
    tries_left: usize,
}

impl<'a, 'h> Fitter<'a, 'h> {
    pub fn new(grammar: &'a Grammar, heap: &'h mut Heap) -> Self {
        Fitter { grammar, heap, tries_left: MOST_TRIED }
    }

    pub fn fit(&mut self, pattern: &'a Pattern, tree: Tree) -> Fit<'a> {
        self.tries_left = self.tries_left.saturating_sub(1);
        let (kind, holds) =
            (self.heap.kind(tree), |holds, weight| Fit::of(holds, weight, pattern, tree));
        match &pattern.node {
            _ if kind == Kind::Unknown => Fit::default(),
            Node::Word(_) if let Some(sort) = self.grammar.sort_of(pattern) => {
                holds(self.heap.is(tree, sort.shape), METAVARIABLE)
            }
            Node::Word(word) => {
                holds(kind == Kind::Word && self.heap.spelling(tree) == *word, KEYWORD)
            }
            Node::Integer(integer) => {
                holds(self.heap.value(tree).as_ref() == Some(integer), BRACKET)
            }
            Node::Hole => holds(kind == Kind::Hole, BRACKET),
            Node::EmptyMap => holds(kind == Kind::EmptyMap, BRACKET),
            Node::Update(_) => holds(kind == Kind::Map, BRACKET),
            Node::MapSort(parts) if self.heap.is_map(tree) => {
                let bindings = self.heap.bindings(tree).into_iter();
                let mut fits = bindings
                    .map(|(key, value)| self.fit(&parts[0], key).and(self.fit(&parts[1], value)));
                fits.find(|fit| fit.miss.is_some()).unwrap_or(holds(true, BRACKET))
            }
            Node::Plug(parts) => self.plug(parts, tree).unwrap_or(holds(false, BRACKET)),
            Node::Lambda(_) | Node::List(..) => self.compound(pattern, tree),
            Node::MapSort(_) | Node::Call(_) | Node::Arithmetic(..) => holds(false, BRACKET),
        }
    }

    /// For a pattern that is a λ or a list.
    fn compound(&mut self, pattern: &'a Pattern, whole: Tree) -> Fit<'a> {
        let holds = |holds, weight| Fit::of(holds, weight, pattern, whole);
        let tree = self.heap.unsettle(whole);
        let inside = match &pattern.node {
            Node::List(bracket, parts) if self.heap.bracket(tree) == Some(*bracket) => {
                self.elements(parts, &Vec::from_iter(self.heap.elements(tree)))
            }
            Node::Lambda(parts) if self.heap.kind(tree) == Kind::Lambda => {
                Some(self.fit(&parts[1], self.heap.parts(tree).1))
            }
            _ => None,
        };
        match inside {
            Some(inside) if self.is_another_form(pattern, tree, inside) => holds(false, KEYWORD),
            Some(inside) => holds(true, BRACKET).and(inside),
            // The right keyword with the wrong number of parts is a near miss.
            None if self.starts_alike(pattern, tree) => {
                Fit { score: BRACKET + KEYWORD, ..holds(false, BRACKET) }
            }
            None => holds(false, BRACKET),
        }
    }

    /// With the wrong keyword or primitive first, a tree is another form and not a near one.
    fn is_another_form(&self, pattern: &Pattern, tree: Tree, inside: Fit) -> bool {
        let Some((missed, _)) = inside.miss else { return false };
        if !pattern.parts().first().is_some_and(|&first| std::ptr::eq(first, missed)) {
            return false;
        }
        let wants_a_word = missed.word().is_some()
            && self
                .grammar
                .sort_of(missed)
                .is_none_or(|sort| sort.built_in == Some(Shape::Primitive));
        let first = self.heap.elements(tree).next();
        wants_a_word || first.is_some_and(|first| self.heap.kind(first) == Kind::Word)
    }

    /// Whether a pattern and a tree are lists that start with the same keyword.
    pub fn starts_alike(&self, pattern: &Pattern, tree: Tree) -> bool {
        let Node::List(bracket, parts) = &pattern.node else { return false };
        let first =
            self.heap.elements(tree).next().filter(|&part| self.heap.kind(part) == Kind::Word);
        let words = parts.first().and_then(|element| element.pattern.word()).zip(first);
        self.heap.bracket(tree) == Some(*bracket)
            && words.is_some_and(|(word, first)| self.heap.spelling(first) == word)
    }

    /// None, if there are too few trees or too many.
    fn elements(&mut self, mut parts: &'a [Element], mut trees: &[Tree]) -> Option<Fit<'a>> {
        let mut fit = Fit::default();
        while let [part, later @ ..] = parts
            && !part.repeats
        {
            fit = fit.and(self.fit(&part.pattern, *trees.first()?));
            (parts, trees) = (later, &trees[1..]);
        }
        let [part, later @ ..] = parts else { return trees.is_empty().then_some(fit) };
        let (mut taken, mut fits) = (Fit::default(), Vec::new());
        for count in 0..=trees.len() {
            if self.tries_left > 0 {
                self.tries_left -= 1;
                fits.extend(
                    self.elements(later, &trees[count..]).map(|rest| fit.and(taken).and(rest)),
                );
            }
            if taken.miss.is_none() && count < trees.len() {
                let one = self.fit(&part.pattern, trees[count]);
                // However many there are, they count as one.
                taken = Fit { score: one.score, ..one };
            }
        }
        best(fits)
    }

    fn plug(&mut self, [context, filling]: &'a [Pattern; 2], tree: Tree) -> Option<Fit<'a>> {
        let splits = if self.heap.has_hole(tree) {
            let (mut outer, mut inner, mut splits) = (tree, Tree::HOLE, Vec::new());
            while outer != Tree::HOLE && splits.len() < MOST_FRAMES {
                let frame;
                (frame, outer) = self.heap.pop(outer);
                inner = self.heap.plug(frame, inner);
                splits.push((outer, inner));
            }
            splits
        } else {
            vec![self.focus(context, tree)?]
        };
        best(Vec::from_iter(
            splits
                .into_iter()
                .map(|(outer, inner)| self.fit(context, outer).and(self.fit(filling, inner))),
        ))
    }

    /// Where a term is stuck: the last split into this context and something that is not a value.
    pub fn focus(&mut self, context: &Pattern, term: Tree) -> Option<(Tree, Tree)> {
        let (sort, values) = (self.grammar.sort_of(context)?.shape, self.grammar.values().shape);
        let (mut splits, mut last) = (Splits::of(term, sort), None);
        while let Some(split) = splits
            .next(self.heap, |heap, part| !heap.is(part, values) && heap.kind(part) != Kind::Word)
            && self.tries_left > 0
        {
            self.tries_left -= 1;
            if self.heap.is(split.0, sort) {
                last = Some(split);
            }
        }
        last
    }

    /// For a tree that is not of a metavariable's sort: the parts within parts that are to blame,
    /// each with the metavariable that it is not.
    pub fn culprits(&mut self, mut miss: (&'a Pattern, Tree)) -> Vec<(&'a Pattern, Tree)> {
        let mut found = Vec::new();
        while let Some(sort) = self.grammar.sort_of(miss.0)
            && self.tries_left > 0
        {
            let fits = Vec::from_iter(
                sort.alternatives.iter().map(|(alternative, _)| self.fit(alternative, miss.1)),
            );
            let is_deeper = |fit: &Fit| {
                fit.miss
                    .is_some_and(|(_, tree)| tree != miss.1 && self.heap.kind(tree) != Kind::Word)
            };
            let nearest = best(fits.into_iter().filter(|fit| !fit.is_misshapen && is_deeper(fit)));
            let Some(deeper) = nearest.and_then(|fit| fit.miss) else { break };
            miss = *found.push_mut(deeper);
        }
        found
    }

    /// For a form that is stuck: its first part that is not a value, with the frame around that.
    pub fn first_unfinished_part(&mut self, form: Tree) -> Option<(Tree, Tree)> {
        let is_unfinished = |&(_, part): &(usize, Tree)| {
            self.heap.kind(part) == Kind::Form && !self.heap.is(part, self.grammar.values().shape)
        };
        let (index, part) = self.heap.elements(form).enumerate().find(is_unfinished)?;
        (self.heap.bracket(form) == Some(Bracket::Form))
            .then(|| (self.heap.replace(form, index, Tree::HOLE), part))
    }
}
