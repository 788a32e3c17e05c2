//! Terms, and the working that is written out in them: `M[x←V]`, `δ(+, 3, 4)`, `ρ(x)`, `E[(□ N)]`, and `=` with a
//! result. That work is done here, and the rest is left to the parser of programs.

use super::maps::is_arrow;
use super::tuples::Tuple;
use super::{Allowed, States, lexer};
use crate::compare::Comparer;
use crate::script::{Parsed, term_words};
use iswim_notation::{Group, Item, Items, MOST_NESTED, Symbol, Tree, deeper};
use iswim_syntax::{Op, Span};
use rustc_hash::FxHashSet;

/// The variable of `[x←V]` or `[V/x]`, and the place of V.
type Substitution<'t> = (&'t str, Span);

/// The two sides of the first `=`, unless that is the primitive or part of a `let`.
pub fn equation(items: Items) -> Option<[Items; 2]> {
    let (left, _, right) = items.split_once(|sign| sign.is(&["=", "≡"]))?;
    let starts_body = left.last().is_none_or(|sign| sign.symbol == Symbol::Dot || sign.is(&["->"]));
    let is_let = left.clone().any(|word| word.is(&["let", "letrec"]));
    (!starts_body && !is_let && right.peek().is_some()).then_some([left, right])
}

