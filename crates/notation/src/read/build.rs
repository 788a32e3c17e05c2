//! From a reading to the pattern or the tree that it means.

use super::readings::{Parse, ReadingId};
use super::words::spelled;
use crate::concrete::{Meaning, Symbol, part_in, token};
use crate::{Bracket, Element, Heap, Kind, MOST_NESTED, Mode, Node, Pattern, Tree, deeper};
use iswim_syntax::{Diagnostic, Op, Span, parse_integer};
use rustc_hash::FxHashMap;

/// Where each part of a tree was written. A cell within a list has the place of its element.
pub type Places = FxHashMap<Tree, Span>;

/// An element of a list that has been read.
struct Listed {
    reading: ReadingId,
    /// How many times `...` follows it.
    dots: usize,
    comma: bool,
}

impl Parse<'_> {
    fn elements(&self, list: ReadingId) -> Vec<Listed> {
        let mut elements = Vec::new();
        let mut dots = 0;
        let mut comma = false;
        let mut rest = Some(list);
        while let Some(list) = rest {
            let (production, parts) = (self.production(list), self.parts(list));
            rest = parts.first().copied();
            match (&production.meaning, parts) {
                (Meaning::Comma, _) => comma = true,
                (Meaning::Dots, _) => dots += 1,
                (_, [before @ .., reading]) => {
                    elements.push(Listed { reading: *reading, dots, comma });
                    rest = before.first().copied();
                    dots = 0;
                    comma = production.symbols.len() == 3;
                }
                _ => {}
            }
        }
        elements.reverse();
        elements
    }

    /// The word of a leaf, however it was typed.
    fn word(&self, id: ReadingId) -> String {
        let (syntax, text) = (self.reader.syntax, spelled(self.text(self[id].tokens.clone())));
        match self.production(id).symbols[0] {
            Symbol::Token(token) if token >= token::NAMES.len() => syntax.tokens[token].clone(),
            _ if syntax.is_bracketed => {
                Op::from_symbol(&text).map_or(&*text, |op| op.symbol()).into()
            }
            _ => text.into(),
        }
    }

    pub fn pattern(&self) -> Result<Pattern, Diagnostic> {
        self.pattern_of(self.whole(), 0)
    }

    fn pattern_of(&self, id: ReadingId, depth: usize) -> Result<Pattern, Diagnostic> {
        let (span, production) = (self.span(id), self.production(id));
        // A rule is a list of its sides, which is one level more.
        if depth > MOST_NESTED + 1 {
            let message = format!("this is nested more than {MOST_NESTED} deep");
            return Err(self.reader.source.error(span, message));
        }
        let mut pattern = match &production.meaning {
            Meaning::Template(template) => self.filled(template, id, depth)?,
            Meaning::Same => deeper(|| self.pattern_of(self.parts(id)[0], depth))?,
            _ => match self.word(id) {
                word if word == "□" => Node::Hole.into(),
                word => parse_integer(&word).map_or(Node::Word(word), Node::Integer).into(),
            },
        };
        pattern.span = span;
        let syntax = self.reader.syntax;
        let is_own = |symbol: &Symbol| match symbol {
            Symbol::Token(token) => syntax.own_tokens.contains(token),
            Symbol::Sort(_) => false,
        };
        let is_plain = syntax.is_bracketed && !production.symbols.iter().any(is_own);
        if !is_plain && !pattern.parts().is_empty() {
            let words = self.reader.source.text()[span.range()].split_whitespace();
            pattern.written = Some(Vec::from_iter(words).join(" ").into());
        }
        Ok(pattern)
    }

    /// A template, with the parts of a reading in it.
    fn filled(
        &self,
        template: &Pattern,
        id: ReadingId,
        depth: usize,
    ) -> Result<Pattern, Diagnostic> {
        if let Some(index) = part_in(template) {
            return self.pattern_of(self.parts(id)[index], depth);
        }
        let mut pattern = Pattern::new(template.node.clone(), self.span(id));
        let Node::List(_, elements) = &mut pattern.node else {
            for part in pattern.parts_mut() {
                *part = self.filled(part, id, depth + usize::from(part_in(part).is_some()))?;
            }
            return Ok(pattern);
        };
        for element in std::mem::take(elements) {
            let Some(list) = part_in(&element.pattern).filter(|_| element.repeats) else {
                elements.push(Element {
                    pattern: self.filled(&element.pattern, id, depth + 1)?,
                    ..element
                });
                continue;
            };
            for Listed { reading, dots, comma } in self.elements(self.parts(id)[list]) {
                let pattern = self.pattern_of(reading, depth + 1)?;
                if dots > 1 {
                    let error =
                        self.reader.source.error(pattern.span, "this has `...` after it twice");
                    return Err(
                        error.with_help("a list within a list needs brackets, as in `(t ...) ...`")
                    );
                }
                elements.push(Element { pattern, repeats: dots == 1, comma });
            }
        }
        Ok(pattern)
    }

    pub fn tree(
        &self,
        heap: &mut Heap,
        meaning: &mut dyn FnMut(&mut Heap, &str) -> Tree,
    ) -> (Tree, Places) {
        let mut builder = TreeBuilder { parse: self, heap, meaning, places: Places::default() };
        let tree = builder.tree(self.whole());
        (builder.heap.settle(tree), builder.places)
    }
}

