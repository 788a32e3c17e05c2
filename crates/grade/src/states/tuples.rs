//! Tuples: `⟨ar, N, κ⟩`, and its other spellings `ar(N, κ)`, `(ar N κ)` and `⟨ar, N, ρ, κ⟩`.

use super::{Expected, Position, States};
use crate::script::Parsed;
use iswim_notation::{Bracket, Group, Item, Items, Symbol, Tree};
use iswim_syntax::{Op, Span};

/// What other books write before the brackets of a closure.
const CLOSURES: [&str; 3] = ["clo", "clos", "closure"];

/// A tuple whose elements are yet to be read.
pub struct Tuple<'t> {
    span: Span,
    pub runs: Vec<Items<'t>>,
    pub has_commas: bool,
    /// Whether it is known to be no sequence, but a fixed number of parts.
    is_record: bool,
}

impl<'t> Tuple<'t> {
    pub fn record(span: Span, runs: Vec<Items<'t>>) -> Tuple<'t> {
        Tuple { span, runs, has_commas: true, is_record: true }
    }

    pub fn of(group: Item<'t>) -> Tuple<'t> {
        let has_commas = group.inside.clone().any(|item| item.symbol == Symbol::Comma);
        let runs = if has_commas {
            group.inside.split(|item| item.symbol == Symbol::Comma)
        } else {
            sequence(group.inside)
        };
        Tuple { span: group.span, runs, has_commas, is_record: has_commas }
    }
}

fn only(items: Items) -> Option<Item> {
    items.peek().filter(|_| items.count() == 1)
}

impl States<'_> {
    /// The tuple that an element is, if it is one.
    pub(super) fn as_tuple<'t>(
        &self,
        items: Items<'t>,
        position: Position,
        expected: &Expected,
    ) -> Option<Tuple<'t>> {
        let mut rest = items;
        let (first, second) = (rest.next()?, rest.peek());
        let is_round = |item: &Item| item.symbol == Symbol::Group(Group::Round);
        let is_tag = |item: Item| {
            !self.is_bound(item.text())
                && self.keyword(item.text()).is_some_and(|tag| expected.has_tuples(Some(tag)))
        };
        match second {
            None if first.symbol == Symbol::Group(Group::Angle) => Some(Tuple::of(first)),
            None if first.symbol == Symbol::Group(Group::Square) && !self.is_map(items) => {
                let list = Tuple::of(first);
                let is_list = list.has_commas || expected.has_only_tuples();
                is_list.then_some(Tuple { is_record: expected.arity(None).is_some(), ..list })
            }
            None if is_round(&first) && !self.script.is_bare => {
                let (tuple, head) = (Tuple::of(first), first.inside.peek());
                let is_lambda =
                    head.is_some_and(|item| item.symbol == Symbol::Lambda || item.is(&["lambda"]));
                let is_untagged = position == Position::Whole
                    || (self.is_round && expected.has_only_tuples() && !is_lambda);
                let is_record =
                    tuple.has_commas || expected.arity(None).is_some() || head.is_some_and(is_tag);
                (tuple.has_commas || is_untagged || head.is_some_and(is_tag))
                    .then_some(Tuple { is_record, ..tuple })
            }
            Some(group) if is_round(&group) && rest.count() == 1 => {
                let mut tuple = Tuple { span: first.span.to(group.span), ..Tuple::of(group) };
                if first.is(&CLOSURES) && tuple.has_commas {
                    return Some(tuple);
                }
                let is_call =
                    self.keyword(first.text()).is_some() && (tuple.has_commas || is_tag(first));
                tuple.runs.insert(0, items.before(rest));
                is_call.then_some(Tuple { has_commas: true, is_record: true, ..tuple })
            }
            _ => None,
        }
    }

    pub(super) fn tuple(
        &mut self,
        tuple: Tuple,
        position: Position,
        expected: &Expected,
    ) -> Parsed<Tree> {
        let Tuple { span, mut runs, has_commas, is_record } = tuple;
        let head = runs.first().copied().and_then(only).and_then(|item| self.keyword(item.text()));
        let tag = head.filter(|&tag| expected.has_tuples(Some(tag)));
        let arity = expected.arity(tag).filter(|_| position == Position::Whole || tag.is_some());
        let is_primitive = |run| only(run).and_then(|item| Op::from_symbol(item.text()));
        let is_apart = head == Some("op")
            && runs.len() > 4
            && Expected::anything(self.rules).part(head, 1).has_tuples(None);
        let op = is_apart.then(|| is_primitive(runs[1])).flatten();
        if op.is_some() {
            runs.remove(1);
        }
        // In `⟨M, ρ, κ⟩` and `ar(N, ρ, κ)`, the part too many is the environment of the terms.
        let (outer, mut environment) = (self.scope.len(), Tree::EMPTY_MAP);
        if self.script.has_closures && runs.len() > 2 && arity == Some(runs.len() - 1) {
            let run = runs.remove(if tag.is_some() { runs.len() - 2 } else { 1 });
            let closures = Expected::closures(self.rules);
            environment = self.map(run, &closures.part(None, 1))?;
            self.scope.push(environment);
        }
        if let Some(arity) = arity.filter(|&arity| arity != runs.len()) {
            let whole = tag.map_or("a state".into(), |tag| format!("a frame `{tag}`"));
            let error = self.script.error(span, format!("{whole} has {arity} parts"));
            return Err(error.with_note(&self.script.shape));
        }
        // Its maps and its variables come first, as they bind in the rest.
        let (mut elements, around) = (vec![None; runs.len()], self.substituted.len());
        let is_pair = is_record && runs.len() == 2 && position != Position::Whole && tag.is_none();
        for (index, &run) in runs.iter().enumerate().skip(1) {
            let expected = expected.part(tag, index);
            if (is_pair && self.may_be_environment(run))
                || self.is_map(run)
                || (expected.has_maps() && (self.is_round || !expected.has_tuples(None)))
            {
                let map = self.map(run, &expected)?;
                elements[index] = Some(*self.scope.push_mut(map));
            } else if tag.is_some() && expected.has_only_variables() {
                self.substituted.extend(only(run).map(|variable| variable.text().into()));
            }
        }
        if head == Some("op") && runs.len() == 4 {
            let lists = [1, 2].map(|index| (runs[index], expected.part(tag, index)));
            if let Some(lists) = self.operands(op, lists, environment)? {
                [elements[1], elements[2]] = lists.map(Some);
            }
        }
        let is_closure = runs.len() == 2 && elements[1].is_some();
        let mut trees = Vec::new();
        for (index, (run, known)) in runs.into_iter().zip(&elements).enumerate() {
            let position = match index {
                0 if is_record
                    && (elements.len() > 2 || tag.is_some() && !is_closure)
                    && position != Position::Whole =>
                {
                    Position::Tag
                }
                _ if is_record && index + 1 == elements.len() => Position::Last,
                _ => Position::Other,
            };
            // In a flat state, a term stands where its closure would.
            let is_flat = self.scope.len() > outer && elements.iter().all(Option::is_none);
            let (allowed, none) = (expected.part(tag, index), Expected::none(self.rules));
            let expected = if is_flat && position == Position::Other { &none } else { &allowed };
            let tree = known.map_or_else(|| self.element(run, span, position, expected), Ok)?;
            trees.push(if is_closure {
                tree
            } else {
                allowed.closed(self.heap(), tree, environment)
            });
        }
        self.scope.truncate(outer);
        self.substituted.truncate(around);
        Ok(self.heap().list(Bracket::Tuple, &trees, has_commas || is_record))
    }

    /// The `⟨V o⟩` and `⟨N⟩` of a primitive's frame, where V and N need no brackets of their own.
    /// The primitive may have been written apart.
    fn operands(
        &mut self,
        apart: Option<Op>,
        lists: [(Items, Expected); 2],
        environment: Tree,
    ) -> Parsed<Option<[Tree; 2]>> {
        let list = |items| {
            only(items).filter(|item| matches!(item.symbol, Symbol::Group(_) | Symbol::Hole))
        };
        let [(done, of_done), (to_do, of_to_do)] = lists;
        let Some((done, to_do)) = list(done).zip(list(to_do)) else { return Ok(None) };
        let primitive = |item: Item<'_>| Op::from_symbol(item.text()).zip(Some(item.span));
        let written = done
            .inside
            .last()
            .and_then(primitive)
            .or_else(|| done.inside.peek().and_then(primitive));
        let Some((op, place)) = apart.zip(Some(Span::default())).or(written) else {
            return Ok(None);
        };
        let mut operands = |list: Item, expected: &Expected, environment| {
            let runs = list.inside.split(|item| item.span == place || item.symbol == Symbol::Comma);
            let (runs, expected) =
                (runs.into_iter().filter(|run| run.peek().is_some()), expected.part(None, 0));
            let read = |run| {
                let tree = self.element(run, list.span, Position::Other, &expected)?;
                Ok(expected.closed(self.heap(), tree, environment))
            };
            runs.map(read).collect::<Parsed<Vec<Tree>>>()
        };
        let mut values = operands(done, &of_done, Tree::EMPTY_MAP)?;
        let terms = operands(to_do, &of_to_do, environment)?;
        if values.len() + terms.len() + 1 != op.arity() {
            let others = if op.arity() == 1 { "no operand" } else { "one operand" };
            let message = format!("a frame of `{}` holds {others} beside the control", op.symbol());
            return Err(self.script.error(done.span.to(to_do.span), message));
        }
        let index = if of_done.has_primitive_first() { 0 } else { values.len() };
        values.insert(index, self.heap().word(op.symbol()));
        Ok(Some([values, terms].map(|list| self.heap().list(Bracket::Tuple, &list, false))))
    }
}

/// The elements of a tuple that has no commas: one for each item and the bindings that touch it,
/// except that a λ reaches to the end.
fn sequence(mut items: Items) -> Vec<Items> {
    let mut runs = Vec::new();
    while let Some(first) = items.peek() {
        let (start, mut end) = (items, first.span);
        items.next();
        while let Some(next) = items.take_if(|item| {
            let is_call = item.symbol == Symbol::Group(Group::Round) && first.is(&["δ", "delta"]);
            first.symbol == Symbol::Lambda
                || (item.touches(end) && (is_call || item.symbol == Symbol::Group(Group::Square)))
        }) {
            end = next.span;
        }
        runs.push(start.before(items));
    }
    runs
}
