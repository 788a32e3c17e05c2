//! The instances that a campaign keeps to vary: for each thing that the rules have done, a small
//! instance that did it. Every part of such an instance matters, so a change to it is likely to.

use iswim_notation::Tree;
use iswim_rewrite::{Chance, Use};
use rustc_hash::FxHashMap;

/// An instance may be kept that has up to so many parts more than it needs, so that what is varied drifts.
const SLACK: usize = 14;
/// An instance is chosen as the best of up to so many.
const RIVALS: usize = 8;

/// Two uses that came one after the other: in a search, or as steps of the machine.
struct Pair {
    /// How many instances have had it, and the fewest parts of any of them.
    count: u32,
    least_size: usize,
}

#[derive(Default)]
pub struct Stock {
    /// Each pair's instance is in the same place as it is.
    pub instances: Vec<Tree>,
    pairs: Vec<Pair>,
    places: FxHashMap<[Use; 2], usize>,
    /// The places of the pairs of steps, and of the others.
    of_steps: Vec<usize>,
    of_others: Vec<usize>,
}

fn is_a_step(used: &Use) -> bool {
    matches!(used, Use::Rule(_))
}

impl Stock {
    pub fn offer(&mut self, instance: Tree, size: usize, uses: &[Use], chance: &mut Chance) {
        let steps = Vec::from_iter(uses.iter().copied().filter(is_a_step));
        let pairs = uses.array_windows().chain(steps.array_windows());
        let mut places = Vec::from_iter(pairs.map(|&pair| self.place_of(pair)));
        places.sort_unstable();
        places.dedup();
        let slack = if chance.one_in(2) { chance.below(SLACK) } else { 0 };
        for place in places {
            let pair = &mut self.pairs[place];
            pair.count += 1;
            pair.least_size = pair.least_size.min(size);
            if size <= pair.least_size + slack {
                self.instances[place] = instance;
            }
        }
    }

    fn place_of(&mut self, pair: [Use; 2]) -> usize {
        *self.places.entry(pair).or_insert_with(|| {
            let place = self.pairs.len();
            let kind =
                if pair.iter().all(is_a_step) { &mut self.of_steps } else { &mut self.of_others };
            kind.push(place);
            self.pairs.push(Pair { count: 0, least_size: usize::MAX });
            self.instances.push(Tree::HOLE);
            place
        })
    }

    /// The instance of a rare pair, and most often of one that makes the machine do something.
    pub fn choose(&self, chance: &mut Chance) -> Option<Tree> {
        let takes_steps = !self.of_steps.is_empty() && !chance.one_in(3);
        let places = if takes_steps { &self.of_steps } else { &self.of_others };
        let rivals = (0..=chance.below(RIVALS)).filter_map(|_| chance.any_of(places));
        let rarest = rivals.min_by_key(|&&place| self.pairs[place].count)?;
        Some(self.instances[*rarest])
    }
}
