//! Repeatable random numbers.
//!
//! Saved projects rely on these streams, so the generator is named outright and its bits are
//! turned into numbers here: `rand` is free to change its default generator and distributions.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// A seed that depends on both arguments and is unrelated to either, by way of the SplitMix64
/// finaliser of Steele, Lea and Flood.
pub fn derive_seed(seed: u64, label: u64) -> u64 {
    let mut x = (seed.rotate_left(23) ^ label).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Derives a seed as [`derive_seed`] does, with a name as the label.
pub fn derive_named_seed(seed: u64, name: &str) -> u64 {
    name.bytes().fold(seed, |seed, byte| derive_seed(seed, byte.into()))
}

#[derive(Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A seed for another stream.
    pub fn seed(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A uniform number from 0 up to 1.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.0.next_u64() >> 40) as i32 as f32 / (1 << 24) as f32
    }

    /// A uniform number from -1 up to 1.
    #[inline]
    pub fn bipolar(&mut self) -> f32 {
        2.0 * self.unit() - 1.0
    }
}
