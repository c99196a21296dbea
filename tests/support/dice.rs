//! Seeded choices for the property tests. `SQUALL_CASES` multiplies how many cases they try.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

pub struct Dice(Xoshiro256PlusPlus);

/// Runs a test on each of `count` seeds, and names the seed that fails.
pub fn for_each_case(count: u64, mut test: impl FnMut(&mut Dice)) {
    let times = std::env::var("SQUALL_CASES").map_or(1, |times| times.parse().unwrap());
    for seed in 0..count * times {
        let case = std::panic::AssertUnwindSafe(|| test(&mut Dice(Xoshiro256PlusPlus::seed_from_u64(seed))));
        assert!(std::panic::catch_unwind(case).is_ok(), "the case with seed {seed} failed");
    }
}

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn unit(&mut self) -> f32 {
        self.below(1 << 24) as f32 / (1 << 24) as f32
    }

    /// A position along a control; one in three is an end.
    pub fn position(&mut self) -> f32 {
        (1.5 * self.unit() - 0.25).clamp(0.0, 1.0)
    }

    /// Returns `usual` mostly, but now and then a value that no host should send.
    pub fn spoil(&mut self, usual: f64) -> f64 {
        let spoilt = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -1.0, 1e30, -1e30, 1e-30];
        if self.one_in(40) { self.pick(&spoilt) } else { usual }
    }

    pub fn rate(&mut self) -> f64 {
        self.pick(&[
            22_050.0, 32_000.0, 44_100.0, 48_000.0, 50_001.5, 88_200.0, 96_000.0, 176_400.0, 192_000.0,
        ])
    }

    /// Returns a block size up to `max_frames`, and often one of the smallest sizes.
    pub fn block(&mut self, max_frames: usize) -> usize {
        if self.one_in(4) { self.below(3) } else { self.below(max_frames + 1) }
    }
}
