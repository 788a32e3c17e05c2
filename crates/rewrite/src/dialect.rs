//! What the parser of programs must know of a grammar.

use crate::file::Word;
use crate::grammar::{Grammar, Sort};
use crate::{Parsed, suggestion};
use iswim_notation::{Bracket, Node, Pattern, Shape, ShapeId};
use iswim_syntax::{Dialect, Op, Template};

struct Builder<'a> {
    grammar: &'a Grammar,
    dialect: Dialect,
    /// The named sorts that have a place in the dialect.
    places: Vec<(ShapeId, usize)>,
}

/// Whether a program can have an alternative. One that has `⟨ ⟩` arises only in a run.
pub fn is_written(pattern: &Pattern) -> bool {
    let arises = |part: &&Pattern| {
        matches!(part.node, Node::List(Bracket::Tuple, _) | Node::MapSort(_) | Node::EmptyMap)
    };
    !pattern.all().iter().any(arises)
}

pub fn of(grammar: &Grammar, sugar: &[Word]) -> Parsed<Dialect> {
    let mut builder = Builder { grammar, dialect: Dialect::default(), places: Vec::new() };
    if !grammar.syntax.is_bracketed {
        return Ok(builder.dialect);
    }
    builder.named(grammar.terms());
    // Application is left to ISWIM's parser, which curries it.
    builder.dialect.sorts[0].retain(|template| *template != Template::Form(vec![(0, false); 2]));
    for word in sugar {
        check_sugar(word, &builder.dialect)?;
        builder.dialect.sugar.push(word.text.clone());
    }
    Ok(builder.dialect)
}

/// A word of a `sugar` line must be one of ISWIM's, and the grammar must have a form for it.
fn check_sugar(word: &Word, dialect: &Dialect) -> Parsed<()> {
    let Some((_, form)) = Dialect::SUGAR.iter().find(|(known, _)| *known == word.text) else {
        let known = Dialect::SUGAR.map(|(known, _)| known);
        let error = word.error(format!("ISWIM has no sugar `{}` to give to a file", word.text));
        return Err(error.with_help(suggestion(&word.text, "words of `sugar`", known)));
    };
    if dialect.usage(&word.text).is_none() {
        let error = word.error(format!("the grammar has no form for `{}`", word.text));
        return Err(error.with_help(format!("add `M, N ::= .... | {form}`")));
    }
    Ok(())
}

impl Builder<'_> {
    fn named(&mut self, sort: &Sort) -> usize {
        if let Some(&(_, place)) = self.places.iter().find(|(shape, _)| *shape == sort.shape) {
            return place;
        }
        let place = self.dialect.sorts.len();
        self.places.push((sort.shape, place));
        self.dialect.sorts.push(Vec::new());
        self.dialect.sorts[place] = self.alternatives(sort, &mut Vec::new());
        place
    }

    fn alternatives(&mut self, sort: &Sort, seen: &mut Vec<ShapeId>) -> Vec<Template> {
        if seen.contains(&sort.shape) {
            return Vec::new();
        }
        seen.push(sort.shape);
        let mut templates = Vec::from_iter(sort.built_in.iter().map(|shape| match shape {
            Shape::Variable => Template::Variable,
            Shape::Primitive => Template::Primitive,
            _ => Template::Term,
        }));
        for (pattern, _) in
            sort.alternatives.iter().filter(|alternative| is_written(&alternative.0))
        {
            self.reserve_keywords(sort, pattern);
            templates.extend(self.templates(pattern, seen));
        }
        templates
    }

    fn reserve_keywords(&mut self, sort: &Sort, alternative: &Pattern) {
        let words = self.grammar.keywords(alternative).filter_map(Pattern::word);
        for word in words.filter(|word| Op::from_symbol(word).is_none() && *word != "define") {
            let usage = match sort.built_in {
                Some(Shape::Primitive) => format!("`({alternative} M ...)`"),
                _ => format!("`{alternative}`"),
            };
            match self.dialect.keywords.iter_mut().find(|(known, _)| known == word) {
                Some((_, known)) if known.contains(&usage) => {}
                Some((_, known)) => *known += &format!(" and {usage}"),
                None => self.dialect.keywords.push((word.into(), usage)),
            }
        }
    }

    fn templates(&mut self, pattern: &Pattern, seen: &mut Vec<ShapeId>) -> Vec<Template> {
        vec![match &pattern.node {
            Node::Word(_) if let Some(sort) = self.grammar.sort_of(pattern) => {
                return self.alternatives(sort, seen);
            }
            Node::Word(word) => Template::Word(word.clone()),
            Node::List(_, parts) => Template::Form(
                parts.iter().map(|part| (self.part(&part.pattern), part.repeats)).collect(),
            ),
            _ => Template::Term,
        }]
    }

    fn part(&mut self, pattern: &Pattern) -> usize {
        if let Some(sort) = self.grammar.sort_of(pattern) {
            return self.named(sort);
        }
        let templates = self.templates(pattern, &mut Vec::new());
        self.dialect.sorts.push(templates);
        self.dialect.sorts.len() - 1
    }
}
