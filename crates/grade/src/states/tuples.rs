//! Tuples. Whatever its keyword, `⟨ar, N, κ⟩` may be `ar(N, κ)`, `ar(N) :: κ` or `(ar N κ)`; and
//! one that holds closures may hold their terms and then one environment for all,
//! as `⟨ar, N, ρ, κ⟩` does.

use super::allowed::has_closures;
use super::{Allowed, States, is_comma, only};
use crate::script::Parsed;
use iswim_notation::{Bracket, Group, Item, Items, Symbol, Tree};
use iswim_syntax::{Op, Span};

/// What other books write before the brackets of a closure.
const CLOSURES: [&str; 3] = ["clo", "clos", "closure"];

/// A tuple whose parts are yet to be read.
pub struct Tuple<'t> {
    pub span: Span,
    pub parts: Vec<Items<'t>>,
    pub has_commas: bool,
}

impl<'t> Tuple<'t> {
    pub fn of(group: Item<'t>) -> Tuple<'t> {
        let has_commas = group.inside.clone().any(is_comma);
        let parts = if has_commas { group.inside.split(is_comma) } else { spaced(group.inside) };
        Tuple { span: group.span, parts, has_commas }
    }
}

impl<'a> States<'a> {
    /// The tuple that an element is, if it is one.
    pub(super) fn as_tuple<'t>(&self, items: Items<'t>, allowed: &Allowed) -> Option<Tuple<'t>> {
        let is_tag = |word: Item| !self.is_bound(word.text()) && self.tag(word, allowed).is_some();
        if let Some((top, _, below)) = items.split_once(|sign| sign.is(&["::"])) {
            let mut frame = self.as_tuple(top, allowed)?;
            frame.parts.push(below);
            return Some(frame);
        }
        let mut rest = items;
        let first = rest.next()?;
        if let Some(group) = only(rest).filter(|item| item.symbol == Symbol::Group(Group::Round)) {
            let mut tuple = Tuple { span: first.span.to(group.span), ..Tuple::of(group) };
            if first.is(&CLOSURES) && tuple.has_commas {
                return Some(tuple);
            }
            self.keyword(first.text()).filter(|_| tuple.has_commas || is_tag(first))?;
            tuple.parts.insert(0, items.before(rest));
            return Some(Tuple { has_commas: true, ..tuple });
        }
        let head = only(items)?.inside.peek();
        let has_commas = first.inside.clone().any(is_comma);
        let is_tuple = match first.symbol {
            Symbol::Group(Group::Angle) => true,
            Symbol::Group(Group::Square) => has_commas || allowed.has_only_tuples(),
            Symbol::Group(Group::Round) if !self.script.vocabulary.is_bare => {
                let is_lambda = |word: Item| word.symbol == Symbol::Lambda || word.is(&["lambda"]);
                let is_no_term = allowed.has_only_tuples() && !head.is_some_and(is_lambda);
                let is_expected = allowed.is_state || (self.is_round && is_no_term);
                has_commas || is_expected || head.is_some_and(is_tag)
            }
            _ => false,
        };
        is_tuple.then(|| Tuple::of(first))
    }

    pub(super) fn tag(&self, word: Item, allowed: &Allowed) -> Option<&'a str> {
        self.keyword(word.text()).filter(|&keyword| allowed.has_tuples(Some(keyword)))
    }

    pub(super) fn tuple(&mut self, tuple: Tuple, allowed: &Allowed) -> Parsed<Tree> {
        let Tuple { span, mut parts, has_commas } = tuple;
        let tag = parts.first().and_then(|&first| self.tag(only(first)?, allowed));
        let arity = allowed.arity(tag).filter(|_| allowed.is_state || tag.is_some());
        let places = allowed.parts(tag, arity.unwrap_or(parts.len()));
        let (maps, variables) = (self.scope.maps.len(), self.scope.variables.len());

        let holds_operands = matches!(&places[..], [_, done, to_do, _]
            if tag.is_some() && done.has_primitive_first().is_some() && to_do.has_only_tuples());
        let mut primitive = None;
        if holds_operands && parts.len() > places.len() {
            primitive = only(parts[1]).filter(|&word| is_primitive(word));
            parts.drain(1..1 + usize::from(primitive.is_some()));
        }
        let mut environment = None;
        if has_closures(self.rules) && parts.len() > 2 && parts.len() == places.len() + 1 {
            let written = parts.remove(if tag.is_some() { parts.len() - 2 } else { 1 });
            environment = Some(self.element(written, span, &Allowed::environment(self.rules))?);
            self.scope.maps.extend(environment);
        }
        if parts.len() != places.len() {
            let whole = tag.map_or("a state".into(), |tag| format!("a frame `{tag}`"));
            let error = self.script.error(span, format!("{whole} has {} parts", places.len()));
            return Err(error.with_note(&self.script.shape));
        }

        // Its maps and its variables come first, as they bind in the rest.
        let mut trees = vec![None; parts.len()];
        for (index, (&part, place)) in parts.iter().zip(&places).enumerate() {
            if index == 0 {
                trees[0] = tag.map(|tag| self.heap().word(tag));
            } else if self.is_map(part, place) {
                trees[index] = Some(self.element(part, span, place)?);
                self.scope.maps.extend(trees[index]);
            } else if tag.is_some() && place.has_only_variables() {
                self.scope.variables.extend(only(part).map(|variable| variable.text().into()));
            }
        }
        if holds_operands
            && let Some(lists) = self.operands(primitive, &parts[1..], &places[1..], environment)?
        {
            [trees[1], trees[2]] = lists.map(Some);
        }
        let mut elements = Vec::new();
        for ((part, place), known) in parts.into_iter().zip(&places).zip(trees) {
            elements.push(known.map_or_else(|| self.closure(part, span, place, environment), Ok)?);
        }
        self.scope.maps.truncate(maps);
        self.scope.variables.truncate(variables);
        let is_record = has_commas || allowed.arity(tag).is_some();
        Ok(self.heap().list(Bracket::Tuple, &elements, is_record))
    }

    /// An element. A term that stands for a closure gets the environment that was given, or else none.
    pub(super) fn closure(
        &mut self,
        items: Items,
        near: Span,
        allowed: &Allowed,
        environment: Option<Tree>,
    ) -> Parsed<Tree> {
        let anything = self.anything.clone();
        // In an S-expression, only the environment beside it tells a term from a closure.
        let is_term = self.is_round && environment.is_some() && allowed.has_closures();
        let tree = self.element(items, near, if is_term { &anything } else { allowed })?;
        Ok(allowed.closed(self.heap(), tree, environment.unwrap_or(Tree::EMPTY_MAP)))
    }

    /// The lists `⟨V o⟩` and `⟨N⟩` of a primitive's frame, where V and N need no brackets of their own.
    /// The primitive may be at either end of the first, or `apart` before it.
    fn operands(
        &mut self,
        apart: Option<Item>,
        lists: &[Items],
        places: &[Allowed],
        environment: Option<Tree>,
    ) -> Parsed<Option<[Tree; 2]>> {
        let is_list = |item: &Item| matches!(item.symbol, Symbol::Group(_) | Symbol::Hole);
        let [Some(done), Some(to_do)] = [0, 1].map(|at| only(lists[at]).filter(is_list)) else {
            return Ok(None);
        };
        let mut words = [apart, done.inside.last(), done.inside.peek()].into_iter().flatten();
        let Some((word, op)) = words.find_map(|word| Some((word, Op::from_symbol(word.text())?)))
        else {
            return Ok(None);
        };
        let mut read = |list: Item, place: &Allowed, environment| {
            let allowed = place.element();
            let mut operands = list.inside.split(|item| item.span == word.span || is_comma(item));
            operands.retain(|operand| operand.peek().is_some());
            let read = |operand| self.closure(operand, list.span, &allowed, environment);
            operands.into_iter().map(read).collect::<Parsed<Vec<Tree>>>()
        };
        let mut values = read(done, &places[0], None)?;
        let terms = read(to_do, &places[1], environment)?;
        if values.len() + terms.len() + 1 != op.arity() {
            let others = if op.arity() == 1 { "no operand" } else { "one operand" };
            let message = format!("a frame of `{}` holds {others} beside the control", op.symbol());
            return Err(self.script.error(done.span.to(to_do.span), message));
        }
        let index = if places[0].has_primitive_first() == Some(true) { 0 } else { values.len() };
        values.insert(index, self.heap().word(op.symbol()));
        Ok(Some([values, terms].map(|list| self.heap().list(Bracket::Tuple, &list, false))))
    }
}

fn is_primitive(word: Item) -> bool {
    Op::from_symbol(word.text()).is_some()
}

/// The parts of a tuple that has no commas: one for each item and the bindings or arguments that touch it,
/// except that a λ reaches to the end.
fn spaced(mut items: Items) -> Vec<Items> {
    let mut parts = Vec::new();
    while let (start, Some(first)) = (items, items.next()) {
        let goes_on = |next: Item, end: Span| match next.symbol {
            _ if first.symbol == Symbol::Lambda => true,
            Symbol::Group(Group::Square) => next.touches(end),
            Symbol::Group(Group::Round) => {
                next.touches(end)
                    && (first.is(&["δ", "delta"]) || next.inside.clone().any(is_comma))
            }
            _ => false,
        };
        let mut end = first.span;
        while let Some(next) = items.take_if(|next| goes_on(next, end)) {
            end = next.span;
        }
        parts.push(start.before(items));
    }
    parts
}
