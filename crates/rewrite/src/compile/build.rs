//! Right sides.

use super::{Compiler, Constant};
use crate::code::{Op, Slot};
use crate::{Parsed, suggestion};
use iswim_notation::{Bracket, Element, Node, Pattern};
use iswim_syntax::Diagnostic;

impl Compiler<'_, '_> {
    /// Gives the slot in which the tree will be.
    pub(super) fn build(&mut self, pattern: &Pattern) -> Parsed<Slot> {
        if let Some(constant) = self.literal(pattern) {
            return self.unit.grammar.check_keyword(pattern, self.source).map(|()| constant);
        }
        let from = match &pattern.node {
            Node::List(bracket, elements) => self.list(*bracket, elements)?,
            Node::Lambda(parts) => {
                self.unit.grammar.check_binder(&parts[0], self.source)?;
                let (variable, body) = (self.build(&parts[0])?, self.build(&parts[1])?);
                let known = self.cells.get(&(None, variable, false, body)).copied();
                known.unwrap_or_else(|| {
                    self.produce_at(pattern.span, |to| Op::Lambda { variable, body, to })
                })
            }
            Node::Plug(parts) => {
                let (context, filling) = (self.build(&parts[0])?, self.build(&parts[1])?);
                return Ok(self.produce_at(pattern.span, |to| Op::Plug { context, filling, to }));
            }
            Node::Update(parts) => {
                let (target, key, value) =
                    (self.build(&parts[0])?, self.build(&parts[1])?, self.build(&parts[2])?);
                return Ok(self.produce_at(pattern.span, |to| Op::Update {
                    target,
                    key,
                    value,
                    to,
                }));
            }
            Node::Call(parts) => return self.call(pattern, parts),
            Node::MapSort(parts) => {
                let error = self.source.error(pattern.span, "braces make a sort, and not a map");
                return Err(error.with_help(format!("write `∅[{}←{}]`", parts[0], parts[1])));
            }
            _ => return self.single(pattern)?.ok_or_else(|| self.unbound(pattern)),
        };
        let may_be_context = |it: &&Pattern| {
            matches!(it.node, Node::Call(_) | Node::Update(_))
                || (self.unit.grammar.holes(it) == 1 && !matches!(it.node, Node::Hole))
        };
        let is_form = matches!(pattern.node, Node::List(Bracket::Form, _) | Node::Lambda(_));
        match is_form && pattern.all()[1..].iter().any(may_be_context) {
            true => Ok(self.produce(|to| Op::Settle { from, to })),
            false => Ok(from),
        }
    }

    fn list(&mut self, bracket: Bracket, elements: &[Element]) -> Parsed<Slot> {
        let parts = elements.iter().map(|it| {
            if it.repeats { self.repeated(&it.pattern) } else { self.build(&it.pattern) }
        });
        let parts = parts.collect::<Parsed<Vec<Slot>>>()?;
        let end = self.constant(Constant::End(bracket));
        Ok(elements.iter().zip(parts).rfold(
            end,
            |rest, (&Element { repeats, comma, .. }, part)| match self.cells.get(&(
                Some(bracket),
                part,
                comma,
                rest,
            )) {
                _ if repeats && rest == end && self.tails.get(&part) == Some(&bracket) => part,
                _ if repeats => {
                    self.produce(|to| Op::Append { bracket, comma, first: part, rest, to })
                }
                Some(&known) => known,
                None => self.produce(|to| Op::Cons { bracket, comma, head: part, rest, to }),
            },
        ))
    }

    /// `t ...`, as a list.
    fn repeated(&mut self, pattern: &Pattern) -> Parsed<Slot> {
        self.refuse_nested_repeat(pattern)?;
        match self.bound(pattern) {
            Some(sequence) if sequence.repeats => Ok(sequence.slot),
            _ => {
                Ok(self.each(pattern, None, |it| it.build(pattern).map(Some))?.unwrap_or_default())
            }
        }
    }

    /// `ρ(X)` or `f(t, …)`
    fn call(&mut self, whole: &Pattern, [name, arguments]: &[Pattern; 2]) -> Parsed<Slot> {
        let (word, sort) = (name.to_string(), self.unit.grammar.sort_of(name));
        let word = if word == "delta" { "δ" } else { &word };
        let Node::List(_, elements) = &arguments.node else { unreachable!("a call has a list") };
        let given = Some(elements.len()).filter(|_| !elements.iter().any(|it| it.repeats));
        let function = self.unit.functions.iter().position(|(known, _)| *known == word);
        let is_map = sort.is_some_and(|it| it.is_map);
        let error = |message: String| self.source.error(whole.span, message);
        match function.filter(|_| !is_map || self.bound(name).is_none()) {
            Some(function) => {
                if let (Some(given), Some(takes)) = (given, &self.unit.functions[function].1)
                    && !takes.contains(&given)
                {
                    let takes = Vec::from_iter(takes.iter().map(usize::to_string)).join(" or ");
                    return Err(error(format!(
                        "`{word}` has {given} arguments here, but {takes} in its equations"
                    )));
                }
                let (function, arguments) = (function as u16, self.build(arguments)?);
                Ok(self.produce_at(whole.span, |to| Op::Call { function, arguments, to }))
            }
            None if is_map && given == Some(1) => {
                let (map, key) = (self.build(name)?, self.build(&elements[0].pattern)?);
                Ok(self.produce_at(whole.span, |to| Op::Lookup { map, key, to }))
            }
            None if is_map => Err(error(format!("a map takes one key, as in `{word}(X)`"))),
            None if sort.is_some() => {
                Err(error(format!("`{word}` is not a map, so nothing can be looked up in it"))
                    .with_help(format!(
                        "for an application, put a space after it: `({word} {arguments})`"
                    )))
            }
            None => {
                let known = self.unit.functions.iter().map(|(name, _)| *name);
                let error = self.source.error(name.span, format!("there is no function `{word}`"));
                Err(error.with_help(suggestion(word, "functions", known)))
            }
        }
    }

    pub(super) fn unbound(&self, pattern: &Pattern) -> Diagnostic {
        let grammar = self.unit.grammar;
        let shape = |word: &str| grammar.metavariable(word).map(|(sort, _)| sort.shape);
        let names = || self.code.metavariables.iter().map(|it| it.name.as_str());
        let alike =
            Vec::from_iter(names().filter(|it| shape(it) == pattern.word().and_then(shape)));
        let is_variable = grammar
            .sort_of(pattern)
            .is_some_and(|it| it.names[0] != "M" && grammar.has_variables(it));
        let error =
            self.source.error(pattern.span, format!("`{pattern}` is not bound by the left side"));
        error.with_help(match (&alike[..], is_variable) {
            ([], true) => format!("for a new variable, add a condition such as `if {pattern} ∉ M`"),
            ([], false) => suggestion("", "metavariables that it binds", names()),
            _ => format!("did you mean `{}`?", alike.join("` or `")),
        })
    }
}