impl States<'_> {
    /// The right side of an `=`, which is a slip unless it is the left.
    pub(super) fn equated(
        &mut self,
        sides: [Items; 2],
        span: Span,
        allowed: &Allowed,
    ) -> Parsed<Tree> {
        let left = self.element(sides[0], span, allowed)?;
        let right = self.element(sides[1], span, allowed)?;
        if !Comparer::of(self.rules).same(self.heap(), left, right) {
            self.slip(span, "the two sides of `=` differ");
        }
        Ok(right)
    }

    fn slip(&mut self, span: Span, message: &str) {
        self.written.slip.get_or_insert_with(|| self.script.error(span, message));
    }

    pub(super) fn term(&mut self, items: Items, span: Span) -> Parsed<Tree> {
        // At either end of a whole term, a substitution is in all of it.
        match Vec::from_iter(items)[..] {
            [first, .., before, last] if let Some(substitution) = self.substitution(last) => {
                return self.substitute(first.span.to(before.span), substitution);
            }
            [first, second, .., last] if let Some(substitution) = self.substitution(first) => {
                return self.substitute(second.span.to(last.span), substitution);
            }
            _ => {}
        }
        let worked = self.all_working(items)?;
        // A λ of this term may hide a variable around it, or an abbreviation.
        let mut outer = Vec::new();
        for name in FxHashSet::from_iter(term_words(self.script.text(span))) {
            if self.is_in_scope(name) {
                outer.push((name.to_owned(), self.heap().variable(name)));
            } else if let Some(Ok(tree)) = self.any_abbreviation(name) {
                outer.push((name.to_owned(), tree));
            }
        }
        let heap = self.engine.heap_mut();
        let call = heap.recursive_call(&self.scope.maps);
        outer.extend(call.filter(|call| outer.iter().all(|known| known.0 != call.0)));
        let (tree, unbound) = self.terms.read(span, &worked, outer, heap)?;
        self.written.unbound.extend(unbound.into_iter().map(|name| (name, span)));
        Ok(tree)
    }

    /// Each part of a term that the parser of programs cannot read, with its tree.
    fn all_working(&mut self, items: Items) -> Parsed<Vec<(Span, Tree)>> {
        let (mut pending, mut found) = (vec![items], Vec::new());
        while let Some(mut rest) = pending.pop() {
            let (start, Some(item)) = (rest, rest.next()) else { continue };
            match self.working(item, &mut rest)? {
                Some(tree) => {
                    found.push((start.before(rest).span().unwrap_or(item.span), tree));
                    pending.push(rest);
                }
                None => pending.extend([rest, item.inside]),
            }
        }
        Ok(found)
    }

    /// The tree of the working that starts with `item`, if any does. What else it has is taken from `rest`.
    fn working(&mut self, item: Item, rest: &mut Items) -> Parsed<Option<Tree>> {
        let next = rest.peek();
        // Of several substitutions in a row, the last is done in all that is before it.
        let (mut end, mut last) = (item.span, None);
        while !item.is(&["let", "let*", "letrec"])
            && let Some(group) = rest.take_if(|group| self.substitution(group).is_some())
        {
            last = self.substitution(group).zip(Some(item.span.to(end)));
            end = group.span;
        }
        if let Some((substitution, term)) = last {
            return self.substitute(term, substitution).map(Some);
        } else if let Some(next) = next
            && let Some(tree) = self.applied(item, next)?
        {
            self.written.has_working = true;
            rest.next();
            return Ok(Some(tree));
        }
        match item.symbol {
            Symbol::Dots => Ok(Some(self.dots(item.span))),
            Symbol::Group(group) if group == Group::Angle || self.is_tagged(item) => {
                deeper(|| self.tuple(Tuple::of(item), &self.anything.clone())).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Whether a group is `(cont E)`, and not `(cont(E) V)`.
    fn is_tagged(&self, mut group: Item) -> bool {
        let tag = group.inside.next().filter(|&word| self.is_tag_in_terms(word));
        tag.zip(group.inside.next()).is_some_and(|(tag, part)| !part.touches(tag.span))
    }

    /// Whether a word starts a tuple that terms may have.
    fn is_tag_in_terms(&self, word: Item) -> bool {
        let is_keyword = self.keywords.contains(word.text()) && !self.is_bound(word.text());
        is_keyword && self.tag(word, &Allowed::terms(self.rules)).is_some()
    }

    /// `[x←V]M`, `E[(□ N)]`, `δ(+, 3, 4)`, `δ(+ 3 4)`, `cont(E)` or `ρ1(x)`
    fn applied(&mut self, function: Item, argument: Item) -> Parsed<Option<Tree>> {
        if let Some(substitution) = self.substitution(function) {
            return self.substitute(argument.span, substitution).map(Some);
        } else if let Some(inner) = inner_context(function, argument) {
            // With no hole in the first, they are an application.
            let outer = self.term_at(function.span)?;
            let inner = self.heap().has_hole(outer).then(|| self.term_at(inner)).transpose()?;
            return Ok(inner.map(|inner| self.heap().plug(outer, inner)));
        }
        let is_call =
            function.symbol == Symbol::Word && argument.symbol == Symbol::Group(Group::Round);
        if !is_call || self.is_bound(function.text()) {
            return Ok(None);
        }
        let (span, Tuple { parts, has_commas, .. }) =
            (function.span.to(argument.span), Tuple::of(argument));
        if self.is_tag_in_terms(function) && argument.touches(function.span) {
            let tokens = lexer(self.script, true, |lexer| lexer.read(span.range()))?;
            return self.element(tokens.items(), span, &self.anything.clone()).map(Some);
        }
        let first = argument.inside.peek().map_or("", Item::text);
        let is_delta =
            function.is(&["δ", "delta"]) && (has_commas || argument.touches(function.span));
        let result = if is_delta && let Some(op) = Op::from_symbol(first) {
            let anything = self.anything.clone();
            let operands = parts[1..].iter().map(|&part| self.element(part, span, &anything));
            let operands = operands.collect::<Parsed<Vec<Tree>>>()?;
            self.terms.delta(op, &operands, self.engine.heap_mut())
        } else if argument.inside.count() == 1
            && let Some(map) = self.any_abbreviation(function.text())
        {
            let (map, heap) = (map?, self.engine.heap());
            heap.key_of_variable(first).and_then(|key| heap.lookup(map, key))
        } else {
            return Ok(None);
        };
        if result.is_none() {
            self.slip(span, &format!("{} is undefined here", function.text()));
        }
        Ok(Some(result.unwrap_or_else(|| self.heap().word("undefined"))))
    }

    fn substitution<'t>(&self, group: Item<'t>) -> Option<Substitution<'t>> {
        let is_bracketed = matches!(group.symbol, Symbol::Group(Group::Square | Group::Curly));
        if !is_bracketed || self.is_application(group) {
            return None;
        } else if let Some((variable, _, value)) = group.inside.split_once(is_arrow) {
            return Some((variable.peek()?.text(), value.span()?));
        }
        let inside = group.inside.span()?.range();
        let text = &group.inside.source.text()[inside.clone()];
        let (value, variable) = text.rsplit_once('/')?;
        let is_name = variable == "self" || text.ends_with("call/cc") || value.ends_with(' ');
        let place = Span::new(inside.start..inside.start + value.len());
        (is_variable(variable) && !value.is_empty() && !is_name).then_some((variable, place))
    }

    /// Whether brackets start with a name that only looks like a binding, as `[church->int n]` does.
    pub(super) fn is_application(&self, group: Item) -> bool {
        let first = term_words(group.text()).next();
        first.is_some_and(|name| self.terms.is_defined(name) && !is_variable(name))
    }

    fn term_at(&mut self, span: Span) -> Parsed<Tree> {
        let script = self.script;
        deeper(|| self.term(lexer(script, true, |lexer| lexer.read(span.range()))?.items(), span))
    }

    fn substitute(&mut self, term: Span, (name, value): Substitution) -> Parsed<Tree> {
        if self.scope.variables.len() >= MOST_NESTED {
            let message = format!("this is within more than {MOST_NESTED} substitutions");
            return Err(self.script.error(term, message));
        }
        self.scope.variables.push(name.into());
        let term = self.term_at(term)?;
        // The value is outside the variable's scope, but counts towards the depth.
        self.scope.variables.last_mut().into_iter().for_each(String::clear);
        let (value, variable) = (self.term_at(value)?, self.heap().variable(name));
        self.scope.variables.pop();
        self.written.has_working = true;
        Ok(self.heap().substitute(term, variable, value))
    }
}

fn is_variable(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && word.chars().all(|c| c.is_alphanumeric() || "'_".contains(c))
}

/// The place of the inner context, if two items may be `E[(□ N)]`.
fn inner_context(outer: Item, group: Item) -> Option<Span> {
    let has_hole = ["□", "[]", "[ ]"].iter().any(|hole| group.text().contains(hole));
    let is_plug = group.symbol == Symbol::Group(Group::Square) && group.touches(outer.span);
    let is_term = outer.symbol != Symbol::Dot && Op::from_symbol(outer.text()).is_none();
    group.inside.span().filter(|_| is_plug && has_hole && is_term)
}
