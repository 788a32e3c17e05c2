//! What the reader needs to know of a grammar, worked out once.

use super::vocabulary::Vocabulary;
use super::{
    ConcreteSyntax, Form, Meaning, Mode, Production, ProductionId, SortId, Symbol, sort, token,
};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// What it costs to take a metavariable for a sort that only some of its trees are of.
const COST_OF_OVERLAP: u32 = 2;

#[derive(Clone, Debug, Default)]
pub struct Tables {
    pub vocabulary: Vocabulary,
    /// For each sort, those that a reading of it can stand for.
    fits: Vec<FixedBitSet>,
    /// For each sort, those whose readings can be at its left edge.
    pub corners: Vec<FixedBitSet>,
    /// For each sort, the tokens that can start it; and the sorts that can be no text at all.
    first: Vec<FixedBitSet>,
    pub can_be_empty: FixedBitSet,
    /// The tokens that can end a tree.
    pub ends_operand: FixedBitSet,
    /// The productions that start with each token, that can go on from each sort, and that are empty.
    pub starting_with: Vec<Vec<ProductionId>>,
    pub continuing: Vec<Vec<ProductionId>>,
    pub empty: Vec<ProductionId>,
    /// For each production, a number for its form; and for each sort, the forms that it has.
    form: Vec<usize>,
    forms: Vec<FixedBitSet>,
    variables: FixedBitSet,
    /// For each production, a hash of what it builds.
    pub meaning: Vec<u64>,
    pub contexts: FixedBitSet,
}

impl Tables {
    /// If it `ignores_sorts`, any tree fits anywhere. That is to find where a text is of the wrong one.
    pub fn new(syntax: &ConcreteSyntax, mode: Mode, ignores_sorts: bool) -> Tables {
        let (sorts, tokens) = (syntax.sorts.len(), syntax.tokens.len());
        let used = syntax.productions.iter().enumerate();
        let used = Vec::from_iter(used.filter(|(_, production)| production.modes.contains(&mode)));
        let mut tables = Tables {
            vocabulary: Vocabulary::new(syntax, mode),
            fits: fits(syntax, ignores_sorts),
            first: vec![FixedBitSet::with_capacity(tokens); sorts],
            can_be_empty: FixedBitSet::with_capacity(sorts),
            ends_operand: FixedBitSet::with_capacity(tokens),
            starting_with: vec![Vec::new(); tokens],
            continuing: vec![Vec::new(); sorts],
            contexts: FixedBitSet::with_capacity(sorts),
            meaning: syntax.productions.iter().map(hash_of_meaning).collect(),
            ..Tables::default()
        };
        for &(id, production) in &used {
            match production.symbols.first() {
                Some(&Symbol::Token(token)) => tables.starting_with[token].push(id),
                Some(&Symbol::Sort(operand)) => {
                    for sort in (0..sorts).filter(|&sort| tables.fits[sort][operand]) {
                        tables.continuing[sort].push(id);
                    }
                }
                None => tables.empty.push(id),
            }
            if let Some(&Symbol::Token(last)) = production.symbols.last()
                && syntax.sorts[production.sort].is_tree
            {
                tables.ends_operand.insert(last);
            }
        }
        tables.ends_operand.extend([token::VARIABLE, token::METAVARIABLE, token::WILD]);
        tables.find_corners(&used);
        tables.find_first_tokens(&used);
        tables.find_forms(syntax);
        tables.find_contexts(&used);
        tables
    }

    pub fn fits(&self, sort: SortId, wanted: SortId) -> bool {
        self.fits[sort].contains(wanted)
    }

    /// Whether a sort has the form of this production.
    pub fn has_form(&self, sort: SortId, production: ProductionId) -> bool {
        self.forms[sort].contains(self.form[production])
    }

    /// What it costs to let a metavariable of one sort stand for another, if it can.
    pub fn cost_of_metavariable(&self, sort: SortId, wanted: SortId) -> Option<u32> {
        let (ours, theirs) = (&self.forms[sort], &self.forms[wanted]);
        let has_variables = |forms: &FixedBitSet| !forms.is_disjoint(&self.variables);
        if ours.is_disjoint(theirs) {
            (has_variables(ours) && has_variables(theirs)).then_some(COST_OF_OVERLAP)
        } else if ours.is_subset(theirs) && !self.fits(sort, sort::SOME_MAP) {
            Some(0)
        } else {
            Some(COST_OF_OVERLAP)
        }
    }

    /// The tokens that can start a row of symbols, unless it can be empty.
    pub fn first_of(&self, symbols: &[Symbol]) -> Option<FixedBitSet> {
        let mut first = FixedBitSet::with_capacity(self.starting_with.len());
        self.add_first(symbols, &mut first).then_some(first)
    }

