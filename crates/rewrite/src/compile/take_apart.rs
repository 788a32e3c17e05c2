//! Patterns. The tree is known to have the pattern's shape, so this only finds its parts.

use super::{Compiler, Constant};
use crate::Parsed;
use crate::code::{Op, Plug, Slot, Split};
use iswim_notation::{Bracket, Element, Node, Pattern};

impl Compiler<'_, '_> {
    /// Matches a tree of which nothing is known.
    pub(super) fn test_and_take_apart(&mut self, pattern: &Pattern, tree: Slot) -> Parsed<()> {
        let shape = self.shape(pattern)?;
        self.emit(Op::Is { tree, shape, wanted: true });
        self.take_apart(pattern, tree).map(drop)
    }

    /// Gives the slot by which a right side that builds the same tree would know it.
    pub(super) fn take_apart(&mut self, pattern: &Pattern, mut from: Slot) -> Parsed<Slot> {
        if let Some(constant) = self.unit.literal(pattern) {
            return Ok(constant);
        }
        let is_deep = self.unit.grammar.holes(pattern) == 1 && !is_frame(pattern);
        if is_deep && matches!(pattern.node, Node::List(..) | Node::Lambda(_)) {
            from = self.produce(|to| Op::Unsettle { from, to });
        }
        match &pattern.node {
            Node::List(bracket, elements) => self.elements(*bracket, elements, from)?,
            Node::Lambda(parts) => {
                let (head, tail) = self.split(from);
                let key = (
                    None,
                    self.take_apart(&parts[0], head)?,
                    false,
                    self.take_apart(&parts[1], tail)?,
                );
                self.cells.insert(key, from);
            }
            Node::Plug(parts) => self.decompose(pattern, parts, from)?,
            Node::Update(parts) => self.unbind(parts, from)?,
            Node::MapSort(_) => {}
            _ => match self.single(pattern)? {
                Some(first) => {
                    _ = self.produce_at(pattern.span, |_| Op::Equal {
                        a: first,
                        b: from,
                        wanted: true,
                    })
                }
                None => self.bind(pattern, from, 0),
            },
        }
        Ok(from)
    }

    fn split(&mut self, from: Slot) -> (Slot, Slot) {
        let (head, tail) = (self.slot(), self.slot());
        self.emit(Op::Splits(vec![Split { from, head, tail }]));
        (head, tail)
    }

    fn elements(&mut self, bracket: Bracket, elements: &[Element], mut from: Slot) -> Parsed<()> {
        for (index, Element { pattern, repeats, comma }) in elements.iter().enumerate() {
            let later = &elements[index + 1..];
            if *repeats && later.is_empty() {
                self.tails.insert(from, bracket);
                self.sequence(pattern, from)?;
            } else if *repeats {
                let (taken, rest) = self.prefix(bracket, pattern, later, from)?;
                self.cells.insert((Some(bracket), taken, *comma, rest), from);
                self.sequence(pattern, taken)?;
                from = rest;
            } else {
                let (head, tail) = self.split(from);
                let rest =
                    if later.is_empty() { self.constant(Constant::End(bracket)) } else { tail };
                let key = (Some(bracket), self.take_apart(pattern, head)?, *comma, rest);
                self.cells.insert(key, from);
                from = tail;
            }
        }
        Ok(())
    }

    /// Splits a list into `pattern ...` and the `later` elements, and gives the slots of both.
    fn prefix(
        &mut self,
        bracket: Bracket,
        pattern: &Pattern,
        later: &[Element],
        from: Slot,
    ) -> Parsed<(Slot, Slot)> {
        let (taken, rest) = (self.slot(), self.slot());
        if later.iter().any(|element| element.repeats) {
            let each = self.shape(pattern)?;
            let then =
                self.unit.grammar.list_shape(bracket, later, self.source, self.unit.shapes)?;
            self.emit(Op::Prefix { from, each, then: then as u16, taken, rest });
        } else {
            self.emit(Op::Suffix { from, length: later.len() as u16, taken, rest });
        }
        Ok((taken, rest))
    }

    /// `p ...`, against a whole list.
    fn sequence(&mut self, pattern: &Pattern, list: Slot) -> Parsed<()> {
        match self.bound(pattern).map(|bound| (bound.slot, bound.depth > 0)) {
            Some((first, true)) => {
                _ = self.produce_at(pattern.span, |_| Op::EqualElements { a: first, b: list })
            }
            Some((_, false)) => {
                let error = self.source.error(
                    pattern.span,
                    format!("`{pattern}` is one tree elsewhere, but has `...` here"),
                );
                return Err(error.with_help(format!(
                    "give one of them a name of its own, such as `{pattern}'`"
                )));
            }
            None if self.unit.grammar.sort_of(pattern).is_some() => self.bind(pattern, list, 1),
            None => {
                let element = self.slot();
                self.each(pattern, Some((list, element)), |inner| {
                    inner.take_apart(pattern, element).map(|_| None)
                })?;
            }
        }
        Ok(())
    }

    /// `E[p]`
    fn decompose(
        &mut self,
        whole: &Pattern,
        [context, filling]: &[Pattern; 2],
        from: Slot,
    ) -> Parsed<()> {
        let (outer, inner) = (self.slot(), self.slot());
        if is_frame(filling) {
            self.emit(Op::Pop { from, frame: inner, outer });
        } else {
            let (whole, context, filling) = (
                self.shape(whole)?.into(),
                self.shape(context)?.into(),
                self.shape(filling)?.into(),
            );
            self.unit.plugs.push(Plug { whole, context, filling });
            self.emit(Op::Decompose { from, plug: self.unit.plugs.len() as u16 - 1, outer, inner });
        }
        self.code.plugs.push((whole.span, outer, inner));
        self.take_apart(filling, inner)?;
        self.take_apart(context, outer).map(drop)
    }

    /// `ρ[X←v]`
    fn unbind(&mut self, parts: &[Pattern; 3], from: Slot) -> Parsed<()> {
        if self.unit.grammar.sort_of(&parts[0]).is_some_and(|sort| !sort.is_map) {
            let error = self.source.error(
                parts[0].span,
                format!("`{}` is not a map, and a substitution cannot be matched", parts[0]),
            );
            return Err(error.with_help("substitute on the right of the rule"));
        }
        let slots @ [rest, key, value] = [(); 3].map(|()| self.slot());
        self.emit(Op::Unbind { from, rest, key, value });
        parts.iter().zip(slots).try_for_each(|(part, slot)| self.test_and_take_apart(part, slot))
    }
}

/// Whether it is one layer of a context, such as `(□ N)`.
fn is_frame(pattern: &Pattern) -> bool {
    matches!(pattern.node, Node::List(Bracket::Form, _) | Node::Lambda(_))
        && pattern.parts().iter().any(|part| matches!(part.node, Node::Hole))
}
