//! The instances that a campaign keeps to vary. It favours those that made the rules do something rare.

use iswim_notation::Tree;
use iswim_rewrite::{Chance, Use};
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_KEPT: usize = 400;
/// What has happened in no more instances than this is rare.
const RARE: u32 = 4;
/// Of the other instances, one in this many is kept too, so that what is varied drifts.
const DRIFT: usize = 6;
/// An instance is chosen, or given up, as the best or the worst of this many.
const RIVALS: usize = 3;

/// Two uses that came one after the other.
type Feature = (Use, Use);

#[derive(Default)]
pub struct Stock {
    pub instances: Vec<Tree>,
    /// For each, the rarest thing that it did.
    rarest: Vec<Feature>,
    /// In how many instances each thing has happened.
    counts: FxHashMap<Feature, u32>,
}

impl Stock {
    pub fn offer(&mut self, instance: Tree, uses: &[Use], chance: &mut Chance) {
        let (mut seen, mut rarest) = (FxHashSet::default(), None::<(u32, Feature)>);
        for feature in
            uses.windows(2).map(|pair| (pair[0], pair[1])).filter(|&feature| seen.insert(feature))
        {
            let count = self.counts.entry(feature).or_default();
            *count += 1;
            if rarest.is_none_or(|(least, _)| *count < least) {
                rarest = Some((*count, feature));
            }
        }
        let Some((_, feature)) = rarest.filter(|&(count, _)| count <= RARE || chance.one_in(DRIFT))
        else {
            return;
        };
        if self.instances.len() < MOST_KEPT {
            self.instances.push(instance);
            self.rarest.push(feature);
        } else if let Some(commonest) =
            self.rivals(RIVALS, chance).into_iter().max_by_key(|&place| self.count(place))
        {
            (self.instances[commonest], self.rarest[commonest]) = (instance, feature);
        }
    }

    pub fn choose(&self, chance: &mut Chance) -> Option<Tree> {
        let rivals = self.rivals(1 + chance.below(RIVALS), chance);
        rivals.into_iter().min_by_key(|&place| self.count(place)).map(|place| self.instances[place])
    }

    fn rivals(&self, count: usize, chance: &mut Chance) -> Vec<usize> {
        (0..count.min(self.instances.len())).map(|_| chance.below(self.instances.len())).collect()
    }

    fn count(&self, place: usize) -> u32 {
        self.counts[&self.rarest[place]]
    }
}