struct TreeBuilder<'a> {
    parse: &'a Parse<'a>,
    heap: &'a mut Heap,
    meaning: &'a mut dyn FnMut(&mut Heap, &str) -> Tree,
    places: Places,
}

impl TreeBuilder<'_> {
    fn tree(&mut self, id: ReadingId) -> Tree {
        let parse = self.parse;
        let tree = deeper(|| match &parse.production(id).meaning {
            Meaning::Template(template) => self.filled(template, id),
            Meaning::Same => self.tree(parse.parts(id)[0]),
            _ => self.leaf(id),
        });
        self.places.entry(tree).or_insert(parse.span(id));
        tree
    }

    fn leaf(&mut self, id: ReadingId) -> Tree {
        let word = self.parse.word(id);
        let is_keyword = || self.heap.has_keyword(&word) || Op::from_symbol(&word).is_some();
        match self.parse.production(id).symbols[0] {
            Symbol::Token(token::WILD) => (self.meaning)(self.heap, &word),
            _ if let Some(integer) = parse_integer(&word) => self.heap.big_integer(integer),
            Symbol::Token(token::VARIABLE) => self.heap.variable(&word),
            Symbol::Token(token::WORD) if !is_keyword() => self.heap.variable(&word),
            _ => self.heap.word(&word),
        }
    }

    fn filled(&mut self, template: &Pattern, id: ReadingId) -> Tree {
        if let Some(index) = part_in(template) {
            return self.tree(self.parse.parts(id)[index]);
        }
        match &template.node {
            Node::Integer(integer) => self.heap.big_integer(integer.clone()),
            Node::Word(word) => self.heap.word(word),
            Node::EmptyMap => Tree::EMPTY_MAP,
            Node::List(bracket, elements) => self.list(*bracket, elements, id),
            Node::Lambda(parts) => {
                let [variable, body] = parts.each_ref().map(|part| self.filled(part, id));
                self.heap.lambda(variable, body)
            }
            Node::Update(parts) => {
                let [map, key, value] = parts.each_ref().map(|part| self.filled(part, id));
                let value = self.heap.settle(value);
                if self.heap.is_map(map) {
                    return self.heap.bind(map, key, value);
                } else if self.parse.reader.mode == Mode::Handwritten
                    && self.heap.kind(key) == Kind::Variable
                {
                    return self.heap.substitute(map, key, value);
                }
                // This is of no sort, so whoever asked for one will say so.
                self.heap.list(Bracket::Arguments, &[map, key, value], true)
            }
            _ => Tree::HOLE,
        }
    }

    fn list(&mut self, bracket: Bracket, template: &[Element], id: ReadingId) -> Tree {
        let mut elements = Vec::new();
        for Element { pattern, repeats, comma } in template {
            match part_in(pattern).filter(|_| *repeats) {
                Some(list) => {
                    for element in self.parse.elements(self.parse.parts(id)[list]) {
                        elements.push((
                            self.tree(element.reading),
                            element.comma,
                            Some(element.reading),
                        ));
                    }
                }
                None => {
                    let reading = part_in(pattern).map(|index| self.parse.parts(id)[index]);
                    elements.push((self.filled(pattern, id), *comma, reading));
                }
            }
        }
        let mut list = Tree::end(bracket);
        for (index, (element, comma, reading)) in elements.into_iter().enumerate().rev() {
            let is_form = bracket == Bracket::Form;
            let element = if is_form { element } else { self.heap.settle(element) };
            list = self.heap.cons(bracket, element, comma && !is_form, list);
            if let Some(reading) =
                reading.filter(|_| index > 0 && self.heap.kind(element) < Kind::Hole)
            {
                self.places.insert(list, self.parse.span(reading));
            }
        }
        self.heap.sealed(list)
    }
}
