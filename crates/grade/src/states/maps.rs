//! Environments and stores: `ρ1[x←v]`, `{x←v, y←v}`, `((x v) (y v))`.

use super::elements::is_ditto;
use super::{Allowed, States, is_comma, only};
use crate::script::Parsed;
use iswim_notation::{Group, Item, Items, Symbol, Tree, deeper};
use iswim_syntax::{Diagnostic, Span, parse_integer};

const EMPTY_MAPS: [&str; 4] = ["∅", "ø", "Ø", "empty"];

impl States<'_> {
    /// Whether it can only be a map, or starts as only a map does.
    pub(super) fn is_map(&mut self, mut items: Items, allowed: &Allowed) -> bool {
        let Some(first) = items.next().filter(|_| self.anything.has_maps()) else { return false };
        match first.symbol {
            _ if allowed.has_only_maps() => true,
            _ if items.any(|item| item.symbol == Symbol::Group(Group::Round)) => false,
            Symbol::Group(Group::Curly) => true,
            Symbol::Group(Group::Square) => {
                first.inside.clone().any(is_arrow) && !self.is_application(first)
            }
            Symbol::Group(Group::Round) => {
                self.is_round && allowed.has_maps() && !allowed.is_anything
            }
            Symbol::Word
                if !self.is_bound(first.text()) && self.keyword(first.text()).is_none() =>
            {
                match self.abbreviation(first.text(), allowed) {
                    Some(tree) => tree.is_ok_and(|tree| self.heap().is_map(tree)),
                    None => first.is(&EMPTY_MAPS),
                }
            }
            _ => false,
        }
    }

    /// `∅`, a name, `{x←v, …}` or `((x v) …)`; then any number of `[x←v, …]`.
    pub(super) fn map(&mut self, mut items: Items, allowed: &Allowed) -> Parsed<Tree> {
        let around = std::mem::take(&mut self.scope.maps);
        let sides = if allowed.has_maps() {
            allowed.bindings()
        } else {
            Allowed::anything(self.rules).bindings()
        };
        let is_bindings =
            |item: Item| matches!(item.symbol, Symbol::Group(Group::Square | Group::Curly));
        let mut map = match items.take_if(|item| !is_bindings(item)) {
            None => Tree::EMPTY_MAP,
            Some(first) if is_ditto(first) && items.peek().is_none() => self.dots(first.span),
            Some(first) if is_ditto(first) => self.with_dots(Tree::EMPTY_MAP, first.span),
            Some(first) if first.symbol == Symbol::Hole || first.is(&EMPTY_MAPS) => Tree::EMPTY_MAP,
            Some(first) if first.symbol == Symbol::Group(Group::Round) => {
                self.association_list(first, &sides)?
            }
            Some(first) if first.symbol == Symbol::Word => {
                self.abbreviation(first.text(), allowed).unwrap_or_else(|| Err(undefined(first)))?
            }
            Some(first) => return Err(no_bindings(first)),
        };
        for group in items {
            if !is_bindings(group) || !self.heap().is_map(map) {
                return Err(no_bindings(group));
            }
            for binding in group.inside.split(is_comma) {
                let Some((first, span)) = binding.peek().zip(binding.span()) else { continue };
                if first.symbol == Symbol::Dots {
                    map = self.with_dots(map, span);
                    continue;
                }
                // The book's environments are sets of pairs, `{⟨x, v⟩}`.
                let pair = || only(binding)?.inside.split_once(is_comma);
                let (key, arrow, value) = binding
                    .split_once(is_arrow)
                    .or_else(pair)
                    .ok_or_else(|| self.malformed(span))?;
                map = self.bind(map, [key, value], arrow.span, &sides)?;
            }
        }
        self.scope.maps = around;
        Ok(map)
    }

    /// `((x v) (y v))`, with the newest first. The last may be the list of the older ones.
    fn association_list(&mut self, list: Item, sides: &[Allowed; 2]) -> Parsed<Tree> {
        let (mut pairs, mut map) = (Vec::from_iter(list.inside), Tree::EMPTY_MAP);
        let is_pair =
            |item: &Item| item.inside.peek().is_some_and(|key| key.symbol == Symbol::Word);
        let is_list =
            |item: &mut Item| item.symbol == Symbol::Group(Group::Round) && !is_pair(item);
        if let Some(older) = pairs.pop_if(is_list) {
            map = deeper(|| self.association_list(older, sides))?;
        }
        for pair in pairs.into_iter().rev() {
            let mut value = pair.inside;
            value.next().filter(|_| is_pair(&pair)).ok_or_else(|| self.malformed(pair.span))?;
            let key = pair.inside.before(value);
            value.take_if(|item| item.symbol == Symbol::Dot || item.is(&["->", "↦", "←"]));
            map = self.bind(map, [key, value], pair.span, sides)?;
        }
        Ok(map)
    }

    fn bind(
        &mut self,
        map: Tree,
        [key, value]: [Items; 2],
        near: Span,
        [keys, values]: &[Allowed; 2],
    ) -> Parsed<Tree> {
        let is_variable = |name: &str| parse_integer(name).is_none() && !keys.has_keyword(name);
        let key = match key.peek() {
            Some(name) if name.symbol == Symbol::Word && is_variable(name.text()) => {
                self.heap().variable(name.text())
            }
            _ => self.element(key, near, keys)?,
        };
        let value = self.closure(value, near, values, None)?;
        Ok(self.heap().bind(map, key, value))
    }

    /// A map that says that it leaves some bindings out.
    fn with_dots(&mut self, map: Tree, span: Span) -> Tree {
        let dots = self.dots(span);
        self.heap().bind(map, dots, dots)
    }

    fn malformed(&self, binding: Span) -> Diagnostic {
        self.script.error(binding, "expected a binding, such as `x←⟨3, ∅⟩`")
    }
}

pub fn is_arrow(item: Item) -> bool {
    item.symbol == Symbol::Binds
}

fn no_bindings(item: Item) -> Diagnostic {
    item.error("expected bindings, such as `[x←⟨3, ∅⟩]`")
}

fn undefined(name: Item) -> Diagnostic {
    let error = name.error(format!("the environment `{}` is not defined", name.text()));
    error.with_help(format!("add a line such as `where {} = ∅[x←⟨3, ∅⟩]`", name.text()))
}
