//! A theorem, tried on values that someone has written.

use super::Engine;
use super::questions::{Findings, Question};
use crate::Parsed;
use crate::claim::{Claim, Metavariable, Query};
use iswim_notation::{Bracket, Places, Shapes, Tree, sort};
use iswim_syntax::derivation::Derivation;
use iswim_syntax::{Source, Store, Style};
use std::ops::Range;

/// How many ways for the premises to hold are tried.
const MOST_INSTANCES: usize = 100;

/// The values for a theorem's metavariables, with where their parts were written.
pub struct Values {
    list: Tree,
    source: Source,
    places: Places,
}

/// An instance of a theorem, with its evidence.
pub struct Trial {
    /// Whether the conclusion holds, if that can be told.
    pub holds: Option<bool>,
    /// The derivations of the premises, one after another.
    pub premises: Derivation,
    /// What was found of each alternative of the conclusion.
    pub alternatives: Vec<Findings>,
}

impl Engine {
    /// Frees every tree, and reads values as a counterexample has them: `c = skip   σ = ∅`. A text
    /// with no names is the first value that does not follow from the others.
    pub fn read_values(&mut self, claim: &Claim, source: &Source) -> Parsed<Values> {
        let (rules, source, all) = (self.rules.clone(), self.retyped(source), &claim.metavariables);
        let mut fields = named_fields(all, source.text());
        if fields.is_empty() {
            let first = all.iter().position(|metavariable| !metavariable.is_derived);
            fields.extend(first.map(|index| (index, 0..source.text().len())));
        }
        let (mut read, mut places) = (vec![None; all.len()], Places::default());
        match fields[..] {
            [(index, Range { start: 0, .. })]
                if all[index].shape == rules.grammar.terms().shape =>
            {
                let tree;
                (tree, places) = self.read_with_places(&rules.parse_term(&source)?)?;
                read[index] = Some(tree);
            }
            _ => {
                self.clear(&Store::new());
                let syntax = &rules.grammar.syntax;
                for (index, range) in fields {
                    let own_sort =
                        syntax.sort_of(&all[index].name).filter(|_| !syntax.is_bracketed);
                    let sort = own_sort.unwrap_or(sort::ANY);
                    let (tree, own) =
                        self.read_as(&source, range, sort, &|_| false, &mut |_, _| Tree::HOLE)?;
                    read[index] = Some(tree);
                    places.extend(own);
                }
            }
        }
        let heap = &mut self.core.heap;
        let values = Vec::from_iter(
            read.into_iter().map(|tree| tree.unwrap_or_else(|| heap.unknown(Shapes::ANY))),
        );
        Ok(Values { list: heap.list(Bracket::Arguments, &values, false), source, places })
    }

    /// An instance of which the conclusion fails, or else the first; or none, if the premises do not hold.
    pub fn try_theorem(&mut self, claim: &Claim, values: &Values, style: Style) -> Option<Trial> {
        let (instances, is_all) = self.instances(claim, values.list, MOST_INSTANCES);
        let mut judged = Vec::from_iter(
            instances.into_iter().map(|instance| (instance, self.concludes(claim, instance).ok())),
        );
        judged.sort_by_key(|&(_, holds)| (holds != Some(false), holds.is_some()));
        let Some(&(instance, holds)) = judged.first() else {
            let premises = Derivation::default();
            return (!is_all).then_some(Trial { holds: None, premises, alternatives: Vec::new() });
        };

        let mut search = |query: &Query| {
            let mut question = Question::of(query.0, self.goal(claim, query, instance));
            (question.source, question.places) = (values.source.clone(), values.places.clone());
            self.derive(&question, 1, Some(style))
        };
        let premises = search(&claim.premises[claim.length() - 1]).derived.pop();
        let premises = premises.map(|found| found.derivation).unwrap_or_default();
        Some(Trial {
            holds,
            premises,
            alternatives: claim.alternatives.iter().map(search).collect(),
        })
    }
}

/// Each `name = text`, by its metavariable's place and where its text is. Two spaces or a line end
/// come between them.
fn named_fields(metavariables: &[Metavariable], text: &str) -> Vec<(usize, Range<usize>)> {
    let mut fields: Vec<(usize, Range<usize>)> = Vec::new();
    for (at, _) in text.char_indices() {
        let may_start = at == 0 || text[..at].ends_with("  ") || text[..at].ends_with('\n');
        let value = |metavariable: &Metavariable| {
            text[at..].strip_prefix(&metavariable.name)?.strip_prefix(" = ")
        };
        let named = metavariables
            .iter()
            .enumerate()
            .find_map(|(index, known)| Some((index, value(known)?)));
        match (named.filter(|_| may_start), fields.last_mut()) {
            (None, None) => break,
            (None, Some(_)) => {}
            (Some((index, rest)), last) => {
                if let Some((_, range)) = last {
                    range.end = at;
                }
                fields.push((index, text.len() - rest.len()..text.len()));
            }
        }
    }
    fields
}
