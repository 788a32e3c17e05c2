//! The sorts, and what they make of the words in a pattern.

use crate::Parsed;
use iswim_notation::{
    Bracket, ConcreteSyntax, Element, Node, Pattern, Shape, ShapeId, Shapes, is_tag, stems,
};
use iswim_syntax::{Diagnostic, Source};
use std::sync::Arc;

/// What the name of a metavariable of any sort starts with. Each `_` is one, and no text can spell it.
pub const WILDCARD: &str = "_ ";

/// `S, T ::= p | p`
#[derive(Clone, Debug, Default)]
pub struct Sort {
    /// Its names.
    pub names: Vec<String>,
    /// Its alternatives, each with the file that it is in.
    pub alternatives: Vec<(Pattern, Source)>,
    /// For `b`, `X` and `o`, what they are besides.
    pub built_in: Option<Shape>,
    /// The shape of its trees.
    pub shape: ShapeId,
    /// Whether they are contexts.
    pub has_hole: bool,
    /// Whether they are maps.
    pub is_map: bool,
    /// Whether they are continuations: some alternative is a tuple that ends in another.
    pub is_continuation: bool,
}

impl Sort {
    pub(crate) fn built_in(name: &str, shape: Shape) -> Sort {
        Sort { names: vec![name.into()], built_in: Some(shape), ..Sort::default() }
    }
}

/// All the sorts of a rule file.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// The sorts, the inherited ones first.
    pub sorts: Vec<Sort>,
    /// How their trees are written.
    pub syntax: Arc<ConcreteSyntax>,
    /// The name of the sort of programs.
    programs: String,
    anything: Sort,
}

impl Grammar {
    pub(crate) fn new(
        mut sorts: Vec<Sort>,
        syntax: ConcreteSyntax,
        programs: &str,
        shapes: &mut Shapes,
    ) -> Parsed<Grammar> {
        for sort in &mut sorts {
            sort.shape = shapes.reserve();
            shapes.sorts.push((sort.names[0].clone(), sort.shape));
        }
        let anything = Sort { names: vec!["_".into()], shape: Shapes::ANY, ..Sort::default() };
        let mut grammar =
            Grammar { sorts, syntax: syntax.into(), programs: programs.into(), anything };
        for sort in &grammar.sorts {
            let mut members = Vec::from_iter(sort.built_in.clone().map(|shape| shapes.add(shape)));
            for (pattern, source) in &sort.alternatives {
                members.push(match grammar.innermost_frame(sort, pattern, source)? {
                    Some(frame) => {
                        let frame = grammar.shape(frame, source, shapes)?;
                        shapes.add(Shape::Plug(frame, sort.shape))
                    }
                    None => grammar.shape(pattern, source, shapes)?,
                });
            }
            shapes.define(sort.shape, members);
        }
        shapes.find_holes();
        for index in 0..grammar.sorts.len() {
            let sort = &grammar.sorts[index];
            let is_map = shapes
                .with_alternatives(sort.shape)
                .ones()
                .any(|member| matches!(shapes[member], Shape::Map(..)));
            let is_continuation = sort
                .alternatives
                .iter()
                .any(|(pattern, _)| grammar.is_tuple_ending_in(pattern, sort));
            if is_map {
                shapes.letters.push((sort.shape, sort.names[0].clone()));
            }
            let sort = &mut grammar.sorts[index];
            sort.has_hole = shapes.has_hole(sort.shape);
            sort.is_map = is_map;
            sort.is_continuation = is_continuation;
        }
        grammar.sorts.iter().try_for_each(|sort| grammar.check_holes(sort))?;
        Ok(grammar)
    }

    /// Whether a pattern is a metavariable of this sort.
    pub(crate) fn stands_for(&self, pattern: &Pattern, sort: &Sort) -> bool {
        self.sort_of(pattern).is_some_and(|other| other.shape == sort.shape)
    }

