//! The ways to walk through a list. Each finds its index at any step without walking there.

use super::MAX_STEPS;
use crate::dsp::{Random, derive_seed};
use crate::params::choices;

choices! {
    pub enum Order {
        Forward = "forward",
        Backward = "backward",
        PingPong = "ping_pong",
        Choice = "choice",
        Shuffled = "shuffled",
        Walk = "walk",
        Range = "range",
    }
}

/// A walk is pinned to a random position at intervals of this many steps, and is free in between.
const WALK_STEPS: i64 = 256;

impl Order {
    /// How many steps make one pass.
    pub fn period(self, length: usize) -> i64 {
        if self == Self::PingPong { (2 * length as i64 - 2).max(1) } else { length as i64 }
    }

    /// The index at `step` in a list that is not empty. `Range` picks as `Choice` does.
    pub fn index(self, step: i64, length: usize, seed: u64) -> usize {
        let (pass, offset) = (step.div_euclid(length as i64), step.rem_euclid(length as i64) as usize);
        match self {
            Self::Forward => offset,
            Self::Backward => length - 1 - offset,
            Self::PingPong => bounce(step, length),
            Self::Choice | Self::Range => (derive_seed(seed, step as u64) % length as u64) as usize,
            Self::Shuffled => shuffled(offset, length, derive_seed(seed, pass as u64)),
            Self::Walk => bounce(walk(step, seed), length),
        }
    }
}

/// Turns round at both ends, without repeating them.
fn bounce(position: i64, length: usize) -> usize {
    let period = Order::PingPong.period(length);
    let offset = position.rem_euclid(period);
    offset.min(period - offset) as usize
}

fn shuffled(offset: usize, length: usize, seed: u64) -> usize {
    let mut random = Random::new(seed);
    let mut indices = std::array::from_fn::<_, MAX_STEPS, _>(|index| index);
    for dealt in 0..=offset {
        indices.swap(dealt, dealt + (random.seed() % (length - dealt) as u64) as usize);
    }
    indices[offset]
}

/// The position of a random walk, which goes one up or one down at each step.
fn walk(step: i64, seed: u64) -> i64 {
    let (segment, steps) = (step.div_euclid(WALK_STEPS), step.rem_euclid(WALK_STEPS));
    let [from, to] = [segment, segment + 1]
        .map(|segment| 2 * (derive_seed(seed, segment as u64) % (MAX_STEPS as u64 / 2)) as i64);
    let mut random = Random::new(derive_seed(!seed, segment as u64));
    let mut ups_left = (WALK_STEPS + to - from) / 2;
    let mut position = from;
    for taken in 0..steps {
        let is_up = ((random.seed() % (WALK_STEPS - taken) as u64) as i64) < ups_left;
        ups_left -= i64::from(is_up);
        position += if is_up { 1 } else { -1 };
    }
    position
}
