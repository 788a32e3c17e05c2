//! The forms that `judgment`, `write` and `read` declare.

use super::{
    ConcreteSyntax, IN_RULES, IN_TREES, Meaning, Piece, Production, Rank, Row, SortId, Symbol,
};
use super::{Form, part, sort};
use crate::{Node, Pattern};

impl ConcreteSyntax {
    /// The pattern of a judgment's form. Its tag is not that of a term with the same tokens.
    pub fn judgment(&mut self, row: &Row) -> Pattern {
        self.tagged(row, format!("judgment {}", row.tag()))
    }

    /// Makes a pattern that [`judgment`](Self::judgment) gave readable.
    pub fn add_judgment(&mut self, pattern: &Pattern) {
        let Some(tag) = pattern.tag() else { return };
        self.add_form(sort::JUDGMENT, tag, pattern);
        if let Some(production) = self.productions.last_mut() {
            production.rank = Rank::Unlisted;
        }
        self.allow_leaving_out_a_map(&["⊢", "|-"], 1);
    }

    /// Makes a row a spelling of a pattern with the same metavariables, which is of these sorts.
    pub fn add_spelling(&mut self, meant: &Pattern, sorts: &[SortId], row: &Row, is_written: bool) {
        self.rows.entry(row.tag()).or_insert_with(|| row.clone());
        let target = match &meant.node {
            Node::Update(parts) => parts[0].word().and_then(|word| self.sort_of(word)),
            _ => None,
        };
        let map = target.filter(|sort| self.sorts[sort::SOME_MAP].includes.contains(sort));
        let is_substitution = target.is_some() && map.is_none();
        let (mut symbols, mut names) = (Vec::new(), Vec::new());
        for (piece, _) in &row.pieces {
            symbols.push(match piece {
                Piece::Token(text) => self.own_token(text),
                Piece::Slot(word) => {
                    let slot = names.push_mut(Pattern::named(word));
                    Symbol::Sort(if is_substitution { sort::ANY } else { self.sort_for(slot) })
                }
                Piece::List(each, between) => {
                    let each = names.push_mut(self.form(each)).clone().repeated();
                    Symbol::Sort(self.sort_for_list(&[each], between.as_deref()))
                }
            });
        }
        let mut template = meant.clone();
        number_parts(&mut template, &names);

        let sorts = match map {
            _ if is_substitution => vec![sort::WILD],
            _ if self.is_bracketed => vec![sort::GROUPED],
            Some(map) => vec![map],
            None if matches!(meant.node, Node::EmptyMap) => vec![sort::EMPTY_MAP],
            None if sorts.is_empty() => vec![sort::ANY],
            None => sorts.to_vec(),
        };
        if is_written && !is_substitution {
            let sort_of = |name: &Pattern| name.word().and_then(|word| self.sort_of(word));
            let sorts = names.iter().map(|name| sort_of(name).unwrap_or(sort::ANY)).collect();
            self.written.push((self.productions.len(), sorts));
        }
        for sort in sorts {
            let production = self.production_of(sort, row, symbols.clone(), template.clone());
            let added = self.add(Production { form: Form::Declared(row.tag()), ..production });
            if is_substitution {
                (added.rank, added.modes) = (Rank::Tightest, IN_RULES);
            }
        }
        if map.is_some() {
            self.spell_any_map();
        }
    }

    /// Any map with the keys and values of the last production is printed so, whatever its sort, and
    /// must read back.
    fn spell_any_map(&mut self) {
        let first = self.productions.len() - 1;
        self.allow_leaving_out_a_map(&[","], 2);
        if self.is_bracketed {
            return;
        }
        let spellings = self.productions[first..].to_vec();
        for own in spellings {
            self.add(Production {
                sort: sort::WRITTEN_MAP,
                cost: own.cost + 1,
                modes: IN_TREES,
                ..own
            });
        }
    }

    /// If the last production starts with a map and then one of `signs`, adds another that lacks
    /// so many of its first symbols, and has `∅` for the map.
    fn allow_leaving_out_a_map(&mut self, signs: &[&str], left_out: usize) {
        let Some(mut short) = self.productions.last().cloned() else { return };
        let [Symbol::Sort(_), Symbol::Token(sign), ..] = short.symbols[..] else { return };
        if let Meaning::Template(template) = &mut short.meaning
            && signs.contains(&self.tokens[sign].as_str())
        {
            empty_first_part(template);
            short.symbols.drain(..left_out);
            short.spaces.drain(..left_out);
            short.spaces.iter_mut().take(1).for_each(|first| *first = false);
            self.add(Production { cost: 1, ..short });
        }
    }
}

/// Puts `#0` for the first of `names`, and so on.
fn number_parts(pattern: &mut Pattern, names: &[Pattern]) {
    pattern.written = None;
    match names.iter().position(|name| name.word().is_some() && name.word() == pattern.word()) {
        Some(index) => *pattern = part(index),
        None => pattern.parts_mut().into_iter().for_each(|inner| number_parts(inner, names)),
    }
}

fn empty_first_part(template: &mut Pattern) {
    match super::part_in(template) {
        Some(0) => *template = Node::EmptyMap.into(),
        Some(index) => *template = part(index - 1),
        None => template.parts_mut().into_iter().for_each(empty_first_part),
    }
}
