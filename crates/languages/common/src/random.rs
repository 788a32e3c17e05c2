//! The choices from which programs are generated.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::ops::RangeInclusive;

/// Random choices, which are the same for the same seed on every platform.
pub struct Dice(Pcg64Mcg);

impl Dice {
    pub(crate) fn new(seed: u64, index: u64) -> Dice {
        let series: u64 = Pcg64Mcg::seed_from_u64(seed).random();
        Dice(Pcg64Mcg::seed_from_u64(series.wrapping_add(index)))
    }

    /// A number in `range`.
    pub fn roll(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.0.random_range(range)
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: u32) -> bool {
        self.roll(1..=times) == 1
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(0..=choices.len() as u32 - 1) as usize]
    }

    /// Some texts from `make`, with `separator` between them.
    pub fn several(
        &mut self,
        count: RangeInclusive<u32>,
        separator: &str,
        mut make: impl FnMut(&mut Dice) -> String,
    ) -> String {
        (0..self.roll(count)).map(|_| make(self)).collect::<Vec<_>>().join(separator)
    }
}
