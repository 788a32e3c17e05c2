//! Environments and stores: `ρ1[x←v]`, `{x←v, y←v}`, `((x v) (y v))`.

use super::{DITTOS, Expected, Position, States};
use crate::script::Parsed;
use iswim_notation::{Group, Item, Items, Node, Symbol, Tree, deeper};
use iswim_syntax::{Span, parse_integer};

const EMPTY_MAPS: [&str; 4] = ["∅", "ø", "Ø", "empty"];

impl States<'_> {
    /// Whether it starts as only a map does.
    pub(super) fn is_map(&self, items: Items) -> bool {
        let letters =
            self.rules.grammar.sorts.iter().filter(|sort| sort.is_map).flat_map(|sort| &sort.names);
        let is_lookup =
            items.clone().nth(1).is_some_and(|item| item.symbol == Symbol::Group(Group::Round));
        items.peek().filter(|_| self.script.has_maps && !is_lookup).is_some_and(|first| match first
            .symbol
        {
            Symbol::Group(Group::Curly) => true,
            Symbol::Group(Group::Square) => {
                first.inside.clone().any(|item| item.symbol == Symbol::Binds)
                    && !self.is_application(first)
            }
            Symbol::Word => {
                let (word, stem) = (first.text(), first.text().trim_end_matches(char::is_numeric));
                let is_known = match self.abbreviation(word).map(|index| self.named.get(&index)) {
                    Some(Some(&Some(tree))) => self.engine.heap().is_map(tree),
                    Some(_) => items.count() > 1,
                    None => EMPTY_MAPS.contains(&word) || letters.clone().any(|name| name == stem),
                };
                is_known && !self.terms.is_defined(word)
            }
            _ => false,
        })
    }

    /// Whether the second of a pair can only be an environment, though it may be undefined.
    pub(super) fn may_be_environment(&self, items: Items) -> bool {
        let is_name = |item: Item| {
            item.symbol == Symbol::Word
                && item.text().starts_with(char::is_alphabetic)
                && self.keyword(item.text()).is_none()
        };
        let is_empty = |item: Item| ["[]", "[ ]", "()"].contains(&item.text());
        self.script.has_closures && items.peek().is_some_and(|item| is_name(item) || is_empty(item))
    }

    /// `∅`, a name, `{x←v, …}` or `((x v) …)`; then any number of `[x←v, …]`.
    pub(super) fn map(&mut self, mut items: Items, expected: &Expected) -> Parsed<Tree> {
        let (scope, values) = (std::mem::take(&mut self.scope), expected.sides());
        let is_base = |item: Item| {
            matches!(
                item.symbol,
                Symbol::Word | Symbol::Hole | Symbol::Dots | Symbol::Group(Group::Round)
            )
        };
        let mut map = match items.take_if(is_base) {
            Some(dots) if dots.symbol == Symbol::Dots || dots.is(&DITTOS) => {
                let dots = self.dots(dots.span);
                if items.peek().is_some() {
                    self.heap().bind(Tree::EMPTY_MAP, dots, dots)
                } else {
                    dots
                }
            }
            Some(name) if name.symbol == Symbol::Word && !name.is(&EMPTY_MAPS) => {
                self.named(name.text(), name.span, expected)?
            }
            Some(list) => self.association_list(list, &values)?,
            None => Tree::EMPTY_MAP,
        };
        for group in items {
            let is_bracketed = matches!(group.symbol, Symbol::Group(Group::Square | Group::Curly));
            if !is_bracketed || !self.heap().is_map(map) {
                return Err(group.error("expected bindings, such as `[x←⟨3, ∅⟩]`"));
            }
            let bindings = group.inside.split(|item| item.symbol == Symbol::Comma);
            for (binding, span) in
                bindings.into_iter().filter_map(|binding| Some((binding, binding.span()?)))
            {
                if binding.peek().is_some_and(|first| first.symbol == Symbol::Dots) {
                    let dots = self.dots(span);
                    map = self.heap().bind(map, dots, dots);
                    continue;
                }
                // The book's environments are sets of pairs, `{⟨x, v⟩}`.
                let pair = binding.peek().filter(|item| item.span == span).map(|item| item.inside);
                let sides = binding
                    .split_once(|item| item.symbol == Symbol::Binds)
                    .or_else(|| pair?.split_once(|item| item.symbol == Symbol::Comma));
                let (key, arrow, value) = sides.ok_or_else(|| self.malformed(span))?;
                map = self.bind(map, [key, value], arrow.span, &values)?;
            }
        }
        self.scope = scope;
        Ok(map)
    }

    fn malformed(&self, binding: Span) -> iswim_syntax::Diagnostic {
        self.script.error(binding, "expected a binding, such as `x←⟨3, ∅⟩`")
    }

    /// `((x v) (y v))`, with the newest first. The last may be the list of the older ones.
    fn association_list(&mut self, list: Item, values: &[Expected; 2]) -> Parsed<Tree> {
        let (mut pairs, mut map) = (Vec::from_iter(list.inside), Tree::EMPTY_MAP);
        let is_pair =
            |item: &Item| item.inside.peek().is_some_and(|item| item.symbol == Symbol::Word);
        if let Some(rest) =
            pairs.pop_if(|item| item.symbol == Symbol::Group(Group::Round) && !is_pair(item))
        {
            map = deeper(|| self.association_list(rest, values))?;
        }
        for pair in pairs.into_iter().rev() {
            let mut value = pair.inside;
            value.next().filter(|_| is_pair(&pair)).ok_or_else(|| self.malformed(pair.span))?;
            let key = pair.inside.before(value);
            value.take_if(|item| item.symbol == Symbol::Dot || item.is(&["->", "↦", "←"]));
            map = self.bind(map, [key, value], pair.span, values)?;
        }
        Ok(map)
    }

    /// Whether some map has keys that are not variables.
    fn has_keyword_keys(&self) -> bool {
        let grammar = &self.rules.grammar;
        grammar.sorts.iter().flat_map(|sort| &sort.alternatives).any(|(form, _)| match &form.node {
            Node::MapSort(parts) => {
                !grammar.sort_of(&parts[0]).is_some_and(|sort| grammar.is_variables(sort))
            }
            _ => false,
        })
    }

    fn bind(
        &mut self,
        map: Tree,
        [key, value]: [Items; 2],
        near: Span,
        [keys, values]: &[Expected; 2],
    ) -> Parsed<Tree> {
        let is_variable = |name: &str| {
            parse_integer(name).is_none()
                && !(self.keywords.contains(name) && self.has_keyword_keys())
        };
        let key = match key.peek() {
            Some(name) if name.symbol == Symbol::Word && is_variable(name.text()) => {
                self.heap().variable(name.text())
            }
            _ => self.element(key, near, Position::Other, keys)?,
        };
        let value = deeper(|| self.element(value, near, Position::Other, values))?;
        let value = values.closed(self.heap(), value, Tree::EMPTY_MAP);
        Ok(self.heap().bind(map, key, value))
    }
}
