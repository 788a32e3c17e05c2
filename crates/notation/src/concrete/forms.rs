//! The alternatives of a language of one's own, as patterns and then as productions.

use super::{
    ConcreteSyntax, Form, Meaning, Piece, Production, Row, SortId, Symbol, part, sort, token,
};
use crate::{Bracket, Element, Node, Pattern, list_tag};
use iswim_syntax::{Span, parse_integer};

impl ConcreteSyntax {
    /// The pattern of a row that is one form, which is declared if it is new.
    pub fn form(&mut self, row: &Row) -> Pattern {
        self.tagged(row, row.tag())
    }

    pub(super) fn tagged(&mut self, row: &Row, tag: String) -> Pattern {
        let span = row.span();
        match &row.pieces[..] {
            [(Piece::Slot(word), _)] => return slot(word, span),
            [(Piece::Token(word), _)] if word == "∅" => {
                return Pattern::new(Node::EmptyMap, span);
            }
            [(Piece::Token(word), _)] if let Some(integer) = parse_integer(word) => {
                return Pattern::new(Node::Integer(integer), span);
            }
            _ => self.rows.entry(tag.clone()).or_insert_with(|| row.clone()),
        };
        let mut elements = vec![Element::from(Pattern::new(Node::Word(tag.clone()), span))];
        for (piece, span) in &row.pieces {
            match piece {
                Piece::Token(_) => {}
                Piece::Slot(word) => elements.push(slot(word, *span).into()),
                Piece::List(each, _) => {
                    // The `x = t` of `{x = t, ...}` is not the form `t = t`, and may bind otherwise.
                    let each = self.tagged(each, format!("{} of {tag}", each.tag()));
                    let list = Node::List(Bracket::Form, vec![list_tag().into(), each.repeated()]);
                    elements.push(Pattern::new(list, *span).into());
                }
            }
        }
        if row.has_parts() {
            Pattern::new(Node::List(Bracket::Form, elements), span)
        } else {
            elements.remove(0).pattern
        }
    }

    /// Makes `variable` an alternative of a sort.
    pub fn add_variables(&mut self, sort: SortId) {
        self.add_leaf(sort, token::VARIABLE);
    }

    /// Makes `integer` an alternative of a sort.
    pub fn add_integers(&mut self, sort: SortId) {
        self.add_leaf(sort, token::INTEGER).form = Form::Integer;
    }

    /// Reserves a word that rules have and no sort does. It can stand wherever any tree can.
    pub fn add_loose_keyword(&mut self, word: &str) {
        let symbols = vec![self.own_token(word)];
        self.add(Production::new(sort::ANY, symbols, Meaning::Leaf));
    }

    pub(super) fn add_leaf(&mut self, sort: SortId, class: usize) -> &mut Production {
        self.add(Production::new(sort, vec![Symbol::Token(class)], Meaning::Leaf))
    }

    /// Makes the trees of a pattern readable as a sort. A list is taken to allow its elements in any
    /// order, so what is read may still not be of the sort: its shape says.
    pub fn add_alternative(&mut self, sort: SortId, pattern: &Pattern) {
        self.sorts[sort].alternatives.extend(pattern.written.as_deref().map(String::from));
        match &pattern.node {
            // There any tree is read, and only its shape says whether it is of a sort.
            _ if self.is_bracketed && !matches!(pattern.node, Node::MapSort(_)) => {}
            Node::Word(word) if let Some(inner) = self.sort_of(word) => {
                // `a ::= (e)` does not let an e stand bare where an a is wanted.
                if pattern.to_string().starts_with('(') {
                    self.add_parentheses(sort, inner);
                } else {
                    self.include(sort, inner);
                }
            }
            Node::Word(tag) => self.add_form(sort, tag, pattern),
            Node::Integer(integer) => {
                let symbols = vec![self.own_token(&integer.to_string())];
                self.add(Production::new(sort, symbols, Meaning::Leaf)).form = Form::Integer;
            }
            Node::Hole => self.include(sort, sort::HOLE),
            Node::EmptyMap => self.include(sort, sort::EMPTY_MAP),
            Node::MapSort(parts) => {
                self.include(sort, sort::WRITTEN_MAP);
                self.include(sort::SOME_MAP, sort);
                for part in parts.iter() {
                    let part = self.sort_for(part);
                    self.include(sort::ANY, part);
                }
            }
            Node::Plug(parts) => {
                parts.iter().for_each(|part| self.add_alternative(sort, part));
                self.include(sort::HOLE, sort);
            }
            Node::List(Bracket::Tuple, elements) => self.add_tuple(sort, elements),
            Node::List(..) if let Some(tag) = pattern.tag() => self.add_form(sort, tag, pattern),
            _ => {}
        }
    }