    fn is_tuple_ending_in(&self, pattern: &Pattern, sort: &Sort) -> bool {
        let Node::List(Bracket::Tuple, parts) = &pattern.node else { return false };
        matches!(&parts[..], [_, .., last] if !last.repeats && self.stands_for(&last.pattern, sort))
    }

    /// The F of an alternative `E[F]` of E. Where E is only stacks of frames, `F[E]` has the same
    /// trees, and its shapes are finitely many.
    fn innermost_frame<'a>(
        &self,
        sort: &Sort,
        alternative: &'a Pattern,
        source: &Source,
    ) -> Parsed<Option<&'a Pattern>> {
        let grows_inwards = |pattern: &Pattern| match &pattern.node {
            Node::Plug(parts) => self.stands_for(&parts[0], sort),
            _ => false,
        };
        let is_stack = |(pattern, _): &(Pattern, _)| {
            grows_inwards(pattern) || matches!(pattern.node, Node::Hole)
        };
        match &alternative.node {
            _ if !grows_inwards(alternative) => Ok(None),
            Node::Plug(parts) if sort.alternatives.iter().all(is_stack) => Ok(Some(&parts[1])),
            _ => Err(source
                .error(
                    alternative.span,
                    "this grows a context inwards, but others grow it outwards",
                )
                .with_help("write every alternative as `E[(□ N)]`, or every one as `(E N)`")),
        }
    }

    /// The sort of a metavariable, and the name of it that the metavariable starts with.
    pub fn metavariable<'a>(&self, word: &'a str) -> Option<(&Sort, &'a str)> {
        if word.starts_with(WILDCARD) {
            return Some((&self.anything, "_"));
        }
        [word].into_iter().chain(stems(word)).filter(|_| !is_tag(word)).find_map(|stem| {
            Some((
                self.sorts.iter().find(|sort| sort.names.iter().any(|known| known == stem))?,
                stem,
            ))
        })
    }

    /// The sort of a pattern that is a metavariable.
    pub fn sort_of(&self, pattern: &Pattern) -> Option<&Sort> {
        Some(self.metavariable(pattern.word()?)?.0)
    }

    /// The sort of programs: `M`, or the one after `language`.
    pub fn terms(&self) -> &Sort {
        self.metavariable(&self.programs).map_or(&self.anything, |(sort, _)| sort)
    }

    /// The sort `V`, or `v`. With neither, it is that of programs.
    pub fn values(&self) -> &Sort {
        self.metavariable("V").or(self.metavariable("v")).map_or(self.terms(), |(sort, _)| sort)
    }

    /// Whether a pattern stands for a map.
    pub(crate) fn is_map(&self, pattern: &Pattern) -> bool {
        match &pattern.node {
            Node::Update(parts) => self.is_map(&parts[0]),
            Node::EmptyMap => true,
            _ => self.sort_of(pattern).is_some_and(|sort| sort.is_map),
        }
    }

    /// The keywords and primitives in a pattern.
    pub fn keywords<'a>(&self, pattern: &'a Pattern) -> impl Iterator<Item = &'a Pattern> {
        pattern
            .all()
            .into_iter()
            .filter(|part| part.word().is_some() && self.sort_of(part).is_none())
    }

    /// A word that is no metavariable is a keyword, unless it was surely meant as one.
    pub(crate) fn check_keyword(&self, pattern: &Pattern, source: &Source) -> Parsed<()> {
        let word = pattern.word().unwrap_or_default();
        let stem = stems(word).pop().unwrap_or(word);
        let is_letter = |c: char| c.is_uppercase() || ('α'..='ω').contains(&c);
        if stem.chars().count() == 1
            && stem.starts_with(is_letter)
            && self.syntax.own_tokens().all(|own| own != word)
        {
            let names =
                Vec::from_iter(self.sorts.iter().flat_map(|sort| &sort.names).map(String::as_str));
            let error = source.error(pattern.span, format!("`{stem}` is not a sort"));
            let help =
                format!("declare it, as in `{stem} ::= M`, or use one of {}", names.join(" "));
            return Err(error.with_help(help));
        }
        Ok(())
    }

    /// The shape of the trees that a pattern can match.
    pub(crate) fn shape(
        &self,
        pattern: &Pattern,
        source: &Source,
        shapes: &mut Shapes,
    ) -> Parsed<ShapeId> {
        let mut of = |part| self.shape(part, source, shapes);
        let shape = match &pattern.node {
            Node::Word(_) if let Some(sort) = self.sort_of(pattern) => return Ok(sort.shape),
            Node::Word(word) => {
                self.check_keyword(pattern, source).map(|()| Shape::Word(word.clone()))?
            }
            Node::Integer(integer) => Shape::Literal(integer.clone()),
            Node::Hole => Shape::Hole,
            Node::EmptyMap => Shape::EmptyMap,
            Node::List(bracket, elements) => {
                return self.list_shape(*bracket, elements, source, shapes);
            }
            Node::Lambda(parts) => {
                self.check_binder(&parts[0], source)?;
                Shape::Lambda(of(&parts[1])?)
            }
            Node::Plug(parts) => Shape::Plug(of(&parts[0])?, of(&parts[1])?),
            Node::MapSort(parts) => Shape::Map(of(&parts[0])?, of(&parts[1])?),
            Node::Update(_) => Shape::SomeMap,
            Node::Arithmetic(..) => {
                let error = source.error(pattern.span, "a sum or a product cannot be matched");
                return Err(error.with_help(
                    "match a metavariable, and add a condition such as `if n' = n - 1`",
                ));
            }
            Node::Call(parts) => {
                let error = source.error(pattern.span, "a call or a lookup cannot be matched");
                let help = format!(
                    "use it in a condition, as in `if v = {pattern}`; for a keyword and a form, write `{} {}`",
                    parts[0], parts[1]
                );
                return Err(error.with_help(help));
            }
        };
        Ok(shapes.add(shape))
    }

    pub(crate) fn list_shape(
        &self,
        bracket: Bracket,
        elements: &[Element],
        source: &Source,
        shapes: &mut Shapes,
    ) -> Parsed<ShapeId> {
        let mut parts = Vec::new();
        for element in elements {
            parts.push((self.shape(&element.pattern, source, shapes)?, element.repeats));
        }
        let mut rest = shapes.add(Shape::End(bracket));
        for (part, repeats) in parts.into_iter().rev() {
            rest = if repeats {
                shapes.repeated(bracket, part, rest)
            } else {
                shapes.add(Shape::Pair(bracket, part, rest))
            };
        }
        Ok(rest)
    }

    /// Whether the trees of a sort may be variables.
    pub(crate) fn has_variables(&self, sort: &Sort) -> bool {
        let (mut sorts, mut next) = (vec![sort], 0);
        while let Some(&sort) = sorts.get(next) {
            for named in sort.alternatives.iter().filter_map(|(pattern, _)| self.sort_of(pattern)) {
                if !sorts.iter().any(|other| other.shape == named.shape) {
                    sorts.push(named);
                }
            }
            next += 1;
        }
        sorts.iter().any(|sort| sort.built_in == Some(Shape::Variable))
    }

    /// Whether a sort is `X`, or another name for it.
    pub fn is_variables(&self, sort: &Sort) -> bool {
        let named = |sort: &&Sort| match &sort.alternatives[..] {
            [(only, _)] => self.sort_of(only),
            _ => None,
        };
        let mut chain = std::iter::successors(Some(sort), named).take(self.sorts.len());
        chain.any(|sort| sort.built_in == Some(Shape::Variable))
    }

    pub(crate) fn check_binder(&self, binder: &Pattern, source: &Source) -> Parsed<()> {
        if self.sort_of(binder).is_some_and(|sort| self.has_variables(sort)) {
            return Ok(());
        }
        let message = format!("a λ binds a variable, but `{binder}` does not stand for one");
        Err(source
            .error(binder.span, message)
            .with_help("write `X` or `Y`; for a new one, add `if X ∉ M`"))
    }

    /// How many holes a pattern has outside `⟨ ⟩`. Any that `...` repeats count as two.
    pub(crate) fn holes(&self, pattern: &Pattern) -> usize {
        match &pattern.node {
            Node::Hole => 1,
            Node::Word(_) => self.sort_of(pattern).is_some_and(|sort| sort.has_hole).into(),
            Node::List(Bracket::Form, parts) => parts
                .iter()
                .map(|part| self.holes(&part.pattern) << usize::from(part.repeats))
                .sum(),
            Node::Lambda(parts) | Node::Plug(parts) => self.holes(&parts[1]),
            _ => 0,
        }
    }

    /// No form has two holes, and only a context is plugged.
    pub(crate) fn check_contexts(&self, whole: &Pattern, source: &Source) -> Parsed<()> {
        for pattern in whole.all() {
            if self.holes(pattern) > 1 {
                let error = source.error(pattern.span, "this has two holes, but a context has one");
                return Err(error.with_help("make all parts but one terms, such as `V` or `N`"));
            }
            let Node::Plug(parts) = &pattern.node else { continue };
            let is_computed = matches!(parts[0].node, Node::Call(_) | Node::Update(_));
            if self.holes(&parts[0]) == 0 && !is_computed {
                return Err(self.no_hole(pattern, &parts[0], source));
            }
        }
        Ok(())
    }

    /// The error for an `E[p]` whose E is no context. The slip may be in the sort of E.
    fn no_hole(&self, plug: &Pattern, context: &Pattern, source: &Source) -> Diagnostic {
        let is_meant_as_context = |sort: &&Sort| {
            !self.has_variables(sort) && !sort.is_map && sort.shape != self.values().shape
        };
        if let Some(sort) = self.sort_of(context).filter(is_meant_as_context)
            && let Some((first, source)) = sort.alternatives.first()
        {
            let message =
                format!("`{plug}` fills a hole, but no alternative of `{context}` has one");
            return source
                .error(first.span, message)
                .with_help("a context needs the alternative `□`, or `[]` in ASCII");
        }
        let error = source.error(context.span, format!("`{context}` has no hole to fill"));
        error.with_help("plug a context, as in `E[M]`; to substitute or bind, write `M[X←V]`")
    }

    fn check_holes(&self, sort: &Sort) -> Parsed<()> {
        for (pattern, source) in &sort.alternatives {
            self.check_contexts(pattern, source)?;
            if let Some(update) =
                pattern.all().into_iter().find(|part| matches!(part.node, Node::Update(_)))
            {
                return Err(source.error(update.span, "a sort of maps is written `{X ↦ v}`"));
            }
        }
        // Whichever kind of alternative is rarer is the slip.
        let (with, without): (Vec<_>, Vec<_>) =
            sort.alternatives.iter().partition(|alternative| self.holes(&alternative.0) == 1);
        let is_own = |alternative: &&(Pattern, Source)| {
            !alternative.0.all().iter().any(|part| self.stands_for(part, sort))
        };
        let is_context = with.iter().any(|alternative| matches!(alternative.0.node, Node::Hole))
            && with.len() >= without.len();
        let (odd, has) = if is_context {
            (without.last().copied(), "has no hole")
        } else if without.is_empty() {
            return Ok(());
        } else {
            (with.iter().copied().find(is_own).or(with.last().copied()), "has a hole")
        };
        let Some((pattern, source)) = odd else { return Ok(()) };
        let message =
            format!("this {has}, unlike other alternatives of `{}`", sort.names.join(", "));
        Err(source.error(pattern.span, message).with_help(
            "each alternative of a context has one hole, and those of any other sort none; a hole within `⟨ ⟩` does not count",
        ))
    }
}
