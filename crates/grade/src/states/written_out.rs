//! Terms, and the work that is written out in them: `M[x←V]`, `δ(+, 3, 4)`, `ρ(x)`, `E[(□ N)]`, and `=` with a
//! result. That work is done here, and the rest is left to the parser of programs.

use super::tuples::Tuple;
use super::{Expected, Position, States};
use crate::compare::Comparer;
use crate::script::{Parsed, term_words};
use iswim_notation::{Group, Item, Items, MOST_NESTED, Symbol, Tree, deeper};
use iswim_syntax::{Op, Span};
use rustc_hash::FxHashSet;

/// The variable of `[x←V]` or `[V/x]`, and the place of V.
type Substitution<'t> = (&'t str, Span);

/// What stands between each `=` that is neither the primitive nor part of a `let`.
pub fn sides(mut items: Items) -> Vec<Items> {
    let is_head = |sign: Item| sign.symbol == Symbol::Dot || sign.is(&["->"]);
    let mut sides = Vec::new();
    while let Some((left, _, right)) = items.split_once(|sign| sign.is(&["=", "≡"]))
        && !left.last().is_none_or(is_head)
        && !left.clone().any(|word| word.is(&["let", "letrec"]))
        && right.peek().is_some()
    {
        sides.push(left);
        items = right;
    }
    sides.push(items);
    sides
}

