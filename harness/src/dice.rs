//! Seeded random choices.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The seed of the part numbered `number` of a run, so that parts may be made in any order.
pub(crate) fn split(seed: u64, number: u64) -> u64 {
    // SplitMix64's output function.
    let mix = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    mix(mix(seed).wrapping_add(number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

pub(crate) struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        let bytes = [split(seed, 0).to_le_bytes(), split(seed, 1).to_le_bytes()];
        Dice(TestRng::from_seed(RngAlgorithm::XorShift, bytes.as_flattened()))
    }

    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 up to but not including `end`; 0 if there is none.
    pub fn below(&mut self, end: usize) -> usize {
        ((u128::from(self.bits()) * end as u128) >> 64) as usize
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// A place in `weights`, in proportion to its weight; `None` if none is positive.
    pub fn weighted(&mut self, weights: &[f64]) -> Option<usize> {
        let mut left = weights.iter().sum::<f64>() * (self.bits() >> 11) as f64 / (1u64 << 53) as f64;
        let found = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        found.or_else(|| weights.iter().rposition(|&weight| weight > 0.0))
    }

    /// `total` in `count` random shares.
    pub fn shares(&mut self, total: usize, count: usize) -> Vec<usize> {
        let claims: Vec<usize> = (0..count).map(|_| 10 + self.below(90)).collect();
        let (mut claimed, mut left) = (claims.iter().sum::<usize>(), total);
        let share = |claim: usize| {
            let share = (left * claim + self.below(claimed)) / claimed;
            (claimed, left) = (claimed - claim, left - share);
            share
        };
        claims.into_iter().map(share).collect()
    }
}
