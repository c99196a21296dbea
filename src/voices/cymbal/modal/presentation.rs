//! Which of the cymbal's controls are in use, and the handles of its pictures.

use super::modes::BAND_OCTAVES;
use super::settings::Settings;
use crate::params::UnusedControls;
use crate::voices::{Axes, Coordinate, Handle};

pub fn unused(c: &Settings) -> UnusedControls {
    UnusedControls::default().for_amount(c.pairs > 0.0, "some Pairs", &[Settings::beat])
}

pub fn handles(c: &Settings) -> Vec<Handle> {
    let bands = [
        (c.hum, Settings::hum),
        (c.body, Settings::body),
        (c.clang, Settings::clang),
        (c.bite, Settings::bite),
        (c.sheen, Settings::sheen),
        (c.air, Settings::air),
    ];
    let levels = bands.into_iter().zip(BAND_OCTAVES).map(|((decibels, field), octaves)| {
        let (hz, level) = (Coordinate::fixed(octaves.exp2()), Coordinate::difference(decibels, field));
        Handle::new(field.control().name, Axes::HertzAndDecibels, hz, level).joined()
    });
    let lowest = Handle::new(
        "Lowest Mode",
        Axes::HertzAndSeconds,
        Coordinate::ratio(c.low, Settings::low),
        Coordinate::ratio(c.decay * c.ring, Settings::decay),
    );
    levels.chain([lowest]).collect()
}