impl States<'_> {
    /// The right side of an `=`, which is a slip unless it is the left.
    pub(super) fn equated(&mut self, left: Option<Tree>, right: Tree, span: Span) -> Tree {
        if left.is_some_and(|left| !Comparer::of(self.rules).same(self.heap(), left, right)) {
            self.slip(span, "the two sides of `=` differ");
        }
        right
    }

    fn slip(&mut self, span: Span, message: &str) {
        self.written.slip.get_or_insert_with(|| self.script.error(span, message));
    }

    pub(super) fn term(&mut self, items: Items, span: Span) -> Parsed<Tree> {
        let (known, mut parts) = (self.written.unbound.len(), Vec::new());
        // At either end of a whole term, a substitution is in all of it.
        let all = Vec::from_iter(items);
        let at_end = match all[..] {
            [first, .., before, last] if let Some(substitution) = self.substitution(last) => {
                Some((first.span.to(before.span), substitution))
            }
            [first, second, .., last] if let Some(substitution) = self.substitution(first) => {
                Some((second.span.to(last.span), substitution))
            }
            _ => None,
        };
        if let Some((term, substitution)) = at_end {
            return self.substitute(term, substitution);
        }
        let mut pending = vec![items];
        while let Some(items) = pending.last_mut() {
            let Some(item) = items.next() else {
                pending.pop();
                continue;
            };
            match self.part(item, items)? {
                Some(part) => parts.push(part),
                None => pending.extend(item.inside.peek().map(|_| item.inside)),
            }
        }
        // A λ of this term may hide a variable around it, or an abbreviation.
        let mut outer = Vec::new();
        for name in FxHashSet::from_iter(term_words(self.script.text(span))) {
            if self.is_in_scope(name) {
                outer.push((name.to_owned(), self.heap().variable(name)));
            } else if self.is_named(name) {
                let meant = self.named(name, span, &Expected::none(self.rules));
                outer.extend(meant.map(|tree| (name.to_owned(), tree)));
            }
        }
        let (tree, unbound) =
            self.terms.read(span, &parts, (outer, &self.scope), self.engine.heap_mut())?;
        // A λ of this term may bind what was free in one of its parts.
        let (within, heap) = (self.written.unbound.split_off(known), self.engine.heap_mut());
        let is_free = |(name, _): &(String, Span)| {
            let variable = heap.variable(name);
            heap.mentions(tree, variable, true)
        };
        self.written.unbound.extend(within.into_iter().filter(is_free));
        self.written.unbound.extend(unbound.into_iter().map(|name| (name, span)));
        Ok(tree)
    }

    /// The tree that starts with `item`, if it is one that the parser of programs cannot read.
    fn part(&mut self, item: Item, rest: &mut Items) -> Parsed<Option<(Span, Tree)>> {
        let next = rest.peek();
        let mut last = None;
        while let Some(group) = rest.take_if(|group| {
            self.substitution(group).is_some() && !item.is(&["let", "let*", "letrec"])
        }) {
            last = Some((
                last.map_or(item.span, |(term, before): (Span, Item)| term.to(before.span)),
                group,
            ));
        }
        let arguments = next.filter(|group| group.symbol == Symbol::Group(Group::Round));
        let (end, tree) = if let Some((term, group)) = last
            && let Some(substitution) = self.substitution(group)
        {
            (group, self.substitute(term, substitution)?)
        } else if let Some((substitution, term)) = self.substitution(item).zip(next) {
            rest.next();
            (term, self.substitute(term.span, substitution)?)
        } else if let Some(group) = arguments
            && let Some(tree) = self.call(item, group)?
        {
            rest.next();
            (group, tree)
        } else if let Some((group, inner)) =
            next.and_then(|group| inner_context(item, group).map(|span| (group, span)))
        {
            rest.next();
            let (outer, inner) = (self.term_at(item.span)?, self.term_at(inner)?);
            self.written.is_written_out = true;
            (group, self.heap().plug(outer, inner))
        } else if item.symbol == Symbol::Dots {
            (item, self.dots(item.span))
        } else if item.symbol == Symbol::Group(Group::Angle) {
            let expected = Expected::none(self.rules);
            (item, deeper(|| self.tuple(Tuple::of(item), Position::Other, &expected))?)
        } else {
            return Ok(None);
        };
        Ok(Some((item.span.to(end.span), tree)))
    }

    fn substitution<'t>(&self, group: Item<'t>) -> Option<Substitution<'t>> {
        let is_bracketed = matches!(group.symbol, Symbol::Group(Group::Square | Group::Curly));
        let span = Some(group.inside).filter(|_| is_bracketed)?.span()?;
        let text = &group.inside.source.text()[span.range()];
        match group.inside.split_once(|sign| sign.symbol == Symbol::Binds) {
            _ if self.is_application(group) => None,
            Some((variable, _, value)) => Some((variable.peek()?.text(), value.span()?)),
            None => {
                let (value, variable) = text.rsplit_once('/')?;
                let start = span.range().start;
                let is_name =
                    variable == "self" || text.ends_with("call/cc") || value.ends_with(' ');
                (is_variable(variable) && !value.is_empty() && !is_name)
                    .then(|| (variable, Span::new(start..start + value.len())))
            }
        }
    }

    /// Whether brackets start with a name that only looks like a binding, as `[church->int n]` does.
    pub(super) fn is_application(&self, group: Item) -> bool {
        term_words(group.text())
            .next()
            .is_some_and(|name| self.terms.is_defined(name) && !is_variable(name))
    }

    fn term_at(&mut self, span: Span) -> Parsed<Tree> {
        let script = self.script;
        deeper(|| self.term(script.read_while(span.range(), true, |_| true)?.items(), span))
    }

    fn substitute(&mut self, term: Span, (name, value): Substitution) -> Parsed<Tree> {
        if self.substituted.len() >= MOST_NESTED {
            return Err(self
                .script
                .error(term, format!("this is within more than {MOST_NESTED} substitutions")));
        }
        self.substituted.push(name.into());
        let term = self.term_at(term)?;
        // The value is outside the variable's scope, but counts towards the depth.
        self.substituted.last_mut().into_iter().for_each(String::clear);
        let (value, variable) = (self.term_at(value)?, self.heap().variable(name));
        self.substituted.pop();
        self.written.is_written_out = true;
        Ok(self.heap().substitute(term, variable, value))
    }

    /// `δ(+, 3, 4)`, `δ(+ 3 4)` or `ρ1(x)`
    fn call(&mut self, function: Item, group: Item) -> Parsed<Option<Tree>> {
        let mut runs = Tuple::of(group).runs.into_iter();
        let first = runs.next().and_then(Items::peek).map_or("", Item::text);
        let (name, span) = (function.text(), function.span.to(group.span));
        let result = if function.symbol != Symbol::Word || self.is_bound(name) {
            return Ok(None);
        } else if let Some(op) = Op::from_symbol(first).filter(|_| {
            function.is(&["δ", "delta"])
                && (group.touches(function.span) || Tuple::of(group).has_commas)
        }) {
            let operands = runs.map(|run| {
                deeper(|| self.element(run, span, Position::Other, &Expected::none(self.rules)))
            });
            let operands = operands.collect::<Parsed<Vec<Tree>>>()?;
            self.terms.delta(op, &operands, self.engine.heap_mut())
        } else if self.is_named(name) && group.inside.count() == 1 {
            let (map, heap) = (
                self.named(name, function.span, &Expected::anything(self.rules))?,
                self.engine.heap(),
            );
            heap.key_of_variable(first).and_then(|key| heap.lookup(map, key))
        } else {
            return Ok(None);
        };
        self.written.is_written_out = true;
        if result.is_none() {
            self.slip(span, &format!("{name} is undefined here"));
        }
        Ok(Some(result.unwrap_or_else(|| self.heap().word("undefined"))))
    }
}

fn is_variable(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && word.chars().all(|c| c.is_alphanumeric() || "'_".contains(c))
}

/// The place of the inner context of `E[(□ N)]`. With no hole in it, that would be an application.
fn inner_context(outer: Item, group: Item) -> Option<Span> {
    let has_hole = |part: Item| ["□", "[]"].iter().any(|hole| part.text().contains(hole));
    let is_plug = group.symbol == Symbol::Group(Group::Square) && group.touches(outer.span);
    let is_context = matches!(outer.symbol, Symbol::Hole | Symbol::Group(Group::Round));
    (is_plug && is_context && has_hole(outer) && has_hole(group)).then(|| group.inside.span())?
}
