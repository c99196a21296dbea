//! A sample of several files: each plays at some velocities, and those that share a velocity take turns.

use std::ops::RangeInclusive;

use crate::dsp::{Random, derive_seed};
use crate::params::{Control, controls};

pub const MAX_LAYERS: usize = 128;

controls! {
    #[derive(Debug, PartialEq)]
    pub struct Layer {
        softest: u8 = Control::whole("From", [1, 127], 1).help("The lowest velocity that plays the file."),
        hardest: u8 = Control::whole("To", [1, 127], 127).help("The highest velocity that plays the file."),
        level: f32 = Control::decibels("Level", [-60.0, 60.0], 0.0).help("The level of this file, for new hits."),
        tune: f32 = Control::semitones("Tune", [-48.0, 48.0], 0.0).help("The pitch of this file, for new hits."),
        offset: f32 = Control::seconds("Offset", [0.0, 600.0], 0.0).help("How much of the start of this file is never played."),
    }
}

impl Layer {
    /// The inverse of `read`.
    pub fn values(&self) -> [f32; 5] {
        [self.softest.into(), self.hardest.into(), self.level, self.tune, self.offset]
    }

    /// Returns how far a velocity lies outside the layer's.
    fn distance_to(&self, velocity: u8) -> u8 {
        self.softest.saturating_sub(velocity).max(velocity.saturating_sub(self.hardest))
    }
}

/// The layers that one velocity can play: those that have it, or else the nearest.
pub struct RoundRobin {
    layers: [u8; MAX_LAYERS],
    count: usize,
    /// The velocities that all of them have.
    pub velocities: RangeInclusive<u8>,
}

impl RoundRobin {
    /// `velocity` runs from 0 to 1.
    pub fn of(layers: &[Layer], velocity: f32) -> Self {
        let velocity = (127.0 * velocity).round().clamp(1.0, 127.0) as u8;
        let distance = layers.iter().map(|layer| layer.distance_to(velocity)).min();
        let nearest =
            layers.iter().enumerate().filter(|(_, layer)| Some(layer.distance_to(velocity)) == distance);
        let mut found = Self { layers: [0; _], count: 0, velocities: 1..=127 };
        for (place, (index, layer)) in found.layers.iter_mut().zip(nearest) {
            *place = index as u8;
            found.count += 1;
            let (softest, hardest) = found.velocities.into_inner();
            found.velocities =
                softest.max(layer.softest.min(velocity))..=hardest.min(layer.hardest.max(velocity));
        }
        found
    }

    /// Returns a number that tells this round robin from the others of its sample.
    pub fn first_layer(&self) -> usize {
        self.layers[0].into()
    }

    /// Returns the layer whose turn it is, after as many hits as `count_hits` gives. Each round plays every layer once,
    /// in an order of its own, and no layer plays twice in a row. The seed says where among the rounds to start.
    pub fn pick(&self, seed: u64, count_hits: impl FnOnce() -> u64) -> usize {
        if self.count < 2 {
            return self.first_layer();
        }
        let turn = count_hits().wrapping_add(seed);
        let (round, place) = (turn / self.count as u64, (turn % self.count as u64) as usize);
        if self.count == 2 {
            return self.layers[place].into();
        }
        let mut order = self.shuffled(round);
        if order[0] == self.shuffled(round.wrapping_sub(1))[self.count - 1] {
            order.swap(0, 1);
        }
        order[place].into()
    }

    fn shuffled(&self, round: u64) -> [u8; MAX_LAYERS] {
        let mut random = Random::new(derive_seed(self.count as u64, round));
        let mut order = self.layers;
        for last in 1..self.count {
            order.swap(last, (random.seed() % (last as u64 + 1)) as usize);
        }
        order
    }
}