    /// The tokens that can start a sort.
    pub fn first(&self, sort: SortId) -> &FixedBitSet {
        &self.first[sort]
    }

    /// Says whether the row is sure to have a token.
    fn add_first(&self, symbols: &[Symbol], first: &mut FixedBitSet) -> bool {
        symbols.iter().any(|symbol| match *symbol {
            Symbol::Token(token) => {
                first.insert(token);
                true
            }
            Symbol::Sort(sort) => {
                first.union_with(&self.first[sort]);
                !self.can_be_empty[sort]
            }
        })
    }

    fn find_corners(&mut self, used: &[(ProductionId, &Production)]) {
        let count = self.fits.len();
        let mut within = vec![FixedBitSet::with_capacity(count); count];
        for (sort, wholes) in self.fits.iter().enumerate() {
            wholes.ones().for_each(|whole| within[whole].insert(sort));
        }
        let mut corners = within.clone();
        for (_, production) in used {
            if let Some(operand) = production.first_operand() {
                corners[production.sort].union_with(&within[operand]);
            }
        }
        close(&mut corners);
        self.corners = corners;
    }

    fn find_first_tokens(&mut self, used: &[(ProductionId, &Production)]) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (_, production) in used {
                let mut first = FixedBitSet::with_capacity(self.starting_with.len());
                let can_be_empty = !self.add_first(&production.symbols, &mut first);
                for whole in self.fits[production.sort].ones() {
                    has_grown |= !first.is_subset(&self.first[whole]);
                    has_grown |= can_be_empty && !self.can_be_empty.put(whole);
                    self.first[whole].union_with(&first);
                }
            }
        }
    }

    fn find_forms(&mut self, syntax: &ConcreteSyntax) {
        let mut numbers = FxHashMap::default();
        let count = syntax.productions.len();
        self.forms = vec![FixedBitSet::with_capacity(count); syntax.sorts.len()];
        self.variables = FixedBitSet::with_capacity(count);
        for (id, production) in syntax.productions.iter().enumerate() {
            let form = *self.form.push_mut(*numbers.entry(&production.form).or_insert(id));
            self.variables.set(form, production.symbols == [Symbol::Token(token::VARIABLE)]);
            // Every sort has parentheses and calls, so those tell none from another.
            if !matches!(production.meaning, Meaning::Same)
                && !self.fits(production.sort, sort::WILD)
            {
                self.fits[production.sort].ones().for_each(|whole| self.forms[whole].insert(form));
            }
        }
    }

    /// A sort is of contexts if it has the hole, or a context as a part of a form. A tuple hides one.
    fn find_contexts(&mut self, used: &[(ProductionId, &Production)]) {
        let is_not_built_in = |sort: &SortId| *sort >= sort::COUNT;
        self.contexts.extend(self.fits[sort::HOLE].ones().filter(is_not_built_in));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (_, production) in used {
                let is_form =
                    is_not_built_in(&production.sort) && !matches!(production.form, Form::Tuple(_));
                if is_form && production.parts().any(|part| self.contexts[part]) {
                    for whole in self.fits[production.sort].ones().filter(is_not_built_in) {
                        has_grown |= !self.contexts.put(whole);
                    }
                }
            }
        }
    }
}

fn fits(syntax: &ConcreteSyntax, ignores_sorts: bool) -> Vec<FixedBitSet> {
    let count = syntax.sorts.len();
    let mut fits = vec![FixedBitSet::with_capacity(count); count];
    for (id, whole) in syntax.sorts.iter().enumerate() {
        fits[id].insert(id);
        whole.includes.iter().for_each(|&inner| fits[inner].insert(id));
        if whole.is_tree {
            fits[sort::WILD].insert(id);
        }
        if whole.is_tree && ignores_sorts && id >= sort::COUNT {
            fits[sort::ANY].insert(id);
        }
    }
    close(&mut fits);
    fits
}

/// Makes a relation transitive.
fn close(relation: &mut [FixedBitSet]) {
    for middle in 0..relation.len() {
        let beyond = relation[middle].clone();
        for row in relation.iter_mut().filter(|row| row.contains(middle)) {
            row.union_with(&beyond);
        }
    }
}

/// Two readings are of one tree if these agree, and those of their parts do.
fn hash_of_meaning(production: &Production) -> u64 {
    FxBuildHasher.hash_one(match &production.meaning {
        Meaning::Template(template) => template.to_string(),
        other => format!("{other:?}"),
    })
}
