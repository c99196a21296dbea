//! A sample of several files: each plays one stroke at some velocities, and those that share them take turns.

use std::ops::RangeInclusive;

use crate::dsp::{Random, derive_seed};
use crate::params::{Control, Scale, Unit, controls};
use crate::voices::{Articulation, Percussion};

pub const MAX_LAYERS: usize = 512;

controls! {
    #[derive(Debug, PartialEq)]
    pub struct Layer {
        softest: u8 = Control::whole("From", [1, 127], 1).help("The lowest velocity that plays the file."),
        hardest: u8 = Control::whole("To", [1, 127], 127).help("The highest velocity that plays the file."),
        level: f32 = Control::decibels("Level", [-60.0, 60.0], 0.0).help("The level of this file, for new hits."),
        pan: f32 = Control::bipolar("Pan", 0.0).help("The place of this file from left to right, for new hits."),
        tune: f32 = Control::semitones("Tune", [-48.0, 48.0], 0.0).help("The pitch of this file, for new hits."),
        offset: f32 = Control::seconds("Offset", [0.0, 600.0], 0.0).help("How much of the start of this file is never played."),
        semitones: f32 = Control::new("Key", Unit::Semitones, Scale::Whole, [-60.0, 60.0], 0.0)
            .help("The part's key that plays this file at its own pitch, counted from the part's own. The lowest tom is -7."),
        articulation: Articulation = Control::choice("Articulation", Articulation::NAMES, 0).help("The way of playing that this file is for."),
        instrument: Option<Percussion> = Control::choice("Instrument", Percussion::CHOICES, 0)
            .help("On `perc`, the General MIDI instrument that this file takes the place of."),
    }
}

impl Layer {
    /// The inverse of `read`.
    pub fn values(&self) -> [f32; 9] {
        let Self { softest, hardest, level, pan, tune, offset, semitones, articulation, instrument } = *self;
        let (articulation, instrument) = (f32::from(articulation as u8), Percussion::choice_for(instrument));
        [softest.into(), hardest.into(), level, pan, tune, offset, semitones, articulation, instrument]
    }

    /// Returns the velocity by which a hit is darkened. A file is as bright as it should be at the top of its range, and
    /// one that has a softer layer below it needs no filter at all. Both velocities run from 0 to 1.
    pub fn filtered_velocity(&self, velocity: f32) -> f32 {
        if self.softest > 1 { 1.0 } else { velocity * (127.0 / f32::from(self.hardest)) }
    }

    /// Returns how far a velocity lies outside the layer's.
    fn distance_to(&self, velocity: u8) -> u8 {
        self.softest.saturating_sub(velocity).max(velocity.saturating_sub(self.hardest))
    }
}

/// The layers that one velocity can play: those that have it, or else the nearest.
pub struct RoundRobin {
    layers: [u16; MAX_LAYERS],
    count: usize,
    /// The velocities that all of them have.
    pub velocities: RangeInclusive<u8>,
}

impl RoundRobin {
    /// Chooses among the layers that are `is_for_stroke`. `velocity` runs from 0 to 1.
    pub fn of(layers: &[Layer], is_for_stroke: impl Fn(&Layer) -> bool, velocity: f32) -> Self {
        let velocity = (127.0 * velocity).round().clamp(1.0, 127.0) as u8;
        let own = || layers.iter().enumerate().filter(|(_, layer)| is_for_stroke(layer));
        let distance = own().map(|(_, layer)| layer.distance_to(velocity)).min();
        let nearest = own().filter(|(_, layer)| Some(layer.distance_to(velocity)) == distance);
        let mut found = Self { layers: [0; _], count: 0, velocities: 1..=127 };
        for (place, (index, layer)) in found.layers.iter_mut().zip(nearest) {
            *place = index as u16;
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
    /// in an order of its own, and no layer plays twice in a row. The seed says where among the rounds to start: 1
    /// starts with the layers in the order of their list.
    pub fn pick(&self, seed: u64, count_hits: impl FnOnce() -> u64) -> usize {
        if self.count < 2 {
            return self.first_layer();
        }
        let turn = count_hits().wrapping_add(seed) as i64;
        let (turn, count) = (turn.wrapping_sub(1), self.count as i64);
        let (round, place) = (turn.div_euclid(count), turn.rem_euclid(count) as usize);
        if self.count == 2 {
            return self.layers[place].into();
        }
        let mut order = self.shuffled(round);
        if order[0] == self.shuffled(round - 1)[self.count - 1] {
            order.swap(0, 1);
        }
        order[place].into()
    }

    /// Round 0 keeps the order of the list. So does the round before it, which thus ends on another layer.
    fn shuffled(&self, round: i64) -> [u16; MAX_LAYERS] {
        let mut random = Random::new(derive_seed(self.count as u64, round as u64));
        let mut order = self.layers;
        for last in (1..self.count).filter(|_| !(-1..=0).contains(&round)) {
            order.swap(last, (random.seed() % (last as u64 + 1)) as usize);
        }
        order
    }
}
