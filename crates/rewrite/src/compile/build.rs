//! Right sides.

use super::{Callee, Compiler, Constant, Unit};
use crate::code::{Cons, Op, Slot};
use crate::{Parsed, suggestion};
use iswim_notation::{Bracket, Element, Node, Pattern};
use iswim_syntax::{Diagnostic, Source};

impl Compiler<'_, '_> {
    /// Gives the slot in which the tree will be.
    pub(super) fn build(&mut self, pattern: &Pattern) -> Parsed<Slot> {
        if let Some(constant) = self.unit.literal(pattern) {
            return self.unit.grammar.check_keyword(pattern, self.source).map(|()| constant);
        }
        let from = match &pattern.node {
            Node::List(bracket, elements) => {
                let list = self.list(*bracket, elements)?;
                let is_binder = self
                    .unit
                    .shapes
                    .binders
                    .iter()
                    .any(|(tag, _)| Some(tag.as_str()) == pattern.tag());
                if is_binder && !self.cells.values().any(|&matched| matched == list) {
                    self.emit(Op::Seal(list));
                }
                list
            }
            Node::Arithmetic(op, parts) => {
                let (op, a, b) = (*op, self.build(&parts[0])?, self.build(&parts[1])?);
                return Ok(self.produce_at(pattern.span, |to| Op::Arithmetic { op, a, b, to }));
            }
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
        let may_be_context = |part: &&Pattern| {
            matches!(part.node, Node::Call(_) | Node::Update(_))
                || (self.unit.grammar.holes(part) == 1 && !matches!(part.node, Node::Hole))
        };
        let is_form = matches!(pattern.node, Node::List(Bracket::Form, _) | Node::Lambda(_));
        if is_form && pattern.all()[1..].iter().any(may_be_context) {
            Ok(self.produce(|to| Op::Settle { from, to }))
        } else {
            Ok(from)
        }
    }

    fn list(&mut self, bracket: Bracket, elements: &[Element]) -> Parsed<Slot> {
        let parts = elements.iter().map(|element| {
            if element.repeats {
                self.repeated(&element.pattern)
            } else {
                self.build(&element.pattern)
            }
        });
        let parts = parts.collect::<Parsed<Vec<Slot>>>()?;
        let end = self.constant(Constant::End(bracket));
        let mut rest = end;
        for (&Element { repeats, comma, .. }, part) in elements.iter().zip(parts).rev() {
            rest = match self.cells.get(&(Some(bracket), part, comma, rest)) {
                Some(&matched) => matched,
                None if !repeats => self
                    .produce(|to| Op::Conses(vec![Cons { bracket, comma, head: part, rest, to }])),
                None if rest == end && self.tails.get(&part) == Some(&bracket) => part,
                None => self.produce(|to| Op::Append { bracket, comma, first: part, rest, to }),
            };
        }
        Ok(rest)
    }

    /// `t ...`, as a list.
    fn repeated(&mut self, pattern: &Pattern) -> Parsed<Slot> {
        match self.bound(pattern) {
            Some(sequence) if sequence.depth == 1 => Ok(sequence.slot),
            _ => Ok(self
                .each(pattern, None, |inner| inner.build(pattern).map(Some))?
                .unwrap_or_default()),
        }
    }

    /// `ρ(X)` or `f(t, …)`
    fn call(&mut self, whole: &Pattern, call @ [name, arguments]: &[Pattern; 2]) -> Parsed<Slot> {
        match self.unit.callee(whole, call, self.bound(name).is_some(), self.source)? {
            Callee::Function(function) => {
                let (function, arguments) = (function as u16, self.build(arguments)?);
                Ok(self.produce_at(whole.span, |to| Op::Call { function, arguments, to }))
            }
            Callee::Map => {
                let (map, key) = (self.build(name)?, self.build(arguments.parts()[0])?);
                Ok(self.produce_at(whole.span, |to| Op::Lookup { map, key, to }))
            }
        }
    }

    pub(super) fn unbound(&self, pattern: &Pattern) -> Diagnostic {
        let grammar = self.unit.grammar;
        let shape = |word: &str| grammar.metavariable(word).map(|(sort, _)| sort.shape);
        let names = || {
            self.code
                .metavariables
                .iter()
                .map(|bound| bound.name.as_str())
                .filter(|name| !name.starts_with('_'))
        };
        let alike =
            Vec::from_iter(names().filter(|name| shape(name) == pattern.word().and_then(shape)));
        let is_variable = grammar
            .sort_of(pattern)
            .is_some_and(|sort| sort.shape != grammar.terms().shape && grammar.has_variables(sort));
        let error =
            self.source.error(pattern.span, format!("`{pattern}` is not bound by the left side"));
        error.with_help(match (&alike[..], is_variable) {
            ([], true) => format!(
                "for a new variable, add a condition such as `if {pattern} ∉ {}`",
                grammar.terms().names[0]
            ),
            ([], false) => suggestion("", "metavariables that it binds", names()),
            _ => format!("did you mean `{}`?", alike.join("` or `")),
        })
    }
}

impl Unit<'_> {
    /// What a call is of. A map that `is_bound` hides a function of its name.
    pub(super) fn callee(
        &self,
        whole: &Pattern,
        [name, arguments]: &[Pattern; 2],
        is_bound: bool,
        source: &Source,
    ) -> Parsed<Callee> {
        let (word, sort) = (name.to_string(), self.grammar.sort_of(name));
        let word = if word == "delta" { "δ" } else { &word };
        let elements = arguments.elements();
        let given =
            Some(elements.len()).filter(|_| !elements.iter().any(|element| element.repeats));
        let function = self.functions.iter().position(|(known, _)| *known == word);
        let is_map = sort.is_some_and(|sort| sort.is_map);
        let error = |message: String| source.error(whole.span, message);
        match function.filter(|_| !is_map || !is_bound) {
            Some(function) => match (given, &self.functions[function].1) {
                (Some(given), Some(takes)) if !takes.contains(&given) => {
                    let takes = Vec::from_iter(takes.iter().map(usize::to_string)).join(" or ");
                    Err(error(format!(
                        "`{word}` has {given} arguments here, but {takes} in its equations"
                    )))
                }
                _ => Ok(Callee::Function(function)),
            },
            None if is_map && given == Some(1) => Ok(Callee::Map),
            None if is_map => Err(error(format!("a map takes one key, as in `{word}(X)`"))),
            None if sort.is_some() => {
                let error =
                    error(format!("`{word}` is not a map, so nothing can be looked up in it"));
                Err(error.with_help(format!(
                    "for an application, put a space after it: `({word} {arguments})`"
                )))
            }
            None => {
                let known = self.functions.iter().map(|(name, _)| *name);
                let error = source.error(name.span, format!("there is no function `{word}`"));
                Err(error.with_help(suggestion(word, "functions", known)))
            }
        }
    }
}