    /// The sort of a part of an alternative: a metavariable's own, or else a new one.
    pub(super) fn sort_for(&mut self, pattern: &Pattern) -> SortId {
        if self.is_bracketed {
            return sort::ANY;
        } else if let Some(sort) = pattern.word().and_then(|word| self.sort_of(word)) {
            return sort;
        }
        let sort = self.add_sort("", true);
        self.add_parentheses(sort, sort);
        self.add_alternative(sort, pattern);
        sort
    }

    /// The sort of a list whose elements are each like one of these.
    pub(super) fn sort_for_list(&mut self, elements: &[Element], between: Option<&str>) -> SortId {
        let each = match elements {
            [only] => self.sort_for(&only.pattern),
            _ => {
                let union = self.add_sort("", true);
                elements.iter().for_each(|element| self.add_alternative(union, &element.pattern));
                union
            }
        };
        let separator = between.map(|sign| self.own_token(sign));
        let list = self.add_list(each, separator.as_slice());
        let sort = self.or_empty(list);
        let between = between.unwrap_or_default();
        self.sorts[sort].name = format!("{}{between} ...", self.sorts[each].name);
        self.sorts[sort].separator = Some(between.into());
        sort
    }

    pub(super) fn add_form(&mut self, sort: SortId, tag: &str, pattern: &Pattern) {
        let Some(row) = self.rows.get(tag).cloned() else { return };
        let mut parts = pattern.elements().iter().skip(1).map(|element| &element.pattern);
        let (mut symbols, mut template) = (Vec::new(), vec![Pattern::named(tag)]);
        for (piece, _) in &row.pieces {
            let number = part(template.len() - 1);
            symbols.push(match piece {
                Piece::Token(text) => self.own_token(text),
                Piece::Slot(_) => {
                    template.push(number);
                    Symbol::Sort(parts.next().map_or(sort::ANY, |part| self.sort_for(part)))
                }
                Piece::List(_, between) => {
                    template
                        .push(Pattern::list(Bracket::Form, [list_tag().into(), number.repeated()]));
                    let elements = parts.next().and_then(|list| list.elements().get(1..));
                    Symbol::Sort(
                        self.sort_for_list(elements.unwrap_or_default(), between.as_deref()),
                    )
                }
            });
        }
        let template = if row.has_parts() {
            Pattern::list(Bracket::Form, template)
        } else {
            template.remove(0)
        };
        let mut production = self.production_of(sort, &row, symbols, template);
        // `⟨v, E⟩` is a state sooner than a pair with a hole in it.
        if row.within("⟨", "⟩").is_some() && self.is_frame_of(sort, pattern) {
            production.cost = 2;
        }
        self.printed.entry(tag.into()).or_default().push(self.productions.len());
        self.add(Production { form: Form::Declared(tag.into()), ..production });
    }

    /// Whether a sort is of contexts, and a part of this alternative of it has the hole.
    fn is_frame_of(&self, sort: SortId, alternative: &Pattern) -> bool {
        let is_context = self.sorts[sort].includes.contains(&sort::HOLE)
            || alternative.to_string().contains('□');
        let has_hole = |part: &Pattern| {
            matches!(part.node, Node::Hole)
                || part.word().and_then(|word| self.sort_of(word)) == Some(sort)
        };
        is_context && alternative.parts().into_iter().any(has_hole)
    }

    /// A production with the spaces and the precedence of a row.
    pub(super) fn production_of(
        &self,
        sort: SortId,
        row: &Row,
        symbols: Vec<Symbol>,
        template: Pattern,
    ) -> Production {
        let production = Production::new(sort, symbols, Meaning::Template(template));
        Production {
            spaces: (0..row.pieces.len()).map(|index| row.is_spaced(index)).collect(),
            rank: self.rank(&row.tag(), &Vec::from_iter(production.parts())),
            ..production
        }
    }

    fn add_tuple(&mut self, sort: SortId, elements: &[Element]) {
        let (mut symbols, mut template) = (vec![self.token("⟨")], Vec::new());
        if elements.iter().any(|element| element.repeats) {
            symbols.push(Symbol::Sort(self.sort_for_list(elements, Some(","))));
            template.push(part(0).repeated());
        } else {
            for (index, element) in elements.iter().enumerate() {
                if index > 0 {
                    symbols.push(self.token(","));
                }
                symbols.push(Symbol::Sort(self.sort_for(&element.pattern)));
                template.push(Element { comma: true, ..part(index).into() });
            }
        }
        symbols.push(self.token("⟩"));
        let form = Form::Tuple(template.len());
        self.add_template(sort, symbols, Node::List(Bracket::Tuple, template)).form = form;
    }
}

fn slot(word: &str, span: Span) -> Pattern {
    Pattern::new(if word == "□" { Node::Hole } else { Node::Word(word.into()) }, span)
}
