//! What may come after a phrase. The parser drops a reading that the next token cannot follow, which
//! keeps `a ; b ; c ; …` linear: without this, each suffix would have a reading for each place to end.

use crate::concrete::{Meanings, ProductionId, Tables, token};
use crate::{ConcreteSyntax, SortId};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// The number of a set of followers.
pub type Follow = usize;
/// Whatever comes may follow.
pub const ANYTHING: Follow = 0;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Followers {
    /// The tokens with which an outer form goes on.
    tokens: FixedBitSet,
    /// The productions that may take the phrase as their first operand.
    operators: FixedBitSet,
}

/// A production's part, by its place; and for the last, how the whole was asked for.
type Place = (ProductionId, usize, Option<Asked>);
/// The sort that is wanted, the production that it comes after, and what may follow it.
type Asked = (SortId, Option<ProductionId>, Follow);

pub struct Lookahead<'a> {
    syntax: &'a ConcreteSyntax,
    tables: &'a Tables,
    /// Each set, with all the tokens that can start one of its members, if not every one can.
    sets: Vec<(Followers, Option<FixedBitSet>)>,
    numbers: FxHashMap<Followers, Follow>,
    known: FxHashMap<Place, Follow>,
}

impl<'a> Lookahead<'a> {
    pub fn new(syntax: &'a ConcreteSyntax, tables: &'a Tables) -> Lookahead<'a> {
        let sets = vec![(Followers::default(), None)];
        Lookahead {
            syntax,
            tables,
            sets,
            numbers: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    pub fn allows(&self, follow: Follow, next: Meanings) -> bool {
        self.sets[follow]
            .1
            .as_ref()
            .is_none_or(|first| next.iter().any(|token| first.contains(token)))
    }

    pub fn operators(&self, follow: Follow) -> impl Iterator<Item = ProductionId> {
        self.sets[follow].0.operators.ones()
    }

    pub fn end_of_text(&mut self) -> Follow {
        self.number(Followers {
            tokens: [token::END].into_iter().collect(),
            ..Followers::default()
        })
    }

    /// What may follow a symbol of a production that is not its last.
    pub fn within(&mut self, production: ProductionId, index: usize) -> Follow {
        self.remembered((production, index, None), |this| {
            let rest = &this.syntax.productions[production].symbols[index + 1..];
            Some(Followers { tokens: this.tables.first_of(rest)?, ..Followers::default() })
        })
    }

    /// What may follow the last operand of a production: the tokens that may follow the whole, and
    /// these operators.
    pub fn at_end(&mut self, id: ProductionId, asked: Asked, operators: FixedBitSet) -> Follow {
        self.remembered((id, 0, Some(asked)), |this| {
            let tokens = (asked.2 != ANYTHING).then(|| this.sets[asked.2].0.tokens.clone())?;
            Some(Followers { tokens, operators })
        })
    }

    pub fn known_at_end(&self, id: ProductionId, asked: Asked) -> Option<Follow> {
        self.known.get(&(id, 0, Some(asked))).copied()
    }

    fn remembered(
        &mut self,
        place: Place,
        find: impl FnOnce(&Self) -> Option<Followers>,
    ) -> Follow {
        if let Some(&known) = self.known.get(&place) {
            return known;
        }
        let follow = find(self).map_or(ANYTHING, |followers| self.number(followers));
        self.known.insert(place, follow);
        follow
    }

    fn number(&mut self, mut followers: Followers) -> Follow {
        followers.tokens.grow(self.syntax.tokens.len());
        followers.operators.grow(self.syntax.productions.len());
        if let Some(&known) = self.numbers.get(&followers) {
            return known;
        }
        let mut first = Some(followers.tokens.clone());
        for operator in followers.operators.ones() {
            let more = self.tables.first_of(&self.syntax.productions[operator].symbols[1..]);
            first = first.zip(more).map(|(first, more)| &first | &more);
        }
        self.numbers.insert(followers.clone(), self.sets.len());
        self.sets.push((followers, first));
        self.sets.len() - 1
    }
}
